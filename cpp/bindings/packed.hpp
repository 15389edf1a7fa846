// A view of graphkin.ged._packed.PackedGraphs: graphs that lie end to end in flat arrays.
#pragma once

#include "bindings/problem.hpp"

namespace graphkin::bindings {

struct PackedGraphs {
    explicit PackedGraphs(nb::handle packed)
        : all(read_graph(packed.attr("arrays"))),
          node_offsets(array_field<int64_t>(packed, "node_offsets")),
          edge_offsets(array_field<int64_t>(packed, "edge_offsets")) {}

    [[nodiscard]] std::size_t size() const { return node_offsets.size() - 1; }

    [[nodiscard]] ged::GraphView operator[](std::size_t index) const {
        const auto rows = [index](std::span<const int32_t> of, std::span<const int64_t> offsets) {
            return of.subspan(offsets[index], offsets[index + 1] - offsets[index]);
        };
        return {rows(all.node_labels, node_offsets), rows(all.sources, edge_offsets),
                rows(all.targets, edge_offsets), rows(all.edge_labels, edge_offsets)};
    }

    ged::GraphView all;
    std::span<const int64_t> node_offsets;
    std::span<const int64_t> edge_offsets;
};

}  // namespace graphkin::bindings

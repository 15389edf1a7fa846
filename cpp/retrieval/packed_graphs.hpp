// A collection as Python packs it. Nothing here owns the arrays, or checks them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "ged/problem.hpp"

namespace graphkin::retrieval {

// Unsigned numbers of 1, 2 or 4 bytes each.
struct PackedNumbers {
    const void* data = nullptr;
    int width = 1;

    std::span<const int32_t> unpack(int64_t first, int64_t last,
                                    std::vector<int32_t>& buffer) const {
        const auto count = static_cast<std::size_t>(last - first);
        if (buffer.size() < count) buffer.resize(count);
        if (width == 1) {
            std::copy_n(static_cast<const uint8_t*>(data) + first, count, buffer.data());
        } else if (width == 2) {
            std::copy_n(static_cast<const uint16_t*>(data) + first, count, buffer.data());
        } else {
            std::copy_n(static_cast<const int32_t*>(data) + first, count, buffer.data());
        }
        return {buffer.data(), count};
    }
};

struct PackedGraphs {
    std::span<const int64_t> node_offsets;
    std::span<const int64_t> edge_offsets;
    PackedNumbers node_labels;
    PackedNumbers sources;
    PackedNumbers targets;
    PackedNumbers edge_labels;

    [[nodiscard]] int64_t size() const { return static_cast<int64_t>(node_offsets.size()) - 1; }
};

// Holds one graph of a collection at a time; a view lasts until the next is loaded.
class GraphLoader {
  public:
    ged::GraphView load(const PackedGraphs& graphs, int64_t index) {
        const int64_t first_edge = graphs.edge_offsets[index];
        const int64_t last_edge = graphs.edge_offsets[index + 1];
        return {graphs.node_labels.unpack(graphs.node_offsets[index],
                                          graphs.node_offsets[index + 1], node_labels_),
                graphs.sources.unpack(first_edge, last_edge, sources_),
                graphs.targets.unpack(first_edge, last_edge, targets_),
                graphs.edge_labels.unpack(first_edge, last_edge, edge_labels_)};
    }

  private:
    std::vector<int32_t> node_labels_;
    std::vector<int32_t> sources_;
    std::vector<int32_t> targets_;
    std::vector<int32_t> edge_labels_;
};

}  // namespace graphkin::retrieval

// A list of node pairs, and the pairs of edges between them.
//
// A link pairs an edge with an edge, and so joins two node pairs. A node pair has a slot for each
// arc of each of its two nodes, so a link lies in four slots. A node map uses no slot twice.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

using NodePair = BySide<int32_t>;

struct PairGraph {
    // The pairs and slots as one of the two graphs sees them.
    struct Slots {
        std::vector<uint32_t> first_pair;  // By node, into `pairs`.
        std::vector<uint32_t> pairs;
        std::vector<uint32_t> first_slot;  // By pair. Its slots follow the order of the arcs.
        std::vector<uint32_t> first_link;  // By slot, into `links`.
        std::vector<uint32_t> links;
        uint32_t count = 0;

        [[nodiscard]] std::span<const uint32_t> pairs_of(int node) const {
            return {pairs.data() + first_pair[node], pairs.data() + first_pair[node + 1]};
        }
        [[nodiscard]] std::span<const uint32_t> links_in(std::size_t slot) const {
            return {links.data() + first_link[slot], links.data() + first_link[slot + 1]};
        }
    };

    // Lays out the slots, which hold no links yet.
    PairGraph(const Model& model, std::vector<NodePair> of_pairs);
    // Call one after the other. They give false after a stop, or past `most` links.
    [[nodiscard]] bool count_links(const Model& model, std::size_t most, Stop& stop);
    [[nodiscard]] bool fill_links(const Model& model, Stop& stop);

    std::vector<NodePair> pairs;
    BySide<Slots> slots;
    std::vector<double> link_profit;
};

}  // namespace graphkin::ged::refine

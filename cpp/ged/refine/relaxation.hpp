// A lower bound from the linear program FORI (D'Ascenzo et al., PVLDB 2025) on a list of node
// pairs, by smoothed block ascent on its dual.
//
// A link pairs an edge with an edge, and so joins two node pairs. A node pair has a slot for each
// arc of each of its two nodes, and a slot holds at most one link; so a link lies in four slots.
// The dual gives each slot a rent and each node a dual. They bound the profit by the sum of the
// nodes' duals if no rent is negative, the four rents of a link cover its profit, and the two duals
// of a pair cover its own profit and its rents.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "ged/refine/star_bound.hpp"

namespace graphkin::ged::refine {

class Relaxation {
  public:
    // Leaves the relaxation unbuilt after a stop, or if there are over `most_links` links.
    Relaxation(const Model& model, Shortlist shortlist, std::size_t most_links, Stop& stop);

    [[nodiscard]] bool is_built() const { return is_built_; }
    // The pairs that the list leaves out keep every bound at or below this.
    [[nodiscard]] double ceiling() const { return shortlist_.cost_outside; }
    // In proportion to the time of a sweep.
    [[nodiscard]] std::size_t size() const {
        return link_profit_.size() + (dual_.rent[0].size() + dual_.rent[1].size()) / 2 +
               shortlist_.pairs.size();
    }

    // Runs `sweeps` sweeps at `heat`, in the model's unit, and returns a lower bound on the
    // distance.
    double ascend(double heat, int sweeps, Stop& stop);
    // The pairs that hold most of the weight of both their nodes.
    [[nodiscard]] Images confident_pairs() const;

  private:
    // The slots for the arcs of one graph.
    struct Slots {
        std::vector<uint32_t> first_pair;  // By node, into `pairs`.
        std::vector<uint32_t> pairs;
        std::vector<uint32_t> first_slot;  // By pair. The slots of one node are contiguous.
        std::vector<uint32_t> first_link;  // By slot, into `links`.
        std::vector<uint32_t> links;

        [[nodiscard]] std::span<const uint32_t> pairs_of(int node) const {
            return {pairs.data() + first_pair[node], pairs.data() + first_pair[node + 1]};
        }
        [[nodiscard]] std::span<const uint32_t> links_in(std::size_t slot) const {
            return {links.data() + first_link[slot], links.data() + first_link[slot + 1]};
        }
    };

    struct Dual {
        BySide<std::vector<double>> of_node;
        BySide<std::vector<double>> rent;
        // Profit less what covers it, so not positive: the temperature times the log of a weight.
        std::vector<double> pair_excess;
        std::vector<double> link_excess;
    };

    void lay_out_slots(int side);
    template <typename Visit>
    bool visit_links(Stop& stop, const Visit& visit) const;
    bool sweep(Dual& dual, double temperature, Stop& stop);
    void balance_node(Dual& dual, int side, int node, double temperature);
    [[nodiscard]] double proved_bound(Dual& dual, Stop& stop) const;

    const Model& model_;
    Shortlist shortlist_;
    BySide<Slots> slots_;
    std::vector<double> link_profit_;
    Dual dual_;
    double temperature_ = 0;
    bool is_built_ = false;
    std::vector<double> slot_levels_;
};

}  // namespace graphkin::ged::refine

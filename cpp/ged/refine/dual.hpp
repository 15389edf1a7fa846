// The dual of the linear program FORI (D'Ascenzo et al., PVLDB 2025) on a list of node pairs.
//
// Each node has a dual and each slot a rent. The nodes' duals add up to a bound on the profit if
// no rent is negative, the four rents of each link cover its profit, and the two duals of each
// pair cover its own profit and its rents.
#pragma once

#include <vector>

#include "ged/refine/pair_graph.hpp"

namespace graphkin::ged::refine {

struct Dual {
    BySide<std::vector<double>> of_node;
    BySide<std::vector<double>> rent;
    // Profit less what covers it. After a sweep: the temperature times the log of a weight.
    std::vector<double> pair_excess;
    std::vector<double> link_excess;

    // Lifts negative rents to 0, and computes the excesses from the duals and rents.
    void refresh(const Model& model, const PairGraph& graph);
    // One pass of block ascent over all nodes, smoothed by entropy so that it does not jam at a
    // corner. False if a stop cut it short, which does no harm.
    bool sweep(const Model& model, const PairGraph& graph, double temperature, Stop& stop);
};

}  // namespace graphkin::ged::refine

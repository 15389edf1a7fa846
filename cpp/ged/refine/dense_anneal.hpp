// Simulated annealing for dense graphs.
//
// A table holds what each node would earn at each place. So a swap is judged in constant time, and
// only the few that are taken have to go through the table.
#pragma once

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

struct DenseEffort {
    int starts = 0;     // Of the Frank-Wolfe method. The best of their maps is annealed.
    double sweeps = 0;  // Each tries every swap once.
    double heat = 0;    // The losing swaps that the first sweeps take, per node.
};

// It works on approximate costs, so the result may be worse than `start`.
[[nodiscard]] Images anneal_dense(const Model& model, const Images& start,
                                  const DenseEffort& effort, Random& random, Stop& stop);

}  // namespace graphkin::ged::refine

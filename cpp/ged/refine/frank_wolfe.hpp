// The Frank-Wolfe method on fractional maps, known as IPFP (Leordeanu, Hebert and Sukthankar, NIPS
// 2009) and as FAQ (Vogelstein et al., 2015). It finds the large-scale order of dense graphs, which
// swaps are slow to change.
#pragma once

#include "ged/refine/dense_model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

// Climbs from a random point near the mean of all maps, and returns the best permutation on its
// way. `start` gives the places of the fixed nodes.
[[nodiscard]] Images frank_wolfe(const DenseModel& model, const Images& start, Random& random,
                                 Stop& stop);

}  // namespace graphkin::ged::refine

// Graduated assignment (Gold and Rangarajan, IEEE TPAMI 1996): a doubly stochastic matrix that
// sharpens into a node map. It needs no seeds, and takes two matrices of nodes by nodes.
#pragma once

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

// The fixed pairs, and those that hold most of their row and column after `steps` steps.
[[nodiscard]] Images soft_assign(const Model& model, int steps, Random& random, Stop& stop);

}  // namespace graphkin::ged::refine

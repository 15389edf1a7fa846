// The solver of Jonker and Volgenant (Computing 38, 1987), in the two forms that Jones, Chawdhary
// and King compare (Pattern Recognition Letters, doi:10.1016/j.patrec.2016.07.024).
#pragma once

#include <span>

#include "assignment/matching.hpp"

namespace graphkin::assignment {

// `substitution` holds n x m costs, row after row. No cost is NaN or minus infinity.

// VJ-ORG: builds the square matrix of n + m rows, and knows nothing of its structure.
Status solve_vj_original(std::span<const double> substitution, std::span<const double> deletion,
                         std::span<const double> insertion, Matching& result, Stop& stop);

// VJ-IMP: the same steps and the same result, from the costs as they are given.
Status solve_vj_improved(std::span<const double> substitution, std::span<const double> deletion,
                         std::span<const double> insertion, Matching& result, Stop& stop);

}  // namespace graphkin::assignment

// Best-first search over node maps: the baseline of Gouda and Hassaan (ICDE 2016), section II-B,
// with their Equation 2 on the remaining parts as the estimate.
#pragma once

#include "ged/published/graph_pair.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::published {

struct AstarOptions {
    std::size_t memory_limit = 0;  // Bytes of partial maps.
};

// The cheapest map of those that cost at most `threshold`. When time or memory runs out, the most
// promising partial map is completed greedily, and its estimate is the bound.
[[nodiscard]] Outcome solve_astar(const GraphPair& pair, int threshold, const AstarOptions& options,
                                  Stop& stop);

}  // namespace graphkin::ged::published

// An exact search for unlabelled graphs that are made of few cliques of twins, as ego networks are.
//
// Their relaxations are weak, but a map is then just a table: how many nodes of each class go to
// each class. Two exchange arguments rule out most tables.
#pragma once

#include <cstdint>
#include <vector>

#include "ged/splitting/profits.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged {

struct TwinResult {
    std::vector<int32_t> map;  // The best one found; empty if none earns what is needed.
    bool is_complete = false;  // No other earns what is needed and more than this one.
};

// Gives up at once on other graphs or costs, and else after `most_steps`, or fewer on large graphs.
[[nodiscard]] TwinResult search_twin_classes(const Problem& problem, const Profits& profits,
                                             int64_t needed, double most_steps, Stop& stop);

}  // namespace graphkin::ged

// The exact method: the threshold engine under a budget, then the profit-splitting engine.
//
// Near pairs are settled by the first, and distant ones by the second.
#pragma once

#include <cstdint>
#include <memory>

#include "ged/problem.hpp"
#include "ged/splitting/engine.hpp"
#include "ged/threshold/engine.hpp"

namespace graphkin::ged {

[[nodiscard]] std::unique_ptr<ThresholdEngine> threshold_engine(const CostModel& costs,
                                                                const UniformCosts& uniform,
                                                                bool directed);

// The search nodes that the threshold engine may spend before the other takes over.
[[nodiscard]] int64_t threshold_budget(const GraphView& source, const GraphView& target,
                                       double radius);

// What the threshold engine found, priced, with the trivial map where it found none.
[[nodiscard]] Solution to_solution(const Problem& problem, ThresholdResult result);

// Runs the threshold engine on one pair.
[[nodiscard]] Solution solve_near(const Problem& problem, double radius, int64_t budget,
                                  Stop& stop);

// Goes on from `start` with the profit-splitting engine. Leaves it as it is if the pair is too
// large.
[[nodiscard]] Solution solve_far(const Problem& problem, Solution start,
                                 const SplittingLimits& limits, Stop& stop);

}  // namespace graphkin::ged

// Simulated annealing on swaps of images.
#pragma once

#include <algorithm>
#include <array>

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

struct Cooling {
    double sweeps = 0;  // A sweep makes a few proposals for each node at or next to an edit.
    double heat = 0;    // The first temperature, in the model's unit.
    double goal = 0;    // A cost that ends the search.
};

// Quantiles of the exponential distribution: a move may lose the temperature times one of them.
using Tolerances = std::array<float, 4096>;
[[nodiscard]] const Tolerances& tolerances();

// How far a run has cooled, from 0 to 1. It hurries if it would otherwise miss the deadline.
class Pacer {
  public:
    Pacer(double steps, const Stop& stop)
        : steps_(steps), seconds_(stop.seconds_left()), stop_(stop) {}

    [[nodiscard]] double progress_after(int64_t step) const {
        const double progress = static_cast<double>(step) / steps_;
        if (seconds_ == kInfinity) return progress;
        return std::max(progress, 1.02 - (2 * stop_.seconds_left() / seconds_));
    }

  private:
    double steps_;
    double seconds_;
    const Stop& stop_;
};

// Returns a map no worse than `start`.
[[nodiscard]] Images anneal(const Model& model, const Images& start, const Cooling& cooling,
                            Random& random, Stop& stop);

}  // namespace graphkin::ged::refine

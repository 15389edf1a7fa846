// Simulated annealing on swaps of images.
#pragma once

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

struct Cooling {
    double sweeps = 0;  // A sweep makes a few proposals for each node at or next to an edit.
    double heat = 0;    // The first temperature, in the model's unit.
    double goal = 0;    // A cost that ends the search.
};

// Returns a map no worse than `start`. It cools faster if it would otherwise miss the deadline.
[[nodiscard]] Images anneal(const Model& model, const Images& start, const Cooling& cooling,
                            Random& random, Stop& stop);

}  // namespace graphkin::ged::refine

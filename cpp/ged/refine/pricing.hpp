// Turns a dual for some node pairs into a bound that holds for all, and finds the pairs to add.
#pragma once

#include <cstddef>
#include <vector>

#include "ged/refine/dual.hpp"
#include "ged/refine/star_classes.hpp"

namespace graphkin::ged::refine {

struct Pricing {
    double bound = 0;

    // The unlisted pairs that the duals cover least, worst first.
    std::vector<NodePair> wanted;
};

// Wants up to `most` pairs, of those covered by less than `margin`. Empty after a stop.
[[nodiscard]] Pricing price_pairs(const Model& model, StarClasses& classes, const PairGraph& graph,
                                  const Dual& dual, double margin, std::size_t most, Stop& stop);

}  // namespace graphkin::ged::refine

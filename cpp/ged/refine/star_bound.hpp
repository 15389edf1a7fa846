// What the assignment of stars proves: a lower bound, and which pairs of nodes a cheap map can use.
#pragma once

#include <cstddef>
#include <vector>

#include "ged/refine/star_classes.hpp"

namespace graphkin::ged::refine {

struct StarBound {
    double bound = 0;
    Images images;          // The assignment. With the aspect `edges`, forbidden pairs may occur.
    bool is_final = false;  // A larger budget would not raise the bound.
};

// `budget` counts the profits that may be read.
[[nodiscard]] StarBound star_bound(const Model& model, Aspect aspect, double budget, Stop& stop);

struct NodePair {
    int32_t source;
    int32_t target;
};

struct Shortlist {
    std::vector<NodePair> pairs;  // Sorted by source.
    double cost_outside = 0;      // No map that uses another pair costs less.
};

// The pairs that a map of at most `cost` can use, or the most promising of them: their nodes,
// counted once and once for each arc, add up to at most `size`.
[[nodiscard]] Shortlist shortlist_pairs(const Model& model, double cost, double size, double budget,
                                        Stop& stop);

}  // namespace graphkin::ged::refine

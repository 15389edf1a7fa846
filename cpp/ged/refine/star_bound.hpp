// The lower bound from one assignment of stars, solved on classes of nodes.
#pragma once

#include "ged/refine/star_classes.hpp"

namespace graphkin::ged::refine {

struct StarBound {
    double bound = 0;
    Images images;          // The assignment. With the aspect `edges`, forbidden pairs may occur.
    bool is_final = false;  // A larger budget would not raise the bound.
};

// `budget` counts the profits that may be read.
[[nodiscard]] StarBound star_bound(const Model& model, Aspect aspect, double budget, Stop& stop);

}  // namespace graphkin::ged::refine

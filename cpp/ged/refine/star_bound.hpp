// The lower bound from one assignment in which each node carries half of each of its edges
// (BRANCH: Blumenthal and Gamper, IEEE TKDE 2018), solved on classes of nodes that look the same.
#pragma once

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

// What of a node the assignment looks at. The bounds for `labels` and for `edges` add up; their
// sum is weaker than the bound for `both`, but they have far fewer classes.
enum class Aspect { labels, edges, both };

struct StarBound {
    double bound = 0;
    Images images;          // The assignment. With the aspect `edges`, forbidden pairs may occur.
    bool is_final = false;  // A larger budget would not raise the bound.
};

// `budget` counts the profits that may be read.
[[nodiscard]] StarBound star_bound(const Model& model, Aspect aspect, double budget, Stop& stop);

// No less than rounding can have added to a bound of the form total price less profits.
[[nodiscard]] double rounding_margin(const Model& model, double profit);

}  // namespace graphkin::ged::refine

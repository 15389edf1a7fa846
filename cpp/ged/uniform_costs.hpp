// Costs that depend only on whether labels are equal, and that no true cost is below.
//
// Under them a pairing of two nodes, or two edges, never costs more than leaving both unpaired.
// That is what the collection filter and the threshold engine need.
#pragma once

#include <algorithm>

#include "ged/problem.hpp"

namespace graphkin::ged {

struct UniformLabelCosts {
    double remove = 0;
    double insert = 0;
    double mismatch = 0;  // At most remove + insert.

    // The least cost for these numbers of elements, when `equal` pairs can have equal labels.
    [[nodiscard]] double of_counts(int sources, int targets, int equal) const {
        const int paired = std::min(sources, targets);
        return (remove * (sources - paired)) + (insert * (targets - paired)) +
               (mismatch * (paired - equal));
    }
    // What a pair saves even when its labels differ.
    [[nodiscard]] double pairing_gain() const { return remove + insert - mismatch; }
};

struct UniformCosts {
    explicit UniformCosts(const CostModel& costs);

    UniformLabelCosts nodes;
    UniformLabelCosts edges;
    bool exact;  // They give the same distances as the true costs.
};

}  // namespace graphkin::ged

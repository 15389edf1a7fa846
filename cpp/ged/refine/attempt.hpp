// One try at a better node map: keep some pairs, grow the rest, and anneal.
#pragma once

#include <span>

#include "ged/refine/anneal.hpp"
#include "ged/refine/dense_anneal.hpp"
#include "ged/refine/growth.hpp"

namespace graphkin::ged::refine {

// graphkin.ged._refine_plans.Attempt explains the fields.
struct Attempt {
    uint64_t seed = 0;
    int soft_steps = 0;
    double least_share = 0;
    double release = 0;
    int reach = 0;
    bool core_only = false;
    DenseEffort dense;
    Growing growing;
    Cooling cooling;
};

// Runs each attempt from `start`, and merges all results into it in their order.
[[nodiscard]] Images run_attempts(const Model& model, const Images& start,
                                  std::span<const Attempt> attempts, int workers, Stop& stop);

}  // namespace graphkin::ged::refine

// The best matchings of several problems at once, one per lane, where one side has at most kFew
// nodes.
#pragma once

#include <type_traits>

#include "node_similarity/lanes.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::node_similarity::GRAPHKIN_ISA {

// Below, best[set] is the largest sum that pairs some of `set`, a set of the few nodes, with the
// nodes of the other side that have been seen. `weights` belong to the next node of that side.

// The set of this node alone, which is also the number of sets of the nodes before it.
constexpr int only(unsigned node) { return static_cast<int>(1U << node); }
constexpr int without(unsigned set, unsigned node) { return static_cast<int>(set & ~(1U << node)); }

// What best[set] becomes, once the next node is seen.
template <typename T, int Few>
GRAPHKIN_LANES_INLINE Part<T> extended(const Part<T>* best, const Part<T>* weights, int set) {
    Part<T> result = best[set];
    GRAPHKIN_LANES_UNROLL
    for (int i = 0; i < Few; ++i) {
        const int rest = without(set, i);
        if (rest != set) result = max(result, best[rest] + weights[i]);
    }
    return result;
}

// Larger sets go first: they read the smaller ones as these were before.
template <typename T, int Few>
GRAPHKIN_LANES_INLINE void extend_all(Part<T>* best, const Part<T>* weights) {
    GRAPHKIN_LANES_UNROLL
    for (int set = only(Few) - 1; set > 0; --set) best[set] = extended<T, Few>(best, weights, set);
}

// The sets of more nodes than this fit in no registers, and unrolling them only bloats the code.
inline constexpr int kUnrolled = 4;

// The same in groups of sets that agree on the nodes past kUnrolled.
template <typename T>
GRAPHKIN_LANES_SHARED void extend_by_groups(Part<T>* best, const Part<T>* weights, int few) {
    constexpr int kGroup = only(kUnrolled);
    for (int first = only(few) - kGroup; first >= 0; first -= kGroup) {
        Part<T> group[kGroup];
        GRAPHKIN_LANES_UNROLL
        for (int set = 0; set < kGroup; ++set) group[set] = best[first + set];
        extend_all<T, kUnrolled>(group, weights);
        for (int i = kUnrolled; i < few; ++i) {
            const int rest = without(first, i);
            if (rest == first) continue;
            GRAPHKIN_LANES_UNROLL
            for (int set = 0; set < kGroup; ++set) {
                group[set] = max(group[set], best[rest + set] + weights[i]);
            }
        }
        GRAPHKIN_LANES_UNROLL
        for (int set = 0; set < kGroup; ++set) best[first + set] = group[set];
    }
}

// The largest sum of weight(i, j) over pairings of i < Few with j < many. Unrolled, this is a
// formula of sums and maxima with no branch. No weight is negative, so a problem may be padded with
// zeros to the size of the others.
template <typename T, int Few, typename Weight>
GRAPHKIN_LANES_INLINE Part<T> match_few(int many, const Weight& weight) {
    constexpr int kAll = only(Few) - 1;
    Part<T> best[kAll + 1];
    Part<T> weights[Few];
    best[0] = Part<T>{};
    GRAPHKIN_LANES_UNROLL
    for (int i = 0; i < Few; ++i) {
        const Part<T> first = weight(i, 0);
        for (int rest = 0; rest < only(i); ++rest) best[only(i) + rest] = max(first, best[rest]);
    }
    for (int j = 1; j < many; ++j) {
        GRAPHKIN_LANES_UNROLL
        for (int i = 0; i < Few; ++i) weights[i] = weight(i, j);
        if (j == many - 1) return extended<T, Few>(best, weights, kAll);
        if constexpr (Few <= kUnrolled) {
            extend_all<T, Few>(best, weights);
        } else {
            extend_by_groups<T>(best, weights, Few);
        }
    }
    return best[kAll];
}

// Calls work with `few`, from Candidate to kFew, as a compile-time constant.
template <int Candidate = 1, typename Work>
void with_constant(int few, const Work& work) {
    if (few == Candidate) {
        work(std::integral_constant<int, Candidate>{});
    } else if constexpr (Candidate < kFew) {
        with_constant<Candidate + 1>(few, work);
    }
}

}  // namespace graphkin::node_similarity::GRAPHKIN_ISA
GRAPHKIN_END_ISA

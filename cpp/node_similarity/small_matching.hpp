// The best matchings of kLanes problems at once, where one side has at most kFew nodes.
#pragma once

#include <type_traits>

#include "node_similarity/lanes.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::node_similarity::GRAPHKIN_ISA {

// The largest sum of weight(i, j) over pairings of i < Few with j < many. No weight is negative,
// so a problem may be padded with zeros to the size of the others.
//
// best[set] is the largest sum that pairs some of `set` with the j seen so far. Unrolled, this is a
// formula of sums and maxima with no branch.
template <typename T, int Few, typename Weight>
GRAPHKIN_LANES_INLINE Lanes<T> match_few(int many, const Weight& weight) {
    constexpr int kSets = 1 << Few;
    Lanes<T> best[kSets];
    Lanes<T> weights[Few];
    GRAPHKIN_LANES_UNROLL
    for (int i = 0; i < Few; ++i) {
        best[1 << i] = weight(i, 0);
        GRAPHKIN_LANES_UNROLL
        for (int rest = 1; rest < 1 << i; ++rest) {
            best[(1 << i) + rest] = max(best[1 << i], best[rest]);
        }
    }
    const auto extended = [&](int set) GRAPHKIN_LANES_LAMBDA {
        Lanes<T> result = best[set];
        GRAPHKIN_LANES_UNROLL
        for (int i = 0; i < Few; ++i) {
            const int rest = set & ~(1 << i);
            if (rest != set) result = max(result, rest == 0 ? weights[i] : best[rest] + weights[i]);
        }
        return result;
    };
    for (int j = 1; j < many; ++j) {
        GRAPHKIN_LANES_UNROLL
        for (int i = 0; i < Few; ++i) weights[i] = weight(i, j);
        if (j == many - 1) return extended(kSets - 1);
        // Larger sets first: they read the smaller ones as these were before j.
        GRAPHKIN_LANES_UNROLL
        for (int set = kSets - 1; set > 0; --set) best[set] = extended(set);
    }
    return best[kSets - 1];
}

// Calls work with `few`, from 1 to kFew, as a compile-time constant.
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

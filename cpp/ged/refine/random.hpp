// Hashing and random numbers that are the same with every standard library.
#pragma once

#include <cstdint>

namespace graphkin::ged::refine {

// The finalizer of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).
[[nodiscard]] constexpr uint64_t mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
}

inline constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15U;

[[nodiscard]] constexpr uint64_t mix(uint64_t first, uint64_t second) {
    return mix(((first + 1) * kGoldenRatio) + second);
}

// In [0, 1).
[[nodiscard]] constexpr double as_fraction(uint64_t bits) {
    return static_cast<double>(static_cast<int64_t>(bits >> 11U)) * 0x1p-53;
}

class Random {
  public:
    explicit Random(uint64_t seed) : state_(mix(seed, 0)) {}

    uint64_t bits() { return mix(state_ += kGoldenRatio); }
    int below(uint64_t limit) { return static_cast<int>(((bits() >> 32U) * limit) >> 32U); }
    double fraction() { return as_fraction(bits()); }

  private:
    uint64_t state_;
};

}  // namespace graphkin::ged::refine

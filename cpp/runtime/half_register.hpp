// Sixteen bytes in SSE2, in NEON, or in plain loops. The portable path pairs two as one `Register`.
//
// A mask has 255 in its lanes and 0 in the others. Masks turn into bits a pair at a time, because
// both halves share most of that work.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "runtime/isa.hpp"

#if !defined(GRAPHKIN_ISA_AVX512) && !defined(GRAPHKIN_ISA_AVX2)
namespace graphkin::portable::half {

static_assert(std::endian::native == std::endian::little);

#ifdef GRAPHKIN_SSE2
using V = __m128i;
#elif defined(GRAPHKIN_NEON)
using V = uint8x16_t;
#else
using V = std::array<uint8_t, 16>;
#endif

struct Pair {
    V low;
    V high;
};

// Byte i has bit i.
inline constexpr uint64_t kBitOfLane = 0x8040201008040201;

#ifdef GRAPHKIN_SSE2

inline V splat(uint8_t x) { return _mm_set1_epi32(static_cast<int>(x * 0x01010101U)); }
inline V add(V a, V b) { return _mm_adds_epu8(a, b); }
inline V subtract(V a, V b) { return _mm_subs_epu8(a, b); }
inline V min(V a, V b) { return _mm_min_epu8(a, b); }
inline V max(V a, V b) { return _mm_max_epu8(a, b); }
inline V toggle(V a, V b) { return _mm_xor_si128(a, b); }
inline V swap_pairs(V x) { return _mm_or_si128(_mm_slli_epi16(x, 8), _mm_srli_epi16(x, 8)); }
inline int greatest(V x) {
    x = max(x, _mm_srli_si128(x, 8));
    x = max(x, _mm_srli_si128(x, 4));
    x = max(x, _mm_srli_si128(x, 2));
    return static_cast<uint8_t>(_mm_cvtsi128_si32(max(x, _mm_srli_si128(x, 1))));
}
inline V equal(V a, V b) { return _mm_cmpeq_epi8(a, b); }
inline V at_most(V a, V b) { return equal(min(a, b), a); }
inline V keep(V mask, V x) { return _mm_and_si128(mask, x); }
inline V select(V mask, V yes, V no) {
    return _mm_xor_si128(keep(mask, _mm_xor_si128(yes, no)), no);
}

inline uint32_t to_bits(Pair mask) {
    const auto bits = [](V half) { return static_cast<uint32_t>(_mm_movemask_epi8(half)); };
    return bits(mask.low) | (bits(mask.high) << 16U);
}
inline Pair from_bits(uint32_t bits) {
    const V bit_of_lane = _mm_set1_epi64x(static_cast<int64_t>(kBitOfLane));
    const auto test = [&](V bytes) { return equal(keep(bytes, bit_of_lane), bit_of_lane); };
    const V once = _mm_cvtsi32_si128(static_cast<int>(bits));
    const V twice = _mm_unpacklo_epi8(once, once);
    const V four_times = _mm_unpacklo_epi16(twice, twice);
    return {test(_mm_shuffle_epi32(four_times, _MM_SHUFFLE(1, 1, 0, 0))),
            test(_mm_shuffle_epi32(four_times, _MM_SHUFFLE(3, 3, 2, 2)))};
}
inline int count(Pair mask) {
    const V zero = _mm_setzero_si128();
    const V sums = _mm_sad_epu8(_mm_sub_epi8(_mm_sub_epi8(zero, mask.low), mask.high), zero);
    return _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_shuffle_epi32(sums, _MM_SHUFFLE(3, 2, 3, 2))));
}

#elif defined(GRAPHKIN_NEON)

inline V splat(uint8_t x) { return vdupq_n_u8(x); }
inline V add(V a, V b) { return vqaddq_u8(a, b); }
inline V subtract(V a, V b) { return vqsubq_u8(a, b); }
inline V min(V a, V b) { return vminq_u8(a, b); }
inline V max(V a, V b) { return vmaxq_u8(a, b); }
inline V toggle(V a, V b) { return veorq_u8(a, b); }
inline V swap_pairs(V x) { return vrev16q_u8(x); }
inline int greatest(V x) { return vmaxvq_u8(x); }
inline V equal(V a, V b) { return vceqq_u8(a, b); }
inline V at_most(V a, V b) { return vcleq_u8(a, b); }
inline V keep(V mask, V x) { return vandq_u8(mask, x); }
inline V select(V mask, V yes, V no) { return vbslq_u8(mask, yes, no); }

inline V bit_of_lane() { return vreinterpretq_u8_u64(vdupq_n_u64(kBitOfLane)); }

// Each lane keeps its own bit, and three rounds of adding neighbors collect eight in a byte.
inline uint32_t to_bits(Pair mask) {
    const V by_2 = vpaddq_u8(keep(mask.low, bit_of_lane()), keep(mask.high, bit_of_lane()));
    const V by_4 = vpaddq_u8(by_2, by_2);
    return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(by_4, by_4)), 0);
}
inline Pair from_bits(uint32_t bits) {
    const V bytes = vreinterpretq_u8_u32(vdupq_n_u32(bits));
    const auto test = [&](uint8_t first, uint8_t second) {
        const V byte_of_lane = vcombine_u8(vdup_n_u8(first), vdup_n_u8(second));
        return vtstq_u8(vqtbl1q_u8(bytes, byte_of_lane), bit_of_lane());
    };
    return {test(0, 1), test(2, 3)};
}
// As a signed byte, a lane of a mask is -1.
inline int count(Pair mask) {
    return -vaddvq_s8(vreinterpretq_s8_u8(vaddq_u8(mask.low, mask.high)));
}

#else

template <typename Lane>
V each(const Lane& lane) {
    V result;
    for (int i = 0; i < 16; ++i) result[i] = static_cast<uint8_t>(lane(i));
    return result;
}

inline V splat(uint8_t x) {
    return each([&](int) { return x; });
}
inline V add(V a, V b) {
    return each([&](int i) { return a[i] + std::min<uint8_t>(b[i], ~a[i]); });
}
inline V subtract(V a, V b) {
    return each([&](int i) { return a[i] - std::min(a[i], b[i]); });
}
inline V min(V a, V b) {
    return each([&](int i) { return std::min(a[i], b[i]); });
}
inline V max(V a, V b) {
    return each([&](int i) { return std::max(a[i], b[i]); });
}
inline V toggle(V a, V b) {
    return each([&](int i) { return a[i] ^ b[i]; });
}
inline V swap_pairs(V x) {
    return each([&](unsigned i) { return x[i ^ 1U]; });
}
inline int greatest(V x) { return std::ranges::max(x); }
inline V equal(V a, V b) {
    return each([&](int i) { return -static_cast<int>(a[i] == b[i]); });
}
inline V at_most(V a, V b) { return equal(min(a, b), a); }
inline V keep(V mask, V x) {
    return each([&](int i) { return mask[i] & x[i]; });
}
inline V select(V mask, V yes, V no) {
    return each([&](int i) { return (yes[i] & mask[i]) | (no[i] & ~mask[i]); });
}

using Words = std::array<uint64_t, 4>;
inline constexpr uint64_t kEveryByte = 0x0101010101010101;

// The multiplication adds up a word's bytes in its top byte.
inline uint32_t to_bits(Pair mask) {
    const auto words = std::bit_cast<Words>(mask);
    uint32_t bits = 0;
    for (unsigned w = 0; w < 4; ++w)
        bits |= static_cast<uint32_t>(((words[w] & kBitOfLane) * kEveryByte) >> 56U) << (8 * w);
    return bits;
}
inline Pair from_bits(uint32_t bits) {
    Words words;
    for (unsigned w = 0; w < 4; ++w)
        words[w] = (((bits >> (8 * w)) & 0xFFU) * kEveryByte) & kBitOfLane;
    const auto chosen = std::bit_cast<Pair>(words);
    return {at_most(splat(1), chosen.low), at_most(splat(1), chosen.high)};
}
inline int count(Pair mask) { return std::popcount(to_bits(mask)); }

#endif

}  // namespace graphkin::portable::half
#endif

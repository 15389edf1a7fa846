// The operations of `Bytes` on one register, in each instruction set.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "runtime/half_register.hpp"
#include "runtime/isa.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

// In the `_bits` functions and in `spread`, bit i stands for lane i.
template <int Lanes>
struct Register;

#if defined(GRAPHKIN_ISA_AVX512) || defined(GRAPHKIN_ISA_AVX2)
inline int greatest_byte(__m256i x) {
    const __m128i half = _mm_max_epu8(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1));
    // x86 has an instruction for the least of eight words only, so the bytes are inverted.
    const __m128i inverse = ~half;
    const __m128i words = _mm_min_epu8(inverse, _mm_srli_epi16(inverse, 8));
    return UINT8_MAX - static_cast<uint8_t>(_mm_cvtsi128_si32(_mm_minpos_epu16(words)));
}
#endif

#if defined(GRAPHKIN_ISA_AVX512)
inline constexpr int kWidestRegister = 64;

template <>
struct Register<64> {
    using V = __m512i;
    static V splat(uint8_t x) { return _mm512_set1_epi8(static_cast<char>(x)); }
    static V add(V a, V b) { return _mm512_adds_epu8(a, b); }
    static V subtract(V a, V b) { return _mm512_subs_epu8(a, b); }
    static V min(V a, V b) { return _mm512_min_epu8(a, b); }
    static V max(V a, V b) { return _mm512_max_epu8(a, b); }
    static V toggle(V a, V b) { return a ^ b; }
    static V swap_pairs(V x) { return _mm512_slli_epi16(x, 8) | _mm512_srli_epi16(x, 8); }
    static int greatest(V x) {
        return greatest_byte(_mm256_max_epu8(_mm512_maskz_extracti64x4_epi64(0xFF, x, 0),
                                             _mm512_maskz_extracti64x4_epi64(0xFF, x, 1)));
    }
    static V load(const uint8_t* from) { return _mm512_loadu_si512(from); }
    static uint64_t equal_bits(V a, V b) { return _mm512_cmpeq_epu8_mask(a, b); }
    static uint64_t at_most_bits(V a, V b) { return _mm512_cmple_epu8_mask(a, b); }
    static int count_equal(V a, V b) { return std::popcount(equal_bits(a, b)); }
    static V spread(uint64_t bits, V x) { return _mm512_maskz_mov_epi8(bits, x); }
    static V if_at_most(V a, V b, V yes, V no) {
        return _mm512_mask_blend_epi8(_mm512_cmple_epu8_mask(a, b), no, yes);
    }
};
#else
inline constexpr int kWidestRegister = 32;
#endif

#if defined(GRAPHKIN_ISA_AVX512) || defined(GRAPHKIN_ISA_AVX2)
template <>
struct Register<32> {
    using V = __m256i;
    static V splat(uint8_t x) { return _mm256_set1_epi8(static_cast<char>(x)); }
    static V add(V a, V b) { return _mm256_adds_epu8(a, b); }
    static V subtract(V a, V b) { return _mm256_subs_epu8(a, b); }
    static V min(V a, V b) { return _mm256_min_epu8(a, b); }
    static V max(V a, V b) { return _mm256_max_epu8(a, b); }
    static V toggle(V a, V b) { return a ^ b; }
    static V swap_pairs(V x) { return _mm256_slli_epi16(x, 8) | _mm256_srli_epi16(x, 8); }
    static int greatest(V x) { return greatest_byte(x); }
    static V load(const uint8_t* from) {
        return _mm256_loadu_si256(reinterpret_cast<const V*>(from));
    }
    static uint64_t equal_bits(V a, V b) {
        return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)));
    }
    static uint64_t at_most_bits(V a, V b) { return equal_bits(min(a, b), a); }
    static int count_equal(V a, V b) { return std::popcount(equal_bits(a, b)); }
    static V spread(uint64_t bits, V x) {
        constexpr int64_t kEveryByte = 0x0101010101010101;
        const V byte_of_lane = _mm256_setr_epi64x(0, kEveryByte, 2 * kEveryByte, 3 * kEveryByte);
        const V bit_of_lane = _mm256_set1_epi64x(static_cast<int64_t>(0x8040201008040201));
        const V bytes =
            _mm256_shuffle_epi8(_mm256_set1_epi32(static_cast<int>(bits)), byte_of_lane);
        return _mm256_and_si256(
            _mm256_cmpeq_epi8(_mm256_and_si256(bytes, bit_of_lane), bit_of_lane), x);
    }
    static V if_at_most(V a, V b, V yes, V no) {
        return _mm256_blendv_epi8(no, yes, _mm256_cmpeq_epi8(min(a, b), a));
    }
};
#else
template <>
struct Register<32> {
    using V = half::Pair;
    static V splat(uint8_t x) { return {half::splat(x), half::splat(x)}; }
    static V add(V a, V b) { return {half::add(a.low, b.low), half::add(a.high, b.high)}; }
    static V subtract(V a, V b) {
        return {half::subtract(a.low, b.low), half::subtract(a.high, b.high)};
    }
    static V min(V a, V b) { return {half::min(a.low, b.low), half::min(a.high, b.high)}; }
    static V max(V a, V b) { return {half::max(a.low, b.low), half::max(a.high, b.high)}; }
    static V toggle(V a, V b) { return {half::toggle(a.low, b.low), half::toggle(a.high, b.high)}; }
    static V swap_pairs(V x) { return {half::swap_pairs(x.low), half::swap_pairs(x.high)}; }
    static int greatest(V x) { return half::greatest(half::max(x.low, x.high)); }
    static V load(const uint8_t* from) {
        V result;
        std::memcpy(&result, from, sizeof(result));
        return result;
    }
    static uint64_t equal_bits(V a, V b) { return half::to_bits(equal(a, b)); }
    static uint64_t at_most_bits(V a, V b) { return half::to_bits(at_most(a, b)); }
    static int count_equal(V a, V b) { return half::count(equal(a, b)); }
    static V spread(uint64_t bits, V x) {
        const V mask = half::from_bits(static_cast<uint32_t>(bits));
        return {half::keep(mask.low, x.low), half::keep(mask.high, x.high)};
    }
    static V if_at_most(V a, V b, V yes, V no) {
        const V mask = at_most(a, b);
        return {half::select(mask.low, yes.low, no.low),
                half::select(mask.high, yes.high, no.high)};
    }

  private:
    static V equal(V a, V b) { return {half::equal(a.low, b.low), half::equal(a.high, b.high)}; }
    static V at_most(V a, V b) {
        return {half::at_most(a.low, b.low), half::at_most(a.high, b.high)};
    }
};
#endif

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

// Vectors of saturating bytes, and sets of their lanes, for *_simd.cpp files.
//
// Only `Register` differs between instruction sets. Include this after every other header.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <numeric>

#include "runtime/isa.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

// In the `_bits` functions and in `spread`, bit i stands for lane i.
template <int Lanes>
struct Register;

#if defined(GRAPHKIN_ISA_AVX512)
inline constexpr int kWidestRegister = 64;

template <>
struct Register<64> {
    using V = __m512i;
    static V splat(uint8_t x) { return _mm512_set1_epi8(static_cast<char>(x)); }
    static V add(V a, V b) { return _mm512_adds_epu8(a, b); }
    static V subtract(V a, V b) { return _mm512_subs_epu8(a, b); }
    static V min(V a, V b) { return _mm512_min_epu8(a, b); }
    static uint64_t equal_bits(V a, V b) { return _mm512_cmpeq_epu8_mask(a, b); }
    static uint64_t at_most_bits(V a, V b) { return _mm512_cmple_epu8_mask(a, b); }
    static V spread(uint64_t bits, V x) { return _mm512_maskz_mov_epi8(bits, x); }
    static V if_at_most(V a, V b, V yes, V no) {
        return _mm512_mask_blend_epi8(_mm512_cmple_epu8_mask(a, b), no, yes);
    }
};
#elif defined(GRAPHKIN_ISA_AVX2)
inline constexpr int kWidestRegister = 32;
#else
inline constexpr int kWidestRegister = 16;
#endif

#if defined(GRAPHKIN_ISA_AVX512) || defined(GRAPHKIN_ISA_AVX2)
template <>
struct Register<32> {
    using V = __m256i;
    static V splat(uint8_t x) { return _mm256_set1_epi8(static_cast<char>(x)); }
    static V add(V a, V b) { return _mm256_adds_epu8(a, b); }
    static V subtract(V a, V b) { return _mm256_subs_epu8(a, b); }
    static V min(V a, V b) { return _mm256_min_epu8(a, b); }
    static uint64_t equal_bits(V a, V b) {
        return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)));
    }
    static uint64_t at_most_bits(V a, V b) { return equal_bits(min(a, b), a); }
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
// Plain loops, in the shapes that compilers turn into SSE2 or NEON.
template <>
struct Register<16> {
    static_assert(std::endian::native == std::endian::little);
    using V = std::array<uint8_t, 16>;
    using Words = std::array<uint64_t, 2>;

    template <typename Lane>
    static V each(const Lane& lane) {
        V result;
        for (int i = 0; i < 16; ++i) result[i] = static_cast<uint8_t>(lane(i));
        return result;
    }
    // The multiplication gathers the lowest bits of a word's bytes in its top byte.
    static uint64_t gather(V zero_or_one) {
        constexpr uint64_t kGather = 0x0102040810204080;
        const auto words = std::bit_cast<Words>(zero_or_one);
        return ((words[0] * kGather) >> 56U) | (((words[1] * kGather) >> 56U) << 8U);
    }

    static V splat(uint8_t x) {
        return each([&](int) { return x; });
    }
    static V add(V a, V b) {
        const V room = min(b, each([&](int i) { return ~a[i]; }));
        return each([&](int i) { return a[i] + room[i]; });
    }
    static V subtract(V a, V b) {
        const V taken = min(a, b);
        return each([&](int i) { return a[i] - taken[i]; });
    }
    static V min(V a, V b) {
        return each([&](int i) { return a[i] < b[i] ? a[i] : b[i]; });
    }
    static uint64_t equal_bits(V a, V b) {
        return gather(each([&](int i) { return a[i] == b[i]; }));
    }
    static uint64_t at_most_bits(V a, V b) { return equal_bits(min(a, b), a); }
    static V spread(uint64_t bits, V x) {
        const auto word = [](uint64_t byte) {
            return ((byte & 0xFFU) * 0x0101010101010101U) & 0x8040201008040201U;
        };
        const auto chosen = std::bit_cast<V>(Words{word(bits), word(bits >> 8U)});
        return each([&](int i) { return x[i] & -static_cast<int>(chosen[i] != 0); });
    }
    static V if_at_most(V a, V b, V yes, V no) {
        const V mask = each([&](int i) { return -static_cast<int>(a[i] <= b[i]); });
        return each([&](int i) { return (yes[i] & mask[i]) | (no[i] & ~mask[i]); });
    }
};
#endif

template <int Width>
struct LaneSet {
    static constexpr int kWords = (Width + 63) / 64;
    static constexpr int kNoLane = 64 * kWords;  // The `first` of an empty set.
    std::array<uint64_t, kWords> words;

    template <typename Word>
    static LaneSet each(const Word& word) {
        LaneSet result;
        for (int w = 0; w < kWords; ++w) result.words[w] = word(w);
        return result;
    }
    static LaneSet only_if(bool present, int lane) {
        return each([&](int w) {
            return uint64_t{present && (kWords == 1 || lane / 64 == w)}
                   << (static_cast<unsigned>(lane) % 64);
        });
    }
    static LaneSet only(int lane) { return only_if(true, lane); }
    static LaneSet below(int count) {
        return each([&](int w) {
            const unsigned here = std::clamp(count - (64 * w), 0, 64);
            return here == 64 ? ~uint64_t{0} : (uint64_t{1} << here) - 1;
        });
    }

    LaneSet operator&(LaneSet other) const {
        return each([&](int w) { return words[w] & other.words[w]; });
    }
    LaneSet operator|(LaneSet other) const {
        return each([&](int w) { return words[w] | other.words[w]; });
    }
    LaneSet operator^(LaneSet other) const {
        return each([&](int w) { return words[w] ^ other.words[w]; });
    }
    LaneSet operator-(LaneSet other) const {
        return each([&](int w) { return words[w] & ~other.words[w]; });
    }
    void operator|=(LaneSet other) { *this = *this | other; }
    void operator-=(LaneSet other) { *this = *this - other; }

    [[nodiscard]] bool any() const { return (words[0] | words[kWords - 1]) != 0; }
    [[nodiscard]] bool has(int lane) const { return (*this & only(lane)).any(); }
    [[nodiscard]] int count() const {
        int total = 0;
        for (const uint64_t word : words) total += std::popcount(word);
        return total;
    }
    [[nodiscard]] int first() const {
        if (kWords == 1 || words[0] != 0) return std::countr_zero(words[0]);
        return 64 + std::countr_zero(words[kWords - 1]);
    }
    template <typename Visit>
    void for_each(const Visit& visit) const {
        for (int w = 0; w < kWords; ++w) {
            for (uint64_t rest = words[w]; rest != 0; rest &= rest - 1) {
                visit((64 * w) + std::countr_zero(rest));
            }
        }
    }
    static_assert(kWords <= 2);
};

// Sums stop at 255 and differences at 0.
template <int Width>
struct alignas(std::gcd(Width, 64)) Bytes {
    static constexpr int kLanes = std::gcd(Width, kWidestRegister);
    static constexpr int kParts = Width / kLanes;
    using R = Register<kLanes>;
    using Set = LaneSet<Width>;
    typename R::V parts[kParts];

    template <typename Part>
    static Bytes each(const Part& part) {
        Bytes result;
        for (int p = 0; p < kParts; ++p) result.parts[p] = part(p);
        return result;
    }
    static constexpr unsigned first_bit(int part) { return part * kLanes % 64; }
    template <typename Bits>
    static Set gather(const Bits& bits) {
        Set result{};
        for (int p = 0; p < kParts; ++p) result.words[p * kLanes / 64] |= bits(p) << first_bit(p);
        return result;
    }

    static Bytes all(int value) {
        return each([&](int) { return R::splat(static_cast<uint8_t>(value)); });
    }
    static Bytes load(const uint8_t* from) {
        Bytes result;
        std::memcpy(&result, from, Width);
        return result;
    }
    uint8_t& operator[](int lane) { return reinterpret_cast<uint8_t*>(this)[lane]; }
    uint8_t operator[](int lane) const { return reinterpret_cast<const uint8_t*>(this)[lane]; }

    Bytes operator+(const Bytes& other) const {
        return each([&](int p) { return R::add(parts[p], other.parts[p]); });
    }
    Bytes operator-(const Bytes& other) const {
        return each([&](int p) { return R::subtract(parts[p], other.parts[p]); });
    }
    void operator+=(const Bytes& other) { *this = *this + other; }
    [[nodiscard]] Bytes min(const Bytes& other) const {
        return each([&](int p) { return R::min(parts[p], other.parts[p]); });
    }
    // `factor` is at least 1.
    [[nodiscard]] Bytes times(unsigned factor) const {
        Bytes product = *this;
        for (unsigned bit = std::bit_floor(factor) / 2; bit != 0; bit /= 2) {
            product += product;
            if ((factor & bit) != 0) product += *this;
        }
        return product;
    }

    [[nodiscard]] Set equal_to(const Bytes& other) const {
        return gather([&](int p) { return R::equal_bits(parts[p], other.parts[p]); });
    }
    [[nodiscard]] Set at_most(const Bytes& other) const {
        return gather([&](int p) { return R::at_most_bits(parts[p], other.parts[p]); });
    }
    // These bytes in the given lanes, and 0 in the others.
    [[nodiscard]] Bytes in(Set lanes) const {
        return each([&](int p) {
            return R::spread(lanes.words[p * kLanes / 64] >> first_bit(p), parts[p]);
        });
    }
    static Bytes if_at_most(const Bytes& a, const Bytes& b, const Bytes& yes, const Bytes& no) {
        return each([&](int p) {
            return R::if_at_most(a.parts[p], b.parts[p], yes.parts[p], no.parts[p]);
        });
    }
};

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

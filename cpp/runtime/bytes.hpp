// Vectors of saturating bytes, and sets of their lanes, for *_simd.cpp files.
//
// Only `Register` differs between instruction sets. Include this after every other header.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

#include "runtime/bits.hpp"
#include "runtime/byte_register.hpp"
#include "runtime/isa.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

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
        for (const uint64_t word : words) total += count_bits(word);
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
        return each([&](int p) { return R::load(from + (p * kLanes)); });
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
    [[nodiscard]] Bytes max(const Bytes& other) const {
        return each([&](int p) { return R::max(parts[p], other.parts[p]); });
    }
    Bytes operator^(const Bytes& other) const {
        return each([&](int p) { return R::toggle(parts[p], other.parts[p]); });
    }
    // Lanes 2i and 2i + 1 change places.
    [[nodiscard]] Bytes with_pairs_swapped() const {
        return each([&](int p) { return R::swap_pairs(parts[p]); });
    }
    [[nodiscard]] int greatest() const {
        typename R::V most = parts[0];
        for (int p = 1; p < kParts; ++p) most = R::max(most, parts[p]);
        return R::greatest(most);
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
    // Faster than counting `equal_to`, where a comparison does not give bits.
    [[nodiscard]] int count_equal(const Bytes& other) const {
        int total = 0;
        for (int p = 0; p < kParts; ++p) total += R::count_equal(parts[p], other.parts[p]);
        return total;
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

// kLanes numbers with element-wise arithmetic. For *_simd.cpp files only.
//
// They are held as parts: vector registers where the instruction set has them, and single numbers
// on the portable path. Only `shuffle` and `equal_bits` differ between the two.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

#include "node_similarity/profile.hpp"
#include "runtime/isa.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::node_similarity::GRAPHKIN_ISA {

#if defined(GRAPHKIN_ISA_AVX512) || defined(GRAPHKIN_ISA_AVX2)

#define GRAPHKIN_LANES_INLINE [[gnu::always_inline]] inline
#define GRAPHKIN_LANES_LAMBDA __attribute__((always_inline))
#define GRAPHKIN_LANES_UNROLL GRAPHKIN_PRAGMA(GCC unroll 64)

#ifdef GRAPHKIN_ISA_AVX512
inline constexpr std::size_t kPartBytes = 64;
#else
inline constexpr std::size_t kPartBytes = 32;
#endif

template <typename T>
struct PartOf {
    using Type [[gnu::vector_size(kPartBytes)]] = T;
};
template <typename T>
using Part = typename PartOf<T>::Type;

// Element i of the result is element Indices[i] of `first` followed by `second`.
template <std::size_t... Indices, typename P>
GRAPHKIN_LANES_INLINE P shuffle(P first, P second) {
#ifdef __clang__
    return __builtin_shufflevector(first, second, Indices...);
#else
    return __builtin_shuffle(first, second, decltype(first < second){Indices...});
#endif
}

#ifdef GRAPHKIN_ISA_AVX512
GRAPHKIN_LANES_INLINE unsigned equal_bits(Part<float> first, Part<float> second) {
    return _mm512_cmp_ps_mask(first, second, _CMP_EQ_OQ);
}
GRAPHKIN_LANES_INLINE unsigned equal_bits(Part<double> first, Part<double> second) {
    return _mm512_cmp_pd_mask(first, second, _CMP_EQ_OQ);
}
#else
GRAPHKIN_LANES_INLINE unsigned equal_bits(Part<float> first, Part<float> second) {
    return _mm256_movemask_ps(_mm256_cmp_ps(first, second, _CMP_EQ_OQ));
}
GRAPHKIN_LANES_INLINE unsigned equal_bits(Part<double> first, Part<double> second) {
    return _mm256_movemask_pd(_mm256_cmp_pd(first, second, _CMP_EQ_OQ));
}
#endif

#else

#define GRAPHKIN_LANES_INLINE inline
#define GRAPHKIN_LANES_LAMBDA
#define GRAPHKIN_LANES_UNROLL

template <typename T>
using Part = T;

// Never called: a part of one number has nothing to shuffle.
template <std::size_t... Indices, typename P>
P shuffle(P first, P second);

template <typename T>
unsigned equal_bits(T first, T second) {
    return first == second ? 1 : 0;
}

#endif

template <typename T>
struct alignas(64) Lanes {
    static constexpr int kWidth = sizeof(Part<T>) / sizeof(T);
    static constexpr int kParts = kLanes / kWidth;
    using InPart = std::make_index_sequence<kWidth>;

    Part<T> parts[kParts];

    GRAPHKIN_LANES_INLINE static Lanes all(T value) {
        Lanes result;
        for (Part<T>& part : result.parts) part = value - Part<T>{};
        return result;
    }

    GRAPHKIN_LANES_INLINE static Lanes load(const T* values) {
        Lanes result;
        for (int part = 0; part < kParts; ++part) {
            std::memcpy(&result.parts[part], values + part * kWidth, sizeof(Part<T>));
        }
        return result;
    }

    GRAPHKIN_LANES_INLINE static Lanes gather(const T* values, const int* indices) {
        Lanes result;
        for (int part = 0; part < kParts; ++part) {
            result.parts[part] = gather_part(values, indices + part * kWidth, InPart{});
        }
        return result;
    }

    GRAPHKIN_LANES_INLINE void store(T* values) const {
        for (int part = 0; part < kParts; ++part) {
            std::memcpy(values + part * kWidth, &parts[part], sizeof(Part<T>));
        }
    }

    // Bit i is set where lane i equals that of `other`.
    [[nodiscard]] GRAPHKIN_LANES_INLINE unsigned equal(const Lanes& other) const {
        unsigned bits = 0;
        for (int part = 0; part < kParts; ++part) {
            bits |= equal_bits(parts[part], other.parts[part]) << (part * kWidth);
        }
        return bits;
    }

    [[nodiscard]] GRAPHKIN_LANES_INLINE T least() const {
        Part<T> result = parts[0];
        for (int part = 1; part < kParts; ++part) {
            result = parts[part] < result ? parts[part] : result;
        }
        return least_of<kWidth / 2>(result, InPart{});
    }

    [[nodiscard]] GRAPHKIN_LANES_INLINE T greatest() const { return -(all(0) - *this).least(); }

    // Calls write(i, column i) for the square whose rows are read(0), read(1), ...
    template <typename Read, typename Write>
    GRAPHKIN_LANES_INLINE static void transpose(const Read& read, const Write& write) {
        Lanes rows[kLanes];
        Lanes columns[kLanes];
        GRAPHKIN_LANES_UNROLL
        for (int row = 0; row < kLanes; ++row) rows[row] = read(row);
        for (int down = 0; down < kParts; ++down) {
            for (int across = 0; across < kParts; ++across) {
                Part<T> tile[kWidth];
                GRAPHKIN_LANES_UNROLL
                for (int i = 0; i < kWidth; ++i) tile[i] = rows[down * kWidth + i].parts[across];
                transpose_tile<kWidth / 2>(tile, InPart{});
                GRAPHKIN_LANES_UNROLL
                for (int i = 0; i < kWidth; ++i) columns[across * kWidth + i].parts[down] = tile[i];
            }
        }
        GRAPHKIN_LANES_UNROLL
        for (int column = 0; column < kLanes; ++column) write(column, columns[column]);
    }

  private:
    template <std::size_t... I>
    GRAPHKIN_LANES_INLINE static Part<T> gather_part(const T* values, const int* indices,
                                                     std::index_sequence<I...> /*elements*/) {
        return Part<T>{values[indices[I]]...};
    }

    template <std::size_t Step, std::size_t... I>
    GRAPHKIN_LANES_INLINE static T least_of(Part<T> part,
                                            [[maybe_unused]] std::index_sequence<I...> elements) {
        if constexpr (Step > 0) {
            const Part<T> other = shuffle<(I ^ Step)...>(part, part);
            return least_of<Step / 2>(other < part ? other : part, elements);
        } else if constexpr (kWidth > 1) {
            return part[0];
        } else {
            return part;
        }
    }

    // Swaps the off-diagonal quarters of every square of side 2 * Step, and then of smaller ones.
    template <std::size_t Step, std::size_t... I>
    GRAPHKIN_LANES_INLINE static void transpose_tile(
        [[maybe_unused]] Part<T>* tile, [[maybe_unused]] std::index_sequence<I...> elements) {
        if constexpr (Step > 0) {
            GRAPHKIN_LANES_UNROLL
            for (int row = 0; row < kWidth; ++row) {
                if ((row & Step) != 0) continue;
                const Part<T> upper = tile[row];
                const Part<T> lower = tile[row + Step];
                tile[row] = shuffle<((I & Step) != 0 ? kWidth + I - Step : I)...>(upper, lower);
                tile[row + Step] =
                    shuffle<((I & Step) != 0 ? kWidth + I : I + Step)...>(upper, lower);
            }
            transpose_tile<Step / 2>(tile, elements);
        }
    }
};

#define GRAPHKIN_LANES_OPERATION(name, expression)                                       \
    template <typename T>                                                                \
    GRAPHKIN_LANES_INLINE Lanes<T> name(const Lanes<T>& first, const Lanes<T>& second) { \
        Lanes<T> result;                                                                 \
        for (int part = 0; part < Lanes<T>::kParts; ++part) {                            \
            const Part<T> a = first.parts[part];                                         \
            const Part<T> b = second.parts[part];                                        \
            result.parts[part] = (expression);                                           \
        }                                                                                \
        return result;                                                                   \
    }

GRAPHKIN_LANES_OPERATION(operator+, a + b)
GRAPHKIN_LANES_OPERATION(operator-, a - b)
GRAPHKIN_LANES_OPERATION(operator*, (a * b))
GRAPHKIN_LANES_OPERATION(operator/, a / b)
GRAPHKIN_LANES_OPERATION(min, a < b ? a : b)
GRAPHKIN_LANES_OPERATION(max, a > b ? a : b)

}  // namespace graphkin::node_similarity::GRAPHKIN_ISA
GRAPHKIN_END_ISA

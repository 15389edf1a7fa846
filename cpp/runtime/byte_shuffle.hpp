// Moving the bytes of a vector between any of its lanes, for *_simd.cpp files.
#pragma once

#include <array>
#include <cstdint>

#include "runtime/bytes.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

inline constexpr uint8_t kNoLane = 255;

// SSE2 cannot move bytes between lanes, so the portable path borrows one instruction from SSSE3.
#if defined(GRAPHKIN_SSE2) && defined(GRAPHKIN_X86)
#define GRAPHKIN_BORROWS_SSSE3
inline bool can_shuffle() { return __builtin_cpu_supports("ssse3"); }
#else
inline bool can_shuffle() { return true; }
#endif

// After set(origins), lane i of a result is lane origins[i] of the argument, or 0 for kNoLane.
// Only for processors that `can_shuffle`.
template <int Width>
class Shuffle {
  public:
    using Row = Bytes<Width>;
    static_assert(Width == 64 || Width == 128);

#if defined(GRAPHKIN_ISA_AVX512) || defined(GRAPHKIN_ISA_AVX2) || defined(GRAPHKIN_BORROWS_SSSE3)
    // The instruction picks from 16 bytes, and gives 0 where the top bit of its control is set.
    void set(const Row& origins) {
        for (int block = 0; block < kBlocks; ++block)
            controls_[block] = (origins ^ Row::all(16 * block)) + Row::all(0x70);
    }
    Row operator()(const Row& values) const {
        const auto* blocks = reinterpret_cast<const __m128i*>(&values);
        return Row::each([&](int part) {
            V result = pick(_mm_load_si128(blocks), controls_[0].parts[part]);
            for (int block = 1; block < kBlocks; ++block) {
                const V picked = pick(_mm_load_si128(blocks + block), controls_[block].parts[part]);
                result = Row::R::toggle(result, picked);
            }
            return result;
        });
    }

  private:
    using V = typename Row::R::V;
    static constexpr int kBlocks = Width / 16;
#ifdef GRAPHKIN_ISA_AVX512
    static V pick(__m128i bytes, V control) {
        return _mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xFFFF, bytes), control);
    }
#elif defined(GRAPHKIN_ISA_AVX2)
    static V pick(__m128i bytes, V control) {
        return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bytes), control);
    }
#else
    // The intrinsic would let the compiler use SSSE3 in all that it is inlined into.
    static V pick(__m128i bytes, const V& control) {
        V result{bytes, bytes};
        asm("pshufb %1, %0" : "+x"(result.low) : "xm"(control.low));
        asm("pshufb %1, %0" : "+x"(result.high) : "xm"(control.high));
        return result;
    }
#endif
    std::array<Row, kBlocks> controls_;

#elif defined(GRAPHKIN_NEON)
    void set(const Row& origins) { origins_ = origins; }
    Row operator()(const Row& values) const {
        const auto* table = reinterpret_cast<const uint8_t*>(&values);
        Row result;
        for (int first = 0; first < Width; first += 16) {
            const uint8x16_t origins =
                vld1q_u8(reinterpret_cast<const uint8_t*>(&origins_) + first);
            uint8x16_t picked = vqtbl4q_u8(vld1q_u8_x4(table), origins);
            if constexpr (Width == 128) {
                picked =
                    vqtbx4q_u8(picked, vld1q_u8_x4(table + 64), vsubq_u8(origins, vdupq_n_u8(64)));
            }
            vst1q_u8(&result[first], picked);
        }
        return result;
    }

  private:
    Row origins_;

#else
    // A byte at a time, so only the lanes that have an origin are listed.
    void set(const Row& origins) {
        count_ = 0;
        origins.at_most(Row::all(Width - 1)).for_each([&](int lane) {
            moves_[count_++] = {origins[lane], static_cast<uint8_t>(lane)};
        });
    }
    Row operator()(const Row& values) const {
        Row result = Row::all(0);
        for (int index = 0, count = count_; index < count; ++index) {
            const Move move = moves_[index];
            result[move.to] = values[move.from];
        }
        return result;
    }

  private:
    struct Move {
        uint8_t from;
        uint8_t to;
    };
    std::array<Move, Width> moves_;
    int count_ = 0;
#endif
};

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

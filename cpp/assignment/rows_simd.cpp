#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "assignment/matching.hpp"
#include "assignment/rows.hpp"
#include "runtime/isa.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::assignment::GRAPHKIN_ISA {
namespace {

// A vector of doubles. Comparisons give a bit per lane; `least` gives `b` unless `a` is less.
#if defined(GRAPHKIN_ISA_AVX512)
using Vector = __m512d;
Vector load(const double* from) { return _mm512_loadu_pd(from); }
void store(double* to, Vector a) { _mm512_storeu_pd(to, a); }
Vector splat(double value) { return _mm512_set1_pd(value); }
Vector least(Vector a, Vector b) { return _mm512_maskz_min_pd(0xFF, a, b); }
unsigned less(Vector a, Vector b) {
    return graphkin::avx512::widened(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ));
}
unsigned at_most(Vector a, Vector b) {
    return graphkin::avx512::widened(_mm512_cmp_pd_mask(a, b, _CMP_LE_OQ));
}
void store_where_less(Vector a, Vector b, int* to, int value) {
    const __m256i kept = _mm256_loadu_epi32(to);
    _mm256_storeu_epi32(to, _mm256_mask_set1_epi32(kept, less(a, b), value));
}
#elif defined(GRAPHKIN_ISA_AVX2)
using Vector = __m256d;
Vector load(const double* from) { return _mm256_loadu_pd(from); }
void store(double* to, Vector a) { _mm256_storeu_pd(to, a); }
Vector splat(double value) { return _mm256_set1_pd(value); }
Vector least(Vector a, Vector b) { return _mm256_min_pd(a, b); }
unsigned less(Vector a, Vector b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)); }
unsigned at_most(Vector a, Vector b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LE_OQ)); }
void store_where_less(Vector a, Vector b, int* to, int value) {
    const __m256 wide = _mm256_castpd_ps(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
    const __m128 mask = _mm_shuffle_ps(_mm256_castps256_ps128(wide), _mm256_extractf128_ps(wide, 1),
                                       _MM_SHUFFLE(2, 0, 2, 0));
    auto* lanes = reinterpret_cast<__m128i*>(to);
    _mm_storeu_si128(lanes, _mm_blendv_epi8(_mm_loadu_si128(lanes), _mm_set1_epi32(value),
                                            _mm_castps_si128(mask)));
}
#else
using Vector = double;
Vector load(const double* from) { return *from; }
void store(double* to, Vector a) { *to = a; }
Vector splat(double value) { return value; }
Vector least(Vector a, Vector b) { return a < b ? a : b; }
unsigned less(Vector a, Vector b) { return a < b ? 1 : 0; }
unsigned at_most(Vector a, Vector b) { return a <= b ? 1 : 0; }
void store_where_less(Vector a, Vector b, int* to, int value) { *to = a < b ? value : *to; }
#endif

void prefetch([[maybe_unused]] const char* address) {
#if defined(GRAPHKIN_ISA_AVX512) || defined(GRAPHKIN_ISA_AVX2)
    _mm_prefetch(address, _MM_HINT_T1);
#endif
}

constexpr int kWidth = sizeof(Vector) / sizeof(double);

constexpr std::uint64_t moved_up(std::uint64_t bits, unsigned places) { return bits << places; }
constexpr std::uint64_t lowest_bits(unsigned count) { return moved_up(1, count) - 1; }

double least_lane(Vector vector) {
    double lanes[kWidth];
    store(lanes, vector);
    for (int half = kWidth / 2; half > 0; half /= 2) {
        for (int lane = 0; lane < half; ++lane) {
            lanes[lane] = std::min(lanes[lane], lanes[lane + half]);
        }
    }
    return lanes[0];
}

// The least of `step(at)` over all vectors of a row. The last vector overlaps the one before it,
// so a step must bear repeating. Two running minima hide the latency of each.
template <typename Step>
double least_of(int count, const Step& step) {
    Vector even = splat(kInfinity);
    Vector odd = even;
    int at = 0;
    for (; at + 2 * kWidth <= count; at += 2 * kWidth) {
        even = least(step(at), even);
        odd = least(step(at + kWidth), odd);
    }
    for (; at < count; at += kWidth) even = least(step(std::min(at, count - kWidth)), even);
    return least_lane(least(even, odd));
}

// Calls `visit(column)` for each column from `at` to `end` whose bit `test` sets, until it returns
// false. Returns where it left off. Tests are joined, since most vectors hold no such column.
template <typename Test, typename Visit>
int visit_where(int at, int end, int count, const Test& test, const Visit& visit) {
    constexpr int kBlock = 8 * kWidth;
    for (; at < end; at += kBlock) {
        std::uint64_t bits = 0;
        if (at + kBlock <= end) {
            for (int lane = 0; lane < kBlock; lane += kWidth) {
                bits |= moved_up(test(at + lane), lane);
            }
        } else {
            for (int lane = 0; at + lane < end; lane += kWidth) {
                const int inside = std::min(at + lane, count - kWidth);
                const unsigned repeated = at + lane - inside;
                bits |= moved_up(test(inside) >> repeated, lane);
            }
            bits &= lowest_bits(end - at);
        }
        for (; bits != 0; bits &= bits - 1) {
            const int column = at + std::countr_zero(bits);
            if (!visit(column)) return column + 1;
        }
    }
    return end;
}

template <typename T>
bool widen(const Matrix& matrix, std::size_t start, double* buffer) {
    const auto* costs = std::get_if<const T*>(&matrix.costs);
    if (costs == nullptr) return false;
    const T* row = *costs + start;
    const int count = matrix.columns;
    for (int column = 0; column < count; ++column)
        buffer[column] = static_cast<double>(row[column]);
    return true;
}

const double* read(const Matrix& matrix, int row, double* buffer) {
    const std::size_t start = static_cast<std::size_t>(row) * matrix.columns;
    const bool widened = widen<std::int64_t>(matrix, start, buffer) ||
                         widen<std::int32_t>(matrix, start, buffer) ||
                         widen<float>(matrix, start, buffer);
    return widened ? buffer : std::get<const double*>(matrix.costs) + start;
}

double least_price(const double* costs, const double* duals, int count) {
    return least_of(count, [=](int at) { return load(costs + at) - load(duals + at); });
}

bool lower_minima(const double* costs, double dual, double* minima, int count, const char* ahead) {
    std::uint64_t valid = lowest_bits(kWidth);
    const auto step = [&](int at) {
        prefetch(ahead + at * sizeof(double));
        const Vector cost = load(costs + at);
        valid &= at_most(splat(-kLargestCost), cost);
        store(minima + at, least(cost - splat(dual), load(minima + at)));
    };
    for (int at = 0; at + kWidth <= count; at += kWidth) step(at);
    if (count % kWidth != 0) step(count - kWidth);
    return valid == lowest_bits(kWidth);
}

void group_minima(const double* costs, const double* duals, int count, double* minima) {
    constexpr int kVectors = kGroups / kWidth;
    Vector groups[kVectors];
    for (Vector& group : groups) group = splat(kInfinity);
    for (int at = 0; at < count; at += kGroups) {
        const int inside = std::min(at, count - kGroups);
        for (int index = 0; index < kVectors; ++index) {
            const int column = inside + index * kWidth;
            groups[index] = least(load(costs + column) - load(duals + column), groups[index]);
        }
    }
    // Sorted without branches: a value's place is the number of smaller ones, and of equal ones
    // before it.
    double unsorted[kGroups];
    for (int index = 0; index < kVectors; ++index) store(unsorted + index * kWidth, groups[index]);
    for (int group = 0; group < kGroups; ++group) {
        const Vector value = splat(unsorted[group]);
        std::uint64_t smaller = 0;
        std::uint64_t not_larger = 0;
        for (int index = 0; index < kVectors; ++index) {
            smaller |= moved_up(less(groups[index], value), index * kWidth);
            not_larger |= moved_up(at_most(groups[index], value), index * kWidth);
        }
        minima[std::popcount(smaller | (not_larger & lowest_bits(group)))] = unsorted[group];
    }
}

int list_cheap(const double* costs, const double* duals, int count, Selection selection,
               int* found) {
    const double limit = selection.limit;
    int ties = selection.ties;
    int listed = 0;
    const auto price = [=](int at) { return load(costs + at) - load(duals + at); };
    const auto within = [=](int at) { return at_most(price(at), splat(limit)); };
    const auto below = [=](int at) { return less(price(at), splat(limit)); };
    const auto list = [&](int column) {
        found[listed++] = column;
        return true;
    };
    const auto list_and_count = [&](int column) {
        ties -= static_cast<int>(costs[column] - duals[column] == limit);
        return list(column) && ties > 0;
    };
    for (const bool wrapped : {false, true}) {
        const int end = wrapped ? selection.start : count;
        int at = wrapped ? 0 : selection.start;
        if (ties > 0) at = visit_where(at, end, count, within, list_and_count);
        if (selection.any_below) visit_where(at, end, count, below, list);
    }
    return listed;
}

double relax(const double* costs, const double* duals, int count, double offset, int row,
             double* distances, int* predecessors) {
    return least_of(count, [=](int at) {
        const Vector offered = load(costs + at) - load(duals + at) + splat(offset);
        const Vector known = load(distances + at);
        store_where_less(offered, known, predecessors + at, row);
        store(distances + at, least(offered, known));
        return least(offered, known);
    });
}

int list_near(const double* distances, int count, double limit, int* found) {
    int listed = 0;
    const auto near = [=](int at) { return at_most(load(distances + at), splat(limit)); };
    visit_where(0, count, count, near, [&](int column) {
        found[listed++] = column;
        return true;
    });
    return listed;
}

}  // namespace

const RowLoops& row_loops() {
    static constexpr RowLoops kLoops{read,       least_price, lower_minima, group_minima,
                                     list_cheap, relax,       list_near};
    return kLoops;
}

}  // namespace graphkin::assignment::GRAPHKIN_ISA
GRAPHKIN_END_ISA

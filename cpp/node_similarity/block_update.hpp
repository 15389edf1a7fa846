// One round of the rule for a block of rows against all columns. Lane i belongs to row i.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "node_similarity/aligned_vector.hpp"
#include "node_similarity/plan.hpp"
#include "node_similarity/small_matching.hpp"
#include "node_similarity/warm_matching.hpp"
#include "runtime/stop.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::node_similarity::GRAPHKIN_ISA {

enum class Matchings {
    trivial,  // Every score is still 1, so any matching is optimal.
    optimal,
    reused,  // Large ones are taken from the last round that solved them.
};

// What the workers of a comparison share. Each job has its own part of the prices and the pairs.
template <typename T>
struct Shared {
    const Plan& plan;
    int directions;
    T damping;
    AlignedVector<T> scores;
    std::vector<T> prices;
    std::vector<const T*> pairs;  // The scores that a matching adds up; null first if none is kept.
};

template <typename T>
class BlockUpdate {
  public:
    BlockUpdate(Shared<T>& shared, Stop& stop)
        : shared_(shared),
          stop_(stop),
          sums_(static_cast<std::size_t>(shared.plan.widest) * shared.directions * kLanes),
          panel_(shared.plan.panel_lanes * kLanes),
          weights_(shared.plan.largest_matching),
          zeros_(shared.plan.widest) {}

    // Writes kLanes new scores per column to `result`, which is as wide as the job's table.
    void run(const Job& job, Matchings matchings, T* result) {
        for (std::size_t index = job.first_step; index < job.end_step; ++index) {
            const Step& step = shared_.plan.steps[index];
            T* sums = sums_of(step.fan->kind.direction);
            if (matchings == Matchings::trivial) {
                add_sizes(step, sums);
                continue;
            }
            if (step.depth > 0) {
                fill_panel(step);
                add_from_panel(step, sums);
            }
            Memo memo = step.memo;
            for (int lane = 0; lane < job.block->count; ++lane) {
                if (step.fan->of(lane).size() <= kFew) continue;
                if (stop_.requested()) return;
                rows_.clear();
                for (const int row : step.fan->of(lane)) rows_.push_back(row_of(step, row));
                add_hub_against_few(step, sums + lane);
                add_hub_against_many(step, matchings, memo, sums + lane);
            }
        }
        if (shared_.directions == 1) {
            finish<1>(job, result);
        } else {
            finish<2>(job, result);
        }
    }

  private:
    using L = Lanes<T>;

    [[nodiscard]] T* sums_of(int direction) {
        return &sums_[static_cast<std::size_t>(direction) * shared_.plan.widest * kLanes];
    }

    [[nodiscard]] const T* row_of(const Step& step, int row) const {
        return &shared_.scores[step.table->row_start(row)];
    }

    GRAPHKIN_LANES_INLINE static void add(T* sums, std::size_t column, const L& values) {
        (L::load(sums + column * kLanes) + values).store(sums + column * kLanes);
    }

    static void add_sizes(const Step& step, T* sums) {
        std::array<T, kLanes> degrees{};
        for (int lane = 0; lane < kLanes; ++lane) degrees[lane] = step.fan->of(lane).size();
        for (const auto runs : {step.few, step.many}) {
            for (const Run& run : runs) {
                const L sizes = min(L::load(degrees.data()), L::all(run.degree));
                for (const int column : run.classes) add(sums, column, sizes);
            }
        }
    }

    // The panel holds the rows of the block's neighbours, transposed: entry [column][slot] has in
    // each lane the score of that lane's neighbour number `slot`. So a matching's weights are plain
    // loads. Hubs, and slots past a lane's degree, get zeros.
    void fill_panel(const Step& step) {
        const std::size_t spacing = static_cast<std::size_t>(step.depth) * kLanes;
        for (int slot = 0; slot < step.depth; ++slot) {
            std::array<const T*, kLanes> rows{};
            for (int lane = 0; lane < kLanes; ++lane) {
                const auto neighbours = step.fan->of(lane);
                const bool present =
                    std::cmp_less(slot, neighbours.size()) && neighbours.size() <= kFew;
                rows[lane] = present ? row_of(step, neighbours[slot]) : zeros_.data();
            }
            const int stride = step.table->stride;
            for (int at = 0; at < stride; at += kLanes) {
                T* entries = &panel_[at * spacing + slot * kLanes];
                L::transpose([&](int lane) { return L::load(rows[lane] + at); },
                             [&](int i, const L& entry) { entry.store(entries + i * spacing); });
            }
        }
    }

    void add_from_panel(const Step& step, T* sums) const {
        for (const auto runs : {step.few, step.many}) {
            for (const Run& run : runs) {
                with_constant(std::min(step.depth, run.degree), [&](auto few) {
                    if (few == step.depth) {
                        add_run<few, true>(run, run.degree, sums);
                    } else {
                        add_run<few, false>(run, step.depth, sums);
                    }
                });
            }
        }
    }

    template <int Few, bool RowsAreFew>
    void add_run(const Run& run, int many, T* sums) const {
        const T* panel = panel_.data();
        const std::size_t depth = RowsAreFew ? Few : many;
        const int* neighbours = run.by_class.data();
        for (const int column : run.classes) {
            add(sums, column, match_few<T, Few>(many, [&](int i, int j) {
                    const auto [slot, other] = RowsAreFew ? std::pair(i, j) : std::pair(j, i);
                    return L::load(panel + (neighbours[other] * depth + slot) * kLanes);
                }));
            neighbours += RowsAreFew ? many : Few;
        }
    }

    // A hub would make the panel too deep. Here the lanes go across the columns instead.
    void add_hub_against_few(const Step& step, T* sums) const {
        for (const Run& run : step.few) {
            with_constant(run.degree, [&](auto few) { add_hub_against_run<few>(run, sums); });
        }
    }

    template <int Few>
    void add_hub_against_run(const Run& run, T* sums) const {
        const auto count = static_cast<int>(run.classes.size());
        for (int at = 0; at < count; at += kLanes) {
            std::array<T, kLanes> best{};
            match_few<T, Few>(static_cast<int>(rows_.size()), [&](int slot, int row) {
                return L::gather(rows_[row], &run.by_slot[slot * padded(count) + at]);
            }).store(best.data());
            for (int index = at; index < std::min(count, at + kLanes); ++index) {
                sums[static_cast<std::size_t>(run.classes[index]) * kLanes] += best[index - at];
            }
        }
    }

    void add_hub_against_many(const Step& step, Matchings matchings, Memo& memo, T* sums) {
        for (const Run& run : step.many) {
            const auto [smaller, larger] =
                std::minmax<std::size_t>({rows_.size(), std::size_t(run.degree)});
            for (std::size_t index = 0; index < run.classes.size(); ++index) {
                std::span<T> prices;
                std::span<const T*> pairs;
                if (step.remembered) {
                    prices = std::span(shared_.prices).subspan(memo.prices, larger);
                    pairs = std::span(shared_.pairs).subspan(memo.pairs, smaller);
                    memo = {memo.prices + larger, memo.pairs + smaller};
                } else {
                    unkept_pairs_.resize(smaller);
                    pairs = unkept_pairs_;
                }
                const bool reuse =
                    matchings == Matchings::reused && step.remembered && pairs[0] != nullptr;
                const auto columns =
                    std::span(run.by_class).subspan(index * run.degree, run.degree);
                if (!reuse && !solve(columns, prices, pairs)) return;
                double sum = 0;
                for (const T* score : pairs) sum += *score;
                sums[static_cast<std::size_t>(run.classes[index]) * kLanes] += static_cast<T>(sum);
                // A matching of all ones is never reused, so that equivalent nodes keep exactly 1.
                if (static_cast<T>(sum) == static_cast<T>(smaller)) pairs[0] = nullptr;
            }
        }
    }

    // Matches the hub's neighbours with `columns`. False if the stop came first.
    bool solve(std::span<const int> columns, std::span<T> prices, std::span<const T*> pairs) {
        const bool upright = rows_.size() <= columns.size();
        const auto smaller = static_cast<int>(pairs.size());
        const auto larger = static_cast<int>(std::max(rows_.size(), columns.size()));
        const auto score = [&](int few, int many) {
            return upright ? rows_[few] + columns[many] : rows_[many] + columns[few];
        };
        for (int few = 0; few < smaller; ++few) {
            T* weights = &weights_[static_cast<std::size_t>(few) * padded(larger)];
            for (int many = 0; many < larger; ++many) weights[many] = *score(few, many);
        }
        if (!matching_.solve(weights_.data(), smaller, larger, prices, stop_)) return false;
        for (int few = 0; few < smaller; ++few) pairs[few] = score(few, matching_.column_of(few));
        return true;
    }

    // Turns the matchings' sums into scores, and clears them for the next block.
    template <int Directions>
    void finish(const Job& job, T* result) {
        const L zero = L::all(0);
        const L one = L::all(1);
        const L damping = L::all(shared_.damping);
        L degrees[Directions];
        const int* column_degrees[Directions];
        T* sums[Directions];
        for (int direction = 0; direction < Directions; ++direction) {
            std::array<T, kLanes> values{};
            const int* first = &job.table->rows->degrees[direction][job.block->first];
            std::copy_n(first, job.block->count, values.begin());
            degrees[direction] = L::load(values.data());
            column_degrees[direction] = job.table->columns->degrees[direction].data();
            sums[direction] = sums_of(direction);
        }
        const std::size_t columns = job.table->columns->class_count();
        for (std::size_t column = 0; column < columns; ++column) {
            L total = zero;
            GRAPHKIN_LANES_UNROLL
            for (int direction = 0; direction < Directions; ++direction) {
                const L degree = L::all(column_degrees[direction][column]);
                const L smaller = min(degrees[direction], degree);
                const L larger = max(degrees[direction], degree);
                const L sum = L::load(sums[direction] + column * kLanes);
                zero.store(sums[direction] + column * kLanes);
                // Damping lifts every matched pair alike, so it does not change the best matching.
                const L damped = sum + damping * (smaller - sum);
                // Without neighbours on either side, 0 / 0 counts as 1.
                total = total + max(damped, one - larger) / max(larger, one);
            }
            (total * L::all(T{1} / Directions)).store(result + column * kLanes);
        }
        std::fill_n(result + columns * kLanes, (job.table->stride - columns) * kLanes, 0);
    }

    Shared<T>& shared_;
    Stop& stop_;
    AlignedVector<T> sums_;  // [direction][column][lane]
    AlignedVector<T> panel_;
    AlignedVector<T> weights_;
    AlignedVector<T> zeros_;
    std::vector<const T*> rows_;  // The scores of the present hub's neighbours.
    std::vector<const T*> unkept_pairs_;
    WarmMatching<T> matching_;
};

}  // namespace graphkin::node_similarity::GRAPHKIN_ISA
GRAPHKIN_END_ISA

// Applies the rule to all scores, round by round.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "node_similarity/block_update.hpp"
#include "runtime/parallel.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::node_similarity::GRAPHKIN_ISA {

// The largest moves of any score.
struct Moves {
    double rise = 0;
    double fall = 0;

    [[nodiscard]] double step() const { return std::max(rise, fall); }
    void include(const Moves& other) {
        rise = std::max(rise, other.rise);
        fall = std::max(fall, other.fall);
    }
};

// A round goes in stages: a stage's jobs all read the same scores, and then all store theirs. One
// stage is the published rule. With several, later jobs see newer scores, which reaches the same
// limit in fewer rounds. The stages do not depend on the workers, so neither do the results.
template <typename T>
class Rounds {
  public:
    // `prior` is empty, or laid out like the scores.
    Rounds(Shared<T>& shared, std::span<const T> prior, int stages, int workers, Stop& stop)
        : shared_(shared),
          prior_(prior),
          jobs_per_stage_(jobs_per_stage(shared.plan, stages)),
          stop_(stop),
          results_(result_count(shared.plan, stages)),
          updates_(workers),
          moves_(workers) {}

    // How many scores wait to be stored at once.
    [[nodiscard]] static std::size_t result_count(const Plan& plan, int stages) {
        return std::min(plan.columns, jobs_per_stage(plan, stages) * plan.widest) * kLanes;
    }

    Moves run(Matchings matchings) {
        std::ranges::fill(moves_, Moves{});
        for (std::span jobs(shared_.plan.jobs); !jobs.empty();) {
            const auto stage = jobs.first(std::min(jobs.size(), jobs_per_stage_));
            jobs = jobs.subspan(stage.size());
            const auto results_of = [&](const Job& job) {
                return &results_[(job.first_column - stage.front().first_column) * kLanes];
            };
            for_each(stage, [&](const Job& job, int worker) {
                auto& update = updates_[worker];
                if (!update) update = std::make_unique<BlockUpdate<T>>(shared_, stop_);
                update->run(job, matchings, results_of(job));
            });
            for_each(stage, [&](const Job& job, int worker) {
                moves_[worker].include(store(job, results_of(job)));
            });
        }
        Moves all;
        for (const Moves& moves : moves_) all.include(moves);
        return all;
    }

  private:
    using L = Lanes<T>;

    static constexpr int kColumnsWorthPolling = 64;

    [[nodiscard]] static std::size_t jobs_per_stage(const Plan& plan, int stages) {
        return (plan.jobs.size() + stages - 1) / stages;
    }

    // Last first: a colour's hubs come last, and the longest jobs should start early.
    template <typename Work>
    void for_each(std::span<const Job> jobs, const Work& work) {
        const auto task = [&](std::size_t index, int worker) {
            const Job& job = jobs[jobs.size() - 1 - index];
            if (job.table->stride < kColumnsWorthPolling || !stop_.requested()) work(job, worker);
        };
        if (updates_.size() > 1) {
            parallel_for(jobs.size(), static_cast<int>(updates_.size()), stop_, task);
        } else {
            for (std::size_t index = 0; index < jobs.size(); ++index) task(index, 0);
        }
    }

    Moves store(const Job& job, const T* results) {
        L rise = L::all(0);
        L fall = L::all(0);
        const std::size_t stride = job.table->stride;
        const std::size_t first = job.table->row_start(job.block->first);
        const int count = job.block->count;
        T* scores = shared_.scores.data();
        const T* prior = prior_.empty() ? nullptr : prior_.data();
        for (std::size_t at = 0; at < stride; at += kLanes) {
            L rows[kLanes];
            L::transpose([&](int column) { return L::load(results + (at + column) * kLanes); },
                         [&](int lane, const L& row) { rows[lane] = row; });
            for (int lane = 0; lane < count; ++lane) {
                const std::size_t position = first + lane * stride + at;
                const L after =
                    prior == nullptr ? rows[lane] : rows[lane] * L::load(prior + position);
                const L change = after - L::load(scores + position);
                rise = max(rise, change);
                fall = min(fall, change);
                after.store(scores + position);
            }
        }
        return {rise.greatest(), -fall.least()};
    }

    Shared<T>& shared_;
    std::span<const T> prior_;
    std::size_t jobs_per_stage_;
    Stop& stop_;
    AlignedVector<T> results_;
    std::vector<std::unique_ptr<BlockUpdate<T>>> updates_;  // By worker.
    std::vector<Moves> moves_;                              // By worker.
};

}  // namespace graphkin::node_similarity::GRAPHKIN_ISA
GRAPHKIN_END_ISA

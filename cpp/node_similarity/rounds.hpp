// Applies the rule to all scores, round by round.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "node_similarity/kernels.hpp"
#include "runtime/parallel.hpp"

namespace graphkin::node_similarity {

// A round goes in stages: a stage's jobs all read the same scores, and then all store theirs. One
// stage is the published rule. With several, later jobs see newer scores, which reaches the same
// limit in fewer rounds. The stages do not depend on the workers, so neither do the results.
template <typename T>
class Rounds {
  public:
    Rounds(const Kernels<T>& kernels, Shared<T>& shared, int stages, int workers, Stop& stop)
        : kernels_(kernels),
          shared_(shared),
          jobs_per_stage_(jobs_per_stage(shared.plan, stages)),
          stop_(stop),
          results_(result_count(shared.plan, stages)),
          updaters_(workers),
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
                updater_of(worker).compute(job, matchings, results_of(job));
            });
            for_each(stage, [&](const Job& job, int worker) {
                moves_[worker].include(updater_of(worker).commit(job, results_of(job)));
            });
        }
        Moves all;
        for (const Moves& moves : moves_) all.include(moves);
        return all;
    }

  private:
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
        if (updaters_.size() > 1) {
            parallel_for(jobs.size(), static_cast<int>(updaters_.size()), stop_, task);
        } else {
            for (std::size_t index = 0; index < jobs.size(); ++index) task(index, 0);
        }
    }

    Updater<T>& updater_of(int worker) {
        auto& updater = updaters_[worker];
        if (!updater) updater = kernels_.make_updater(shared_, stop_);
        return *updater;
    }

    const Kernels<T>& kernels_;
    Shared<T>& shared_;
    std::size_t jobs_per_stage_;
    Stop& stop_;
    AlignedVector<T> results_;
    std::vector<std::unique_ptr<Updater<T>>> updaters_;  // By worker.
    std::vector<Moves> moves_;                           // By worker.
};

}  // namespace graphkin::node_similarity

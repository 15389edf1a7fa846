#include "retrieval/scan.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "ged/exact.hpp"
#include "ged/path.hpp"
#include "retrieval/filter.hpp"
#include "retrieval/forest_bound.hpp"
#include "retrieval/overlap_filter.hpp"
#include "retrieval/rounds.hpp"
#include "runtime/disjoint_sets.hpp"
#include "runtime/parallel.hpp"

namespace graphkin::retrieval {
namespace {

// A task is one source against this many targets, whose arrays then stay in a core's cache.
constexpr int64_t kTargetsPerTask = 4096;
constexpr int kCandidatesBetweenStopChecks = 32;
constexpr int kCandidatesAhead = 4;

// What one thread keeps between pairs; aligned so that no two share a cache line.
class alignas(128) Worker {
  public:
    Worker(const Comparison& comparison, const ged::UniformCosts& uniform)
        : comparison_(comparison),
          uniform_(uniform),
          engine_(ged::threshold_engine(comparison.costs, uniform, comparison.directed)) {
        problem_.directed = comparison.directed;
        problem_.costs = comparison.costs;
    }

    const ged::Problem& load(int64_t source, int64_t target) {
        if (source != source_) {
            source_ = source;
            problem_.source = source_loader_.load(comparison_.sources, source);
            engine_->set_source(problem_.source);
        }
        problem_.target = target_loader_.load(comparison_.targets, target);
        return problem_;
    }

    [[gnu::always_inline]] void prefetch_candidate(std::size_t index) const {
        if (index < candidates.size()) comparison_.targets.prefetch_graph(candidates[index].index);
    }

    // This and the next work on the pair loaded last.
    double forest_bound(double radius) {
        if (!forest_)
            forest_ =
                GRAPHKIN_DISPATCH(make_forest_bound)(problem_.costs, uniform_, problem_.directed);
        if (std::exchange(forest_source_, source_) != source_) forest_->set_source(problem_.source);
        return forest_->lower_bound(problem_.target, radius);
    }

    ged::ThresholdResult run_threshold(double radius, Stop& stop,
                                       std::optional<int64_t> budget = {}) {
        return engine_->solve(problem_.target, radius, budget, stop);
    }

    std::vector<Candidate> candidates;
    std::vector<Match> matches;

  private:
    const Comparison& comparison_;
    const ged::UniformCosts& uniform_;
    std::unique_ptr<ged::ThresholdEngine> engine_;
    std::unique_ptr<ForestBound> forest_;
    GraphLoader source_loader_;
    GraphLoader target_loader_;
    ged::Problem problem_;
    int64_t source_ = -1;
    int64_t forest_source_ = -1;
};

// Makes each thread's Worker on that thread, when it is first needed.
class Workers {
  public:
    explicit Workers(const Comparison& comparison)
        : uniform(comparison.costs), comparison_(comparison), workers_(comparison.workers) {}

    Worker& operator[](int index) {
        if (!workers_[index]) workers_[index] = std::make_unique<Worker>(comparison_, uniform);
        return *workers_[index];
    }

    std::vector<Match> sorted_matches() {
        std::vector<Match> all;
        for (const auto& worker : workers_) {
            if (worker) std::ranges::move(worker->matches, std::back_inserter(all));
        }
        std::ranges::sort(all, {},
                          [](const Match& match) { return std::pair(match.source, match.target); });
        return all;
    }

    const ged::UniformCosts uniform;

  private:
    const Comparison& comparison_;
    std::vector<std::unique_ptr<Worker>> workers_;
};

// The filter that suits the costs, with the counts of every source.
class Filter {
  public:
    Filter(const Comparison& comparison, const ged::UniformCosts& uniform)
        : uniform_(uniform),
          layout_(comparison.costs.nodes.insert.size(), comparison.costs.edges.insert.size(),
                  comparison.directed) {
        const auto overlap = ged::OverlapCosts::of(comparison.costs);
        GraphLoader loader;
        for (int64_t source = 0; source < comparison.sources.size(); ++source) {
            const GraphView graph = loader.load(comparison.sources, source);
            if (overlap) {
                overlap_queries_.emplace_back(graph, comparison.costs, *overlap);
            } else {
                queries_.emplace_back(graph, comparison.costs, layout_);
            }
        }
    }

    void find(int64_t source, const FilterRange& range, std::vector<Candidate>& candidates) const {
        candidates.clear();
        if (counts_overlaps()) {
            GRAPHKIN_DISPATCH(filter_overlaps)(range, overlap_queries_[source], candidates);
        } else {
            GRAPHKIN_DISPATCH(filter_graphs)({range, layout_, uniform_, queries_[source]},
                                             candidates);
        }
    }
    [[nodiscard]] bool counts_overlaps() const { return queries_.empty(); }

  private:
    const ged::UniformCosts& uniform_;
    CountLayout layout_;
    std::vector<QueryCounts> queries_;
    std::vector<OverlapQuery> overlap_queries_;
};

// The groups of a ScanTask, as they merge. Without any, no two graphs are linked.
class Groups {
  public:
    Groups(std::span<const int64_t> groups, int64_t source_count)
        : groups_(groups),
          source_count_(source_count),
          sets_(groups.empty() ? 0 : std::ranges::max(groups) + 1) {}

    [[nodiscard]] bool are_linked(int64_t source, int64_t target) {
        return !groups_.empty() &&
               sets_.find(groups_[source]) == sets_.find(groups_[source_count_ + target]);
    }
    void link_if_within(const Match& match, double radius) {
        if (!groups_.empty() && !ged::is_beyond(match.solution.cost, radius))
            sets_.merge(groups_[match.source], groups_[source_count_ + match.target]);
    }

  private:
    std::span<const int64_t> groups_;
    int64_t source_count_;
    DisjointSets sets_;
};

bool is_open(const ged::Solution& solution, double radius) {
    return solution.lower_bound < solution.cost && !ged::is_beyond(solution.lower_bound, radius);
}

void verify_candidates(Worker& worker, Groups& groups, Rounds& rounds, int64_t source,
                       double radius, bool tries_forests, Stop& stop) {
    bool stopped = false;
    int count = 0;
    rounds.drop_far(source, radius, worker.candidates);
    for (std::size_t index = 0; index < worker.candidates.size(); ++index) {
        worker.prefetch_candidate(index + kCandidatesAhead);
        auto [target, bound] = worker.candidates[index];
        if (target >= rounds.end(source)) return;
        if (groups.are_linked(source, target)) continue;
        if (count++ % kCandidatesBetweenStopChecks == 0) stopped = stop.requested();
        const ged::Problem& problem = worker.load(source, target);
        if (tries_forests && !stopped) {
            bound = std::max(bound, worker.forest_bound(radius));
            rounds.note_bound(source, target, bound);
            if (ged::is_beyond(bound, radius)) continue;
        }
        ged::ThresholdResult result =
            stopped ? ged::ThresholdResult{} : worker.run_threshold(radius, stop);
        if (result.verdict == ged::Verdict::beyond) continue;
        result.lower_bound = std::max(result.lower_bound, ged::rounded_up(problem.costs, bound));
        const bool has_map = !result.images.empty() || ged::is_small(problem);
        worker.matches.push_back({source, target, ged::to_solution(problem, std::move(result))});
        if (!has_map) worker.matches.back().solution.images = std::vector<int32_t>();
        groups.link_if_within(worker.matches.back(), radius);
        rounds.note_match(worker.matches.back());
    }
}

// All open pairs get a short search before any gets a long one, so that one hard pair cannot use
// up a timeout that would have settled the rest.
void settle_open_matches(const Comparison& comparison, Workers& workers, Groups& groups,
                         std::vector<Match>& matches, std::span<const double> radii, Tally& tally,
                         Stop& stop) {
    constexpr int64_t kShortSearch = 100;
    for (const int64_t branches : {kShortSearch, ged::SplittingLimits{}.branches}) {
        std::vector<Match*> open;
        for (Match& match : matches) {
            if (is_open(match.solution, radii[match.source])) open.push_back(&match);
        }
        tally.total += std::ssize(open);
        parallel_for(open.size(), comparison.workers, stop, [&](std::size_t index, int thread) {
            auto& [source, target, solution] = *open[index];
            ++tally.done;
            if (groups.are_linked(source, target) || stop.requested()) return;
            const ged::Problem& problem = workers[thread].load(source, target);
            if (ged::is_small(problem)) {
                solution = ged::split_profits(problem, std::move(solution),
                                              {radii[source], branches, {}}, stop);
            }
            groups.link_if_within(*open[index], radii[source]);
        });
    }
}

}  // namespace

std::vector<Match> scan(const Comparison& comparison, const ScanTask& task, Tally& tally,
                        Stop& stop) {
    const int64_t source_count = comparison.sources.size();
    Workers workers(comparison);
    const Filter filter(comparison, workers.uniform);
    Groups groups(task.groups, source_count);
    Rounds rounds(task.earlier, comparison);
    const int64_t parts =
        source_count * ((comparison.targets.size() + kTargetsPerTask - 1) / kTargetsPerTask);
    tally.total = parts;
    parallel_for(parts, comparison.workers, stop, [&](std::size_t part, int thread) {
        const int64_t source = static_cast<int64_t>(part) % source_count;
        const int64_t first = static_cast<int64_t>(part) / source_count * kTargetsPerTask;
        const int64_t last = std::min(first + kTargetsPerTask, comparison.targets.size());
        const int64_t start = std::max(first, task.starts[source]);
        ++tally.done;
        if (std::min(last, rounds.end(source)) <= start || (stop.requested() && stop.cancelled()))
            return;
        Worker& worker = workers[thread];
        filter.find(source, {comparison.targets, task.counts, task.radii[source], start, last},
                    worker.candidates);
        // Uniform costs say little about OverlapCosts.
        const bool tries_forests = !filter.counts_overlaps() && std::isfinite(task.radii[source]);
        verify_candidates(worker, groups, rounds, source, task.radii[source], tries_forests, stop);
    });
    if (stop.cancelled()) return {};

    std::vector<Match> matches = workers.sorted_matches();
    // How far other threads had got past the end must not show in the result.
    std::erase_if(matches,
                  [&](const Match& match) { return match.target >= rounds.end(match.source); });
    settle_open_matches(comparison, workers, groups, matches, task.radii, tally, stop);
    std::erase_if(matches, [&](const Match& match) {
        const double radius = task.radii[match.source];
        return ged::is_beyond(match.solution.lower_bound, radius) ||
               (ged::is_beyond(match.solution.cost, radius) &&
                groups.are_linked(match.source, match.target));
    });
    return matches;
}

std::vector<Match> solve_pairs(const Comparison& comparison, std::span<const int64_t> sources,
                               std::span<const int64_t> targets, double radius, double seconds_each,
                               Tally& tally, Stop& stop) {
    std::vector<Match> matches(sources.size());
    Workers workers(comparison);
    tally.total = std::ssize(matches);
    parallel_for(matches.size(), comparison.workers, stop, [&](std::size_t index, int thread) {
        if (stop.cancelled()) return;
        Worker& worker = workers[thread];
        const ged::Problem& problem = worker.load(sources[index], targets[index]);
        Match& match = matches[index] = {sources[index], targets[index], {}};
        if (!ged::is_small(problem)) {
            const auto root = std::isinf(radius) || stop.requested()
                                  ? ged::ThresholdResult{}
                                  : worker.run_threshold(radius, stop, 0);
            match.solution = ged::trivial_solution(problem);
            match.solution.lower_bound = -1;
            if (root.verdict == ged::Verdict::beyond)
                match.solution = ged::to_solution(problem, root);
            match.solution.images = std::vector<int32_t>();
            return;
        }
        Stop pair_stop(stop, seconds_each);
        match.solution = ged::to_solution(problem, pair_stop.requested()
                                                       ? ged::ThresholdResult{}
                                                       : worker.run_threshold(radius, pair_stop));
        if (is_open(match.solution, radius) && !pair_stop.requested()) {
            match.solution = ged::split_profits(problem, std::move(match.solution),
                                                {.radius = radius, .report = {}}, pair_stop);
        }
        ++tally.done;
    });
    return matches;
}

}  // namespace graphkin::retrieval

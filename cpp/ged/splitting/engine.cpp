// Branch and bound on node pairs, over the bound of relaxation.hpp or tree_relaxation.hpp.
#include "ged/splitting/engine.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <deque>
#include <list>
#include <memory>
#include <optional>
#include <utility>

#include "ged/path.hpp"
#include "ged/splitting/branching.hpp"
#include "ged/splitting/node_solver.hpp"
#include "ged/splitting/pace.hpp"
#include "ged/splitting/pipeline.hpp"
#include "ged/splitting/polish.hpp"
#include "ged/splitting/relaxation.hpp"
#include "ged/splitting/tree_relaxation.hpp"
#include "ged/splitting/twin_search.hpp"

namespace graphkin::ged {
namespace {

constexpr int kMostNodes = 1024;
// So many steps of the search of twins take about as long as one branch.
constexpr double kTwinStepsPerBranch = 100;
constexpr double kMostShares = 1U << 25U;
// Each thread holds all the shares, and all threads together at most so many.
constexpr double kMostSharesOfAllThreads = 2 * kMostShares;

// Improves the path and the bound of `solution`, depth first, as the planner of a Pipeline.
template <typename Relaxation>
class Search {
  public:
    using Task = NodeTask<Relaxation>;

    Search(const Problem& problem, const Profits& profits, const SplittingLimits& limits,
           Solution& solution)
        : problem_(problem),
          profits_(profits),
          limits_(limits),
          solution_(solution),
          branching_(profits),
          pace_(Relaxation::pace(profits)),
          needed_(profits.to_cost_at_most(limits.radius)),
          branches_left_(limits.branches) {
        std::vector<int32_t> start = profits.to_columns(solution.images);
        for (int row = 0; row < profits.height; ++row) {
            if (profits.fixed[row] == kNone && start[row] != kNone &&
                profits.of_nodes(row, start[row]) < -profits.largest)
                start[row] = kNone;
        }
        Polisher(profits).polish(start);
        take(profits.fixed);
        take(start);
        const int64_t bound = profits.largest * profits.height;
        open_.push_back({{nullptr, bound, bound}, {}, Move::tighten, {}});
    }

    void run(Stop& stop) {
        // Threads would cost an easy pair more than they gain.
        constexpr auto kTimeAlone = std::chrono::milliseconds(2);
        const auto start = std::chrono::steady_clock::now();
        std::vector<std::unique_ptr<NodeSolver<Relaxation>>> solvers;
        solvers.push_back(
            std::make_unique<NodeSolver<Relaxation>>(profits_, Relaxation(profits_), stop));
        Pipeline<Search, Task> pipeline(*this, stop);
        const int threads = thread_count();
        while (!pipeline.is_over() && (threads == 1 || pipeline.pending() == 1 ||
                                       std::chrono::steady_clock::now() - start < kTimeAlone)) {
            pipeline.advance([&](Task& task, int /*thread*/) {
                if (task.parent) return solvers[0]->solve(task);
                return solvers[0]->solve(task, [&] { salvage(task); });
            });
        }
        if (!pipeline.is_over()) {
            while (std::ssize(solvers) < threads) solvers.push_back(solvers[0]->clone());
            pipeline.finish(threads,
                            [&](Task& task, int thread) { return solvers[thread]->solve(task); });
        }
        report();
    }

    std::optional<Task> next(int pending) {
        if (pending >= Pace::lookahead(solved_)) return std::nullopt;
        const auto open = std::ranges::find(open_, false, &Open::is_pending);
        if (open == open_.end() || (open->move == Move::fix && branches_left_-- <= 0))
            return std::nullopt;
        open->is_pending = true;
        pending_.push_back(open);
        const Schedule schedule = open->move == Move::tighten ? pace_.at_root() : pace_.at_branch();
        return Task{open->parent.node, open->move, open->pair, schedule, {best_, needed_, {}}};
    }

    bool commit(const Task& task) {
        const auto open = pending_.front();
        pending_.pop_front();
        ++solved_;
        take(task.best.map);
        const Parent& parent = open->parent;
        const Parent solved{task.node, task.bound, std::min(task.bound, parent.bound)};
        // Without an open pair only the fixed ones are left, and their map has been offered.
        const bool may_improve = !task.votes.empty() && solved.bound >= needed_;
        if (task.move == Move::fix) {
            pace_.count_branch();
            branching_.learn(task.pair, parent.own_bound - (may_improve ? task.bound : needed_),
                             !may_improve);
        }
        if (may_improve) {
            if (task.move == Move::tighten) {
                pace_.judge_root(static_cast<double>(parent.bound - solved.bound) /
                                 (parent.bound - needed_ + 1));
            }
            const Branch pair = branching_.choose(task.votes);
            const Parent& trunk = task.node->is_on_trunk ? solved : open->trunk;
            open_.insert(open,
                         {{solved, trunk, Move::fix, pair}, {solved, trunk, Move::forbid, pair}});
        }
        open_.erase(open);
        open_.remove_if([&](const Open& o) { return !o.is_pending && o.parent.bound < needed_; });
        report();
        if (open_.empty() || is_proved_) return forget_open_nodes();
        return watch_dive();
    }

    void salvage(const Task& task) {
        take(task.best.map);
        if (task.move == Move::tighten && open_.size() == 1) open_.front().reached = task.bound;
        report();
    }

  private:
    struct Parent {
        std::shared_ptr<const SearchNode<Relaxation>> node;
        int64_t own_bound;
        int64_t bound;  // The least of its own and its ancestors'.
    };
    // A node that is yet to be solved.
    struct Open {
        Parent parent;
        Parent trunk;  // Its last ancestor at which the search had fixed nothing.
        Move move;
        Branch pair;
        bool is_pending = false;
        int64_t reached = 2 * Profits::kWideRange;  // Its bound so far.
    };

    [[nodiscard]] int thread_count() const {
        const double shares = static_cast<double>(profits_.rows.bundles.arc_count()) *
                              profits_.columns.bundles.arc_count();
        const double most = std::min<double>(limits_.workers, Pace::kMostLookahead);
        return static_cast<int>(
            std::max(1.0, std::min(most, kMostSharesOfAllThreads / (shares + 1))));
    }

    // A dive is all that lies below one pair that was fixed at the trunk. If the oldest takes too
    // long, the search starts anew from its trunk, and this returns false.
    bool watch_dive() {
        const Parent trunk = open_.front().trunk;
        if (trunk.node != dive_from_) {
            dive_from_ = trunk.node;
            pace_.start_dive();
        }
        if (!pace_.dive_is_too_long()) return true;
        pace_.abandon_dive();
        forget_open_nodes();
        open_.push_back({trunk, trunk, Move::tighten, {}});
        return false;
    }

    bool forget_open_nodes() {
        pending_.clear();
        open_.clear();
        return false;
    }

    // Profits may be rounded, so the path is priced by the true costs.
    void take(std::span<const int32_t> map) {
        if (map.empty()) return;
        const int64_t profit = profits_.of_map(map);
        if (profit <= best_) return;
        best_ = profit;
        needed_ = std::max(needed_, profits_.better_than(best_));
        std::vector<int32_t> images = profits_.to_images(map);
        if (const double cost = path_cost(problem_, images); cost < solution_.cost) {
            solution_.images = std::move(images);
            solution_.cost = cost;
        }
    }

    void report() {
        int64_t bound = std::max(best_, needed_ - 1);
        for (const Open& open : open_)
            bound = std::max(bound, std::min(open.parent.bound, open.reached));
        solution_.lower_bound = std::max(solution_.lower_bound, profits_.least_cost(bound));
        check_bound(solution_.lower_bound, solution_.cost);
        is_proved_ = solution_.lower_bound >= solution_.cost;
        if (limits_.report) limits_.report(solution_.lower_bound, solution_.cost);
    }

    const Problem& problem_;
    const Profits& profits_;
    const SplittingLimits& limits_;
    Solution& solution_;
    Branching branching_;
    Pace pace_;
    int64_t best_ = std::numeric_limits<int64_t>::min();  // The profit of the best map.
    int64_t needed_;  // The least profit that is worth looking for.
    int64_t branches_left_;
    int64_t solved_ = 0;
    bool is_proved_ = false;
    std::list<Open> open_;  // In depth-first order.
    std::deque<typename std::list<Open>::iterator> pending_;
    std::shared_ptr<const SearchNode<Relaxation>> dive_from_;
};

// Returns whether that has decided the pair.
bool search_twins(const Problem& problem, const Profits& profits, const SplittingLimits& limits,
                  Stop& stop, Solution& solution) {
    const int64_t within_radius = profits.to_cost_at_most(limits.radius);
    const int64_t needed =
        std::max(within_radius, profits.of_map(profits.to_columns(solution.images)) + 1);
    const TwinResult found =
        search_twin_classes(problem, profits, needed, kTwinStepsPerBranch * limits.branches, stop);
    int64_t bound = needed - 1;
    if (!found.map.empty()) {
        bound = profits.of_map(found.map);
        std::vector<int32_t> images = profits.to_images(found.map);
        if (const double cost = path_cost(problem, images); cost < solution.cost)
            solution = {std::move(images), cost, solution.lower_bound};
    }
    if (found.is_complete)
        solution.lower_bound = std::max(solution.lower_bound, profits.least_cost(bound));
    return found.is_complete;
}

void search_once(const Problem& problem, const Profits& profits, const SplittingLimits& limits,
                 Stop& stop, Solution& solution) {
    if (limits.branches > 0 && search_twins(problem, profits, limits, stop, solution)) return;
    if (profits.narrow && profits.lossless && TreeRelaxation::suits(problem)) {
        Search<TreeRelaxation>(problem, profits, limits, solution).run(stop);
    } else if (profits.narrow) {
        Search<SplitRelaxation<int32_t>>(problem, profits, limits, solution).run(stop);
    } else {
        Search<SplitRelaxation<int64_t>>(problem, profits, limits, solution).run(stop);
    }
}

}  // namespace

bool splitting_fits(const Problem& problem) {
    const auto most_arcs = [](const GraphView& graph) {
        const double nodes = graph.node_count();
        return std::min(2.0 * graph.edge_count(), nodes * (nodes - 1));
    };
    return std::max(problem.source.node_count(), problem.target.node_count()) <= kMostNodes &&
           most_arcs(problem.source) * most_arcs(problem.target) <= kMostShares;
}

Solution split_profits(const Problem& problem, Solution start, const SplittingLimits& limits,
                       Stop& stop) {
    Solution solution = std::move(start);
    check_bound(solution.lower_bound, solution.cost);
    // With an empty graph there is only one map.
    if (problem.source.node_count() == 0 || problem.target.node_count() == 0)
        solution.lower_bound = solution.cost;
    const Bundles source(problem.source, problem.directed);
    const Bundles target(problem.target, problem.directed);
    bool may_coarsen = true;
    while (!settle(problem.costs, solution) && !is_beyond(solution.lower_bound, limits.radius) &&
           !stop.requested()) {
        const double known_cost = solution.cost;
        Profits profits(problem, source, target, known_cost);
        const bool is_coarse = std::exchange(may_coarsen, false) && profits.coarsen(problem);
        search_once(problem, profits, limits, stop, solution);
        if (is_coarse) continue;
        // Rounded costs can leave a gap, which the finer unit of a much cheaper map closes.
        if (profits.lossless || solution.cost > known_cost / 2) break;
    }
    // The unit of rounding grows with the nodes, and so does the number of rounded amounts.
    const double nodes = std::max(source.node_count(), target.node_count());
    settle(problem.costs, solution, kRelativeTolerance * std::max(1.0, nodes * nodes / 1000));
    return solution;
}

}  // namespace graphkin::ged

// Branch and bound on node pairs, over the relaxation of relaxation.hpp.
#include "ged/splitting/engine.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ged/path.hpp"
#include "ged/splitting/orbits.hpp"
#include "ged/splitting/pace.hpp"
#include "ged/splitting/polish.hpp"
#include "ged/splitting/relaxation.hpp"

namespace graphkin::ged {
namespace {

constexpr int kMostNodes = 1024;
constexpr double kMostShares = 1U << 25U;

constexpr int kStepsPerSweep = 8;  // Polishing and dropping are too dear for every step.

template <typename Value>
class Search {
  public:
    Search(const Profits& profits, std::vector<int32_t> start, const SplittingLimits& limits,
           Stop& stop)
        : profits_(profits),
          limits_(limits),
          stop_(stop),
          relaxation_(profits),
          polisher_(profits),
          pace_(profits.height),
          row_orbits_(profits.rows),
          column_orbits_(profits.columns),
          within_radius_(profits.to_cost_at_most(limits.radius)),
          branches_left_(limits.branches),
          bound_(profits.largest * profits.height),
          times_chosen_(static_cast<std::size_t>(profits.height) * profits.width) {
        for (int row = 0; row < profits.height; ++row) {
            if (profits.fixed[row] == kNone) {
                if (start[row] != kNone && profits.of_nodes(row, start[row]) < -profits.largest)
                    start[row] = kNone;
                continue;
            }
            fixed_rows_.push_back(row);
            fixed_columns_.push_back(profits.fixed[row]);
        }
        best_map_ = profits.fixed;
        best_ = profits.of_map(best_map_);
        needed_ = std::max(profits.better_than(best_), within_radius_);
        offer(start, true);
    }

    void run() {
        explore(0);
        if (!halted_) bound_ = std::min(bound_, needed_ - 1);
    }

    [[nodiscard]] const std::vector<int32_t>& best_map() const { return best_map_; }
    [[nodiscard]] double lower_bound() const {
        return profits_.least_cost(std::max(bound_, best_));
    }

  private:
    struct Branch {
        int row;
        int column;
    };

    // Fixes a pair and explores that, then forbids it and goes on, until nothing better is left.
    void explore(int depth) {
        bool may_improve = depth == 0 ? tighten_root() : tighten(pace_.at_branch(), depth);
        while (may_improve) {
            if (const std::optional<Branch> branch = choose_branch()) {
                if (depth == 0) pace_.start_dive();
                explore_with(*branch, depth + 1);
                if (halted_ || (depth > 0 && pace_.dive_is_too_long())) return;
                if (pace_.dive_is_too_long()) {
                    pace_.abandon_dive();
                    may_improve = tighten_root();
                    continue;
                }
                forbid(*branch);
            }
            may_improve = tighten(pace_.at_branch(), depth);
        }
    }

    void explore_with(Branch pair, int depth) {
        halted_ = branches_left_-- <= 0;
        pace_.count_branch();
        if (halted_ || pace_.dive_is_too_long()) return;
        const auto mark = relaxation_.mark();
        relaxation_.fix(pair.row, pair.column);
        fixed_rows_.push_back(pair.row);
        fixed_columns_.push_back(pair.column);
        explore(depth);
        if (halted_) return;
        fixed_rows_.pop_back();
        fixed_columns_.pop_back();
        relaxation_.undo(mark);
    }

    // No better map has this pair beside the fixed ones, so none has its mirror images.
    void forbid(Branch pair) {
        const std::vector<int32_t> columns = column_orbits_.of(pair.column, fixed_columns_);
        for (const int row : row_orbits_.of(pair.row, fixed_rows_)) {
            for (const int column : columns) relaxation_.drop(row, column);
        }
    }

    bool tighten_root() {
        const int64_t before = bound_;
        if (!tighten(pace_.at_root(), 0)) return false;
        pace_.judge_root(static_cast<double>(before - bound_) / (before - needed_ + 1));
        return true;
    }

    // Returns whether a better map may still lie here.
    bool tighten(Schedule schedule, int depth) {
        for (const Branch pair : chosen_) times_chosen(pair) = 0;
        chosen_.clear();
        counted_steps_ = 0;
        int64_t lowest = 2 * Profits::kWideRange;
        for (int stalls_left = schedule.stalls; stalls_left > 0;) {
            const int64_t before = lowest;
            for (int count = 0; count < schedule.steps_per_round; ++count) {
                if (!step(schedule.length, depth, lowest)) return false;
                // The early assignments are too far from the end to say where to branch.
                if (stalls_left <= 2) count_chosen();
            }
            if (before - lowest <= schedule.least_gain * (lowest - needed_)) {
                --stalls_left;
                schedule.length *= Schedule::kShortening;
            }
        }
        return true;
    }

    // One subgradient step. `lowest` is the best bound at this node of the tree.
    bool step(double length, int depth, int64_t& lowest) {
        const std::optional<int64_t> bound = relaxation_.solve(needed_, stop_);
        halted_ = !bound;
        if (halted_ || *bound < needed_) return false;
        const bool sweeps = steps_++ % kStepsPerSweep == 0;
        offer(relaxation_.map(), sweeps);
        if (depth == 0 && *bound < bound_) {
            bound_ = *bound;
            report();
        }
        lowest = std::min(lowest, *bound);
        if (lowest < needed_) return false;

        const int64_t aim = needed_ - ((profits_.better_than(best_) - best_ + 1) / 2);
        relaxation_.shift_disputed(length * static_cast<double>(*bound - aim));
        if (sweeps) relaxation_.drop_dearer_than(*bound - needed_);
        return true;
    }

    // Every assignment is also a map.
    void offer(std::span<const int32_t> map, bool polish) {
        int64_t profit = profits_.of_map(map);
        if (profit <= best_ && !polish) return;
        candidate_.assign(map.begin(), map.end());
        profit += polisher_.polish(candidate_);
        if (profit <= best_) return;
        best_ = profit;
        best_map_ = candidate_;
        needed_ = std::max(profits_.better_than(best_), within_radius_);
        report();
    }

    void report() const {
        if (limits_.report) limits_.report(lower_bound(), profits_.least_cost(best_));
    }

    int& times_chosen(Branch pair) {
        return times_chosen_[(pair.row * profits_.width) + pair.column];
    }

    void count_chosen() {
        ++counted_steps_;
        for (int row = 0; row < profits_.height; ++row) {
            const Branch pair{row, relaxation_.map()[row]};
            if (pair.column != kNone && times_chosen(pair)++ == 0) chosen_.push_back(pair);
        }
    }

    // The pair that the assignments were least sure of, favouring high degree.
    [[nodiscard]] std::optional<Branch> choose_branch() {
        std::optional<Branch> branch;
        double highest = -1;
        for (const Branch pair : chosen_) {
            if (!relaxation_.is_open(pair.row, pair.column)) continue;
            const double share = times_chosen(pair) / static_cast<double>(counted_steps_);
            const int degree = std::min(profits_.rows.bundles.degree(pair.row),
                                        profits_.columns.bundles.degree(pair.column));
            const double score = ((share * (1 - share)) + 0.001) * degree * degree;
            if (score > highest) {
                highest = score;
                branch = pair;
            }
        }
        return branch;
    }

    const Profits& profits_;
    const SplittingLimits& limits_;
    Stop& stop_;
    Relaxation<Value> relaxation_;
    Polisher polisher_;
    Pace pace_;
    Orbits row_orbits_;
    Orbits column_orbits_;
    int64_t within_radius_;
    int64_t branches_left_;
    int64_t steps_ = 0;
    int64_t bound_;       // No map earns more, unless the best one does.
    int64_t best_ = 0;    // The profit of best_map_.
    int64_t needed_ = 0;  // The least profit that is worth looking for.
    bool halted_ = false;
    std::vector<int32_t> best_map_;
    std::vector<int32_t> candidate_;
    std::vector<int32_t> fixed_rows_;
    std::vector<int32_t> fixed_columns_;
    std::vector<int> times_chosen_;
    std::vector<Branch> chosen_;
    int counted_steps_ = 0;
};

template <typename Value>
void search_once(const Problem& problem, const Profits& profits, const SplittingLimits& limits,
                 Stop& stop, Solution& solution) {
    Search<Value> search(profits, profits.to_columns(solution.images), limits, stop);
    search.run();
    std::vector<int32_t> images = profits.to_images(search.best_map());
    if (const double cost = path_cost(problem, images); cost < solution.cost) {
        solution.images = std::move(images);
        solution.cost = cost;
    }
    solution.lower_bound = std::max(solution.lower_bound, search.lower_bound());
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
    if (problem.source.node_count() == 0 || problem.target.node_count() == 0)
        solution.lower_bound = solution.cost;
    const Bundles source(problem.source, problem.directed);
    const Bundles target(problem.target, problem.directed);
    while (!settle(problem.costs, solution) && !is_beyond(solution.lower_bound, limits.radius) &&
           !stop.requested()) {
        const double known_cost = solution.cost;
        const Profits profits(problem, source, target, known_cost);
        (profits.narrow ? search_once<int32_t> : search_once<int64_t>)(problem, profits, limits,
                                                                       stop, solution);
        // Rounded costs can leave a gap, which the finer unit of a much cheaper map closes.
        if (profits.lossless || solution.cost > known_cost / 2) break;
    }
    // The unit of rounding grows with the nodes, and so does the number of rounded amounts.
    const double nodes = std::max(source.node_count(), target.node_count());
    settle(problem.costs, solution, kRelativeTolerance * std::max(1.0, nodes * nodes / 1000));
    return solution;
}

}  // namespace graphkin::ged

#include "ged/splitting/tree_relaxation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "ged/overlap_costs.hpp"

namespace graphkin::ged {
namespace {

constexpr int kMostDegree = TreeTables::kMostDegree;
// With more cycles, SplitRelaxation's sparse steps are the cheaper.
constexpr double kMostEdgesPerRow = 1.35;
// Where nodes earn too, SplitRelaxation drops most pairs of larger graphs, and a pass here cannot.
constexpr int kMostPaidNodes = 256;
// The share of the last direction that stays in the next. It damps the zigzag between placements
// that are nearly tied.
constexpr float kMomentum = 0.75F;
constexpr float kMomentumWhereNodesEarn = 0.9F;
// When rows choose columns, each row that already took a column adds a penalty to it: this many
// times the last step's length, and at most this share of the largest profit.
constexpr double kCrowdingSteps = 1.5;
constexpr double kMostCrowding = 1.0 / 40;
// A direction that has faded to this is dropped, so that few shares move at a time.
constexpr float kNegligible = 1e-2F;

bool has_low_degrees(const GraphView& graph) {
    std::vector<int> degree(graph.node_count());
    for (const auto ends : {graph.sources, graph.targets}) {
        for (const int32_t node : ends) {
            if (++degree[node] > kMostDegree) return false;
        }
    }
    return true;
}

bool nodes_earn(const Profits& profits) {
    for (int row = 0; row < profits.height; ++row) {
        for (int column = 0; column < profits.width; ++column) {
            if (profits.of_nodes(row, column) > 0) return true;
        }
    }
    return false;
}

}  // namespace

bool TreeRelaxation::suits(const Problem& problem) {
    const GraphView& source = problem.source;
    const GraphView& target = problem.target;
    const GraphView& rows = source.node_count() > target.node_count() ? target : source;
    const int nodes = std::max(source.node_count(), target.node_count());
    return problem.costs.step > 0 && (nodes <= kMostPaidNodes || has_free_nodes(problem.costs)) &&
           has_low_degrees(source) && has_low_degrees(target) &&
           rows.edge_count() <= kMostEdgesPerRow * rows.node_count();
}

Pace TreeRelaxation::pace(const Profits& profits) { return Pace::for_prices(nodes_earn(profits)); }

TreeRelaxation::TreeRelaxation(const Profits& profits)
    : profits_(profits),
      rows_(profits.rows.bundles),
      columns_(profits.columns.bundles),
      tables_(profits),
      choices_{std::vector<int32_t>(profits.height), std::vector<int32_t>(rows_.arc_count()),
               std::vector<int32_t>(tables_.places)},
      map_(choices_),
      price_direction_(profits.width),
      share_direction_(tables_.forest.closing_arcs.size() * columns_.arc_count()),
      is_moving_(share_direction_.size()),
      nodes_earn_(nodes_earn(profits)) {
    int64_t least = profits.largest;
    for (int row = 0; row < profits.height; ++row) {
        for (int column = 0; column < profits.width; ++column) {
            least = std::min(least, profits.of_nodes(row, column));
        }
    }
    floor_ = static_cast<int32_t>(std::max<int64_t>(least, 0));
    for (int32_t& profit : tables_.node_profit) {
        if (profit != TreeTables::kImpossible) profit -= floor_;
    }
    for (int row = 0; row < profits.height; ++row) {
        if (profits.fixed[row] != kNone) fix(row, profits.fixed[row]);
    }
    const auto may_pair = [&](int row_arc, int column_arc) {
        const int entry = tables_.entry(rows_.head[row_arc], columns_.head[column_arc]);
        return tables_.node_profit[entry] != TreeTables::kImpossible;
    };
    for (const int arc : tables_.forest.closing_arcs) {
        const int back = rows_.reverse[arc];
        for (int to = 0; to < columns_.arc_count(); ++to) {
            if (!may_pair(arc, to) || !may_pair(back, columns_.reverse[to])) continue;
            const auto profit =
                static_cast<int32_t>(profits.of_bundles(rows_.kind[arc], columns_.kind[to]));
            tables_.gain(arc, to) = profit / 2;
            tables_.gain(back, columns_.reverse[to]) = profit - (profit / 2);
        }
    }
}

std::optional<int64_t> TreeRelaxation::solve(int64_t needed, Stop& stop) {
    if (stop.requested()) return std::nullopt;
    const int64_t placed = GRAPHKIN_DISPATCH(fill_tree_tables)(tables_);
    const int64_t bound = std::accumulate(tables_.price.begin(), tables_.price.end(),
                                          placed + (int64_t{floor_} * profits_.height));
    if (bound >= needed) trace(choices_, false);
    return bound;
}

bool TreeRelaxation::chose_a_map() const { return std::ranges::max(choices_.takers) <= 1; }

std::span<const int32_t> TreeRelaxation::map() {
    if (chose_a_map()) {
        map_ = choices_;
    } else {
        trace(map_, true);
    }
    if (nodes_earn_) pair_the_rest();
    return map_.column_of;
}

// Rows that the prices have put off take the best columns that are left.
void TreeRelaxation::pair_the_rest() {
    for (int row = 0; row < profits_.height; ++row) {
        int32_t& chosen = map_.column_of[row];
        if (chosen != kNone) continue;
        int64_t highest = 0;
        for (int place = 0; place < profits_.width; ++place) {
            const int column = tables_.column_at[place];
            if (map_.takers[place] != 0 || profits_.of_nodes(row, column) <= highest) continue;
            highest = profits_.of_nodes(row, column);
            chosen = column;
        }
        if (chosen != kNone) ++map_.takers[tables_.place_of[chosen]];
    }
}

// Goes down the forest piece by piece. A piece ends where the arc to a child is lost.
void TreeRelaxation::trace(Placement& placement, bool one_to_one) {
    std::ranges::fill(placement.takers, 0);
    std::ranges::fill(placement.arc_of, kNone);
    loose_rows_ = tables_.forest.roots;
    for (std::size_t piece = 0; piece < loose_rows_.size(); ++piece) {
        const int top = loose_rows_[piece];
        const int column = placement.column_of[top] = best_column(top, placement, one_to_one);
        if (column != kNone) ++placement.takers[tables_.place_of[column]];
        attached_rows_.assign(1, top);
        for (std::size_t next = 0; next < attached_rows_.size(); ++next)
            place_children(attached_rows_[next], placement, one_to_one);
    }
}

int TreeRelaxation::best_column(int row, const Placement& placement, bool one_to_one) const {
    const int32_t* values = &tables_.values[row * tables_.places];
    const int32_t unpaired = tables_.is_fixed[row] != 0 ? TreeTables::kImpossible : 0;
    if (tables_.highest[row] == unpaired) return kNone;
    const auto best = std::find(values, values + profits_.width, tables_.highest[row]) - values;
    if (placement.takers[best] == 0 || (!one_to_one && crowding_ == 0))
        return tables_.column_at[best];
    int32_t highest = unpaired;
    int column = kNone;
    for (int place = 0; place < profits_.width; ++place) {
        const int32_t value = values[place] - (crowding_ * placement.takers[place]);
        if (value > highest && (!one_to_one || placement.takers[place] == 0)) {
            highest = value;
            column = tables_.column_at[place];
        }
    }
    return column;
}

void TreeRelaxation::place_children(int row, Placement& placement, bool one_to_one) {
    const int column = placement.column_of[row];
    const int first = column == kNone ? 0 : columns_.first_arc[column];
    const int degree = column == kNone ? 0 : columns_.degree(column);
    const int parent_arc = tables_.forest.parent_arc[row];
    const int came_by = parent_arc == kNone ? kNone : placement.arc_of[parent_arc];

    std::array<int32_t, kMostDegree> arcs;
    std::array<int32_t, kMostDegree * kMostDegree> gains;
    int count = 0;
    for (int arc = rows_.first_arc[row]; arc < rows_.first_arc[row + 1]; ++arc) {
        if (rows_.reverse[arc] == parent_arc) continue;
        for (int to = first; to < first + degree; ++to) {
            const int32_t takers = placement.takers[tables_.place_of[columns_.head[to]]];
            const bool is_taken = columns_.reverse[to] == came_by || (one_to_one && takers != 0);
            gains[(count * degree) + to - first] =
                is_taken ? 0 : std::max(tables_.gain(arc, to) - (crowding_ * takers), 0);
        }
        arcs[count++] = arc;
    }
    if (count == 0) return;
    std::array<int16_t, kMostDegree> ranks;
    stars_.solve(gains.data(), count, degree, ranks.data());

    for (int child = 0; child < count; ++child) {
        const int arc = arcs[child];
        const int head = rows_.head[arc];
        const bool is_kept = ranks[child] != kNone && gains[(child * degree) + ranks[child]] > 0;
        if (is_kept) placement.arc_of[arc] = first + ranks[child];
        if (tables_.forest.parent_arc[head] != arc) continue;
        (is_kept ? attached_rows_ : loose_rows_).push_back(head);
        if (!is_kept) continue;
        placement.column_of[head] = columns_.head[first + ranks[child]];
        ++placement.takers[tables_.place_of[placement.column_of[head]]];
    }
}

// Adds the subgradient to what is left of the last direction. Returns the squared length.
double TreeRelaxation::update_direction() {
    const float momentum = nodes_earn_ ? kMomentumWhereNodesEarn : kMomentum;
    const auto faded = [&](float direction) {
        return std::abs(direction) < kNegligible ? 0 : momentum * direction;
    };
    double squares = 0;
    for (int place = 0; place < profits_.width; ++place) {
        float& direction = price_direction_[place];
        direction = faded(direction) + static_cast<float>(choices_.takers[place] - 1);
        if (tables_.price[place] == 0) direction = std::max(direction, 0.0F);
        squares += direction * direction;
    }
    std::erase_if(moving_, [&](const MovingShare& share) {
        float& direction = share_direction_[share.index];
        direction = faded(direction);
        is_moving_[share.index] = direction != 0 ? 1 : 0;
        return direction == 0;
    });
    for (int closing = 0; closing < std::ssize(tables_.forest.closing_arcs); ++closing) {
        const int arc = tables_.forest.closing_arcs[closing];
        if (const int to = choices_.arc_of[arc]; to != kNone) push_share(closing, to, -1);
        if (const int back = choices_.arc_of[rows_.reverse[arc]]; back != kNone)
            push_share(closing, columns_.reverse[back], 1);
    }
    for (const MovingShare& share : moving_)
        squares += share_direction_[share.index] * share_direction_[share.index];
    return squares;
}

void TreeRelaxation::push_share(int closing, int column_arc, float amount) {
    const int index = (closing * columns_.arc_count()) + column_arc;
    share_direction_[index] += amount;
    if (std::exchange(is_moving_[index], 1) != 0) return;
    const int arc = tables_.forest.closing_arcs[closing];
    moving_.push_back({index, tables_.gain_entry(arc, column_arc),
                       tables_.gain_entry(rows_.reverse[arc], columns_.reverse[column_arc])});
}

void TreeRelaxation::shift_disputed(double amount) {
    const auto largest = static_cast<double>(profits_.largest);
    const double length = amount / std::max(update_direction(), 1.0);
    const double crowding = std::min(kCrowdingSteps * length, kMostCrowding * largest);
    crowding_ = chose_a_map() ? 0 : static_cast<int32_t>(crowding);
    const auto move = [&](float direction) {
        return static_cast<int32_t>(std::clamp(length * direction, -largest, largest));
    };
    for (int place = 0; place < profits_.width; ++place) {
        int32_t& price = tables_.price[place];
        price = std::clamp(price + move(price_direction_[place]), 0, static_cast<int32_t>(largest));
    }
    for (const MovingShare& share : moving_) {
        int32_t& own = tables_.gains[share.own];
        int32_t& mate = tables_.gains[share.mate];
        const int32_t moved = std::clamp(move(share_direction_[share.index]), -own, mate);
        own += moved;
        mate -= moved;
    }
}

void TreeRelaxation::drop(int row, int column) {
    if (!is_open(row, column)) return;
    const int entry = tables_.entry(row, column);
    dropped_.push_back({entry, tables_.node_profit[entry]});
    tables_.node_profit[entry] = TreeTables::kImpossible;
}

void TreeRelaxation::fix(int row, int column) {
    for (int other = 0; other < profits_.width; ++other) {
        if (other != column) drop(row, other);
    }
    tables_.is_fixed[row] = 1;
    fixed_rows_.push_back(row);
    for (int other = 0; other < profits_.height; ++other) drop(other, column);
}

TreeRelaxation::Changes TreeRelaxation::take_changes() {
    Changes changes{std::exchange(fixed_rows_, {}), std::exchange(dropped_, {}), tables_.price, {}};
    for (const int arc : tables_.forest.closing_arcs) {
        for (const int end : {arc, rows_.reverse[arc]}) {
            const int32_t* shares = &tables_.gains[end * tables_.slots];
            changes.shares.insert(changes.shares.end(), shares, shares + tables_.slots);
        }
    }
    return changes;
}

void TreeRelaxation::undo(const Changes& changes) {
    for (const auto [entry, profit] : changes.dropped) tables_.node_profit[entry] = profit;
    for (const int row : changes.fixed_rows) tables_.is_fixed[row] = 0;
}

void TreeRelaxation::redo(const Changes& changes) {
    for (const Dropped& pair : changes.dropped)
        tables_.node_profit[pair.entry] = TreeTables::kImpossible;
    for (const int row : changes.fixed_rows) tables_.is_fixed[row] = 1;
}

void TreeRelaxation::resume(const Changes& changes) {
    tables_.price = changes.prices;
    crowding_ = 0;
    const int32_t* shares = changes.shares.data();
    for (const int arc : tables_.forest.closing_arcs) {
        for (const int end : {arc, rows_.reverse[arc]}) {
            std::copy_n(shares, tables_.slots, &tables_.gains[end * tables_.slots]);
            shares += tables_.slots;
        }
    }
    std::ranges::fill(price_direction_, 0);
    for (const MovingShare& share : moving_) {
        share_direction_[share.index] = 0;
        is_moving_[share.index] = 0;
    }
    moving_.clear();
}

}  // namespace graphkin::ged

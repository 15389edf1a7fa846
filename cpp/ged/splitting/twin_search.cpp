#include "ged/splitting/twin_search.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <utility>

#include "ged/splitting/warm_assignment.hpp"

namespace graphkin::ged {
namespace {

constexpr int kMostNodes = 128;
constexpr int kMostClasses = 48;
// The limit on steps times pairs of nodes, since each step visits every pair: a few seconds.
constexpr double kMostWork = 1.2e9;

using Nodes = std::bitset<kMostNodes>;
using ClassSet = std::bitset<kMostClasses + 1>;

// Nodes with the same closed neighborhood. Padding up to `size` is one more class, without edges.
struct Classes {
    Classes(const Bundles& graph, int size) {
        std::vector<Nodes> reach;
        for (int node = 0; node < size; ++node) {
            Nodes own;
            if (node < graph.node_count()) {
                own.set(node);
                for (const int32_t neighbor : graph.neighbors(node)) own.set(neighbor);
            }
            of.push_back(static_cast<int>(std::ranges::find(reach, own) - reach.begin()));
            if (of.back() == std::ssize(reach)) {
                reach.push_back(own);
                members.emplace_back();
            }
            members[of.back()].push_back(node);
        }
        count = static_cast<int>(reach.size());
        if (count > kMostClasses) return;
        adjacent.resize(count);
        above.resize(count);
        below.resize(count);
        alike.resize(count);
        std::vector<Nodes> outside = reach;
        for (int node = 0; node < size; ++node) outside[of[node]].flip(node);
        for (int a = 0; a < count; ++a) {
            left.push_back(static_cast<int>(members[a].size()));
            free_reach.push_back(static_cast<int>(reach[a].count()));
            for (int b = 0; b < count; ++b) {
                if (reach[a][members[b][0]]) adjacent[a].push_back(b);
                above[a][b] = below[b][a] = a != b && (reach[a] & ~reach[b]).none();
                alike[a][b] = outside[a] == outside[b] && members[a].size() == members[b].size();
            }
        }
    }

    // Takes the last nodes that are left, or gives them back.
    void take(int a, int amount) {
        left[a] -= amount;
        for (const int b : adjacent[a]) free_reach[b] -= amount;
    }
    [[nodiscard]] int free_degree(int a) const { return std::max(free_reach[a] - 1, 0); }
    // The classes that can trade places with this one, without moving a node that is placed.
    [[nodiscard]] ClassSet orbit(int a) const {
        ClassSet found;
        found.set(a);
        if (left[a] != std::ssize(members[a])) return found;
        for (int b = 0; b < count; ++b) found[b] = alike[a][b] && left[b] == left[a];
        return found;
    }

    int count;
    std::vector<int> of;  // By node.
    std::vector<std::vector<int>> members;
    std::vector<std::vector<int>> adjacent;  // A clique is adjacent to itself.
    std::vector<ClassSet> above;             // Those whose neighborhood contains this one's.
    std::vector<ClassSet> below;
    std::vector<ClassSet> alike;  // Those as large, with the same other neighbors.
    std::vector<int> left;        // The number of members that are not placed.
    std::vector<int> free_reach;  // The same for the closed neighborhood.
};

// Fills the table cell by cell, and counts common edges.
class TwinSearch {
  public:
    TwinSearch(const Profits& profits, Classes rows, Classes columns, int64_t needed,
               int64_t most_steps, Stop& stop)
        : profits_(profits),
          rows_(std::move(rows)),
          columns_(std::move(columns)),
          stop_(stop),
          assignment_(profits.width, profits.width),
          placed_(profits.width, kNone),
          is_taken_(profits.width),
          common_(static_cast<std::size_t>(rows_.count) * columns_.count),
          used_(rows_.count),
          needed_(needed),
          steps_left_(most_steps) {}

    TwinResult run() {
        explore({}, 0);
        return {std::move(best_), steps_left_ >= 0};
    }

  private:
    struct Cell {
        int row;
        int column;
    };
    using Cells = std::array<ClassSet, kMostClasses>;

    [[nodiscard]] int64_t edges_needed() const {
        const int64_t edge = profits_.of_bundles(1, 1);
        return (needed_ - (profits_.of_nodes(0, 0) * profits_.height) + edge - 1) / edge;
    }

    void explore(Cells closed, int edges) {
        while (steps_left_ >= 0) {
            if (--steps_left_ % 64 == 0 && stop_.requested()) steps_left_ = -1;
            fill_values(closed);
            const int64_t least = 2 * (edges_needed() - edges);
            const int64_t bound = GRAPHKIN_DISPATCH(repair_narrow)(assignment_, least);
            if (bound < least) return;
            offer();
            const int64_t slack = bound - (2 * (edges_needed() - edges));
            if (slack < 0) return;
            close_dearer_than(slack, closed);
            const Cell cell = heaviest_cell();
            closed[cell.row].set(cell.column);
            const Cells closed_with_cell = with_exchanges_closed(cell, closed);
            used_[cell.row].set(cell.column);
            const int each = common_[(cell.row * columns_.count) + cell.column];
            const bool is_padding = rows_.adjacent[cell.row].empty();
            for (int amount = std::min(rows_.left[cell.row], columns_.left[cell.column]);
                 amount > 0; --amount) {
                const int within = is_padding ? 0 : amount * (amount - 1) / 2;
                place(cell, amount);
                explore(closed_with_cell, edges + (amount * each) + within);
                place(cell, -amount);
            }
            used_[cell.row].reset(cell.column);
            // Up to a symmetry, that has also covered the tables that use these cells.
            const ClassSet rows = rows_.orbit(cell.row);
            const ClassSet columns = columns_.orbit(cell.column);
            for (int a = 0; a < rows_.count; ++a) {
                if (rows[a]) closed[a] |= columns;
            }
        }
    }

    // In half edges: one to a placed node counts in full, and any other half at each end.
    void fill_values(const Cells& closed) {
        constexpr int32_t kForbidden = WarmAssignment<int32_t>::kForbidden;
        const int size = profits_.width;
        std::array<int32_t, kMostClasses> of_class;
        for (int a = 0; a < rows_.count; ++a) {
            const std::vector<int>& members = rows_.members[a];
            for (int index = rows_.left[a]; index < std::ssize(members); ++index) {
                int32_t* values = assignment_.row(members[index]);
                std::fill_n(values, size, kForbidden);
                values[placed_[members[index]]] = 0;
            }
            if (rows_.left[a] == 0) continue;
            for (int c = 0; c < columns_.count; ++c) {
                const int free_edges = std::min(rows_.free_degree(a), columns_.free_degree(c));
                const int value = (2 * common_[(a * columns_.count) + c]) + free_edges;
                of_class[c] = closed[a][c] ? kForbidden : value;
            }
            int32_t* first = assignment_.row(members[0]);
            for (int column = 0; column < size; ++column)
                first[column] = is_taken_[column] != 0 ? kForbidden : of_class[columns_.of[column]];
            for (int index = 1; index < rows_.left[a]; ++index)
                std::copy_n(first, size, assignment_.row(members[index]));
        }
    }

    void offer() {
        const auto map = std::span(assignment_.column_of).first(profits_.height);
        if (const int64_t profit = profits_.of_map(map); profit >= needed_) {
            best_.assign(map.begin(), map.end());
            needed_ = profit + 1;
        }
    }

    // Twins that are left have equal duals, so the first of each class speaks for all.
    void close_dearer_than(int64_t slack, Cells& closed) {
        for (int a = 0; a < rows_.count; ++a) {
            if (rows_.left[a] == 0) continue;
            const int row = rows_.members[a][0];
            for (int c = 0; c < columns_.count; ++c) {
                const int column = columns_.members[c][0];
                const int64_t duals = int64_t{assignment_.surplus[row]} + assignment_.price[column];
                if (duals - assignment_.row(row)[column] > slack) closed[a].set(c);
            }
        }
    }

    // Of those that the assignment uses, the one whose nodes hope to keep the most edges. One
    // exists, since a full table leaves no slack.
    [[nodiscard]] Cell heaviest_cell() const {
        Cell heaviest{};
        std::pair most(-1, 0);
        for (int row = 0; row < profits_.width; ++row) {
            if (placed_[row] != kNone) continue;
            const Cell cell{rows_.of[row], columns_.of[assignment_.column_of[row]]};
            const std::pair weight(
                std::min(rows_.free_reach[cell.row], columns_.free_reach[cell.column]),
                std::min(rows_.left[cell.row], columns_.left[cell.column]));
            if (weight > most) {
                most = weight;
                heaviest = cell;
            }
        }
        return heaviest;
    }

    // Of the best tables, take those with the highest sum of products of degrees, and of these one
    // with the highest sum of squared cells. Neither exchange below may then be possible.
    [[nodiscard]] Cells with_exchanges_closed(Cell cell, Cells closed) const {
        const auto [a, c] = cell;
        for (int b = 0; b < rows_.count; ++b) {
            // Of two nested neighborhoods, the larger goes to the larger at no loss.
            if (rows_.above[a][b]) closed[b] |= columns_.below[c];
            if (rows_.below[a][b]) closed[b] |= columns_.above[c];
            // The common edges are convex along a shift round four cells, so one of them is empty.
            if (b == a) continue;
            if ((used_[a] & used_[b]).any()) closed[b].set(c);
            if (used_[b][c]) {
                closed[a] |= used_[b];
                closed[b] |= used_[a];
            }
        }
        return closed;
    }

    // A negative amount takes a placement back.
    void place(Cell cell, int amount) {
        for (int index = std::min(amount, 0); index < std::max(amount, 0); ++index) {
            const int row = rows_.members[cell.row][rows_.left[cell.row] - 1 - index];
            const int column =
                columns_.members[cell.column][columns_.left[cell.column] - 1 - index];
            placed_[row] = amount > 0 ? column : kNone;
            is_taken_[column] = amount > 0 ? 1 : 0;
        }
        rows_.take(cell.row, amount);
        columns_.take(cell.column, amount);
        for (const int a : rows_.adjacent[cell.row]) {
            for (const int c : columns_.adjacent[cell.column])
                common_[(a * columns_.count) + c] += amount;
        }
    }

    const Profits& profits_;
    Classes rows_;
    Classes columns_;
    Stop& stop_;
    WarmAssignment<int32_t> assignment_;
    std::vector<int32_t> placed_;    // By row.
    std::vector<uint8_t> is_taken_;  // By column.
    std::vector<int> common_;        // By cell: the edges to placed nodes that a pair there keeps.
    std::vector<ClassSet> used_;     // The cells that are not empty.
    std::vector<int32_t> best_;
    int64_t needed_;
    int64_t steps_left_;
};

bool is_plain(const Bundles& graph) {
    return graph.kind_count() == 2 && std::ranges::max(graph.loop_kind) == 0;
}

// Whether a map's profit follows from its number of common edges.
bool only_edges_count(const Problem& problem, const Profits& profits) {
    if (problem.directed || !problem.fixed.empty() || !profits.lossless ||
        !profits.pairs_every_row || !is_plain(profits.rows.bundles) ||
        !is_plain(profits.columns.bundles) || profits.of_bundles(1, 1) == 0)
        return false;
    for (int row = 0; row < profits.height; ++row) {
        for (int column = 0; column < profits.width; ++column) {
            if (profits.of_nodes(row, column) != profits.of_nodes(0, 0)) return false;
        }
    }
    return true;
}

}  // namespace

TwinResult search_twin_classes(const Problem& problem, const Profits& profits, int64_t needed,
                               double most_steps, Stop& stop) {
    if (profits.width > kMostNodes || !only_edges_count(problem, profits)) return {};
    Classes rows(profits.rows.bundles, profits.width);
    Classes columns(profits.columns.bundles, profits.width);
    const bool has_many_twins =
        3 * (rows.count + columns.count) <= 2 * (profits.height + profits.width);
    if (!has_many_twins || std::max(rows.count, columns.count) > kMostClasses) return {};
    const auto steps =
        static_cast<int64_t>(std::min(most_steps, kMostWork / (profits.width * profits.width)));
    // This search raises no bound until it ends, so it leaves some time to one that does.
    Stop most_of_the_time(stop, 0.9 * stop.seconds_left());
    return TwinSearch(profits, std::move(rows), std::move(columns), needed, steps, most_of_the_time)
        .run();
}

}  // namespace graphkin::ged

// A square assignment problem held as its reduced costs, one vector of bytes per row.
//
// `bound` is the value of the duals, so no assignment costs less than it plus its entries. An entry
// never falls by more than the bound rises. So, with limits below 255, an entry that has saturated
// stays too dear to use, and saturating is how a pair is forbidden.
#pragma once

#include <array>
#include <utility>

#include "runtime/bytes.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

inline constexpr int kForbidden = 255;

template <int Width>
struct ByteAssignment {
    using Row = Bytes<Width>;
    using Set = LaneSet<Width>;

    // Frees those of `rows` whose matched entry is no longer 0.
    void release_dear(Set rows) {
        rows.for_each([&](int row) {
            const int column = column_of[row];
            if (cost[row][column] != 0) {
                free_rows |= Set::only(row);
                free_columns |= Set::only(column);
            }
        });
    }

    // Matches a free row to one of `wanted` if that costs nothing.
    void try_match(int row, Set wanted) {
        const Set usable = cost[row].equal_to(Row::all(0)) & wanted & free_columns;
        if (!usable.any()) return;
        const int column = usable.first();
        column_of[row] = static_cast<uint8_t>(column);
        row_of[column] = static_cast<uint8_t>(row);
        free_rows -= Set::only(row);
        free_columns -= Set::only(column);
    }

    // Matches every free row, unless the bound would pass `limit`.
    [[nodiscard]] bool complete(int size, int limit) {
        while (free_rows.any()) {
            if (!augment(size, limit)) return false;
        }
        return bound <= limit;
    }

    std::array<Row, Width> cost;
    Row column_of;
    Row row_of;
    Set free_rows;
    Set free_columns;
    int bound;

  private:
    // Dijkstra's search, one level at a time, from all free rows at once. Each of them rises by
    // the path's length, so a hopeless problem passes the limit early.
    bool augment(int size, int limit) {
        Row distance = Row::all(kForbidden);
        Row reached_from = distance;
        const auto reach = [&](int row, const Row& through_row) {
            reached_from = Row::if_at_most(distance, through_row, reached_from, Row::all(row));
            distance = distance.min(through_row);
        };
        free_rows.for_each([&](int row) { reach(row, cost[row]); });

        const int sources = free_rows.count();
        int length = 0;
        Set settled{};
        Set ends{};
        while (true) {
            const Row level = Row::all(length);
            const Set near = distance.at_most(level);
            ends = near & free_columns;
            if (ends.any()) break;
            const Set frontier = near - settled;
            if (frontier.any()) {
                settled = near;
                frontier.for_each(
                    [&](int column) { reach(row_of[column], cost[row_of[column]] + level); });
            } else {
                ++length;
                bound += sources;
                if (bound > limit) return false;
            }
        }
        if (length > 0) raise_duals(size, length, Row::all(length) - distance);
        flip_path(ends.first(), reached_from);
        return true;
    }

    void raise_duals(int size, int length, const Row& column_gain) {
        for (int row = 0; row < size; ++row) {
            const int row_gain = free_rows.has(row) ? length : column_gain[column_of[row]];
            cost[row] = cost[row] + column_gain - Row::all(row_gain);
        }
    }

    void flip_path(int column, const Row& reached_from) {
        free_columns -= Set::only(column);
        while (true) {
            const int row = reached_from[column];
            row_of[column] = static_cast<uint8_t>(row);
            column = std::exchange(column_of[row], static_cast<uint8_t>(column));
            if (free_rows.has(row)) {
                free_rows -= Set::only(row);
                return;
            }
        }
    }
};

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

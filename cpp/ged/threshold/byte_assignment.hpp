// A square assignment problem held as its reduced costs, one vector of bytes per row.
//
// `bound` is the value of the duals, so no assignment costs less than it plus its entries. An entry
// never falls by more than the bound rises. So, with limits below 255, an entry that has saturated
// stays too dear to use, and saturating is how a pair is forbidden.
#pragma once

#include <array>
#include <cstring>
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
        Set dear_rows = free_rows;
        Set dear_columns = free_columns;
        rows.for_each([&](int row) {
            const int column = column_of[row];
            const bool is_dear = cost[row][column] != 0;
            dear_rows |= Set::only_if(is_dear, row);
            dear_columns |= Set::only_if(is_dear, column);
        });
        free_rows = dear_rows;
        free_columns = dear_columns;
    }

    // Gives each free row a free column among wanted(row), where that costs nothing. Whether it
    // can is hard to predict, so nothing here branches on it.
    template <typename Wanted>
    void match_greedily(const Wanted& wanted) {
        Set rows = free_rows;
        Set columns = free_columns;
        free_rows.for_each([&](int row) {
            const Set usable = cost[row].equal_to(Row::all(0)) & wanted(row) & columns;
            const int column = usable.first();
            column_of[row] = static_cast<uint8_t>(column);
            row_of[column] = static_cast<uint8_t>(row);
            rows -= Set::only_if(usable.any(), row);
            columns -= Set::only_if(usable.any(), column);
        });
        free_rows = rows;
        free_columns = columns;
    }

    // Matches every free row, unless the bound would pass `limit`.
    [[nodiscard]] bool complete(int size, int limit) {
        match_greedily([](int /*row*/) { return Set::below(Width); });
        while (free_rows.any()) {
            if (!augment(size, limit)) return false;
        }
        return bound <= limit;
    }

    std::array<Row, Width> cost;
    std::array<uint8_t, Width> column_of;
    std::array<uint8_t, Set::kNoLane + 1> row_of;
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

    void raise_duals(int size, int length, const Row column_gain) {
        std::array<uint8_t, Width + 1> gain_at;
        std::memcpy(gain_at.data(), &column_gain, Width);
        gain_at[Width] = static_cast<uint8_t>(length);
        free_rows.for_each([&](int row) { column_of[row] = Width; });
        for (int row = 0; row < size; ++row) {
            cost[row] = cost[row] + column_gain - Row::all(gain_at[column_of[row]]);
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

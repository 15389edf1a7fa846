// The cheapest assignment of a few rows, with costs given by a function and no set-up to pay for.
#pragma once

#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace graphkin::ged {

template <typename Cost>
class SmallAssignment {
  public:
    // Needs rows <= columns and finite costs. Returns each row's column, valid until the next call.
    template <typename CostOf>
    std::span<const int> solve(int rows, int columns, const CostOf& cost) {
        column_of_.assign(rows, kFree);
        columns_.assign(columns, Column{});
        for (int row = 0; row < rows; ++row) augment(row, cost);
        return column_of_;
    }

  private:
    static constexpr int kFree = -1;

    struct Column {
        Cost price = 0;
        Cost distance = 0;
        int row = kFree;
        int reached_from = kFree;
        bool settled = false;
    };

    // Dijkstra's search from `start` to the nearest free column.
    template <typename CostOf>
    void augment(int start, const CostOf& cost) {
        for (Column& column : columns_) {
            column.distance = std::numeric_limits<Cost>::max();
            column.settled = false;
        }
        int nearest = relax(start, 0, cost);
        while (columns_[nearest].row != kFree) {
            Column& column = columns_[nearest];
            column.settled = true;
            const Cost offset = column.distance - (cost(column.row, nearest) + column.price);
            nearest = relax(column.row, offset, cost);
        }
        const Cost length = columns_[nearest].distance;
        for (Column& column : columns_) {
            if (column.settled) column.price += length - column.distance;
        }
        while (nearest != kFree) {
            const int row = columns_[nearest].reached_from;
            columns_[nearest].row = row;
            std::swap(column_of_[row], nearest);
        }
    }

    // Returns the nearest unsettled column, a free one among equals.
    template <typename CostOf>
    int relax(int row, Cost offset, const CostOf& cost) {
        int nearest = kFree;
        Cost least = 0;
        for (int index = 0; index < static_cast<int>(columns_.size()); ++index) {
            Column& column = columns_[index];
            if (column.settled) continue;
            const Cost through_row = offset + (cost(row, index) + column.price);
            if (through_row < column.distance) {
                column.distance = through_row;
                column.reached_from = row;
            }
            if (nearest == kFree || column.distance < least ||
                (column.distance == least && column.row == kFree)) {
                nearest = index;
                least = column.distance;
            }
        }
        return nearest;
    }

    std::vector<int> column_of_;
    std::vector<Column> columns_;
};

}  // namespace graphkin::ged

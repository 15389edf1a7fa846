#include "assignment/shortlist.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace graphkin::assignment {
namespace {

// A row lists the entries up to the minimum of its group of this rank: about a dozen.
constexpr int kRank = 8;
constexpr int kMostTies = 10;
constexpr int kLongestList = 40;
constexpr int kMostRounds = 12;
constexpr int kBudget = 2;

// How far rounding alone can put a price below a dual. Below one, so whole costs stay exact.
double rounding(double row_dual, double column_dual) {
    return std::min(0.5, 0x1p-50 * (std::abs(row_dual) + std::abs(column_dual)));
}

}  // namespace

bool Shortlist::solve(const Matrix& matrix, Matching& matching, Stop& stop) {
    loops_ = &loops_for(matrix.columns);
    buffer_.resize(matrix.columns);
    found_.resize(matrix.columns);
    is_listed_.assign(matrix.columns, 0);
    floors_.resize(matrix.rows);
    Pacer pacer(stop);
    if (!list_first(matrix, matching, pacer)) return false;
    for (int round = 0; round < kMostRounds; ++round) {
        rows_before_ = matching.rows.dual;
        columns_before_ = matching.columns.dual;
        const Status status = solver_.resume(listed_, matching, stop, kBudget * matrix.size());
        if (status == Status::stopped) return false;
        const int broken = price(matrix, matching, pacer);
        if (broken <= 0) return broken == 0 && status == Status::optimal;
    }
    return false;
}

std::span<const int> Shortlist::cheapest(const double* costs, const Side& columns, int row,
                                         double& least) {
    const double* duals = columns.dual.data();
    std::array<double, kGroups> minima{};
    loops_->group_minima(costs, duals, columns.size(), minima.data());
    least = minima[0];
    double limit = minima[kRank];
    // Each row takes its ties from another place, or all would compete for the same few columns.
    const std::uint64_t fraction = static_cast<std::uint32_t>(row * 0x9E3779B9U);
    const auto start = static_cast<int>(fraction * columns.size() >> 32);
    int count = loops_->list_cheap(costs, duals, columns.size(), limit, start,
                                   limit < kInfinity ? kMostTies : 0, found_.data());
    if (count > kLongestList) {
        const auto rank = [&](int column) {
            return std::pair(costs[column] - duals[column],
                             column < start ? column + columns.size() : column);
        };
        const auto kept = found_.begin() + kLongestList;
        std::ranges::partial_sort(found_.begin(), kept, found_.begin() + count, {}, rank);
        count = kLongestList;
        limit = rank(found_[count - 1]).first;
    }
    floors_[row] = limit;
    return {found_.data(), static_cast<std::size_t>(count)};
}

bool Shortlist::list_first(const Matrix& matrix, Matching& matching, Pacer& pacer) {
    auto& [rows, columns] = matching;
    listed_.clear();
    listed_.entries.reserve(static_cast<std::size_t>(matrix.rows) * kGroups);
    for (int row = 0; row < matrix.rows; ++row) {
        const double* costs = loops_->read(matrix, row, buffer_.data());
        double least = 0;
        for (const int column : cheapest(costs, columns, row, least)) {
            listed_.add(column, costs[column]);
        }
        listed_.end_row();
        least = std::min(least, rows.leave_out[row]);
        if (least < kInfinity) rows.dual[row] = least;
        if (pacer.stops_after(matrix.columns)) return false;
    }
    return true;
}

int Shortlist::price(const Matrix& matrix, Matching& matching, Pacer& pacer) {
    auto& [rows, columns] = matching;
    double rise = 0;
    for (int column = 0; column < matrix.columns; ++column) {
        rise = std::max(rise, columns.dual[column] - columns_before_[column]);
    }
    int broken = 0;
    extended_.clear();
    extended_.entries.reserve(listed_.entries.capacity());
    for (int row = 0; row < matrix.rows; ++row) {
        const auto kept = listed_.row(row);
        extended_.entries.insert(extended_.entries.end(), kept.begin(), kept.end());
        floors_[row] -= rise;
        if (!(floors_[row] >= rows.dual[row])) {
            const double* costs = loops_->read(matrix, row, buffer_.data());
            floors_[row] = loops_->least_price(costs, columns.dual.data(), matrix.columns);
            if (floors_[row] < rows.dual[row] && extend_row(costs, matching, row)) ++broken;
            if (pacer.stops_after(matrix.columns)) return -1;
        }
        extended_.end_row();
    }
    std::swap(listed_, extended_);
    return broken;
}

bool Shortlist::extend_row(const double* costs, Matching& matching, int row) {
    auto& [rows, columns] = matching;
    for (const auto& entry : listed_.row(row)) is_listed_[entry.column] = 1;
    bool broken = false;
    double least = 0;
    for (const int column : cheapest(costs, columns, row, least)) {
        if (is_listed_[column] != 0) continue;
        const double cost = costs[column];
        extended_.add(column, cost);
        const double row_dual = rows.dual[row];
        const double column_dual = columns.dual[column];
        if (!(cost - column_dual < row_dual - rounding(row_dual, column_dual))) continue;
        broken = true;
        // The dual that rose more is at fault, and is likely to break other entries too.
        if (column_dual - columns_before_[column] > row_dual - rows_before_[row]) {
            lower_dual(columns, rows, column, cost - row_dual);
        } else {
            lower_dual(rows, columns, row, cost - column_dual);
        }
    }
    for (const auto& entry : listed_.row(row)) is_listed_[entry.column] = 0;
    return broken;
}

}  // namespace graphkin::assignment

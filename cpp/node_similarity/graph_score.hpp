// From the scores of the nodes to the score of the graphs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "node_similarity/score_tables.hpp"
#include "node_similarity/transport.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::node_similarity::GRAPHKIN_ISA {

// `amount` nodes of a row's class are matched with as many of a column's.
struct Match {
    int row;
    int column;
    int amount;
};

[[nodiscard]] inline int node_count(const Colour& colour) {
    return std::reduce(colour.sizes.begin(), colour.sizes.end());
}

// The side with fewer nodes must supply the other.
[[nodiscard]] inline bool needs_transposing(const Table& table) {
    return node_count(*table.rows) > node_count(*table.columns);
}

template <typename T>
[[nodiscard]] AlignedVector<T> transposed(const Table& table, const T* scores, Stop& stop) {
    using L = Lanes<T>;
    const int rows = table.rows->class_count();
    const std::size_t stride = padded(rows);
    AlignedVector<T> result(stride * table.stride);
    for (int first = 0; first < rows && !stop.requested(); first += kLanes) {
        for (int at = 0; at < table.stride; at += kLanes) {
            L::transpose(
                [&](int i) {
                    return first + i < rows ? L::load(scores + table.row_start(first + i) + at)
                                            : L::all(0);
                },
                [&](int i, const L& row) { row.store(&result[(at + i) * stride + first]); });
        }
    }
    return result;
}

template <typename T>
[[nodiscard]] std::vector<Match> best_matches(const Table& table, const T* scores, Stop& stop) {
    const bool flipped = needs_transposing(table);
    const AlignedVector<T> copy = flipped ? transposed(table, scores, stop) : AlignedVector<T>{};
    const auto& rows = table.rows->sizes;
    const auto& columns = table.columns->sizes;
    Transport<T> transport = flipped ? Transport<T>(copy.data(), columns, rows)
                                     : Transport<T>(scores + table.offset, rows, columns);
    std::vector<Match> matches;
    int receiver = 0;
    for (const auto& shipments : transport.solve(stop)) {
        for (const auto& [supplier, amount] : shipments) {
            matches.push_back(flipped ? Match{receiver, supplier, amount}
                                      : Match{supplier, receiver, amount});
        }
        ++receiver;
    }
    return matches;
}

// The sum over all pairs of nodes.
template <typename T>
[[nodiscard]] double sum_of(const Table& table, const T* scores) {
    double sum = 0;
    for (int row = 0; row < table.rows->class_count(); ++row) {
        const auto& sizes = table.columns->sizes;
        const auto weighted = [](double size, double score) { return size * score; };
        sum += table.rows->sizes[row] * std::inner_product(sizes.begin(), sizes.end(),
                                                           scores + table.row_start(row), 0.0,
                                                           std::plus{}, weighted);
    }
    return sum;
}

// The sum of the `count` largest values, each of which occurs `sizes` times.
template <typename T>
[[nodiscard]] double sum_of_largest(const T* values, std::span<const int> sizes, int count) {
    std::vector<std::pair<T, int>> order(sizes.size());
    for (std::size_t index = 0; index < sizes.size(); ++index) {
        order[index] = {values[index], sizes[index]};
    }
    std::ranges::sort(order, std::greater{});
    double sum = 0;
    for (const auto& [value, size] : order) {
        sum += static_cast<double>(value) * std::min(size, count);
        count -= std::min(size, count);
    }
    return sum;
}

// No matching has a larger sum than if every node of one side had its favourite.
template <typename T>
[[nodiscard]] double matching_bound(const Table& table, const T* scores) {
    using L = Lanes<T>;
    std::vector<T> by_row(table.rows->class_count());
    AlignedVector<T> by_column(table.stride);
    for (int row = 0; row < table.rows->class_count(); ++row) {
        const T* values = scores + table.row_start(row);
        L best = L::all(0);
        for (int at = 0; at < table.stride; at += kLanes) {
            best = max(best, L::load(values + at));
            max(L::load(&by_column[at]), L::load(values + at)).store(&by_column[at]);
        }
        by_row[row] = best.greatest();
    }
    const int count = std::min(node_count(*table.rows), node_count(*table.columns));
    return std::min(sum_of_largest(by_row.data(), table.rows->sizes, count),
                    sum_of_largest(by_column.data(), table.columns->sizes, count));
}

}  // namespace graphkin::node_similarity::GRAPHKIN_ISA
GRAPHKIN_END_ISA

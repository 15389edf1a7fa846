// The most valuable assignment of a matrix that changes a little between calls.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include "ged/splitting/profits.hpp"
#include "runtime/isa.hpp"

namespace graphkin::ged {

// Square: the rows from `height` on are padding, and share one row of zeros.
template <typename Value>
struct WarmAssignment {
    // No assignment is worth more than kRange, so no price need differ from another by more. The
    // multiples below keep every sum of the search within the type.
    static constexpr Value kRange =
        sizeof(Value) == 4 ? Profits::kNarrowRange : Profits::kWideRange;
    static constexpr Value kHighestPrice = 3 * kRange;
    static constexpr Value kLongestPath = 6 * kRange;
    static constexpr Value kForbidden = -12 * kRange;
    static constexpr int kBlock = 16;

    WarmAssignment(int rows, int columns)
        : height(rows),
          width(columns),
          stride((columns + kBlock - 1) / kBlock * kBlock),
          values(static_cast<std::size_t>(rows + 1) * stride, kForbidden),
          price(stride),
          surplus(columns),
          column_of(columns),
          row_of(columns),
          scratch(4 * static_cast<std::size_t>(stride)) {
        std::fill_n(row(height), width, 0);
        std::iota(column_of.begin(), column_of.end(), 0);
        std::iota(row_of.begin(), row_of.end(), 0);
    }

    [[nodiscard]] Value* row(int index) { return &values[std::min(index, height) * stride]; }

    int height;
    int width;
    int stride;
    std::vector<Value> values;
    // The duals: surplus[row] + price[column] is at least the value, and equals it where matched.
    std::vector<Value> price;
    std::vector<Value> surplus;
    std::vector<int32_t> column_of;  // Either may hold kNone after a repair that gave up.
    std::vector<int32_t> row_of;
    std::vector<Value> scratch;
    std::vector<int32_t> free_rows;
};

}  // namespace graphkin::ged

// Makes the assignment optimal again and returns its value. Gives up as soon as it can prove a
// bound below `needed`, and returns that.
namespace graphkin {
GRAPHKIN_DECLARE_PER_ISA(int64_t repair_narrow(ged::WarmAssignment<int32_t>& assignment,
                                               int64_t needed))
GRAPHKIN_DECLARE_PER_ISA(int64_t repair_wide(ged::WarmAssignment<int64_t>& assignment,
                                             int64_t needed))
}  // namespace graphkin

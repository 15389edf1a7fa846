// Solves most of a large dense problem on a few cheap entries of each row.
#pragma once

#include <span>
#include <vector>

#include "assignment/matching.hpp"
#include "assignment/rows.hpp"
#include "assignment/sparse.hpp"

namespace graphkin::assignment {

// It solves the sparse problem, prices the whole matrix against the duals, lists the entries that
// break them, and repeats. Once none does, the duals prove the optimum of the whole.
class Shortlist {
  public:
    // Starts from the columns' duals, with nothing matched. False if it gave up, or was stopped;
    // then condition (1) holds on the listed entries only.
    bool solve(const Matrix& matrix, Matching& matching, Stop& stop);

  private:
    // The columns of a row's cheapest entries. Sets the row's floor, and `least` to its least
    // price.
    std::span<const int> cheapest(const double* costs, const Side& columns, int row, double& least);
    bool list_first(const Matrix& matrix, Matching& matching, Pacer& pacer);
    // Lists more, and lowers duals until (1) holds on the lists. Returns how many rows broke it,
    // or a negative number if it was stopped.
    int price(const Matrix& matrix, Matching& matching, Pacer& pacer);
    bool extend_row(const double* costs, Matching& matching, int row);

    const RowLoops* loops_ = nullptr;
    SparseSolver solver_;
    Candidates listed_;
    Candidates extended_;
    // No unlisted entry of a row is priced below its floor, at the duals in `columns_before_`.
    std::vector<double> floors_;
    std::vector<double> rows_before_;
    std::vector<double> columns_before_;
    std::vector<double> buffer_;
    std::vector<int> found_;
    std::vector<char> is_listed_;
};

}  // namespace graphkin::assignment

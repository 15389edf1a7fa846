// An upper bound on the profit for graphs that are nearly trees, as molecules are.
//
// Let several rows take the same column, but charge each a price for it, and credit all the prices
// once. A spanning forest of the rows then finds its best placement by dynamic programming, and
// that bounds the profit for any prices. Only the bundles that close a cycle have their profit
// split in shares, as all have in SplitRelaxation.
//
// A step of SplitRelaxation carries news along one edge, so a chain of twenty carbons takes it
// thousands. Here one pass sees whole chains, and a typical pair of lipids needs about ten.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ged/splitting/pace.hpp"
#include "ged/splitting/profits.hpp"
#include "ged/splitting/star_matching.hpp"
#include "ged/splitting/tree_tables.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged {

// Its members mean what those of SplitRelaxation do.
class TreeRelaxation {
  public:
    struct Dropped {
        int32_t entry;
        int32_t profit;
    };
    struct Changes {
        std::vector<int32_t> fixed_rows;
        std::vector<Dropped> dropped;
        // These two are whole, as they stand at the end.
        std::vector<int32_t> prices;
        std::vector<int32_t> shares;
    };

    static constexpr int kStepsPerSweep = 2;

    // Costs with a common step, low degrees and few cycles.
    [[nodiscard]] static bool suits(const Problem& problem);

    // The profits must be narrow and lossless.
    explicit TreeRelaxation(const Profits& profits);
    [[nodiscard]] static Pace pace(const Profits& profits);

    [[nodiscard]] std::optional<int64_t> solve(int64_t needed, Stop& stop);
    // A best or nearly best placement, in which rows may share a column.
    [[nodiscard]] std::span<const int32_t> choices() const { return choices_.column_of; }
    [[nodiscard]] bool chose_a_map() const;
    // A placement by the same tables, in which each row takes the best column that is left.
    [[nodiscard]] std::span<const int32_t> map();

    // Columns that were taken twice get dearer, and unused ones cheaper.
    void shift_disputed(double amount);
    // That would take a second pass, from the roots down.
    void drop_dearer_than(int64_t /*slack*/) {}

    [[nodiscard]] bool is_open(int row, int column) const {
        return tables_.is_fixed[row] == 0 &&
               tables_.node_profit[tables_.entry(row, column)] != TreeTables::kImpossible;
    }
    void drop(int row, int column);
    void fix(int row, int column);

    [[nodiscard]] Changes take_changes();
    void undo(const Changes& changes);
    void redo(const Changes& changes);
    void resume(const Changes& changes);

  private:
    struct Placement {
        std::vector<int32_t> column_of;  // By row.
        std::vector<int32_t> arc_of;     // By row arc: the column arc that it takes, or kNone.
        std::vector<int32_t> takers;     // By place: how many rows took it.
    };
    // The two shares of a closing bundle at one column arc, as entries of the gains.
    struct MovingShare {
        int32_t index;  // Into `share_direction_`.
        int32_t own;
        int32_t mate;
    };

    void pair_the_rest();
    void push_share(int closing, int column_arc, float amount);
    void trace(Placement& placement, bool one_to_one);
    [[nodiscard]] int best_column(int row, const Placement& placement, bool one_to_one) const;
    void place_children(int row, Placement& placement, bool one_to_one);
    [[nodiscard]] double update_direction();

    const Profits& profits_;
    const Bundles& rows_;
    const Bundles& columns_;
    TreeTables tables_;
    Placement choices_;
    Placement map_;
    std::vector<float> price_direction_;  // By place.
    std::vector<float> share_direction_;  // By closing arc and column arc.
    std::vector<MovingShare> moving_;     // Those with a direction, and no others.
    std::vector<uint8_t> is_moving_;
    StarMatching<int32_t> stars_;
    // What every row earns with any column. It is taken out of the tables, which spares the prices
    // the climb to it.
    int32_t floor_ = 0;
    bool nodes_earn_;
    // Rows that are alike would all choose one column, and a step could then move only that price,
    // and by little. So they avoid a taken column if another is nearly as good. This is what each
    // taker weighs. It steers the steps, and is no part of the bound.
    int32_t crowding_ = 0;
    std::vector<Dropped> dropped_;
    std::vector<int32_t> fixed_rows_;
    std::vector<int32_t> loose_rows_;     // Scratch: the rows that start a piece.
    std::vector<int32_t> attached_rows_;  // Scratch: the piece in hand.
};

}  // namespace graphkin::ged

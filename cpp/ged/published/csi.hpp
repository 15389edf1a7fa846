// CSI_GED: backtracking over edge maps. K. Gouda and M. Hassaan, "CSI_GED: An Efficient Approach
// for Graph Edit Similarity Computation", ICDE 2016.
#pragma once

#include "ged/published/graph_pair.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::published {

struct CsiOptions {
    bool star_order = true;    // Section IV-A.
    bool initial_cost = true;  // Section IV-B.
    bool look_ahead = true;    // Section IV-C.
    bool first_hit = false;    // Section V: halt at the first map within the threshold.
};

// The cheapest map of those that cost at most `threshold`.
[[nodiscard]] Outcome solve_csi(const GraphPair& pair, int threshold, const CsiOptions& options,
                                Stop& stop);

// Section IV-A's C(e, e'), a lower bound on every map that turns one arc into the other.
class StarCost {
  public:
    explicit StarCost(const GraphPair& pair);

    [[nodiscard]] int operator()(const Arc& from, const Arc& to);

  private:
    void count_edges_at(const Arc& from, const Arc& to, LabelDistance& labels, int sign) const;

    const GraphPair* pair_;
    // Between calls these hold the whole graphs' labels, and `around_` none.
    LabelDistance nodes_;
    LabelDistance edges_;
    LabelDistance around_;
};

}  // namespace graphkin::ged::published

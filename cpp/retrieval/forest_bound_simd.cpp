// Turns costs into whole profits and prices, and lays each graph's forest on the other.
#include "retrieval/forest_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "ged/path.hpp"

#include "retrieval/forest_host.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {
namespace {

// The profit of a node or of an edge, whichever is more. Five of them fit in a byte, and the
// common ratios of costs divide it.
constexpr int kMostProfit = 48;
// As a share of the sums that make up a bound, this is far above their rounding.
constexpr double kRounding = 1e-9;

// A price as a share of the profit at stake: `even` where both graphs have as many of a sort, and
// `slope` more for each that the guest has in excess.
struct PriceRule {
    double even;
    double slope;
};
// Fitted to leave the threshold engine the least work on molecules. Prices on the labels of edges
// did not help.
constexpr PriceRule kLabelRule{0.5, 0.3};
constexpr std::array<PriceRule, kMostDegree> kRankRules{
    {{0, 0.45}, {0.8, 0.05}, {0.5, 0.05}, {0.5, 0}}};

// A rule's prices, by excess.
class PriceList {
  public:
    PriceList() = default;
    PriceList(PriceRule rule, int profit) {
        for (int excess = -kReach; excess <= kReach; ++excess) {
            const double share = std::clamp(rule.even + (rule.slope * excess), 0.0, 1.0);
            prices_[excess + kReach] = static_cast<int>(std::lround(share * profit));
        }
    }
    [[nodiscard]] int at(int excess) const {
        return prices_[std::clamp(excess, -kReach, kReach) + kReach];
    }

  private:
    static constexpr int kReach = 6;
    std::array<int, (2 * kReach) + 1> prices_{};
};

// One of the two graphs, as a host and as a guest.
struct Side {
    bool load(const GraphView& graph, const uint8_t* node_slot, const uint8_t* edge_slot,
              SlotCounts slots) {
        if (!list.load(graph, node_slot, edge_slot)) return false;
        is_narrow = std::max(list.nodes, list.arcs) <= kMostArcs / 2;
        return is_narrow ? narrow.load(list, slots, counts) : wide.load(list, slots, counts);
    }

    // The nodes without edges, which have no lane, but whose labels the other graph may have.
    [[nodiscard]] int lone_nodes() const {
        if (counts.ranks[0] == list.nodes) return 0;
        int lone = 0;
        for (int node = 0; node < list.nodes; ++node)
            lone += list.last[node] == kNoLane && list.node_slots[node] != kForeignSlot ? 1 : 0;
        return lone;
    }

    ArcList list;
    Host<kMostArcs / 2> narrow;
    Host<kMostArcs> wide;
    Forest forest;
    BySort counts;
    bool is_narrow;
};

class Bound final : public retrieval::ForestBound {
  public:
    Bound(const ged::CostModel& costs, const ged::UniformCosts& uniform, bool directed)
        : costs_(costs),
          uniform_(uniform),
          node_slots_(costs.nodes, kForestSlots),
          edge_slots_(costs.edges, kForestSlots),
          directed_(directed),
          unit_(std::max(uniform.nodes.mismatch, uniform.edges.remove + uniform.edges.insert) /
                kMostProfit) {
        if (!std::isnormal(unit_ * kRounding) || !can_shuffle()) return;
        // Rounding down makes every loss smaller than it is.
        const auto whole = [&](double cost) {
            return static_cast<int>(cost / unit_ * (1 + ged::kRelativeTolerance));
        };
        profits_ = {whole(uniform.nodes.mismatch), whole(uniform.edges.pairing_gain() / 2),
                    whole(uniform.edges.mismatch / 2)};
        label_prices_ = {kLabelRule, profits_.node};
        for (int rank = 0; rank < kMostDegree; ++rank)
            rank_prices_[rank] = {kRankRules[rank], profits_.half_edge + profits_.half_edge_label};
    }

    void set_source(const GraphView& source) override {
        node_slots_.assign(source.node_labels);
        edge_slots_.assign(source.edge_labels);
        slots_ = {node_slots_.used(), edge_slots_.used()};
        source_fits_ = profits_.half_edge + profits_.half_edge_label > 0 &&
                       source_.load(source, node_slots_.of_source.data(),
                                    edge_slots_.of_source.data(), slots_);
        if (source_fits_) source_.forest.span(source_.list);
    }

    double lower_bound(const GraphView& target, double radius) override {
        if (!source_fits_ || !target_.load(target, node_slots_.of_target.data(),
                                           edge_slots_.of_target.data(), slots_)) {
            return 0;
        }
        const double bound = bound_of(source_, target_);
        if (ged::is_beyond(bound, radius)) return bound;
        target_.forest.span(target_.list);
        return std::max(bound, bound_of(target_, source_));
    }

  private:
    // The cost if the guest kept all its nodes, edges and labels, plus what it must lose of that.
    double bound_of(const Side& guest, Side& host) const {
        const int nodes = source_.list.nodes;
        const int more_edges = (guest.list.arcs - host.list.arcs) / 2;
        const double edge_cost = &guest == &source_ ? uniform_.edges.insert : uniform_.edges.remove;
        const double lossless =
            uniform_.nodes.of_counts(nodes, target_.list.nodes, guest.list.nodes) -
            (edge_cost * more_edges);
        const double bound = lossless + (unit_ * least_loss(guest, host));
        const double margin = kRounding * (std::abs(lossless) + (unit_ * kMostProfit * kMostArcs));
        return std::isfinite(bound) ? ged::rounded_up(costs_, std::max(bound - margin, 0.0)) : 0;
    }

    int least_loss(const Side& guest, Side& host) const {
        BySort prices;
        int credit = profits_.node * host.lone_nodes();
        const BySort& demand = guest.counts;
        const BySort& supply = host.counts;
        for (int slot = 0; slot < slots_.nodes; ++slot) {
            // A price on a label that the guest lacks would mostly raise the credit.
            const int excess = demand.labels[slot] - supply.labels[slot];
            prices.labels[slot] = demand.labels[slot] == 0 ? 0 : label_prices_.at(excess);
            credit += prices.labels[slot] * supply.labels[slot];
        }
        for (int rank = 0; rank < kMostDegree; ++rank) {
            prices.ranks[rank] = rank_prices_[rank].at(demand.ranks[rank] - supply.ranks[rank]);
            credit += prices.ranks[rank] * supply.ranks[rank];
        }
        const int profit = host.is_narrow
                               ? host.narrow.best_profit(guest.forest, profits_, prices, directed_)
                               : host.wide.best_profit(guest.forest, profits_, prices, directed_);
        const int whole = (profits_.node * demand.ranks[0]) +
                          ((profits_.half_edge + profits_.half_edge_label) * guest.list.arcs);
        return whole - profit - credit;
    }

    Side source_;
    Side target_;
    ged::CostModel costs_;
    ged::UniformCosts uniform_;
    LabelSlots node_slots_;
    LabelSlots edge_slots_;
    bool directed_;
    double unit_;
    Profits profits_{};
    PriceList label_prices_;
    std::array<PriceList, kMostDegree> rank_prices_;
    SlotCounts slots_{};
    bool source_fits_ = false;
};

}  // namespace

std::unique_ptr<retrieval::ForestBound> make_forest_bound(const ged::CostModel& costs,
                                                          const ged::UniformCosts& uniform,
                                                          bool directed) {
    return std::make_unique<Bound>(costs, uniform, directed);
}

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

// The graph on which a forest is laid, with one arc in each lane of a vector.
#pragma once

#include <array>
#include <cstdint>
#include <numeric>

#include "retrieval/forest.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

// A count or a price for each sort of node. Nodes without edges are of no sort.
struct BySort {
    std::array<int, kForestSlots> labels;
    std::array<int, kMostDegree> ranks;  // Nodes with a first, second... edge.
};

// What is gained by a node that keeps its label, by each half of an edge that is preserved, and
// by each half of an edge that also keeps its label. A node and four edges must fit in a byte.
struct Profits {
    int node;
    int half_edge;
    int half_edge_label;
};

struct SlotCounts {
    int nodes;
    int edges;
};

inline constexpr uint64_t kEvenLanes = 0x5555555555555555;
inline constexpr auto kLaneNumbers = [] {
    std::array<uint8_t, kMostArcs> numbers{};
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}();

template <int Width>
class Host {
  public:
    using Row = Bytes<Width>;
    using Set = LaneSet<Width>;

    // Returns false if a node has over kMostDegree edges.
    bool load(const ArcList& graph, SlotCounts slots, BySort& counts) {
        slots_ = slots;
        const Set arcs = Set::below(graph.arcs);
        const Row padding = Row::all(kNoLane).in(Set::below(Width) - arcs);
        Shuffle<Width> of_tail;
        of_tail.set(Row::load(graph.tails.data()) + padding);
        const Row last = of_tail(Row::load(graph.last.data()));
        const Row previous = Row::load(graph.previous.data());
        const Row itself = Row::load(kLaneNumbers.data());
        const Set one_per_node = last.equal_to(itself) & arcs;

        // Going round each node's arcs, until the one that it began with comes again.
        const Row next = Row::if_at_most(previous, Row::all(kNoLane - 1), previous, last) + padding;
        Shuffle<Width> turn;
        turn.set(next);
        Row other = next;
        with_rank_[0] = arcs;
        for (int rank = 1; rank < kMostDegree; ++rank) {
            with_rank_[rank] = with_rank_[rank - 1] - other.equal_to(itself);
            across_[rank - 1].set((other ^ Row::all(1)) +
                                  Row::all(kNoLane).in(Set::below(Width) - with_rank_[rank]));
            other = turn(other);
        }
        if ((with_rank_.back() - other.equal_to(itself)).any()) return false;

        const Row node_slots = of_tail(Row::load(graph.node_slots.data()));
        const Row arc_slots = Row::load(graph.arc_slots.data());
        for (int slot = 0; slot < slots.nodes; ++slot) {
            with_node_slot_[slot] = node_slots.equal_to(Row::all(slot)) & arcs;
            counts.labels[slot] = (with_node_slot_[slot] & one_per_node).count();
        }
        for (int slot = 0; slot < slots.edges; ++slot) {
            with_edge_slot_[slot] = arc_slots.equal_to(Row::all(slot)) & arcs;
        }
        for (int rank = 0; rank < kMostDegree; ++rank)
            counts.ranks[rank] = (with_rank_[rank] & one_per_node).count();
        return true;
    }

    // The most that the forest can gain, less the prices that it pays.
    [[nodiscard]] int best_profit(const Forest& forest, const Profits& profits,
                                  const BySort& prices, bool directed) {
        const Row node_price = set_profits(profits, prices, directed);
        int total = 0;
        for (int index = forest.size - 1; index >= 0; --index) {
            const Forest::Branch branch = forest.branches[index];
            const Row& half_edge =
                half_edge_profit_[branch.edge_slot][directed ? branch.arc % 2 : 0];
            if (branch.kind == Forest::Kind::stub) {
                gains_[index] = half_edge;
                continue;
            }
            const Row& node = node_profit_[branch.node_slot];
            const Placement children = place(gains_.data() + branch.first_child, branch.children);
            const int alone = (children.anywhere + node - node_price).greatest();
            total += alone;
            gains_[index] =
                (children.beside + (node + half_edge + half_edge)) - node_price - Row::all(alone);
        }
        return total;
    }

  private:
    // The most that a node's children gain if it is placed at the tail of a lane's arc.
    struct Placement {
        Row beside;    // They leave that arc to the parent.
        Row anywhere;  // They take any arcs. Only the best of a node's lanes is right.
    };
    // What a child gains by each of the other arcs at the tail.
    using Choices = std::array<Row, kMostDegree - 1>;

    static Row largest(const Choices& row) { return row[0].max(row[1]).max(row[2]); }
    static Row reversed(const Row& row) { return row.with_pairs_swapped(); }

    [[nodiscard]] Choices choices(const Row& gains) const {
        return {across_[0](gains), across_[1](gains), across_[2](gains)};
    }

    // No gain is negative and a missing arc gives 0, so that also stands for cutting a child off.
    [[nodiscard]] Placement place(const Row* gains, int count) const {
        if (count == 0) return {Row::all(0), Row::all(0)};
        const Choices a = choices(gains[0]);
        Placement best{largest(a), reversed(gains[0])};
        // The newest child takes the lane's own arc, or none.
        const auto add_child = [&](const Row& child, const Row& beside) {
            best = {beside, best.anywhere.max(best.beside + reversed(child))};
        };
        if (count == 1) return best;
        const Choices b = choices(gains[1]);
        const Choices avoiding{(a[1] + b[2]).max(a[2] + b[1]), (a[0] + b[2]).max(a[2] + b[0]),
                               (a[0] + b[1]).max(a[1] + b[0])};
        add_child(gains[1], largest(avoiding));
        if (count == 2) return best;
        const Choices c = choices(gains[2]);
        add_child(gains[2], largest({avoiding[0] + c[0], avoiding[1] + c[1], avoiding[2] + c[2]}));
        // Only a root has a fourth child.
        if (count == kMostDegree) add_child(gains[3], best.beside);
        return best;
    }

    // Returns the price of each lane's tail.
    Row set_profits(const Profits& profits, const BySort& prices, bool directed) {
        Row node_price = Row::all(0);
        for (int rank = 0; rank < kMostDegree; ++rank)
            node_price += Row::all(prices.ranks[rank]).in(with_rank_[rank]);
        for (int slot = 0; slot < slots_.nodes; ++slot) {
            node_price += Row::all(prices.labels[slot]).in(with_node_slot_[slot]);
            node_profit_[slot] = Row::all(profits.node).in(with_node_slot_[slot]);
        }
        const Row preserved = Row::all(profits.half_edge).in(with_rank_[0]);
        const Row at_sources = Row::all(255).in(Set::each([](int) { return kEvenLanes; }));
        for (int slot = 0; slot < slots_.edges; ++slot) {
            const Row profit =
                preserved + Row::all(profits.half_edge_label).in(with_edge_slot_[slot]);
            // A child that its edge points to must be at a target, and the other way round.
            half_edge_profit_[slot][0] = directed ? profit - at_sources : profit;
            half_edge_profit_[slot][1] = profit.min(at_sources);
        }
        return node_price;
    }

    // From each lane to the next, second and third arc at its tail, seen from that arc's head.
    std::array<Shuffle<Width>, kMostDegree - 1> across_;
    // By branch: what it gains over being cut off, if it hangs from its parent by the lane's arc.
    std::array<Row, Forest::kMostBranches> gains_;
    std::array<Row, kForestSlots> node_profit_;
    std::array<std::array<Row, 2>, kForestSlots> half_edge_profit_;
    std::array<Set, kForestSlots> with_node_slot_;
    std::array<Set, kForestSlots> with_edge_slot_;
    std::array<Set, kMostDegree> with_rank_;
    SlotCounts slots_;
};

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

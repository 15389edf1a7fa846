// The two forms of a graph that the forest bound works on: a list of arcs, and a spanning forest.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "graph/view.hpp"

#include "ged/threshold/layers.hpp"
#include "runtime/byte_shuffle.hpp"

GRAPHKIN_BEGIN_ISA
namespace graphkin::GRAPHKIN_ISA {

inline constexpr int kMostArcs = 128;
inline constexpr int kMostDegree = 4;
inline constexpr int kForestSlots = 12;  // For the labels of nodes, and for those of edges.

inline uint8_t reverse_of(uint8_t arc) { return arc ^ 1U; }

// Edge e is arc 2e at its source and arc 2e + 1 at its target. A node's arcs form a linked list.
struct ArcList {
    // Returns false if the graph is too large.
    bool load(const GraphView graph, const uint8_t* node_slot, const uint8_t* edge_slot) {
        if (graph.node_count() > kMostArcs || graph.edge_count() > kMostArcs / 2) return false;
        nodes = graph.node_count();
        arcs = 2 * graph.edge_count();
        last.fill(kNoLane);
        for (int node = 0; node < graph.node_count(); ++node)
            node_slots[node] = node_slot[graph.node_labels[node]];
        for (int edge = 0; edge < graph.edge_count(); ++edge) {
            const uint8_t slot = edge_slot[graph.edge_labels[edge]];
            add(2 * edge, graph.sources[edge], slot);
            add((2 * edge) + 1, graph.targets[edge], slot);
        }
        return true;
    }

    using Column = std::array<uint8_t, kMostArcs>;
    alignas(64) Column node_slots{};
    Column last{};  // By node.
    Column tails{};
    Column arc_slots{};
    Column previous{};  // The arc before this one at its tail, or kNoLane.
    int nodes = 0;
    int arcs = 0;

  private:
    void add(int arc, int tail, uint8_t slot) {
        tails[arc] = static_cast<uint8_t>(tail);
        arc_slots[arc] = slot;
        previous[arc] = std::exchange(last[tail], static_cast<uint8_t>(arc));
    }
};

// Breadth first, so a branch's children lie together, after it. An edge that closes a cycle is
// cut in two stubs, each worth half of it. Nodes without edges are left out.
struct Forest {
    enum class Kind : uint8_t { root, node, stub };
    struct Branch {
        Kind kind;
        uint8_t arc;  // From the parent to here.
        uint8_t edge_slot;
        uint8_t node_slot;
        uint8_t first_child;
        uint8_t children;
    };
    // A tree with k edges has k + 1 nodes, and any other edge gives two stubs.
    static constexpr int kMostBranches = kMostArcs;

    void span(const ArcList& graph) {
        size = 0;
        std::array<bool, kMostArcs> reached{};
        // Files tend to list neighbors together, so the middle node gives a shallow tree, more of
        // whose branches the processor can work on at once.
        for (int turn = 0, root = graph.nodes / 2; turn < graph.nodes; ++turn, ++root) {
            if (root == graph.nodes) root = 0;
            if (!reached[root] && graph.last[root] != kNoLane) add_tree(graph, root, reached);
        }
    }

    std::array<Branch, kMostBranches> branches;
    int size = 0;

  private:
    void add_tree(const ArcList& graph, int root, std::array<bool, kMostArcs>& reached) {
        int end = size;
        reached[root] = true;
        branches[end++] = {Kind::root, kNoLane, 0, graph.node_slots[root], 0, 0};
        for (int index = size; index < end; ++index) {
            Branch& branch = branches[index];
            if (branch.kind == Kind::stub) continue;
            const int back = reverse_of(branch.arc);
            const int node = branch.kind == Kind::root ? root : graph.tails[back];
            branch.first_child = static_cast<uint8_t>(end);
            for (uint8_t arc = graph.last[node]; arc != kNoLane; arc = graph.previous[arc]) {
                if (arc == back) continue;
                const int head = graph.tails[reverse_of(arc)];
                const Kind kind = std::exchange(reached[head], true) ? Kind::stub : Kind::node;
                branches[end++] = {kind, arc, graph.arc_slots[arc], graph.node_slots[head], 0, 0};
            }
            branch.children = static_cast<uint8_t>(end - branch.first_child);
        }
        size = end;
    }
};

}  // namespace graphkin::GRAPHKIN_ISA
GRAPHKIN_END_ISA

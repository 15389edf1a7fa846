// Recognising isomorphic graphs by colour refinement.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ged/problem.hpp"

namespace graphkin::retrieval {

// Reuses its memory from one graph to the next.
class ColorRefinement {
  public:
    explicit ColorRefinement(bool directed) : directed_(directed) {}

    // Equal for isomorphic graphs, and seldom for others.
    [[nodiscard]] uint64_t invariant(const ged::GraphView& graph);

    // Gives each node a rank, and writes the graph renumbered by rank to `form`: n labels, then m
    // sorted (source, target, label). Equal forms prove an isomorphism. Isomorphic graphs get equal
    // forms unless refinement leaves unlike nodes in one class, as in some regular graphs.
    void canonical_form(const ged::GraphView& graph, std::span<int32_t> ranks,
                        std::span<int32_t> form);

  private:
    void refine(const ged::GraphView& graph);
    // Sorts `order_` by colour, and counts the colours.
    int sort_nodes();

    bool directed_;
    std::vector<uint64_t> colors_;
    std::vector<uint64_t> sums_;
    std::vector<std::pair<uint64_t, int32_t>> order_;
};

}  // namespace graphkin::retrieval

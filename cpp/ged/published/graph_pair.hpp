// What the methods of Gouda and Hassaan (ICDE 2016) work on: two simple undirected graphs, with
// every edit costing 1.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "ged/problem.hpp"

namespace graphkin::ged::published {

// The paper's Gamma, max(|X|, |Y|) - |X n Y|, for two multisets of labels that keep changing.
class LabelDistance {
  public:
    explicit LabelDistance(int label_count) : excess_(label_count) {}

    void add_source(int label) { excess_[label]++ >= 0 ? ++only_source_ : --only_target_; }
    void add_target(int label) { excess_[label]-- <= 0 ? ++only_target_ : --only_source_; }
    // Only differences count, so taking a label from one side is giving it to the other.
    void remove_source(int label) { add_target(label); }
    void remove_target(int label) { add_source(label); }
    [[nodiscard]] int value() const { return std::max(only_source_, only_target_); }

  private:
    std::vector<int> excess_;
    int only_source_ = 0;
    int only_target_ = 0;
};

// An edge, taken in one of its two directions.
struct Arc {
    int tail;
    int head;
    int label;
};

// Node v's arcs are first_arc[v] to first_arc[v + 1].
struct SimpleGraph {
    std::vector<int> labels;
    std::vector<int> first_arc;
    std::vector<Arc> arcs;

    [[nodiscard]] int node_count() const { return static_cast<int>(labels.size()); }
    [[nodiscard]] int edge_count() const { return static_cast<int>(arcs.size() / 2); }
    [[nodiscard]] int degree(int node) const { return first_arc[node + 1] - first_arc[node]; }
    [[nodiscard]] std::span<const Arc> arcs_from(int node) const {
        return std::span(arcs).subspan(first_arc[node], degree(node));
    }
    // The label of the edge between two nodes, or kNone.
    [[nodiscard]] int edge_label(int tail, int head) const;
};

// Both graphs, with equal labels numbered alike.
struct GraphPair {
    explicit GraphPair(const Problem& problem);

    // Equation 2.
    [[nodiscard]] int label_bound() const { return node_labels.value() + edge_labels.value(); }
    // Pairs the nodes that `images` leaves out, as far as they go: those of equal labels first.
    [[nodiscard]] std::vector<int32_t> completed(std::vector<int32_t> images) const;

    SimpleGraph source;
    SimpleGraph target;
    int edge_label_count;
    LabelDistance node_labels;
    LabelDistance edge_labels;
};

struct Outcome {
    std::vector<int32_t> images;  // The best map found; empty if none was within the threshold.
    int lower_bound = 0;
    int64_t states = 0;  // Partial maps visited.
};

}  // namespace graphkin::ged::published

#include "ged/published/graph_pair.hpp"

#include <numeric>

namespace graphkin::ged::published {
namespace {

int label_count(const LabelCosts& costs) {
    return static_cast<int>(costs.insert.size() + costs.remove.size());
}

// A source label takes the number of its equal in the target, or one past the target's numbers.
int shared_label(const LabelCosts& costs, int label) {
    const int equal = costs.equal[label];
    return equal != kNone ? equal : static_cast<int>(costs.insert.size()) + label;
}

SimpleGraph simple_graph(const GraphView& view) {
    SimpleGraph graph{{view.node_labels.begin(), view.node_labels.end()},
                      std::vector<int>(view.node_labels.size() + 1),
                      std::vector<Arc>(2 * view.edge_labels.size())};
    for (const int node : view.sources) ++graph.first_arc[node];
    for (const int node : view.targets) ++graph.first_arc[node];
    std::partial_sum(graph.first_arc.begin(), graph.first_arc.end(), graph.first_arc.begin());
    for (int edge = view.edge_count() - 1; edge >= 0; --edge) {
        const int u = view.sources[edge];
        const int v = view.targets[edge];
        graph.arcs[--graph.first_arc[u]] = {u, v, view.edge_labels[edge]};
        graph.arcs[--graph.first_arc[v]] = {v, u, view.edge_labels[edge]};
    }
    return graph;
}

}  // namespace

int SimpleGraph::edge_label(int tail, int head) const {
    for (const Arc& arc : arcs_from(tail)) {
        if (arc.head == head) return arc.label;
    }
    return kNone;
}

GraphPair::GraphPair(const Problem& problem)
    : source(simple_graph(problem.source)),
      target(simple_graph(problem.target)),
      edge_label_count(label_count(problem.costs.edges)),
      node_labels(label_count(problem.costs.nodes)),
      edge_labels(edge_label_count) {
    for (int& label : source.labels) {
        label = shared_label(problem.costs.nodes, label);
        node_labels.add_source(label);
    }
    for (Arc& arc : source.arcs) {
        arc.label = shared_label(problem.costs.edges, arc.label);
        if (arc.tail < arc.head) edge_labels.add_source(arc.label);
    }
    for (const int label : target.labels) node_labels.add_target(label);
    for (const int label : problem.target.edge_labels) edge_labels.add_target(label);
}

std::vector<int32_t> GraphPair::completed(std::vector<int32_t> images) const {
    images.resize(source.labels.size(), kNone);
    std::vector<char> taken(target.labels.size());
    for (const int image : images) {
        if (image != kNone) taken[image] = 1;
    }
    for (const bool any_label : {false, true}) {
        for (int u = 0; u < source.node_count(); ++u) {
            for (int v = 0; v < target.node_count() && images[u] == kNone; ++v) {
                if (taken[v] == 0 && (any_label || source.labels[u] == target.labels[v])) {
                    images[u] = v;
                    taken[v] = 1;
                }
            }
        }
    }
    return images;
}

}  // namespace graphkin::ged::published

#include "retrieval/match_keys.hpp"

#include "ged/path.hpp"
#include "retrieval/canonical.hpp"
#include "runtime/disjoint_sets.hpp"

namespace graphkin::retrieval {
namespace {

// The labels of the sources and then of the targets, in classes.
struct LabelClasses {
    LabelClasses(const ged::LabelCosts& costs, double radius)
        : first_target(static_cast<int>(costs.remove.size())),
          of_label(costs.remove.size() + costs.insert.size()),
          is_optional(of_label.size()) {
        const auto is_cheap = [&](double cost) { return !ged::is_beyond(cost, radius); };
        const int labels = static_cast<int>(of_label.size());
        DisjointSets sets(labels);
        if (!costs.table.empty()) {
            for (int source = 0; source < first_target; ++source) {
                for (int target = first_target; target < labels; ++target) {
                    if (is_cheap(costs.substitute(source, target - first_target)))
                        sets.merge(source, target);
                }
            }
        } else if (is_cheap(costs.mismatch)) {
            for (int label = 1; label < labels; ++label) sets.merge(0, label);
        } else {
            for (int source = 0; source < first_target; ++source) {
                if (costs.equal[source] != ged::kNone)
                    sets.merge(source, first_target + costs.equal[source]);
            }
        }
        for (int label = 0; label < labels; ++label) {
            of_label[label] = static_cast<int32_t>(sets.find(label));
            if (is_cheap(label < first_target ? costs.remove[label]
                                              : costs.insert[label - first_target]))
                is_optional[of_label[label]] = 1;
        }
    }

    int first_target;
    std::vector<int32_t> of_label;
    std::vector<uint8_t> is_optional;  // By class: some member is cheap to delete or insert.
};

// What no cheap edit can change of a graph. A view lasts until the next is made.
class Remainder {
  public:
    Remainder(const ged::CostModel& costs, double radius)
        : nodes_(costs.nodes, radius), edges_(costs.edges, radius) {}

    GraphView of(const GraphView& graph, bool is_target) {
        const int32_t* node_class = nodes_.of_label.data() + (is_target ? nodes_.first_target : 0);
        const int32_t* edge_class = edges_.of_label.data() + (is_target ? edges_.first_target : 0);
        for (auto* column : {&node_labels_, &sources_, &targets_, &edge_labels_}) column->clear();
        numbers_.assign(graph.node_count(), ged::kNone);
        const auto keep = [&](int node) {
            if (numbers_[node] == ged::kNone) {
                numbers_[node] = static_cast<int32_t>(node_labels_.size());
                node_labels_.push_back(node_class[graph.node_labels[node]]);
            }
            return numbers_[node];
        };
        for (int node = 0; node < graph.node_count(); ++node) {
            if (nodes_.is_optional[node_class[graph.node_labels[node]]] == 0) keep(node);
        }
        // An edge that must stay keeps its ends.
        for (int edge = 0; edge < graph.edge_count(); ++edge) {
            const int32_t label = edge_class[graph.edge_labels[edge]];
            if (edges_.is_optional[label] != 0) continue;
            sources_.push_back(keep(graph.sources[edge]));
            targets_.push_back(keep(graph.targets[edge]));
            edge_labels_.push_back(label);
        }
        return {node_labels_, sources_, targets_, edge_labels_};
    }

  private:
    LabelClasses nodes_;
    LabelClasses edges_;
    std::vector<int32_t> numbers_;  // By node of the graph: its number in the remainder.
    std::vector<int32_t> node_labels_;
    std::vector<int32_t> sources_;
    std::vector<int32_t> targets_;
    std::vector<int32_t> edge_labels_;
};

}  // namespace

std::vector<uint64_t> match_keys(const Comparison& comparison, double radius, Stop& stop) {
    constexpr int kGraphsBetweenStopChecks = 64;
    Remainder remainder(comparison.costs, radius);
    Canonizer canonizer(comparison.directed);
    GraphLoader loader;
    std::vector<uint64_t> keys;
    for (const bool is_target : {false, true}) {
        const PackedGraphs& graphs = is_target ? comparison.targets : comparison.sources;
        for (int64_t index = 0; index < graphs.size(); ++index) {
            if (index % kGraphsBetweenStopChecks == 0 && stop.requested()) return {};
            keys.push_back(
                canonizer.invariant(remainder.of(loader.load(graphs, index), is_target)));
        }
    }
    return keys;
}

}  // namespace graphkin::retrieval

#include "ged/published/astar.hpp"

#include <deque>
#include <limits>
#include <queue>
#include <tuple>
#include <utility>

namespace graphkin::ged::published {
namespace {

// A partial map: its parent's, and an image for one more source node.
struct State {
    uint32_t parent;
    int32_t image;
    int32_t cost;  // g(f).
};

struct OpenState {
    int16_t estimate;  // g(f) + h(f). The graphs' size limit keeps both fields in range.
    int16_t depth;
    uint32_t state;

    // The heap's top is the least estimate; of equals the deepest, then the oldest.
    bool operator<(const OpenState& other) const {
        return std::tie(other.estimate, depth, other.state) <
               std::tie(estimate, other.depth, state);
    }
};

// Lists the ways to extend a map of the first source nodes by the next one.
class Extender {
  public:
    explicit Extender(const GraphPair& pair)
        : pair_(&pair), nodes_(pair.node_labels), edges_(pair.edge_labels) {}

    // Calls visit(image, added cost, estimate of the rest) for each.
    template <typename Visit>
    void for_each(std::span<const int32_t> images, const Visit& visit) {
        const SimpleGraph& target = pair_->target;
        const int u = static_cast<int>(images.size());
        preimages_.assign(target.labels.size(), kNone);
        nodes_ = pair_->node_labels;
        edges_ = pair_->edge_labels;
        for (int earlier = 0; earlier < u; ++earlier) {
            take_source(earlier);
            if (images[earlier] == kNone) continue;
            take_target(images[earlier]);
            preimages_[images[earlier]] = earlier;
        }
        const int back_edges = take_source(u);
        for (int v = 0; v < target.node_count(); ++v) {
            if (preimages_[v] != kNone) continue;
            take_target(v);
            visit(v, back_edges + pairing_cost(u, v), nodes_.value() + edges_.value());
            restore_target(v);
        }
        visit(kNone, back_edges + 1, nodes_.value() + edges_.value());
    }

  private:
    // Algorithm 1, less the cost of deleting all the edges from u to earlier nodes.
    [[nodiscard]] int pairing_cost(int u, int v) const {
        int cost = static_cast<int>(pair_->source.labels[u] != pair_->target.labels[v]);
        for (const Arc& arc : pair_->target.arcs_from(v)) {
            if (preimages_[arc.head] == kNone) continue;
            const int label = pair_->source.edge_label(u, preimages_[arc.head]);
            cost += label == kNone ? 1 : -static_cast<int>(label == arc.label);
        }
        return cost;
    }

    // Removes a node and its edges to earlier nodes from the remaining part; counts those edges.
    int take_source(int u) {
        int count = 0;
        nodes_.remove_source(pair_->source.labels[u]);
        for (const Arc& arc : pair_->source.arcs_from(u)) {
            if (arc.head > u) continue;
            edges_.remove_source(arc.label);
            ++count;
        }
        return count;
    }

    void take_target(int v) {
        nodes_.remove_target(pair_->target.labels[v]);
        for (const Arc& arc : pair_->target.arcs_from(v)) {
            if (preimages_[arc.head] != kNone) edges_.remove_target(arc.label);
        }
    }

    void restore_target(int v) {
        nodes_.add_target(pair_->target.labels[v]);
        for (const Arc& arc : pair_->target.arcs_from(v)) {
            if (preimages_[arc.head] != kNone) edges_.add_target(arc.label);
        }
    }

    const GraphPair* pair_;
    std::vector<int32_t> preimages_;
    LabelDistance nodes_;
    LabelDistance edges_;
};

void complete_greedily(const GraphPair& pair, Extender& extender, std::vector<int32_t>& images) {
    while (images.size() < pair.source.labels.size()) {
        std::pair best(std::numeric_limits<int>::max(), kNone);
        extender.for_each(images, [&](int image, int added, int rest) {
            if (added + rest < best.first) best = {added + rest, image};
        });
        images.push_back(best.second);
    }
}

}  // namespace

Outcome solve_astar(const GraphPair& pair, int threshold, const AstarOptions& options, Stop& stop) {
    if (pair.label_bound() > threshold) return {{}, pair.label_bound(), 0};
    const std::size_t most_states =
        std::min<std::size_t>(options.memory_limit / (sizeof(State) + sizeof(OpenState)),
                              std::numeric_limits<uint32_t>::max());
    // Deques grow in small blocks, where a vector would briefly need three times its size.
    std::deque<State> states{{0, kNone, 0}};
    std::priority_queue<OpenState, std::deque<OpenState>> open;
    open.push({static_cast<int16_t>(pair.label_bound()), 0, 0});
    Extender extender(pair);
    std::vector<int32_t> images;

    while (!open.empty()) {
        const OpenState best = open.top();
        open.pop();
        images.resize(best.depth);
        for (uint32_t at = best.state, node = best.depth; node > 0; at = states[at].parent) {
            images[--node] = states[at].image;
        }
        // With every source node mapped, the estimate is exact: the rest is inserted.
        const bool is_full = states.size() + pair.target.labels.size() + 1 > most_states;
        if (best.depth == pair.source.node_count() || is_full || stop.requested()) {
            complete_greedily(pair, extender, images);
            return {std::move(images), best.estimate, std::ssize(states)};
        }
        const int cost = states[best.state].cost;
        extender.for_each(images, [&](int image, int added, int rest) {
            if (cost + added + rest > threshold) return;
            open.push({static_cast<int16_t>(cost + added + rest),
                       static_cast<int16_t>(best.depth + 1), static_cast<uint32_t>(states.size())});
            states.push_back({best.state, image, cost + added});
        });
    }
    return {{}, threshold + 1, std::ssize(states)};
}

}  // namespace graphkin::ged::published

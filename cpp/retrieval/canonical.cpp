#include "retrieval/canonical.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace graphkin::retrieval {
namespace {

constexpr int kInvariantRounds = 3;
// Nodes and edges visited for one graph, after which ties are broken by position.
constexpr int64_t kMostWork = 4'000'000;

constexpr uint64_t kOutward = 0x9E3779B97F4A7C15;
constexpr uint64_t kInward = 0xC2B2AE3D27D4EB4F;

uint64_t mixed(uint64_t value) {
    value = (value ^ (value >> 31U)) * 0xBF58476D1CE4E5B9;
    return value ^ (value >> 29U);
}

}  // namespace

void ColorRefinement::refine(const ged::GraphView& graph) {
    sums_.assign(colors_.size(), 0);
    const uint64_t backward = directed_ ? kInward : kOutward;
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        const uint64_t label = static_cast<uint64_t>(graph.edge_labels[edge]) + 1;
        sums_[graph.sources[edge]] += mixed(colors_[graph.targets[edge]] + (label * kOutward));
        sums_[graph.targets[edge]] += mixed(colors_[graph.sources[edge]] + (label * backward));
    }
    for (std::size_t node = 0; node < colors_.size(); ++node) {
        colors_[node] = mixed((colors_[node] * kInward) + sums_[node]);
    }
}

int ColorRefinement::sort_nodes() {
    order_.clear();
    for (const uint64_t color : colors_) order_.emplace_back(color, order_.size());
    std::ranges::sort(order_);
    int count = 0;
    for (std::size_t at = 0; at < order_.size(); ++at) {
        count += static_cast<int>(at == 0 || order_[at].first != order_[at - 1].first);
    }
    return count;
}

uint64_t ColorRefinement::invariant(const ged::GraphView& graph) {
    colors_.assign(graph.node_labels.begin(), graph.node_labels.end());
    for (int round = 0; round < kInvariantRounds; ++round) refine(graph);
    return std::accumulate(colors_.begin(), colors_.end(), uint64_t{colors_.size()});
}

void ColorRefinement::canonical_form(const ged::GraphView& graph, std::span<int32_t> ranks,
                                     std::span<int32_t> form) {
    colors_.assign(graph.node_labels.begin(), graph.node_labels.end());
    const int64_t round_work = int64_t{graph.node_count()} + graph.edge_count();
    int color_count = sort_nodes();
    for (int64_t work = 0; color_count < graph.node_count() && work < kMostWork;
         work += round_work) {
        refine(graph);
        const int before = std::exchange(color_count, sort_nodes());
        if (color_count > before) continue;
        // Stable: set one node of the first shared colour apart.
        const auto tied = std::ranges::adjacent_find(
            order_, [](const auto& a, const auto& b) { return a.first == b.first; });
        colors_[tied->second] = mixed(tied->first + kOutward);
        color_count = sort_nodes();
    }

    for (int rank = 0; rank < graph.node_count(); ++rank) {
        ranks[order_[rank].second] = rank;
        form[rank] = graph.node_labels[order_[rank].second];
    }
    std::vector<std::array<int32_t, 3>> edges(graph.edge_labels.size());
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        auto& [source, target, label] = edges[edge];
        source = ranks[graph.sources[edge]];
        target = ranks[graph.targets[edge]];
        label = graph.edge_labels[edge];
        if (!directed_ && source > target) std::swap(source, target);
    }
    std::ranges::sort(edges);
    auto out = form.begin() + graph.node_count();
    for (const auto& edge : edges) out = std::ranges::copy(edge, out).out;
}

}  // namespace graphkin::retrieval

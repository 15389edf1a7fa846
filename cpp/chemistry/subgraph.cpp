#include "chemistry/subgraph.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "chemistry/rings.hpp"
#include "runtime/disjoint_sets.hpp"

namespace graphkin::chemistry {
namespace {

// Sorts the edges of both graphs by their ends in the second graph, and pairs the equal ones.
std::vector<int32_t> paired_edges(const TypedPair& pair, std::span<const int32_t> images) {
    using Place = std::array<int32_t, 3>;
    std::array<std::vector<std::pair<Place, int32_t>>, 2> placed;
    for (const int side : {0, 1}) {
        const TypedGraph& graph = pair.graphs[side];
        for (int edge = 0; edge < graph.edge_count(); ++edge) {
            int32_t from = side == 0 ? images[graph.sources[edge]] : graph.sources[edge];
            int32_t to = side == 0 ? images[graph.targets[edge]] : graph.targets[edge];
            if (from == kNone || to == kNone || graph.types[edge] == kNone) continue;
            if (!pair.directed && to < from) std::swap(from, to);
            placed[side].emplace_back(Place{from, to, graph.types[edge]}, edge);
        }
        std::ranges::sort(placed[side]);
    }
    std::vector<int32_t> edge_images(pair.graphs[0].edge_count(), kNone);
    auto other = placed[1].begin();
    for (const auto& [place, edge] : placed[0]) {
        while (other != placed[1].end() && other->first < place) ++other;
        if (other != placed[1].end() && other->first == place) edge_images[edge] = other++->second;
    }
    return edge_images;
}

// One pass is enough: the edges that go are on no cycle, so they break none.
void drop_partial_rings(const TypedGraph& graph, std::vector<int32_t>& edge_images) {
    // An edge that is not common is made a loop, which is no part of any ring.
    std::vector<int32_t> targets = graph.targets;
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        if (edge_images[edge] == kNone) targets[edge] = graph.sources[edge];
    }
    const std::vector<uint8_t> in_common_ring =
        ring_edges({graph.node_labels, graph.sources, targets, graph.edge_labels});
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        if (graph.in_ring[edge] != in_common_ring[edge]) edge_images[edge] = kNone;
    }
}

// By node: the number of its piece, from the largest to the smallest, or kNone.
std::vector<int32_t> pieces_of(const TypedGraph& graph, std::span<const int32_t> edge_images) {
    DisjointSets sets(graph.node_count());
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        if (edge_images[edge] != kNone) sets.merge(graph.sources[edge], graph.targets[edge]);
    }
    std::vector<int> sizes(graph.node_count());  // In edges, at the roots.
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        if (edge_images[edge] != kNone) ++sizes[sets.find(graph.sources[edge])];
    }

    std::vector<int32_t> roots;
    for (int node = 0; node < graph.node_count(); ++node) {
        if (sizes[node] > 0) roots.push_back(node);
    }
    std::ranges::stable_sort(roots, [&](int a, int b) { return sizes[a] > sizes[b]; });
    std::vector<int32_t> pieces(graph.node_count(), kNone);
    for (int piece = 0; const int root : roots) pieces[root] = piece++;
    for (int node = 0; node < graph.node_count(); ++node) pieces[node] = pieces[sets.find(node)];
    return pieces;
}

}  // namespace

Subgraph subgraph_of(const TypedPair& pair, std::span<const int32_t> images) {
    const TypedGraph& graph = pair.graphs[0];
    Subgraph common;
    common.edge_images = paired_edges(pair, images);
    if (pair.rules.whole_rings) drop_partial_rings(graph, common.edge_images);
    common.pieces = pieces_of(graph, common.edge_images);
    for (int node = 0; node < graph.node_count(); ++node) {
        int32_t& piece = common.pieces[node];
        if (pair.rules.connected && piece > 0) piece = kNone;
        common.images.push_back(piece == kNone ? kNone : images[node]);
        common.piece_count = std::max(common.piece_count, piece + 1);
    }
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        if (common.pieces[graph.sources[edge]] == kNone) common.edge_images[edge] = kNone;
        if (common.edge_images[edge] != kNone) ++common.edge_count;
    }
    return common;
}

}  // namespace graphkin::chemistry

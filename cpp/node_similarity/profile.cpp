#include "node_similarity/profile.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <map>
#include <numeric>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace graphkin::node_similarity {
namespace {

// Only long chains and grids refine for longer, and merging gains little on them.
constexpr int kMostRefinements = 256;

struct Arc {
    Kind kind;
    int neighbour = 0;

    auto operator<=>(const Arc&) const = default;
};

class Adjacency {
  public:
    explicit Adjacency(const GraphView& graph) : starts_(graph.colours.size() + 1) {
        for_each_arc(graph, [&](int node, const Arc&) { ++starts_[node]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        arcs_.resize(starts_.back());
        for_each_arc(graph, [&](int node, const Arc& arc) { arcs_[--starts_[node]] = arc; });
    }

    [[nodiscard]] std::span<const Arc> of(std::size_t node) const {
        return std::span(arcs_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
    }

  private:
    template <typename Visit>
    static void for_each_arc(const GraphView& graph, const Visit& visit) {
        for (std::size_t edge = 0; edge < graph.sources.size(); ++edge) {
            const int source = graph.sources[edge];
            const int target = graph.targets[edge];
            const int label = graph.edge_labels[edge];
            visit(source, Arc{{0, label, graph.colours[target]}, target});
            if (graph.directed || source != target) {
                visit(target, Arc{{graph.directed ? 1 : 0, label, graph.colours[source]}, source});
            }
        }
    }

    std::vector<std::size_t> starts_;
    std::vector<Arc> arcs_;
};

void check(const GraphView& graph) {
    const auto is_node = [&](int node) {
        return node >= 0 && std::cmp_less(node, graph.colours.size());
    };
    if (graph.targets.size() != graph.sources.size() ||
        graph.edge_labels.size() != graph.sources.size() ||
        !std::ranges::all_of(graph.sources, is_node) ||
        !std::ranges::all_of(graph.targets, is_node)) {
        throw std::invalid_argument("the edges do not fit the nodes");
    }
}

// One step of the SplitMix64 generator.
std::uint64_t mix(std::uint64_t value) {
    value += 0x9e3779b97f4a7c15U;
    value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31U);
}

std::size_t count_distinct(std::vector<std::uint64_t> values) {
    std::ranges::sort(values);
    return std::unique(values.begin(), values.end()) - values.begin();
}

struct Refinement {
    std::vector<std::uint64_t> hashes;  // By node. They do not depend on the order of the nodes.
    bool finished = true;               // Whether nodes of equal hash may be merged.
};

// A score after r rounds depends only on the two nodes' colours after r refinements.
Refinement refine(const GraphView& graph, const Adjacency& adjacency, int rounds, Stop& stop) {
    std::vector<std::uint64_t> hashes(graph.colours.size());
    std::vector<std::uint64_t> next(hashes.size());
    std::ranges::transform(graph.colours, hashes.begin(), mix);
    std::size_t distinct = 0;
    for (int round = 1; round <= rounds; ++round) {
        if (round > kMostRefinements || stop.requested()) return {std::move(hashes), false};
        for (std::size_t node = 0; node < hashes.size(); ++node) {
            std::uint64_t sum = mix(hashes[node]);
            for (const auto& [kind, neighbour] : adjacency.of(node)) {
                const std::uint64_t edge = 1 + kind.direction + std::uint64_t{2} * kind.edge_label;
                sum += mix(hashes[neighbour] + edge);
            }
            next[node] = mix(sum);
        }
        hashes.swap(next);
        // Counting costs more than refining, so it is done only at the powers of two.
        if (std::popcount(static_cast<unsigned>(round)) > 1) continue;
        const std::size_t before = std::exchange(distinct, count_distinct(hashes));
        if (distinct == before || distinct == hashes.size()) break;
    }
    return {std::move(hashes), true};
}

using Degrees = std::array<int, 2>;

Degrees degrees_of(std::span<const Arc> arcs) {
    Degrees degrees{};
    for (const Arc& arc : arcs) ++degrees[arc.kind.direction];
    return degrees;
}

// A block costs what its largest degrees cost, so like degrees must be adjacent. The in-degree
// rises and falls by turns, which keeps it alike where a block spans two out-degrees.
std::pair<int, int> place_of(const Degrees& degrees) {
    const int out = std::min(degrees[0], kFew + 1);
    const int in = std::min(degrees[1], kFew + 1);
    return {out, out % 2 == 0 ? in : -in};
}

void fill_slots(Run& run) {
    const int count = static_cast<int>(run.classes.size());
    run.by_slot.resize(static_cast<std::size_t>(run.degree) * padded(count));
    for (int index = 0; index < count; ++index) {
        for (int slot = 0; slot < run.degree; ++slot) {
            run.by_slot[slot * padded(count) + index] = run.by_class[index * run.degree + slot];
        }
    }
}

// Builds a colour's blocks and runs from one node of each class.
void lay_out(Colour& colour, std::span<const int> members, const Adjacency& adjacency,
             std::span<const int> class_of) {
    std::map<std::pair<Kind, int>, Run> runs;
    std::vector<Arc> arcs;
    for (int first = 0; first < colour.class_count(); first += kLanes) {
        Block block{first, std::min(kLanes, colour.class_count() - first), {}};
        std::map<Kind, Fan> fans;
        for (int lane = 0; lane < block.count; ++lane) {
            arcs.clear();
            for (const Arc& arc : adjacency.of(members[first + lane])) {
                arcs.push_back({arc.kind, class_of[arc.neighbour]});
            }
            std::ranges::sort(arcs);
            for (auto arc = arcs.begin(); arc != arcs.end();) {
                const Kind kind = arc->kind;
                const auto end = std::ranges::upper_bound(arc, arcs.end(), kind, {}, &Arc::kind);
                const auto degree = static_cast<int>(end - arc);
                Fan& fan = fans[kind];
                Run& run = runs[{kind, degree}];
                fan.starts[lane + 1] = degree;
                run.classes.push_back(first + lane);
                for (; arc != end; ++arc) {
                    fan.neighbours.push_back(arc->neighbour);
                    run.by_class.push_back(arc->neighbour);
                }
            }
        }
        for (auto& [kind, fan] : fans) {
            fan.kind = kind;
            std::partial_sum(fan.starts.begin(), fan.starts.end(), fan.starts.begin());
            block.fans.push_back(std::move(fan));
        }
        colour.blocks.push_back(std::move(block));
    }
    for (auto& [key, run] : runs) {
        const auto& [kind, degree] = key;
        run.degree = degree;
        if (degree <= kFew) fill_slots(run);
        if (colour.kinds.empty() || colour.kinds.back().kind != kind) {
            colour.kinds.push_back({kind, {}});
        }
        colour.kinds.back().runs.push_back(std::move(run));
    }
}

}  // namespace

Profile make_profile(const GraphView& graph, int rounds, bool merge, Stop& stop) {
    check(graph);
    const Adjacency adjacency(graph);
    const Refinement refinement = refine(graph, adjacency, rounds, stop);
    merge = merge && refinement.finished;

    Profile profile;
    profile.directions = graph.directed ? 2 : 1;
    profile.colour_of.resize(graph.colours.size());
    profile.class_of.resize(graph.colours.size());

    using Identity = std::tuple<int, std::pair<int, int>, Degrees, std::uint64_t>;
    std::vector<std::pair<Identity, int>> order;
    order.reserve(graph.colours.size());
    for (int node = 0; node < profile.node_count(); ++node) {
        const Degrees degrees = degrees_of(adjacency.of(node));
        const std::uint64_t hash = refinement.hashes[node];
        order.emplace_back(Identity{graph.colours[node], place_of(degrees), degrees, hash}, node);
        profile.fingerprint += hash;
    }
    std::ranges::sort(order);

    std::vector<std::vector<int>> members;
    const Identity* previous = nullptr;
    for (const auto& [identity, node] : order) {
        if (profile.colours.empty() || profile.colours.back().label != graph.colours[node]) {
            profile.colours.emplace_back().label = graph.colours[node];
            members.emplace_back();
        }
        Colour& colour = profile.colours.back();
        if (!merge || previous == nullptr || identity != *previous) {
            const auto& degrees = std::get<Degrees>(identity);
            colour.sizes.push_back(0);
            colour.degrees[0].push_back(degrees[0]);
            colour.degrees[1].push_back(degrees[1]);
            members.back().push_back(node);
            ++profile.class_count;
        }
        ++colour.sizes.back();
        profile.colour_of[node] = static_cast<int>(profile.colours.size()) - 1;
        profile.class_of[node] = colour.class_count() - 1;
        previous = &identity;
    }
    for (std::size_t index = 0; index < members.size(); ++index) {
        lay_out(profile.colours[index], members[index], adjacency, profile.class_of);
    }
    return profile;
}

}  // namespace graphkin::node_similarity

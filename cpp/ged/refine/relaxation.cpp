#include "ged/refine/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "ged/refine/rounding.hpp"

namespace graphkin::ged::refine {
namespace {

constexpr double kNegligible = 12;  // Temperatures below the largest term of a sum.
constexpr int kQuenchingSweeps = 2;

int node_of(NodePair pair, int side) { return side == 0 ? pair.source : pair.target; }

// The temperature times the log of the sum of exp(value / temperature), over `first` and the
// listed values. At temperature 0 it is their maximum.
double soft_maximum(double first, std::span<const uint32_t> listed,
                    const std::vector<double>& values, double temperature) {
    double largest = first;
    for (const uint32_t index : listed) largest = std::max(largest, values[index]);
    if (temperature == 0 || listed.empty()) return largest;
    const double least = largest - (kNegligible * temperature);
    const double scale = 1 / temperature;
    float sum = 0;
    const auto add = [&](double value) {
        if (value < least) return;
        sum += value == largest ? 1 : std::exp(static_cast<float>((value - largest) * scale));
    };
    add(first);
    for (const uint32_t index : listed) add(values[index]);
    return sum == 1 ? largest : largest + (temperature * std::log(sum));
}

}  // namespace

Relaxation::Relaxation(const Model& model, Shortlist shortlist, std::size_t most_links, Stop& stop)
    : model_(model), shortlist_(std::move(shortlist)) {
    for (const int side : {0, 1}) lay_out_slots(side);
    using FourSlots = BySide<std::array<uint32_t, 2>>;
    // Counted two places ahead, so that filling moves each start to where it belongs.
    std::size_t links = 0;
    const auto count = [&](const FourSlots& places, double /*profit*/) {
        for (const int side : {0, 1}) {
            for (const uint32_t slot : places[side]) ++slots_[side].first_link[slot + 2];
        }
        return ++links <= most_links;
    };
    if (!visit_links(stop, count)) return;
    for (Slots& slots : slots_) {
        std::partial_sum(slots.first_link.begin(), slots.first_link.end(),
                         slots.first_link.begin());
        slots.links.resize(2 * links);
    }
    link_profit_.reserve(links);
    const auto fill = [&](const FourSlots& places, double profit) {
        for (const int side : {0, 1}) {
            Slots& slots = slots_[side];
            for (const uint32_t slot : places[side]) {
                slots.links[slots.first_link[slot + 1]++] = link_profit_.size();
            }
        }
        link_profit_.push_back(profit);
        return true;
    };
    if (!visit_links(stop, fill)) return;
    dual_.link_excess = link_profit_;
    for (const auto [u, v] : shortlist_.pairs) dual_.pair_excess.push_back(model.node_profit(u, v));
    is_built_ = true;
}

void Relaxation::lay_out_slots(int side) {
    const Side& graph = model_.graph(side);
    const std::vector<NodePair>& pairs = shortlist_.pairs;
    Slots& slots = slots_[side];
    slots.first_pair.resize(graph.node_count() + 2);
    for (const NodePair pair : pairs) ++slots.first_pair[node_of(pair, side) + 2];
    std::partial_sum(slots.first_pair.begin(), slots.first_pair.end(), slots.first_pair.begin());
    slots.pairs.resize(pairs.size());
    for (uint32_t index = 0; index < pairs.size(); ++index) {
        slots.pairs[slots.first_pair[node_of(pairs[index], side) + 1]++] = index;
    }
    slots.first_slot.resize(pairs.size());
    uint32_t count = 0;
    for (const uint32_t index : slots.pairs) {
        slots.first_slot[index] = count;
        count += graph.degree(node_of(pairs[index], side));
    }
    slots.first_link.resize(count + 2);
    dual_.rent[side].resize(count);
    dual_.of_node[side].resize(graph.node_count());
}

// Calls visit(slots, profit) for each link, until it returns false or a stop comes.
template <typename Visit>
bool Relaxation::visit_links(Stop& stop, const Visit& visit) const {
    const Side& source = model_.source;
    const Side& target = model_.target;
    const auto slot = [&](int side, uint32_t pair, int arc) -> uint32_t {
        const int node = node_of(shortlist_.pairs[pair], side);
        return slots_[side].first_slot[pair] + (arc - model_.graph(side).first_arc[node]);
    };
    std::vector<int> pair_with(target.node_count(), kNone);  // The pairs of `u`, by target.
    for (int u = 0; u < source.node_count(); ++u) {
        const std::span<const uint32_t> own_pairs = slots_[0].pairs_of(u);
        for (const uint32_t own : own_pairs) pair_with[shortlist_.pairs[own].target] = own;
        for (int arc = source.first_arc[u]; arc < source.first_arc[u + 1]; ++arc) {
            if (source.head[arc] > u) break;
            if (stop.requested()) return false;
            const int back = source.reverse[arc];
            for (const uint32_t other : slots_[0].pairs_of(source.head[arc])) {
                const int y = shortlist_.pairs[other].target;
                for (int image = target.first_arc[y]; image < target.first_arc[y + 1]; ++image) {
                    const int own = pair_with[target.head[image]];
                    if (own == kNone) continue;
                    const double profit = model_.kind_profit(source.kind[back], target.kind[image]);
                    if (profit == 0) continue;
                    const std::array in_source{slot(0, own, arc), slot(0, other, back)};
                    const std::array in_target{slot(1, own, target.reverse[image]),
                                               slot(1, other, image)};
                    if (!visit({in_source, in_target}, profit)) return false;
                }
            }
        }
        for (const uint32_t own : own_pairs) pair_with[shortlist_.pairs[own].target] = kNone;
    }
    return true;
}

// The best dual of one node together with the rents of its slots, in closed form: each pair ends
// up with the same weight as each of its slots, and the pairs' weights add up to 1.
void Relaxation::balance_node(Dual& dual, int side, int node, double temperature) {
    const Slots& slots = slots_[side];
    const std::span<const uint32_t> pairs = slots.pairs_of(node);
    const int degree = model_.graph(side).degree(node);
    std::vector<double>& rent = dual.rent[side];
    slot_levels_.clear();
    for (const uint32_t pair : pairs) {
        const uint32_t first = slots.first_slot[pair];
        for (uint32_t slot = first; slot < first + degree; ++slot) {
            slot_levels_.push_back(
                soft_maximum(-rent[slot], slots.links_in(slot), dual.link_excess, temperature));
            dual.pair_excess[pair] += slot_levels_.back();
        }
    }
    double& own = dual.of_node[side][node];
    const double unpaired = model_.graph(side).is_fixed[node] != 0 ? -kInfinity : -own;
    const double rise = soft_maximum(unpaired, pairs, dual.pair_excess, temperature * (degree + 1));
    own += rise;
    auto level = slot_levels_.begin();
    for (const uint32_t pair : pairs) {
        const double excess = (dual.pair_excess[pair] - rise) / (degree + 1);
        dual.pair_excess[pair] = excess;
        const uint32_t first = slots.first_slot[pair];
        for (uint32_t slot = first; slot < first + degree; ++slot) {
            const double change = *level++ - excess;
            rent[slot] += change;
            for (const uint32_t link : slots.links_in(slot)) dual.link_excess[link] -= change;
        }
    }
}

bool Relaxation::sweep(Dual& dual, double temperature, Stop& stop) {
    for (const int side : {0, 1}) {
        for (int node = 0; node < model_.graph(side).node_count(); ++node) {
            if (node % 8 == 0 && stop.requested()) return false;
            balance_node(dual, side, node, temperature);
        }
    }
    return true;
}

// Trusts only the rents and the target's duals, and raises whatever falls short: rounding has
// made the running excesses drift.
double Relaxation::proved_bound(Dual& dual, Stop& stop) const {
    dual.link_excess = link_profit_;
    for (const int side : {0, 1}) {
        for (std::size_t slot = 0; slot < dual.rent[side].size(); ++slot) {
            double& rent = dual.rent[side][slot];
            rent = std::max(rent, 0.0);
            for (const uint32_t link : slots_[side].links_in(slot)) dual.link_excess[link] -= rent;
        }
    }
    BoundSum sum;
    sum.add_prices(model_, true, true);
    for (int v = 0; v < model_.target.node_count(); ++v) {
        double& own = dual.of_node[1][v];
        own = model_.target.is_fixed[v] != 0 ? 0 : std::max(own, 0.0);
        sum.add(-own, own, model_.target.degree(v));
    }
    for (int u = 0; u < model_.source.node_count(); ++u) {
        if (u % 8 == 0 && stop.requested()) return 0;
        double needed = model_.source.is_fixed[u] != 0 ? -kInfinity : 0;
        for (const uint32_t pair : slots_[0].pairs_of(u)) {
            const int v = shortlist_.pairs[pair].target;
            double rents = 0;
            for (const int side : {0, 1}) {
                const uint32_t first = slots_[side].first_slot[pair];
                const int degree = model_.graph(side).degree(side == 0 ? u : v);
                for (uint32_t slot = first; slot < first + degree; ++slot) {
                    rents += dual.rent[side][slot];
                    // A link has two slots in the source, which share what it lacks.
                    if (side == 1) continue;
                    rents += soft_maximum(0, slots_[0].links_in(slot), dual.link_excess, 0) / 2;
                }
            }
            const int terms = (2 * model_.source.degree(u)) + model_.target.degree(v);
            rents *= 1 + ((terms + 4) * std::numeric_limits<double>::epsilon());
            needed = std::max(needed, model_.node_profit(u, v) + rents - dual.of_node[1][v]);
        }
        sum.add(-needed);
    }
    return std::min(sum.at_least(), shortlist_.cost_outside);
}

double Relaxation::ascend(double heat, int sweeps, Stop& stop) {
    if (!is_built_) return 0;
    temperature_ = heat * model_.unit;
    for (int done = 0; done < sweeps; ++done) {
        if (!sweep(dual_, temperature_, stop)) return 0;
    }
    // Smoothing costs some of the bound, and a copy wins most of that back at temperature 0.
    Dual quenched = dual_;
    for (int done = 0; done < kQuenchingSweeps; ++done) {
        if (!sweep(quenched, 0, stop)) return 0;
    }
    return proved_bound(quenched, stop);
}

Images Relaxation::confident_pairs() const {
    Images images = model_.fixed_images();
    std::vector<char> is_taken = model_.target.is_fixed;
    for (std::size_t pair = 0; pair < dual_.pair_excess.size(); ++pair) {
        const auto [u, v] = shortlist_.pairs[pair];
        if (images[u] == kNone && is_taken[v] == 0 &&
            dual_.pair_excess[pair] > temperature_ * std::log(0.5)) {
            images[u] = v;
            is_taken[v] = 1;
        }
    }
    return images;
}

}  // namespace graphkin::ged::refine

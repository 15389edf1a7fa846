#include "ged/refine/star_bound.hpp"

#include <algorithm>
#include <cmath>

namespace graphkin::ged::refine {
namespace {

using Class = StarClasses::Class;
using Duals = BySide<std::vector<double>>;

// Calls visit(source class, target class, reduced cost) for all allowed pairs. False if stopped.
template <typename Visit>
bool visit_pairs(StarClasses& classes, const Duals& duals, Stop& stop, const Visit& visit) {
    std::vector<double> profits(duals[1].size());
    for (int row = 0; row < static_cast<int>(duals[0].size()); ++row) {
        if (stop.requested()) return false;
        classes.write_profits(0, row, profits);
        for (std::size_t column = 0; column < profits.size(); ++column) {
            if (profits[column] == -kInfinity) continue;
            const double reduced = duals[0][row] + duals[1][column] - profits[column];
            visit(classes.of(0)[row], classes.of(1)[column], std::max(reduced, 0.0));
        }
    }
    return true;
}

std::vector<double> mean(std::vector<double> first, const std::vector<double>& second) {
    for (std::size_t at = 0; at < first.size(); ++at) first[at] = (first[at] + second[at]) / 2;
    return first;
}

}  // namespace

StarBound star_bound(const Model& model, Aspect aspect, double budget, Stop& stop) {
    if (stop.requested()) return {.images = model.fixed_images()};
    StarClasses classes(model, aspect, /*settle_equals=*/true);
    StarBound result{.images = classes.settled()};
    const Transport transport = classes.assign(0, budget, stop);
    if (!transport.has_duals) return result;
    result.bound = std::max(classes.bound(transport.row_dual, transport.column_dual), 0.0);
    result.is_final = transport.is_optimal;
    std::vector<Class> sources = classes.of(0);
    for (std::size_t column = 0; column < transport.shipments.size(); ++column) {
        auto target = classes.of(1)[column].begin();
        for (const auto& [row, amount] : transport.shipments[column]) {
            for (const auto& source : sources[row].first(amount)) {
                result.images[source.node] = (target++)->node;
            }
            sources[row] = sources[row].subspan(amount);
        }
    }
    return result;
}

Shortlist shortlist_pairs(const Model& model, double cost, double size, double budget, Stop& stop) {
    StarClasses classes(model, Aspect::both, /*settle_equals=*/false);
    // Either side's duals leave it all the surplus, and so many ties. Their mean leaves few.
    const Transport forth = classes.assign(0, budget, stop);
    if (!forth.is_optimal) return {};
    const Transport back = classes.assign(1, budget, stop);
    if (!back.is_optimal) return {};
    const Duals duals{mean(forth.row_dual, back.column_dual),
                      mean(forth.column_dual, back.row_dual)};
    const double bound = classes.bound(duals[0], duals[1]);

    // The last bin takes the reduced costs that are too high for `cost`.
    constexpr int kBins = 4096;
    const double width = (cost - bound) * (1 + 1e-9) / kBins;
    if (!(width > 0)) return {};
    const auto bin_of = [&](double reduced) {
        return static_cast<int>(std::min<double>(reduced / width, kBins));
    };
    std::vector<double> size_of_bin(kBins + 1);
    const auto measure = [&](Class sources, Class targets, double reduced) {
        size_of_bin[bin_of(reduced)] +=
            static_cast<double>(sources.size()) * static_cast<double>(targets.size()) *
            (model.source.degree(sources[0].node) + model.target.degree(targets[0].node) + 2);
    };
    if (!visit_pairs(classes, duals, stop, measure)) return {};
    int bins = 0;
    while (bins < kBins && size_of_bin[bins] <= size) size -= size_of_bin[bins++];

    Shortlist result{.pairs = {}, .cost_outside = kInfinity};
    const auto list = [&](Class sources, Class targets, double reduced) {
        if (bin_of(reduced) >= bins) {
            result.cost_outside = std::min(result.cost_outside, bound + (reduced * (1 - 1e-14)));
            return;
        }
        for (const auto& source : sources) {
            for (const auto& target : targets) result.pairs.push_back({source.node, target.node});
        }
    };
    if (!visit_pairs(classes, duals, stop, list)) return {};
    for (int u = 0; u < model.source.node_count(); ++u) {
        if (classes.settled()[u] != kNone) result.pairs.push_back({u, classes.settled()[u]});
    }
    std::ranges::stable_sort(result.pairs, {}, &NodePair::source);
    return result;
}

}  // namespace graphkin::ged::refine

#include "ged/uniform_costs.hpp"

#include <limits>

namespace graphkin::ged {
namespace {

double least(std::span<const double> costs) {
    return costs.empty() ? 0 : *std::ranges::min_element(costs);
}

template <typename Visit>
void for_each_table_entry(const LabelCosts& costs, const Visit& visit) {
    if (costs.table.empty()) return;
    for (int source = 0; source < static_cast<int>(costs.remove.size()); ++source) {
        for (int target = 0; target < static_cast<int>(costs.insert.size()); ++target) {
            visit(costs.equal[source] == target, costs.substitute(source, target));
        }
    }
}

UniformLabelCosts floor_of(const LabelCosts& costs) {
    UniformLabelCosts floor{least(costs.remove), least(costs.insert), 0};
    floor.mismatch = floor.remove + floor.insert;
    if (costs.table.empty()) floor.mismatch = std::min(floor.mismatch, costs.mismatch);
    for_each_table_entry(costs, [&](bool equal, double cost) {
        if (!equal) floor.mismatch = std::min(floor.mismatch, cost);
    });
    return floor;
}

// A dear edge substitution is simply replaced by a deletion and an insertion. A dear node
// substitution is not, since deleting the node would lose its edges; so `ceiling` is for edges.
bool matches(const LabelCosts& costs, const UniformLabelCosts& floor, double ceiling) {
    const auto is_mismatch = [&](double cost) { return std::min(cost, ceiling) == floor.mismatch; };
    bool same = std::ranges::all_of(costs.remove, [&](double c) { return c == floor.remove; }) &&
                std::ranges::all_of(costs.insert, [&](double c) { return c == floor.insert; });
    if (costs.table.empty()) return same && is_mismatch(costs.mismatch);
    for_each_table_entry(costs, [&](bool equal, double cost) {
        same = same && (equal ? cost == 0 : is_mismatch(cost));
    });
    return same;
}

}  // namespace

UniformCosts::UniformCosts(const CostModel& costs)
    : nodes(floor_of(costs.nodes)),
      edges(floor_of(costs.edges)),
      exact(matches(costs.nodes, nodes, std::numeric_limits<double>::infinity()) &&
            matches(costs.edges, edges, edges.remove + edges.insert)) {}

}  // namespace graphkin::ged

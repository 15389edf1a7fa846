#include "ged/refine/star_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "ged/refine/stars.hpp"
#include "ged/refine/transport.hpp"

namespace graphkin::ged::refine {
namespace {

struct Member {
    int32_t label;  // Under uniform costs a target label, or kNone if no target node can match it.
    int32_t loop;
    int32_t star;
    int32_t node;

    [[nodiscard]] auto key() const { return std::tie(star, label, loop); }
};
using Members = std::vector<Member>;
using Class = std::span<const Member>;

void sort_members(Members& members) {
    std::ranges::sort(members, {},
                      [](const Member& m) { return std::tie(m.star, m.label, m.loop, m.node); });
}

// Compensated (Kahan), so that the error does not grow with the number of terms.
class Sum {
  public:
    void add(double term) {
        const double corrected = term - lost_;
        const double total = total_ + corrected;
        lost_ = (total - total_) - corrected;
        total_ = total;
    }
    [[nodiscard]] double value() const { return total_; }

  private:
    double total_ = 0;
    double lost_ = 0;
};

class StarAssignment {
  public:
    StarAssignment(const Model& model, Aspect aspect)
        : model_(model),
          stars_(model),
          has_labels_(aspect != Aspect::edges),
          has_edges_(aspect != Aspect::labels),
          uniform_labels_(!has_labels_ || is_uniform(model.problem.costs.nodes)),
          images_(model.fixed_images()),
          sources_(free_members(model.source, stars_.of_source)),
          targets_(free_members(model.target, stars_.of_target)) {
        if (uniform_labels_ && is_uniform(model.problem.costs.edges)) pair_equals();
        if (uniform_labels_ && has_labels_) pool_unmatched_labels();
    }

    StarBound solve(double budget, Stop& stop) {
        // The heaviest rows go first, and take the lightest column that serves them as well.
        std::vector<Class> rows = classes_by_weight(model_.source, sources_);
        std::ranges::reverse(rows);
        const std::vector<Class> columns = classes_by_weight(model_.target, targets_);
        if (static_cast<double>(rows.size()) * static_cast<double>(columns.size()) > budget / 2) {
            return {.images = std::move(images_)};
        }
        for (const Class column : columns) column_heads_.push_back(column[0]);
        const auto row_profits = [&](int row, std::span<double> profits) {
            return write_profits(rows[row][0], profits);
        };
        const Transport transport =
            solve_transport(sizes(rows), sizes(columns), row_profits, budget, stop);
        if (!transport.has_duals) return {.images = std::move(images_)};

        Sum price;
        Sum profit;
        add_settled(price, profit);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            profit.add(static_cast<double>(rows[row].size()) * transport.row_dual[row]);
        }
        for (std::size_t column = 0; column < columns.size(); ++column) {
            Class waiting = columns[column];
            profit.add(static_cast<double>(waiting.size()) * transport.column_dual[column]);
            for (const auto& [row, amount] : transport.shipments[column]) {
                for (int at = 0; at < amount; ++at) images_[rows[row][at].node] = waiting[at].node;
                rows[row] = rows[row].subspan(amount);
                waiting = waiting.subspan(amount);
            }
        }
        const double bound =
            price.value() - profit.value() - rounding_margin(model_, profit.value());
        return {std::max(bound, 0.0), std::move(images_), transport.is_optimal};
    }

  private:
    [[nodiscard]] Members free_members(const Side& side, const std::vector<int32_t>& stars) const {
        const bool is_source = &side == &model_.source;
        Members members;
        for (int node = 0; node < side.node_count(); ++node) {
            if (side.is_fixed[node] != 0) continue;
            Member member{0, 0, has_edges_ ? stars[node] : 0, node};
            if (has_labels_) {
                const int label = side.label[node];
                member.label =
                    is_source && uniform_labels_ ? model_.problem.costs.nodes.equal[label] : label;
                member.loop = side.loop_kind[node];
            }
            members.push_back(member);
        }
        sort_members(members);
        return members;
    }

    // Uniform costs obey the triangle inequality, so some best assignment pairs equal nodes.
    void pair_equals() {
        Members sources;
        Members targets;
        auto next = targets_.begin();
        for (const Member& member : sources_) {
            while (next != targets_.end() && next->key() < member.key()) targets.push_back(*next++);
            // The two graphs number their loops apart.
            if (next != targets_.end() && next->key() == member.key() && member.loop == 0) {
                images_[member.node] = (next++)->node;
            } else {
                sources.push_back(member);
            }
        }
        targets.insert(targets.end(), next, targets_.end());
        sources_ = std::move(sources);
        targets_ = std::move(targets);
    }

    // Labels that the other side lacks all cost the same.
    void pool_unmatched_labels() {
        std::vector<unsigned> sides_with(model_.problem.costs.nodes.insert.size() + 1);
        for (const Member& member : sources_) sides_with[member.label + 1] |= 1U;
        for (const Member& member : targets_) sides_with[member.label + 1] |= 2U;
        for (Members* members : {&sources_, &targets_}) {
            for (Member& member : *members) {
                if (sides_with[member.label + 1] != 3) member.label = kNone;
            }
            sort_members(*members);
        }
    }

    [[nodiscard]] std::vector<Class> classes_by_weight(const Side& side, Class members) const {
        std::vector<Class> classes;
        for (std::size_t begin = 0, end = 0; begin < members.size(); begin = end) {
            while (end < members.size() && members[end].key() == members[begin].key()) ++end;
            classes.push_back(members.subspan(begin, end - begin));
        }
        if (has_edges_) {
            std::ranges::stable_sort(classes, {},
                                     [&](Class of) { return side.arcs_price[of[0].node]; });
        }
        return classes;
    }

    [[nodiscard]] static std::vector<int> sizes(const std::vector<Class>& classes) {
        std::vector<int> result;
        result.reserve(classes.size());
        for (const Class members : classes) result.push_back(static_cast<int>(members.size()));
        return result;
    }

    std::size_t write_profits(const Member& row, std::span<double> profits) {
        const std::size_t work_before = stars_.work();
        int star = kNone;
        double star_profit = 0;
        for (std::size_t index = 0; index < profits.size(); ++index) {
            const Member& column = column_heads_[index];
            if (has_edges_ && column.star != star) {
                star = column.star;
                star_profit = stars_.profit(row.star, star) / 2;
            }
            profits[index] = star_profit;
            if (has_labels_) profits[index] += model_.node_profit(row.node, column.node);
        }
        return profits.size() + stars_.work() - work_before;
    }

    // The price of all nodes, and the profit of the pairs that needed no assignment.
    void add_settled(Sum& price, Sum& profit) {
        for (const Side* side : {&model_.source, &model_.target}) {
            for (int node = 0; node < side->node_count(); ++node) {
                if (has_labels_) price.add(side->node_price[node]);
                if (has_edges_) price.add(side->arcs_price[node] / 2);
            }
        }
        for (int u = 0; u < model_.source.node_count(); ++u) {
            const int v = images_[u];
            if (v == kNone) continue;
            // A fixed pair may lose any amount, which the margin would not cover.
            if (has_labels_) {
                const double earned = model_.node_profit(u, v);
                earned < 0 ? price.add(-earned * (1 - 1e-14)) : profit.add(earned);
            }
            if (has_edges_) profit.add(stars_.profit(stars_.of_source[u], stars_.of_target[v]) / 2);
        }
    }

    const Model& model_;
    Stars stars_;
    bool has_labels_;
    bool has_edges_;
    bool uniform_labels_;
    Images images_;
    Members sources_;
    Members targets_;
    Members column_heads_;
};

}  // namespace

StarBound star_bound(const Model& model, Aspect aspect, double budget, Stop& stop) {
    return StarAssignment(model, aspect).solve(budget, stop);
}

double rounding_margin(const Model& model, double profit) {
    // A node's terms are summed plainly, so their error grows with its number of edges.
    double weighted = 0;
    for (const Side* side : {&model.source, &model.target}) {
        for (int node = 0; node < side->node_count(); ++node) {
            const auto size = [&](int kind) {
                return side->bundle(kind).out.size() + side->bundle(kind).in.size();
            };
            std::size_t edges = size(side->loop_kind[node]);
            for (int arc = side->first_arc[node]; arc < side->first_arc[node + 1]; ++arc) {
                edges += size(side->kind[arc]);
            }
            weighted +=
                static_cast<double>(edges + 4) * (side->node_price[node] + side->arcs_price[node]);
        }
    }
    return 4 * std::numeric_limits<double>::epsilon() * (weighted + std::abs(profit));
}

}  // namespace graphkin::ged::refine

#include "ged/refine/anneal.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "ged/refine/node_map.hpp"

namespace graphkin::ged::refine {
namespace {

constexpr int kBatch = 256;  // Proposals at one temperature.
constexpr double kLastHeat = 0.08;
constexpr double kQuenchFrom = 0.92;  // The share of the run after which nothing worse is taken.

class Annealer {
  public:
    Annealer(const Model& model, const Images& start, Random& random)
        : model_(model),
          source_(model.source),
          target_(model.target),
          random_(random),
          map_(model, start),
          is_active_(source_.is_fixed) {
        group_by_label();
        for (int u = 0; u < source_.node_count(); ++u) {
            if (!map_.is_edited(u)) continue;
            activate(u);
            for (const int x : source_.neighbors(u)) activate(x);
            if (map_.image(u) == kNone) continue;
            for (const int y : target_.neighbors(map_.image(u))) activate(map_.preimage(y));
        }
    }

    Images run(const Cooling& cooling, Stop& stop) {
        Images best = map_.images();
        if (active_.empty() || target_.node_count() == 0) return best;
        double least = map_.cost();
        double size = 0;
        for (const int u : active_) size += 1 + (std::min(source_.degree(u), 12) / 2.0);
        const Pacer pacer(std::ceil(cooling.sweeps * size / kBatch), stop);
        // The best map is saved only this often, so that copying takes less time than proposing.
        const int64_t copy_interval = 1 + (source_.node_count() / (8 * kBatch));
        double progress = 0;
        for (int64_t batch = 1; progress < 1 && least > cooling.goal && !stop.requested();
             ++batch) {
            const double heat =
                cooling.heat + ((kLastHeat - cooling.heat) * progress / kQuenchFrom);
            propose_batch(progress < kQuenchFrom ? heat * model_.unit : 0);
            if (batch % copy_interval == 0 && map_.cost() < least) {
                least = map_.cost();
                best = map_.images();
            }
            progress = pacer.progress_after(batch);
        }
        return merge(model_, best, map_.images());
    }

  private:
    void group_by_label() {
        label_starts_.assign(model_.problem.costs.nodes.insert.size() + 2, 0);
        for (const int label : target_.label) ++label_starts_[label + 2];
        std::partial_sum(label_starts_.begin(), label_starts_.end(), label_starts_.begin());
        by_label_.resize(target_.node_count());
        for (int v = 0; v < target_.node_count(); ++v) {
            by_label_[label_starts_[target_.label[v] + 1]++] = v;
        }
    }

    void activate(int u) {
        if (u == kNone || is_active_[u] != 0) return;
        is_active_[u] = 1;
        active_.push_back(u);
    }

    int any_of(std::span<const int32_t> nodes) {
        return nodes.empty() ? kNone : nodes[random_.below(nodes.size())];
    }

    // Mostly a node at which `u` would keep an edge; else one with its label, any node, or none.
    int candidate(int u, uint64_t choice) {
        if (choice < 52) {
            const int x = any_of(source_.neighbors(u));
            if (x != kNone && map_.image(x) != kNone) {
                return any_of(target_.neighbors(map_.image(x)));
            }
        }
        if (choice == 63) return kNone;
        const int label = model_.problem.costs.nodes.equal[source_.label[u]];
        if (label == kNone || choice % 4 == 0) return random_.below(target_.node_count());
        return any_of(
            {by_label_.data() + label_starts_[label], by_label_.data() + label_starts_[label + 1]});
    }

    void propose_batch(double temperature) {
        const auto& tolerance = tolerances();
        for (int proposal = 0; proposal < kBatch; ++proposal) {
            const uint64_t bits = random_.bits();
            const int u = active_[((bits >> 32U) * active_.size()) >> 32U];
            const int v = candidate(u, bits % 64);
            const double allowed_loss = temperature * tolerance[(bits / 64) % tolerance.size()];
            if (v == kNone) {
                if (map_.earned(u) < allowed_loss) map_.unpair(u);
            } else if (v != map_.image(u) && target_.is_fixed[v] == 0) {
                try_swap(u, v, allowed_loss);
            }
        }
    }

    [[nodiscard]] double most_arcs_profit(int u, int v) const {
        return model_.largest_kind_profit * std::min(source_.degree(u), target_.degree(v));
    }

    // Moves `u` to `v`. The rival that was there takes the old place of `u`, if that pays.
    void try_swap(int u, int v, double allowed_loss) {
        const int rival = map_.preimage(v);
        const int vacated = map_.image(u);
        const bool is_exchange = rival != kNone && vacated != kNone;
        double needed = map_.earned(u) - allowed_loss - model_.node_profit(u, v);
        if (rival != kNone) needed += map_.earned(rival);
        double rival_profit = 0;
        double most_for_rival = 0;
        if (is_exchange) {
            rival_profit = model_.node_profit(rival, vacated);
            // An edge between `u` and the rival is counted in the earnings of both, and the swap
            // reverses its image.
            if (const int kind = source_.kind_between(u, rival); kind != 0) {
                needed -= model_.kind_profit(kind, target_.kind_between(vacated, v));
                rival_profit += model_.kind_profit(kind, target_.kind_between(v, vacated));
            }
            most_for_rival = std::max(rival_profit + most_arcs_profit(rival, vacated), 0.0);
        }
        if (most_arcs_profit(u, v) + most_for_rival < needed) return;
        needed -= map_.arcs_profit(u, v);
        if (most_for_rival < needed) return;
        if (is_exchange) rival_profit += map_.arcs_profit(rival, vacated);
        if (std::max(rival_profit, 0.0) < needed) return;

        map_.unpair(u);
        if (rival != kNone) map_.unpair(rival);
        map_.pair(u, v);
        if (is_exchange && rival_profit >= 0) map_.pair(rival, vacated);
        activate(rival);
    }

    const Model& model_;
    const PricedGraph& source_;
    const PricedGraph& target_;
    Random& random_;
    NodeMap map_;
    std::vector<char> is_active_;  // Also set for fixed nodes, which so never enter the list.
    std::vector<int32_t> active_;
    std::vector<int32_t> by_label_;
    std::vector<int32_t> label_starts_;
};

}  // namespace

const Tolerances& tolerances() {
    static const auto table = [] {
        Tolerances values{};
        for (std::size_t index = 0; index < values.size(); ++index) {
            values[index] = -std::log((static_cast<float>(index) + 0.5F) / values.size());
        }
        return values;
    }();
    return table;
}

Images anneal(const Model& model, const Images& start, const Cooling& cooling, Random& random,
              Stop& stop) {
    return Annealer(model, start, random).run(cooling, stop);
}

}  // namespace graphkin::ged::refine

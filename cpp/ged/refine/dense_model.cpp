#include "ged/refine/dense_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace graphkin::ged::refine {
namespace {

constexpr int kMostExactKinds = 128;
constexpr int kGroups = 64;

// The source's kinds of bundles, in groups that earn nearly alike. Group 0 is no bundle.
struct KindGroups {
    KindGroups(const Model& model, Random& random, Stop& stop)
        : of_kind(model.source.kind_count()) {
        if (std::ssize(of_kind) <= kMostExactKinds) {
            std::iota(of_kind.begin(), of_kind.end(), 0);
            leaders.assign(of_kind.begin(), of_kind.end());
        } else {
            cluster(model, random, stop);
        }
    }

    std::vector<uint8_t> of_kind;
    std::vector<int> leaders;  // By group: the kind that stands for it.

  private:
    // Farthest-point clustering, by the profits with a few of the target's kinds.
    void cluster(const Model& model, Random& random, Stop& stop) {
        constexpr int kProbes = 8;
        std::vector<std::array<double, kProbes>> profiles(of_kind.size());
        for (int probe = 0; probe < kProbes && !stop.requested(); ++probe) {
            const int other = random.below(model.target.kind_count());
            for (int kind = 0; kind < std::ssize(of_kind); ++kind)
                profiles[kind][probe] = model.kind_profit(kind, other);
        }
        std::vector<double> distances(of_kind.size(), kInfinity);
        for (int group = 0; group < kGroups && !stop.requested(); ++group) {
            const auto leader = std::ranges::max_element(distances) - distances.begin();
            leaders.push_back(static_cast<int>(leader));
            for (std::size_t kind = 0; kind < of_kind.size(); ++kind) {
                double distance = 0;
                for (int probe = 0; probe < kProbes; ++probe)
                    distance += std::abs(profiles[kind][probe] - profiles[leader][probe]);
                if (distance >= distances[kind]) continue;
                distances[kind] = distance;
                of_kind[kind] = static_cast<uint8_t>(group);
            }
        }
    }
};

void add_to(float* sums, const float* terms, std::ptrdiff_t count, float weight = 1) {
    for (std::ptrdiff_t index = 0; index < count; ++index) sums[index] += weight * terms[index];
}

}  // namespace

DenseModel::DenseModel(const Model& model, Random& random, Stop& stop)
    : model_(model),
      size_(std::max(model.source.node_count(), model.target.node_count())),
      groups_(size_ * size_),
      node_profits_(size_ * size_) {
    for (int u = 0; u < size_; ++u) {
        if (u >= model.source.node_count() || model.source.is_fixed[u] == 0) movable_.push_back(u);
    }
    tabulate_nodes();
    tabulate_bundles(random, stop);
}

// Every permutation has as many pairs without padding, so only the differences between their
// profits count. Those are capped, or the edges would drown in the rounding.
void DenseModel::tabulate_nodes() {
    const PricedGraph& source = model_.source;
    const PricedGraph& target = model_.target;
    double highest = 0;
    for (int u = 0; u < source.node_count(); ++u) {
        for (int v = 0; v < target.node_count(); ++v)
            highest = std::max(highest, model_.node_profit(u, v));
    }
    for (int u = 0; u < source.node_count(); ++u) {
        for (int v = 0; v < target.node_count(); ++v) {
            // A forbidden pair loses more than its edges can earn.
            const double of_edges = model_.unit + source.arcs_price[u] + target.arcs_price[v];
            const double loss = highest - std::max(model_.node_profit(u, v), -of_edges);
            node_profits_[(u * size_) + v] =
                static_cast<float>(-std::min(loss, 100 * of_edges) / model_.unit);
        }
    }
}

void DenseModel::tabulate_bundles(Random& random, Stop& stop) {
    const PricedGraph& source = model_.source;
    const PricedGraph& target = model_.target;
    const KindGroups groups(model_, random, stop);
    for (int u = 0; u < source.node_count(); ++u) {
        for (int arc = source.first_arc[u]; arc < source.first_arc[u + 1]; ++arc)
            groups_[(source.head[arc] * size_) + u] = groups.of_kind[source.kind[arc]];
    }
    group_count_ = std::ssize(groups.leaders);
    profits_.resize(size_ * group_count_ * size_);
    std::vector<float> by_kind(target.kind_count());
    for (int group = 1; group < group_count_ && !stop.requested(); ++group) {
        for (int kind = 0; kind < target.kind_count(); ++kind) {
            const double profit = model_.kind_profit(groups.leaders[group], kind);
            by_kind[kind] = static_cast<float>(profit / model_.unit);
        }
        for (int v = 0; v < target.node_count(); ++v) {
            for (int arc = target.first_arc[v]; arc < target.first_arc[v + 1]; ++arc)
                profits_[offset(target.head[arc], group) + v] = by_kind[target.kind[arc]];
        }
    }
}

Images DenseModel::to_permutation(const Images& images) const {
    Images preimages = model_.inverse(images);
    preimages.resize(size_, kNone);
    Images permutation = images;
    permutation.resize(size_, kNone);
    int v = 0;
    for (int32_t& image : permutation) {
        if (image != kNone) continue;
        while (preimages[v] != kNone) ++v;
        image = v++;
    }
    return permutation;
}

Images DenseModel::to_images(Images permutation) const {
    permutation.resize(model_.source.node_count());
    for (int u = 0; u < std::ssize(permutation); ++u) {
        int32_t& v = permutation[u];
        if (v >= model_.target.node_count() || std::isinf(model_.node_profit(u, v))) v = kNone;
    }
    return permutation;
}

void DenseModel::fill_edge_profits(const Images& permutation, PairTable& table) const {
    table.assign(size_ * size_, 0);
    // Four neighbors at a time, which spares most loads and stores of the sums.
    for (int x = 0; x < size_; x += 4) {
        for (int u = 0; u < size_; ++u) {
            const auto with = [&](int other) {
                return other < size_ ? profits(permutation[other], group(u, other)) : profits(0, 0);
            };
            const std::array<const float*, 4> terms{with(x), with(x + 1), with(x + 2), with(x + 3)};
            float* __restrict row = &table[u * size_];
            for (int v = 0; v < size_; ++v)
                row[v] += terms[0][v] + terms[1][v] + terms[2][v] + terms[3][v];
        }
    }
}

PairTable DenseModel::mean_edge_profits(const Images& permutation) const {
    std::vector<float> means(group_count_ * size_);
    const float share = 1.0F / static_cast<float>(movable_.size());
    for (const int x : movable_)
        add_to(means.data(), profits(permutation[x], 0), std::ssize(means), share);
    PairTable table(size_ * size_);
    for (int u = 0; u < model_.source.node_count(); ++u) {
        for (const int x : model_.source.neighbors(u)) {
            const float* terms = model_.source.is_fixed[x] != 0
                                     ? profits(permutation[x], group(u, x))
                                     : &means[group(u, x) * size_];
            add_to(&table[u * size_], terms, size_);
        }
    }
    return table;
}

}  // namespace graphkin::ged::refine

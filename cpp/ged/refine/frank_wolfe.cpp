#include "ged/refine/frank_wolfe.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ged/splitting/warm_assignment.hpp"

namespace graphkin::ged::refine {
namespace {

constexpr int kMostSteps = 25;
// A start mixes the mean of all maps with this share of a random permutation. A small share
// usually leads to a better optimum; a large one varies which optimum is found.
constexpr double kLeastRandomShare = 0.03;
constexpr double kMostRandomShare = 0.6;

// The fractional map itself is never stored: the gradient there, and its profit, say enough.
class FrankWolfe {
  public:
    FrankWolfe(const DenseModel& model, const Images& start)
        : model_(model),
          size_(model.size()),
          start_(start),
          corner_(start),
          edge_profits_(model.mean_edge_profits(start)),
          assignment_(std::ssize(model.movable()), std::ssize(model.movable())) {
        const auto movable = model.movable();
        for (const int u : movable) places_.push_back(start[u]);
        // The mean of all maps is also that of the rotations of one.
        for (std::size_t turn = 0; turn < movable.size(); ++turn) {
            for (std::size_t row = 0; row < movable.size(); ++row)
                corner_[movable[row]] = places_[(row + turn) % movable.size()];
            of_nodes_ += sum_at_corner(model.node_profits()) / movable.size();
            of_edges_ += sum_at_corner(edge_profits_) / movable.size();
        }
    }

    Images run(Random& random, Stop& stop) {
        const auto movable = model_.movable();
        for (std::size_t row = 1; row < movable.size(); ++row)
            std::swap(corner_[movable[row]], corner_[movable[random.below(row + 1)]]);
        const double range = kMostRandomShare / kLeastRandomShare;
        move(look_at_corner(), kLeastRandomShare * std::pow(range, random.fraction()));

        Images best = start_;
        double most = -kInfinity;
        for (int step = 0; step < kMostSteps && !stop.requested(); ++step) {
            choose_corner();
            const Corner corner = look_at_corner();
            if (const double profit = corner.of_nodes + (corner.of_edges / 2); profit > most) {
                most = profit;
                best = corner_;
            }
            // Along the way there, the profit is a parabola.
            const double slope = corner.of_nodes - of_nodes_ + corner.mixed - of_edges_;
            const double bend = of_edges_ - (2 * corner.mixed) + corner.of_edges;
            if (slope <= 1e-6 * of_edges_) break;
            move(corner, slope + bend >= 0 ? 1 : -slope / bend);
        }
        return best;
    }

  private:
    // Edges count once at each end.
    struct Corner {
        double of_nodes;
        double of_edges;
        double mixed;  // With one end at the corner, and the other at the fractional map.
    };

    [[nodiscard]] double sum_at_corner(const PairTable& table) const {
        double sum = 0;
        for (int u = 0; u < size_; ++u) sum += table[(u * size_) + corner_[u]];
        return sum;
    }

    Corner look_at_corner() {
        model_.fill_edge_profits(corner_, corner_profits_);
        return {sum_at_corner(model_.node_profits()), sum_at_corner(corner_profits_),
                sum_at_corner(edge_profits_)};
    }

    void move(const Corner& corner, double share) {
        const double rest = 1 - share;
        of_nodes_ = (rest * of_nodes_) + (share * corner.of_nodes);
        of_edges_ = (rest * rest * of_edges_) + (2 * rest * share * corner.mixed) +
                    (share * share * corner.of_edges);
        const auto weight = static_cast<float>(share);
        for (std::size_t pair = 0; pair < edge_profits_.size(); ++pair)
            edge_profits_[pair] += weight * (corner_profits_[pair] - edge_profits_[pair]);
    }

    // The permutation that the gradient favors most.
    void choose_corner() {
        const auto movable = model_.movable();
        const int count = assignment_.width;
        const auto gradient = [&](int row, int column) {
            const std::ptrdiff_t pair = (movable[row] * size_) + places_[column];
            return model_.node_profits()[pair] + edge_profits_[pair];
        };
        float largest = 1;
        for (int row = 0; row < count; ++row) {
            for (int column = 0; column < count; ++column)
                largest = std::max(largest, std::abs(gradient(row, column)));
        }
        const float scale = WarmAssignment<int32_t>::kRange / (2.0F * count * largest);
        for (int row = 0; row < count; ++row) {
            int32_t* values = assignment_.row(row);
            for (int column = 0; column < count; ++column)
                values[column] = static_cast<int32_t>((gradient(row, column) + largest) * scale);
        }
        GRAPHKIN_DISPATCH(repair_narrow)(assignment_, 0);
        for (int row = 0; row < count; ++row)
            corner_[movable[row]] = places_[assignment_.column_of[row]];
    }

    const DenseModel& model_;
    std::ptrdiff_t size_;
    const Images& start_;
    Images corner_;                // The permutation toward which the fractional map moves.
    std::vector<int32_t> places_;  // Of the movable nodes.
    PairTable edge_profits_;
    PairTable corner_profits_;
    WarmAssignment<int32_t> assignment_;
    double of_nodes_ = 0;
    double of_edges_ = 0;
};

}  // namespace

Images frank_wolfe(const DenseModel& model, const Images& start, Random& random, Stop& stop) {
    return FrankWolfe(model, start).run(random, stop);
}

}  // namespace graphkin::ged::refine

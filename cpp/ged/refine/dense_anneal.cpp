#include "ged/refine/dense_anneal.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "ged/refine/anneal.hpp"
#include "ged/refine/dense_model.hpp"
#include "ged/refine/frank_wolfe.hpp"

namespace graphkin::ged::refine {
namespace {

constexpr double kLastHeat = 0.01;
// In the model's unit. Smaller changes may be the rounding of the table.
constexpr float kNegligible = 1e-4F;
constexpr int kMostQuenchSweeps = 20;

struct Candidate {
    Images permutation;
    double profit = -kInfinity;
};

// Moves by swaps, and keeps the best permutation that it has met.
class SwapSearch {
  public:
    SwapSearch(const DenseModel& model, Random& random)
        : model_(model),
          size_(model.size()),
          random_(random),
          shifts_(model.group_count() * size_) {}

    [[nodiscard]] const Images& best() const { return best_.permutation; }

    void go_to(Images permutation) {
        now_ = {std::move(permutation), 0};
        model_.fill_edge_profits(now_.permutation, earnings_);
        for (int u = 0; u < size_; ++u) {
            const std::ptrdiff_t pair = (u * size_) + now_.permutation[u];
            now_.profit += model_.node_profits()[pair] + (earnings_[pair] / 2);
        }
        std::ranges::transform(earnings_, model_.node_profits(), earnings_.begin(), std::plus());
    }

    void quench() {
        for (int sweep = 0; sweep < kMostQuenchSweeps; ++sweep) {
            const double before = now_.profit;
            try_all_swaps(0);
            if (now_.profit == before) return;
        }
    }

    // The temperatures that matter differ by orders of magnitude between kinds of graphs. So the
    // schedule is for the number of losing swaps that are taken, and the temperature follows it.
    void anneal(const DenseEffort& effort, Stop& stop) {
        const auto nodes = static_cast<double>(model_.movable().size());
        const Pacer pacer(effort.sweeps, stop);
        const double rate = std::min(0.125, 10 / effort.sweeps);
        double temperature = first_temperature(std::min(effort.heat / (2 * nodes), 0.5));
        double progress = 0;
        for (int64_t sweep = 1; progress < 1 && !stop.requested(); ++sweep) {
            const double wanted = nodes * effort.heat * std::pow(kLastHeat / effort.heat, progress);
            const int taken = try_all_swaps(static_cast<float>(temperature));
            // A good map melts all at once, and the temperature then has to fall fast.
            temperature *= std::max(1 + (rate * (wanted - taken) / wanted), 0.7);
            progress = pacer.progress_after(sweep);
        }
    }

  private:
    // A guess: the loss that this share of the losing swaps stay below.
    [[nodiscard]] float first_temperature(double share) const {
        std::vector<float> losses;
        for (const int a : model_.movable()) {
            for (const int b : model_.movable()) {
                if (a < b && gain_of_swap(a, b) < -kNegligible)
                    losses.push_back(-gain_of_swap(a, b));
            }
        }
        if (losses.empty()) return kNegligible;
        const auto nth = losses.begin() + static_cast<std::ptrdiff_t>(share * losses.size());
        std::ranges::nth_element(losses, nth);
        return *nth;
    }

    // Returns how many swaps it took at a loss.
    int try_all_swaps(float temperature) {
        const Tolerances& tolerance = tolerances();
        const auto movable = model_.movable();
        int losses = 0;
        for (std::size_t first = 0; first < movable.size(); ++first) {
            // Steps of the golden ratio spread one random number evenly over the quantiles.
            uint64_t draw = random_.bits();
            for (const int b : movable.subspan(first + 1)) {
                const float gain = gain_of_swap(movable[first], b);
                draw += kGoldenRatio;
                if (gain < -temperature * tolerance[draw >> 52U] || std::abs(gain) < kNegligible)
                    continue;
                if (gain < 0 && now_.profit > best_.profit) best_ = now_;
                losses += gain < 0 ? 1 : 0;
                now_.profit += gain;
                swap(movable[first], b);
            }
        }
        if (now_.profit > best_.profit) best_ = now_;
        return losses;
    }

    // The bundle between the two is in the old earnings of both, and in the new ones of neither.
    [[nodiscard]] float gain_of_swap(int a, int b) const {
        const int p = now_.permutation[a];
        const int q = now_.permutation[b];
        const float* of_a = &earnings_[a * size_];
        const float* of_b = &earnings_[b * size_];
        const float between =
            model_.profits(p, model_.group(b, a))[q] + model_.profits(p, model_.group(a, b))[q];
        return (of_a[q] - of_a[p]) + (of_b[p] - of_b[q]) + between;
    }

    void swap(int a, int b) {
        const float* at_old = model_.profits(now_.permutation[a], 0);
        const float* at_new = model_.profits(now_.permutation[b], 0);
        for (std::size_t entry = 0; entry < shifts_.size(); ++entry)
            shifts_[entry] = at_new[entry] - at_old[entry];
        for (const int u : model_.movable()) {
            if (model_.group(u, a) == model_.group(u, b)) continue;
            const float* with_a = &shifts_[model_.group(u, a) * size_];
            const float* with_b = &shifts_[model_.group(u, b) * size_];
            float* __restrict row = &earnings_[u * size_];
            for (int v = 0; v < size_; ++v) row[v] += with_a[v] - with_b[v];
        }
        std::swap(now_.permutation[a], now_.permutation[b]);
    }

    const DenseModel& model_;
    std::ptrdiff_t size_;
    Random& random_;
    Candidate now_;
    Candidate best_;
    PairTable earnings_;         // Of a node and its edges, if all other nodes stayed.
    std::vector<float> shifts_;  // Scratch: how a swap changes the profits of each group.
};

}  // namespace

Images anneal_dense(const Model& model, const Images& start, const DenseEffort& effort,
                    Random& random, Stop& stop) {
    const DenseModel dense(model, random, stop);
    if (dense.movable().size() < 2 || stop.requested()) return start;
    const Images permutation = dense.to_permutation(start);
    SwapSearch search(dense, random);
    search.go_to(permutation);
    search.quench();
    Stop first_half(stop, stop.seconds_left() / 2);
    for (int count = 0; count < effort.starts && !first_half.requested(); ++count) {
        search.go_to(frank_wolfe(dense, permutation, random, first_half));
        search.quench();
    }
    search.go_to(search.best());
    search.anneal(effort, stop);
    search.quench();
    return dense.to_images(search.best());
}

}  // namespace graphkin::ged::refine

// A lower bound from the linear program of dual.hpp, on a list of node pairs that grows as the
// duals ask for more (column generation). The bound holds for all pairs at every stage.
#pragma once

#include <cstddef>

#include "ged/refine/pricing.hpp"

namespace graphkin::ged::refine {

class Relaxation {
  public:
    // The list will have at most `capacity` slots and pairs, and as many links.
    Relaxation(const Model& model, std::size_t capacity);

    // Starts from a good map. False if that exceeds the capacity or the time: it is then of no use.
    [[nodiscard]] bool start(const Images& images, Stop& stop);

    // Lists the pairs that the last stage asked for, and sweeps at `heat`, in the model's unit.
    // Returns a lower bound on the distance, which is 0 after a stop.
    double ascend(double heat, int sweeps, Stop& stop);

    // The pairs that hold most of the weight of both their nodes.
    [[nodiscard]] Images confident_pairs() const;
    // In proportion to the time of a sweep.
    [[nodiscard]] std::size_t size() const;
    [[nodiscard]] bool is_full() const { return is_full_; }

  private:
    double price(const Dual& dual, std::size_t most, Stop& stop);
    void extend(Stop& stop);
    void carry_rents(const PairGraph& longer);

    const Model& model_;
    std::size_t capacity_;
    StarClasses classes_;
    PairGraph graph_;
    Dual dual_;
    std::vector<NodePair> wanted_;
    double temperature_ = 0;
    bool is_full_ = false;
    bool is_broken_ = true;  // Until started, and after a stop in the middle of a change.
};

}  // namespace graphkin::ged::refine

// A lower bound for small sparse graphs, between the filter and the threshold engine.
//
// A spanning forest of one graph, the guest, is laid on the other, the host, at its best by dynamic
// programming. The edges at a node must take different edges of the host, but distant parts may
// overlap. To discourage that, each use of a node of the host has a price, and all prices
// are credited once. A true map uses nothing twice, so this is a bound for any prices.
#pragma once

#include <memory>

#include "ged/problem.hpp"
#include "ged/uniform_costs.hpp"
#include "runtime/isa.hpp"

namespace graphkin::retrieval {

// For one thread. It allocates nothing per target.
class ForestBound {
  public:
    virtual ~ForestBound() = default;

    virtual void set_source(const GraphView& source) = 0;
    // Tries less hard once the bound is beyond the radius. It is 0 if either graph has over 64
    // edges, over 128 nodes, or a node with over 4 edges; and on x86 without SSSE3.
    [[nodiscard]] virtual double lower_bound(const GraphView& target, double radius) = 0;
};

}  // namespace graphkin::retrieval

namespace graphkin {
GRAPHKIN_DECLARE_PER_ISA(std::unique_ptr<retrieval::ForestBound> make_forest_bound(
    const ged::CostModel& costs, const ged::UniformCosts& uniform, bool directed))
}  // namespace graphkin

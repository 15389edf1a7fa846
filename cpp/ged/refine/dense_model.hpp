// A problem in tables, for dense graphs of at most a few hundred nodes.
//
// The smaller graph is padded with nodes that earn nothing, so a map is a permutation, and the
// problem one of quadratic assignment. Profits are approximate, and in the model's unit, which
// keeps them in the range of a float.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ged/refine/model.hpp"
#include "runtime/stop.hpp"

namespace graphkin::ged::refine {

// Row by row: for each source node, a number for each target node.
using PairTable = std::vector<float>;

// It takes up to 512 bytes for each pair of nodes.
class DenseModel {
  public:
    // After a stop, the tables are not whole.
    DenseModel(const Model& model, Random& random, Stop& stop);

    [[nodiscard]] std::ptrdiff_t size() const { return size_; }
    // The source nodes that are not fixed, with the padding.
    [[nodiscard]] std::span<const int32_t> movable() const { return movable_; }

    // Free nodes take the free places in order.
    [[nodiscard]] Images to_permutation(const Images& images) const;
    // Without padding and forbidden pairs.
    [[nodiscard]] Images to_images(Images permutation) const;

    [[nodiscard]] const PairTable& node_profits() const { return node_profits_; }
    // What the edges of a node would earn at a place if all other nodes stayed.
    void fill_edge_profits(const Images& permutation, PairTable& table) const;
    // The mean of that over all ways to place the movable nodes, but for edges that would be loops.
    [[nodiscard]] PairTable mean_edge_profits(const Images& permutation) const;

    // The source's bundles fall in few groups that earn alike. Group 0 is no bundle.
    [[nodiscard]] std::ptrdiff_t group_count() const { return group_count_; }
    [[nodiscard]] int group(int from, int to) const { return groups_[(to * size_) + from]; }
    // By target node v: the profit of a bundle of this group on that from v to `to`. The groups of
    // one `to` lie end to end.
    [[nodiscard]] const float* profits(int to, int of_group) const {
        return &profits_[offset(to, of_group)];
    }

  private:
    [[nodiscard]] std::ptrdiff_t offset(int to, int of_group) const {
        return ((to * group_count_) + of_group) * size_;
    }
    void tabulate_nodes();
    void tabulate_bundles(Random& random, Stop& stop);

    const Model& model_;
    std::ptrdiff_t size_;
    std::ptrdiff_t group_count_ = 0;
    std::vector<int32_t> movable_;
    std::vector<uint8_t> groups_;
    std::vector<float> profits_;
    PairTable node_profits_;
};

}  // namespace graphkin::ged::refine

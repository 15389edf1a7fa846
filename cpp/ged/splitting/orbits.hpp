// Nodes that a symmetry of their graph exchanges, while some nodes are pinned in place.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ged/splitting/profits.hpp"

namespace graphkin::ged {

class Orbits {
  public:
    explicit Orbits(const Side& side);

    // `node` and nodes that it can be moved to. Each is backed by a checked automorphism; the
    // search for those does not backtrack, so in very regular graphs it may miss some.
    [[nodiscard]] std::vector<int32_t> of(int node, std::span<const int32_t> pinned);

  private:
    using Colours = std::vector<uint64_t>;

    [[nodiscard]] Colours refined(Colours colours, std::span<const int32_t> singled_out) const;
    [[nodiscard]] bool are_twins(int first, int second) const;
    [[nodiscard]] bool extends(int from, int to, const Colours& before, const Colours& after,
                               std::span<const int32_t> pinned) const;
    [[nodiscard]] bool is_automorphism(std::span<const int32_t> image) const;

    const Bundles& graph_;
    std::span<const int32_t> labels_;
    Colours stable_;  // Filled on first use: most pairs are settled without branching.
};

}  // namespace graphkin::ged

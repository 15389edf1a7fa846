// A graph laid out for neighbor matching. Nodes that colour refinement cannot tell apart have equal
// scores, so a profile holds one class for all of them.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/stop.hpp"

namespace graphkin::node_similarity {

// The node pairs that are computed at once. It is the same for every instruction set and
// precision, so that all of them add up in the same order.
inline constexpr int kLanes = 16;
// A matching with at most this many nodes on one side has a closed form.
inline constexpr int kFew = 6;

[[nodiscard]] constexpr int padded(int count) { return (count + kLanes - 1) / kLanes * kLanes; }

struct GraphView {
    std::span<const std::int32_t> colours;
    std::span<const std::int32_t> sources;
    std::span<const std::int32_t> targets;
    std::span<const std::int32_t> edge_labels;
    bool directed = false;
};

// Neighbours of different kinds score 0, so a matching splits into one part per kind.
struct Kind {
    int direction = 0;  // 1 for in-neighbours; undirected graphs have only 0.
    int edge_label = 0;
    int colour = 0;

    auto operator<=>(const Kind&) const = default;
};

// Below, a class is named by its position among the classes of its colour.

// The neighbours of one kind, for each class of a block.
struct Fan {
    Kind kind;
    std::array<int, kLanes + 1> starts{};
    std::vector<int> neighbours;

    [[nodiscard]] std::span<const int> of(int lane) const {
        return std::span(neighbours).subspan(starts[lane], starts[lane + 1] - starts[lane]);
    }
};

// Up to kLanes consecutive classes: how the graph that gives the rows is read.
struct Block {
    int first = 0;
    int count = 0;
    std::vector<Fan> fans;  // Sorted by kind.
};

// The classes with equally many neighbours of one kind: how the graph of the columns is read.
struct Run {
    int degree = 0;
    std::vector<int> classes;
    std::vector<int> by_class;  // classes.size() x degree
    std::vector<int> by_slot;   // degree x padded(classes.size()); only up to degree kFew
};

struct Colour {
    struct Runs {
        Kind kind;
        std::vector<Run> runs;  // By rising degree.
    };

    int label = 0;
    std::vector<int> sizes;                   // The nodes in each class.
    std::array<std::vector<int>, 2> degrees;  // By direction, then class.
    std::vector<Block> blocks;
    std::vector<Runs> kinds;  // Sorted by kind.

    [[nodiscard]] int class_count() const { return static_cast<int>(sizes.size()); }
};

struct Profile {
    int directions = 1;
    int class_count = 0;
    std::uint64_t fingerprint = 0;  // Equal for isomorphic graphs.
    std::vector<Colour> colours;    // Sorted by label.
    std::vector<int> colour_of;     // By node: an index into `colours`.
    std::vector<int> class_of;      // By node.

    [[nodiscard]] int node_count() const { return static_cast<int>(class_of.size()); }
};

// The classes are valid for the first `rounds` rounds. Without `merge`, each node is its own.
[[nodiscard]] Profile make_profile(const GraphView& graph, int rounds, bool merge, Stop& stop);

}  // namespace graphkin::node_similarity

// The t/v/e format: `t # name`, then `v number label` and `e number number label` lines.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/vocabulary.hpp"

namespace graphkin::formats {

// The first bad line of a graph, which is then left out.
struct TveFault {
    std::int64_t line;      // from 0
    std::int64_t position;  // of the graph among all in the text, good or bad
    std::string name;
    std::string cause;
};

struct TveGraphs {
    std::vector<std::string> names;
    std::vector<std::int64_t> node_counts, edge_counts;
    std::vector<std::int64_t> node_numbers;
    bool numbered_from_zero = true;  // every node's number is its position in its graph
    std::vector<std::uint32_t> node_labels, edge_labels;
    Vocabulary node_vocabulary, edge_vocabulary;
    std::vector<std::uint32_t> sources, targets;  // positions within the graph
    std::vector<TveFault> faults;
    std::int64_t line_count = 0;
};

// `text` holds whole graphs.
[[nodiscard]] TveGraphs parse_tve(std::string_view text);

}  // namespace graphkin::formats

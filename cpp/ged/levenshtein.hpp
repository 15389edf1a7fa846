// The edit distance between strings, which is what substituting one protein node for another costs.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/stop.hpp"

namespace graphkin::ged {

// String i is letters[starts[i]] up to letters[starts[i + 1]].
struct Strings {
    std::span<const std::int64_t> starts;
    std::span<const std::uint32_t> letters;
};

// The distance from each source to each target, row after row. Incomplete after a stop.
[[nodiscard]] std::vector<std::int32_t> levenshtein_table(const Strings& sources,
                                                          const Strings& targets, Stop& stop);

}  // namespace graphkin::ged

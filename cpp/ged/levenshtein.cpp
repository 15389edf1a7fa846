#include "ged/levenshtein.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

namespace graphkin::ged {
namespace {

using Letters = std::span<const std::uint32_t>;

constexpr std::size_t kCellsPerQuestion = std::size_t{1} << 18U;

Letters string_at(const Strings& strings, std::size_t index) {
    const std::int64_t start = strings.starts[index];
    return strings.letters.subspan(start, strings.starts[index + 1] - start);
}

// `row[j]` is the distance from a prefix of the source to j letters of the target. This makes
// that prefix longer by `letter`.
void extend(std::vector<std::int32_t>& row, std::uint32_t letter, Letters target) {
    std::int32_t diagonal = row[0]++;
    std::int32_t left = row[0];
    for (std::size_t at = 0; at < target.size(); ++at) {
        const std::int32_t kept = diagonal + static_cast<std::int32_t>(letter != target[at]);
        left = std::min(left + 1, std::min(kept, row[at + 1] + 1));
        diagonal = std::exchange(row[at + 1], left);
    }
}

}  // namespace

std::vector<std::int32_t> levenshtein_table(const Strings& sources, const Strings& targets,
                                            Stop& stop) {
    std::vector<std::int32_t> table;
    table.reserve((sources.starts.size() - 1) * (targets.starts.size() - 1));
    std::vector<std::int32_t> row;
    std::size_t cells = 0;
    for (std::size_t source = 0; source + 1 < sources.starts.size(); ++source) {
        for (std::size_t target = 0; target + 1 < targets.starts.size(); ++target) {
            const Letters letters = string_at(targets, target);
            row.resize(letters.size() + 1);
            std::iota(row.begin(), row.end(), 0);
            for (const std::uint32_t letter : string_at(sources, source)) {
                extend(row, letter, letters);
                cells += row.size();
                if (cells < kCellsPerQuestion) continue;
                cells = 0;
                if (stop.requested()) return table;
            }
            table.push_back(row.back());
        }
    }
    return table;
}

}  // namespace graphkin::ged

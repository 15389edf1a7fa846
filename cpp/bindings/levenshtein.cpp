#include "ged/levenshtein.hpp"

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "bindings/common.hpp"

namespace {

using namespace graphkin;
using namespace graphkin::bindings;

ged::Strings strings_of(const Input<std::int64_t>& starts, const Input<std::uint32_t>& letters) {
    const ged::Strings strings{span_of(starts), span_of(letters)};
    if (strings.starts.empty() || strings.starts.front() != 0 ||
        !std::ranges::is_sorted(strings.starts) ||
        std::cmp_not_equal(strings.starts.back(), letters.size())) {
        throw std::invalid_argument("the starts do not fit the letters");
    }
    return strings;
}

nb::object table(const Input<std::int64_t>& source_starts, const Input<std::uint32_t>& sources,
                 const Input<std::int64_t>& target_starts, const Input<std::uint32_t>& targets) {
    std::vector<std::int32_t> distances;
    run_interruptible(kInfinity, [&](Stop& stop) {
        distances = ged::levenshtein_table(strings_of(source_starts, sources),
                                           strings_of(target_starts, targets), stop);
    });
    return to_numpy(std::move(distances));
}

}  // namespace

NB_MODULE(levenshtein, module) {
    add_isa_functions(module);
    const auto array = nb::arg().noconvert();
    module.def("table", &table, array, array, array, array);
}

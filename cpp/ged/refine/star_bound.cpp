#include "ged/refine/star_bound.hpp"

#include <algorithm>

namespace graphkin::ged::refine {

StarBound star_bound(const Model& model, Aspect aspect, double budget, Stop& stop) {
    if (stop.requested()) return {.images = model.fixed_images()};
    StarClasses classes(model, aspect, /*settle_equals=*/true);
    StarBound result{.images = classes.settled()};
    const Transport transport = classes.assign(budget, stop);
    if (!transport.has_duals) return result;
    result.bound = std::max(classes.bound(transport), 0.0);
    result.is_final = transport.is_optimal;
    std::vector<StarClasses::Class> sources = classes.of(0);
    for (std::size_t column = 0; column < transport.shipments.size(); ++column) {
        auto target = classes.of(1)[column].begin();
        for (const auto& [row, amount] : transport.shipments[column]) {
            for (const auto& source : sources[row].first(amount)) {
                result.images[source.node] = (target++)->node;
            }
            sources[row] = sources[row].subspan(amount);
        }
    }
    return result;
}

}  // namespace graphkin::ged::refine

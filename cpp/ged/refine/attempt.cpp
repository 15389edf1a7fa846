#include "ged/refine/attempt.hpp"

#include "ged/refine/node_map.hpp"
#include "ged/refine/soft_assign.hpp"
#include "runtime/parallel.hpp"

namespace graphkin::ged::refine {
namespace {

// Frees up to `count` nodes, breadth first from `center` along the edges of both graphs.
void release_around(const Model& model, const NodeMap& map, int center, std::size_t count,
                    Images& kept) {
    std::vector<int32_t> region{center};
    kept[center] = kNone;
    const auto take = [&](int u) {
        if (u == kNone || kept[u] == kNone || region.size() >= count) return;
        kept[u] = kNone;
        region.push_back(u);
    };
    for (std::size_t next = 0; next < region.size() && region.size() < count; ++next) {
        const int u = region[next];
        for (const int x : model.source.neighbors(u)) take(x);
        if (map.image(u) == kNone) continue;
        for (const int y : model.target.neighbors(map.image(u))) take(map.preimage(y));
    }
}

// The largest set of pairs that kept edges connect.
Images core_of(const Model& model, const Images& images) {
    const PricedGraph& source = model.source;
    std::vector<char> is_seen(images.size());
    std::vector<int32_t> largest;
    std::vector<int32_t> part;
    for (int root = 0; root < source.node_count(); ++root) {
        if (images[root] == kNone || is_seen[root] != 0) continue;
        is_seen[root] = 1;
        part.assign(1, root);
        for (std::size_t next = 0; next < part.size(); ++next) {
            const int u = part[next];
            for (int arc = source.first_arc[u]; arc < source.first_arc[u + 1]; ++arc) {
                const int x = source.head[arc];
                if (is_seen[x] != 0 || model.arc_profit(arc, images[u], images[x]) == 0) continue;
                is_seen[x] = 1;
                part.push_back(x);
            }
        }
        if (part.size() > largest.size()) largest.swap(part);
    }
    Images core(images.size(), kNone);
    for (const int u : largest) core[u] = images[u];
    return core;
}

Images kept_pairs(const Model& model, const Images& start, const Attempt& attempt, Random& random) {
    const NodeMap map(model, start);
    Images kept = start;
    for (int u = 0; u < model.source.node_count(); ++u) {
        if (map.is_edited(u) && random.fraction() < attempt.release) {
            release_around(model, map, u, attempt.reach, kept);
        }
    }
    for (int u = 0; u < model.source.node_count(); ++u) {
        if (map.kept_share(u) < attempt.least_share - 1e-9) kept[u] = kNone;
    }
    if (attempt.core_only) kept = core_of(model, kept);
    for (int u = 0; u < model.source.node_count(); ++u) {
        if (model.source.is_fixed[u] != 0) kept[u] = start[u];
    }
    return kept;
}

Images run_attempt(const Model& model, const Images& start, const Attempt& attempt, Stop& stop) {
    if (stop.requested()) return {};
    Random random(attempt.seed);
    Images images = attempt.soft_steps > 0 ? soft_assign(model, attempt.soft_steps, random, stop)
                                           : kept_pairs(model, start, attempt, random);
    if (attempt.dense.sweeps > 0 && !stop.requested())
        images = anneal_dense(model, images, attempt.dense, random, stop);
    if (!stop.requested()) images = grow(model, images, attempt.growing, random, stop);
    if (!stop.requested()) images = anneal(model, images, attempt.cooling, random, stop);
    return images;
}

}  // namespace

Images run_attempts(const Model& model, const Images& start, std::span<const Attempt> attempts,
                    int workers, Stop& stop) {
    std::vector<Images> results(attempts.size());
    parallel_for(attempts.size(), workers, stop, [&](std::size_t index, int /*worker*/) {
        results[index] = run_attempt(model, start, attempts[index], stop);
    });
    Images best = start;
    for (const Images& result : results) {
        if (!result.empty()) best = merge(model, best, result);
    }
    return best;
}

}  // namespace graphkin::ged::refine

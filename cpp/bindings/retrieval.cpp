#include "bindings/packed.hpp"
#include "retrieval/canonical.hpp"
#include "retrieval/filter.hpp"
#include "retrieval/match_keys.hpp"
#include "retrieval/neighborhood_bound.hpp"
#include "retrieval/overlap_filter.hpp"
#include "retrieval/scan.hpp"
#include "runtime/disjoint_sets.hpp"

namespace {

using namespace graphkin;
using namespace graphkin::bindings;
using namespace nb::literals;

retrieval::Comparison read_comparison(nb::handle comparison) {
    return {read_packed(comparison.attr("sources")), read_packed(comparison.attr("targets")),
            nb::cast<bool>(comparison.attr("directed")), read_cost_model(comparison.attr("tables")),
            nb::cast<int>(comparison.attr("workers"))};
}

retrieval::EarlierRounds read_earlier_rounds(nb::handle earlier) {
    if (earlier.is_none()) return {};
    using Table = nb::ndarray<uint8_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
    const auto bounds = nb::cast<Table>(earlier.attr("bounds"), false);
    return {nb::cast<double>(earlier.attr("searched")),
            span_of(nb::cast<Input<int64_t>>(earlier.attr("wanted"), false)),
            {bounds.data(), bounds.size()},
            nb::cast<double>(earlier.attr("unit"))};
}

// The fields of graphkin.retrieval._matches.Matches.
nb::tuple to_arrays(const std::vector<retrieval::Match>& matches) {
    std::vector<int64_t> sources;
    std::vector<int64_t> targets;
    std::vector<double> costs;
    std::vector<double> bounds;
    std::vector<int32_t> images;
    std::vector<int64_t> starts;
    for (const auto& [source, target, solution] : matches) {
        sources.push_back(source);
        targets.push_back(target);
        costs.push_back(solution.cost);
        bounds.push_back(solution.lower_bound);
        starts.push_back(solution.images.empty() ? -1 : std::ssize(images));
        images.insert(images.end(), solution.images.begin(), solution.images.end());
    }
    return nb::make_tuple(to_numpy(std::move(sources)), to_numpy(std::move(targets)),
                          to_numpy(std::move(costs)), to_numpy(std::move(bounds)),
                          to_numpy(std::move(starts)), to_numpy(std::move(images)));
}

template <typename Find>
nb::tuple find_matches(double seconds, nb::handle report, const Find& find) {
    retrieval::Tally tally;
    std::vector<retrieval::Match> matches;
    run_interruptible(
        seconds, [&](Stop& stop) { matches = find(tally, stop); },
        [&] { report(tally.done.load(), tally.total.load()); });
    return to_arrays(matches);
}

nb::object count_collection(nb::handle packed, std::size_t node_labels, std::size_t edge_labels,
                            bool directed) {
    const retrieval::PackedGraphs graphs = read_packed(packed);
    std::vector<uint8_t> counts;
    run_interruptible(kInfinity, [&](Stop& stop) {
        counts = retrieval::count_collection(graphs, {node_labels, edge_labels, directed}, stop);
    });
    return to_numpy(std::move(counts));
}

nb::object count_overlaps(nb::handle packed) {
    const retrieval::PackedGraphs graphs = read_packed(packed);
    std::vector<uint8_t> counts;
    run_interruptible(kInfinity,
                      [&](Stop& stop) { counts = retrieval::count_overlaps(graphs, stop); });
    return to_numpy(std::move(counts));
}

nb::tuple scan(nb::handle arrays, const Input<uint8_t>& counts, const Input<double>& radii,
               const Input<int64_t>& starts, const Input<int64_t>& groups, nb::handle earlier,
               double seconds, nb::handle report) {
    const retrieval::Comparison comparison = read_comparison(arrays);
    const retrieval::ScanTask task{span_of(counts), span_of(radii), span_of(starts),
                                   span_of(groups), read_earlier_rounds(earlier)};
    return find_matches(seconds, report, [&](retrieval::Tally& tally, Stop& stop) {
        return retrieval::scan(comparison, task, tally, stop);
    });
}

nb::object match_keys(nb::handle arrays, double radius, double seconds) {
    const retrieval::Comparison comparison = read_comparison(arrays);
    std::vector<uint64_t> keys;
    run_interruptible(seconds,
                      [&](Stop& stop) { keys = retrieval::match_keys(comparison, radius, stop); });
    return to_numpy(std::move(keys));
}

nb::object least_linked(int64_t size, const Input<int64_t>& first, const Input<int64_t>& second) {
    DisjointSets sets(size);
    for (std::size_t link = 0; link < first.size(); ++link) sets.merge(first(link), second(link));
    std::vector<int64_t> least(size);
    for (int64_t member = 0; member < size; ++member) least[member] = sets.find(member);
    return to_numpy(std::move(least));
}

nb::object neighborhood_bounds(nb::handle packed, const Input<double>& weights,
                               const Input<int64_t>& first, const Input<int64_t>& second,
                               bool degrees_only, int workers) {
    const retrieval::BoundTask task{read_packed(packed), span_of(weights), span_of(first),
                                    span_of(second),     degrees_only,     workers};
    std::vector<double> bounds;
    run_interruptible(kInfinity,
                      [&](Stop& stop) { bounds = retrieval::neighborhood_bounds(task, stop); });
    return to_numpy(std::move(bounds));
}

nb::tuple solve_pairs(nb::handle arrays, const Input<int64_t>& sources,
                      const Input<int64_t>& targets, double radius, double seconds_each,
                      double seconds, nb::handle report) {
    const retrieval::Comparison comparison = read_comparison(arrays);
    return find_matches(seconds, report, [&](retrieval::Tally& tally, Stop& stop) {
        return retrieval::solve_pairs(comparison, span_of(sources), span_of(targets), radius,
                                      seconds_each, tally, stop);
    });
}

nb::object invariants(nb::handle packed, bool directed) {
    const retrieval::PackedGraphs graphs = read_packed(packed);
    std::vector<uint64_t> values(graphs.size());
    {
        const nb::gil_scoped_release unlocked;
        retrieval::Canonizer canonizer(directed);
        retrieval::GraphLoader loader;
        for (int64_t index = 0; index < graphs.size(); ++index) {
            values[index] = canonizer.invariant(loader.load(graphs, index));
        }
    }
    return to_numpy(std::move(values));
}

nb::tuple canonical_forms(nb::handle packed, bool directed, double seconds) {
    const retrieval::PackedGraphs graphs = read_packed(packed);
    const auto form_start = [&](int64_t index) {
        return graphs.node_offsets[index] + (3 * graphs.edge_offsets[index]);
    };
    std::vector<int32_t> ranks(graphs.node_offsets.back());
    std::vector<int32_t> forms(form_start(graphs.size()));
    int64_t done = 0;
    run_interruptible(seconds, [&](Stop& stop) {
        retrieval::Canonizer canonizer(directed);
        retrieval::GraphLoader loader;
        for (; done < graphs.size() && !stop.requested(); ++done) {
            canonizer.canonical_form(loader.load(graphs, done),
                                     std::span(ranks).subspan(graphs.node_offsets[done]),
                                     std::span(forms).subspan(form_start(done)));
        }
    });
    return nb::make_tuple(to_numpy(std::move(ranks)), to_numpy(std::move(forms)), done);
}

}  // namespace

NB_MODULE(retrieval, module) {
    add_isa_functions(module);
    module.def("counts_per_graph",
               [](std::size_t node_labels, std::size_t edge_labels, bool directed) {
                   return retrieval::CountLayout(node_labels, edge_labels, directed).size();
               });
    module.def("count_collection", &count_collection);
    module.def("are_overlap_costs", [](nb::handle tables) {
        return ged::OverlapCosts::of(read_cost_model(tables)).has_value();
    });
    module.def("count_overlaps", &count_overlaps);
    module.def("match_keys", &match_keys);
    module.def("least_linked", &least_linked, "size"_a, "first"_a.noconvert(),
               "second"_a.noconvert());
    module.def("neighborhood_bounds", &neighborhood_bounds, "graphs"_a, "weights"_a.noconvert(),
               "first"_a.noconvert(), "second"_a.noconvert(), "degrees_only"_a, "workers"_a);
    module.def("invariants", &invariants);
    module.def("canonical_forms", &canonical_forms);
    module.def("scan", &scan, "comparison"_a, "counts"_a.noconvert(), "radii"_a.noconvert(),
               "starts"_a.noconvert(), "groups"_a.noconvert(), "earlier"_a.none(), "seconds"_a,
               "report"_a);
    module.def("solve_pairs", &solve_pairs, "comparison"_a, "sources"_a.noconvert(),
               "targets"_a.noconvert(), "radius"_a, "seconds_each"_a, "seconds"_a, "report"_a);
}

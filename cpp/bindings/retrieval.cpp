#include "bindings/problem.hpp"
#include "retrieval/filter.hpp"
#include "retrieval/scan.hpp"

namespace {

using namespace graphkin;
using namespace graphkin::bindings;
using namespace nb::literals;

retrieval::PackedNumbers read_numbers(nb::handle graphs, const char* name) {
    using Numbers = nb::ndarray<nb::ro, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
    const auto array = nb::cast<Numbers>(graphs.attr(name), /*convert=*/false);
    if (array.itemsize() > sizeof(int32_t))
        throw nb::type_error("packed numbers have at most 4 bytes");
    return {array.data(), static_cast<int>(array.itemsize())};
}

retrieval::PackedGraphs read_packed(nb::handle graphs) {
    return {array_field<int64_t>(graphs, "node_offsets"),
            array_field<int64_t>(graphs, "edge_offsets"),
            read_numbers(graphs, "node_labels"),
            read_numbers(graphs, "sources"),
            read_numbers(graphs, "targets"),
            read_numbers(graphs, "edge_labels")};
}

retrieval::Comparison read_comparison(nb::handle comparison) {
    return {read_packed(comparison.attr("sources")), read_packed(comparison.attr("targets")),
            nb::cast<bool>(comparison.attr("directed")), read_cost_model(comparison.attr("tables")),
            nb::cast<int>(comparison.attr("workers"))};
}

// The fields of graphkin.retrieval._scan.Matches.
nb::tuple to_arrays(const std::vector<retrieval::Match>& matches) {
    std::vector<int64_t> sources;
    std::vector<int64_t> targets;
    std::vector<double> costs;
    std::vector<double> bounds;
    std::vector<int32_t> images;
    std::vector<int64_t> offsets{0};
    for (const auto& [source, target, solution] : matches) {
        sources.push_back(source);
        targets.push_back(target);
        costs.push_back(solution.cost);
        bounds.push_back(solution.lower_bound);
        images.insert(images.end(), solution.images.begin(), solution.images.end());
        offsets.push_back(std::ssize(images));
    }
    return nb::make_tuple(to_numpy(std::move(sources)), to_numpy(std::move(targets)),
                          to_numpy(std::move(costs)), to_numpy(std::move(bounds)),
                          to_numpy(std::move(images)), to_numpy(std::move(offsets)));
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

nb::tuple scan(nb::handle arrays, const Input<uint8_t>& counts, const Input<double>& radii,
               const Input<int64_t>& starts, double seconds, nb::handle report) {
    const retrieval::Comparison comparison = read_comparison(arrays);
    return find_matches(seconds, report, [&](retrieval::Tally& tally, Stop& stop) {
        return retrieval::scan(comparison, span_of(counts), span_of(radii), span_of(starts), tally,
                               stop);
    });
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

}  // namespace

NB_MODULE(retrieval, module) {
    add_isa_functions(module);
    module.def("counts_per_graph",
               [](std::size_t node_labels, std::size_t edge_labels, bool directed) {
                   return retrieval::CountLayout(node_labels, edge_labels, directed).size();
               });
    module.def("count_collection", &count_collection);
    module.def("scan", &scan, "comparison"_a, "counts"_a.noconvert(), "radii"_a.noconvert(),
               "starts"_a.noconvert(), "seconds"_a, "report"_a);
    module.def("solve_pairs", &solve_pairs, "comparison"_a, "sources"_a.noconvert(),
               "targets"_a.noconvert(), "radius"_a, "seconds_each"_a, "seconds"_a, "report"_a);
}

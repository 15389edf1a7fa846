#include "bindings/packed.hpp"
#include "retrieval/canonical.hpp"

namespace {

using namespace graphkin;
using namespace graphkin::bindings;
using namespace nb::literals;

nb::object invariants(nb::handle packed, bool directed) {
    const PackedGraphs graphs(packed);
    std::vector<uint64_t> values(graphs.size());
    {
        const nb::gil_scoped_release unlocked;
        retrieval::ColorRefinement refinement(directed);
        for (std::size_t index = 0; index < graphs.size(); ++index) {
            values[index] = refinement.invariant(graphs[index]);
        }
    }
    return to_numpy(std::move(values));
}

nb::tuple canonical_forms(nb::handle packed, bool directed, double seconds) {
    const PackedGraphs graphs(packed);
    const auto form_start = [&](std::size_t index) {
        return graphs.node_offsets[index] + (3 * graphs.edge_offsets[index]);
    };
    std::vector<int32_t> ranks(graphs.all.node_labels.size());
    std::vector<int32_t> forms(form_start(graphs.size()));
    std::size_t done = 0;
    run_interruptible(seconds, [&](Stop& stop) {
        retrieval::ColorRefinement refinement(directed);
        for (; done < graphs.size() && !stop.requested(); ++done) {
            refinement.canonical_form(graphs[done],
                                      std::span(ranks).subspan(graphs.node_offsets[done]),
                                      std::span(forms).subspan(form_start(done)));
        }
    });
    return nb::make_tuple(to_numpy(std::move(ranks)), to_numpy(std::move(forms)), done);
}

}  // namespace

NB_MODULE(duplicates, module) {
    add_isa_functions(module);
    module.def("invariants", &invariants, "graphs"_a, "directed"_a);
    module.def("canonical_forms", &canonical_forms, "graphs"_a, "directed"_a, "seconds"_a);
}

#include "bindings/problem.hpp"
#include "ged/path.hpp"

namespace {

using namespace graphkin;
using namespace graphkin::bindings;
using namespace nb::literals;

nb::object edge_images(nb::handle problem, const Input<int32_t>& images) {
    return to_numpy(ged::edge_images(read_problem(problem), span_of(images)));
}

double path_cost(nb::handle problem, const Input<int32_t>& images) {
    return ged::path_cost(read_problem(problem), span_of(images));
}

}  // namespace

NB_MODULE(ged, module) {
    add_isa_functions(module);
    module.def("edge_images", &edge_images, "problem"_a, "images"_a.noconvert());
    module.def("path_cost", &path_cost, "problem"_a, "images"_a.noconvert());
}

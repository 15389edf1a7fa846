#include "bindings/common.hpp"

NB_MODULE(runtime, module) {
    graphkin::bindings::add_isa_functions(module);
    module.def("widest_isa", [] { return static_cast<int>(graphkin::widest_isa()); });
}

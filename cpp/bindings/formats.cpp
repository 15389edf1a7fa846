#include <string_view>

#include "bindings/common.hpp"
#include "formats/tve.hpp"

namespace {

namespace nb = nanobind;
using namespace graphkin::formats;
using graphkin::bindings::to_numpy;

// An excerpt may end inside a character.
nb::object to_text(std::string_view text) {
    PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
    if (decoded == nullptr) throw nb::python_error();
    return nb::steal(decoded);
}

nb::list to_list(const Vocabulary& vocabulary) {
    nb::list texts;
    for (std::uint32_t code = 0; code < vocabulary.size(); ++code) {
        texts.append(to_text(vocabulary.text_of(code)));
    }
    return texts;
}

nb::dict read_tve(const nb::bytes& text) {
    const std::string_view view(text.c_str(), text.size());
    TveGraphs graphs;
    {
        const nb::gil_scoped_release unlocked;
        graphs = parse_tve(view);
    }
    nb::list names;
    for (const std::string& name : graphs.names) names.append(to_text(name));
    nb::list faults;
    for (const TveFault& fault : graphs.faults) {
        faults.append(
            nb::make_tuple(fault.line, fault.position, to_text(fault.name), to_text(fault.cause)));
    }
    nb::dict result;
    result["names"] = names;
    result["faults"] = faults;
    result["line_count"] = graphs.line_count;
    result["node_counts"] = to_numpy(std::move(graphs.node_counts));
    result["edge_counts"] = to_numpy(std::move(graphs.edge_counts));
    result["node_numbers"] =
        graphs.numbered_from_zero ? nb::none() : to_numpy(std::move(graphs.node_numbers));
    result["node_labels"] = to_numpy(std::move(graphs.node_labels));
    result["edge_labels"] = to_numpy(std::move(graphs.edge_labels));
    result["node_texts"] = to_list(graphs.node_vocabulary);
    result["edge_texts"] = to_list(graphs.edge_vocabulary);
    result["sources"] = to_numpy(std::move(graphs.sources));
    result["targets"] = to_numpy(std::move(graphs.targets));
    return result;
}

}  // namespace

NB_MODULE(formats, module) {
    graphkin::bindings::add_isa_functions(module);
    module.def("parse_tve", &read_tve);
}

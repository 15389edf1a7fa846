#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <string_view>

#include "bindings/common.hpp"
#include "formats/columns.hpp"
#include "formats/text.hpp"
#include "formats/tve.hpp"

namespace {

namespace nb = nanobind;
using namespace graphkin::formats;
using graphkin::bindings::to_numpy;

// An excerpt may end inside a character.
nb::object to_text(std::string_view text) {
    PyObject* decoded =
        PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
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

// The rows in `text` as (line, cells), and how many bytes they took.
nb::tuple split_rows(RowSplitter& splitter, const nb::bytes& text) {
    std::string_view rest(text.c_str(), text.size());
    nb::list rows;
    while (splitter.next(rest)) {
        nb::list cells;
        for (const std::string_view cell : splitter.cells()) cells.append(to_text(cell));
        rows.append(nb::make_tuple(splitter.line(), cells));
    }
    return nb::make_tuple(rows, text.size() - rest.size());
}

// An array if all the texts are whole numbers, and otherwise a list of the texts.
nb::object to_values(const Vocabulary& vocabulary) {
    std::vector<std::int64_t> numbers;
    for (std::uint32_t code = 0; code < vocabulary.size(); ++code) {
        const auto number = whole_number(vocabulary.text_of(code));
        if (!number) return to_list(vocabulary);
        numbers.push_back(*number);
    }
    return to_numpy(std::move(numbers));
}

// The ends' columns hold codes only after this.
nb::object take_nodes(ColumnReader& reader) {
    std::vector<std::int64_t> numbers;
    {
        const nb::gil_scoped_release unlocked;
        numbers = reader.number_nodes();
    }
    if (numbers.empty()) return to_values(reader.nodes());
    return to_numpy(std::move(numbers));
}

void bind_tables(nb::module_& module) {
    const nb::exception<RowError> row_error(module, "RowError");
    nb::class_<RowSplitter>(module, "RowSplitter")
        .def(nb::init<char, bool>())
        .def("split", &split_rows)
        .def_prop_ro("line", &RowSplitter::line);
    nb::class_<ColumnReader>(module, "ColumnReader")
        .def(nb::init<RowSplitter, const std::string&, std::size_t, std::int64_t,
                      std::vector<std::string>>())
        .def("read",
             [](ColumnReader& reader, const nb::bytes& text) {
                 const std::string_view view(text.c_str(), text.size());
                 const nb::gil_scoped_release unlocked;
                 return reader.read(view);
             })
        .def_prop_ro("line", &ColumnReader::line)
        .def_prop_ro("row_count", &ColumnReader::row_count)
        .def("reserve", &ColumnReader::reserve)
        .def("take_nodes", &take_nodes)
        .def("values",
             [](ColumnReader& reader, std::size_t index) {
                 return to_values(reader.column(index).names.vocabulary());
             })
        .def("all_numbers", [](ColumnReader& reader,
                               std::size_t index) { return reader.column(index).all_numbers; })
        .def("take_codes",
             [](ColumnReader& reader, std::size_t index) {
                 return to_numpy(std::move(reader.column(index).codes));
             })
        .def("take_numbers", [](ColumnReader& reader, std::size_t index) {
            return to_numpy(std::move(reader.column(index).numbers));
        });
}

}  // namespace

NB_MODULE(formats, module) {
    graphkin::bindings::add_isa_functions(module);
    module.def("parse_tve", &read_tve);
    bind_tables(module);
}

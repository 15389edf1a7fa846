#include "formats/tve.hpp"

#include <optional>
#include <unordered_map>
#include <utility>

#include "formats/text.hpp"

namespace graphkin::formats {
namespace {

std::string excerpt(std::string_view text) { return "'" + std::string(text.substr(0, 40)) + "'"; }

class TveParser {
  public:
    TveGraphs parse(std::string_view text) && {
        for (; !text.empty(); ++out_.line_count) read_line(trimmed(take_line(text)));
        close_graph();
        return std::move(out_);
    }

  private:
    enum class State { between_graphs, in_graph, in_bad_graph };

    void read_line(std::string_view line) {
        if (line.empty() || line[0] == '#' || line[0] == '%') return;
        std::string_view rest = line;
        const std::string_view word = take_word(rest);
        const char kind = word.size() == 1 ? word[0] : '?';
        if (kind == 't') return read_title(rest);
        if (state_ == State::between_graphs) open_graph({});
        if (state_ == State::in_bad_graph) return;
        if (kind == 'v') return read_node(rest);
        if (kind == 'e') return read_edge(rest);
        reject("expected a line that starts with t, v or e, not " + excerpt(line));
    }

    void read_title(std::string_view rest) {
        close_graph();
        if (rest.starts_with('#')) {
            rest = trimmed(rest.substr(1));
            if (rest != "-1") open_graph(rest);
            return;
        }
        std::string_view second = rest;
        const bool gives_counts = whole_number(take_word(second)) && whole_number(second);
        open_graph(gives_counts ? std::string_view() : rest);
        degree_follows_label_ = gives_counts;
    }

    void read_node(std::string_view rest) {
        const std::string_view word = take_word(rest);
        const auto number = whole_number(word);
        if (!number) return reject("expected a node number after v, not " + excerpt(word));
        if (position_of(*number)) return reject("node " + std::string(word) + " is listed twice");
        if (node_count() == 0) first_number_ = *number;
        if (!positions_.empty() || *number != first_number_ + node_count()) {
            for (auto node = std::ssize(positions_); node < node_count(); ++node) {
                positions_[first_number_ + node] = static_cast<std::uint32_t>(node);
            }
            positions_[*number] = static_cast<std::uint32_t>(node_count());
        }
        out_.node_numbers.push_back(*number);
        const std::string_view label = degree_follows_label_ ? take_word(rest) : rest;
        out_.node_labels.push_back(out_.node_vocabulary.code_of(label));
    }

    void read_edge(std::string_view rest) {
        for (auto* ends : {&out_.sources, &out_.targets}) {
            const std::string_view word = take_word(rest);
            const auto number = whole_number(word);
            if (!number) return reject("expected two node numbers after e, not " + excerpt(word));
            const auto position = position_of(*number);
            if (!position) {
                return reject("the edge uses node " + std::string(word) +
                              ", which no v line above it declares");
            }
            ends->push_back(*position);
        }
        out_.edge_labels.push_back(out_.edge_vocabulary.code_of(rest));
    }

    [[nodiscard]] std::int64_t node_count() const {
        return std::ssize(out_.node_labels) - first_node_;
    }

    [[nodiscard]] std::optional<std::uint32_t> position_of(std::int64_t number) const {
        if (positions_.empty()) {
            if (number < first_number_ || number - first_number_ >= node_count()) return {};
            return static_cast<std::uint32_t>(number - first_number_);
        }
        const auto found = positions_.find(number);
        if (found == positions_.end()) return {};
        return found->second;
    }

    void open_graph(std::string_view name) {
        state_ = State::in_graph;
        name_ = name;
        first_node_ = std::ssize(out_.node_labels);
        first_edge_ = std::ssize(out_.edge_labels);
        first_number_ = 0;
        degree_follows_label_ = false;
        // clear() would keep, and sweep for every later graph, the buckets of the largest one.
        if (!positions_.empty()) positions_ = Positions();
    }

    void close_graph() {
        if (std::exchange(state_, State::between_graphs) != State::in_graph) return;
        out_.names.emplace_back(name_);
        out_.node_counts.push_back(node_count());
        out_.edge_counts.push_back(std::ssize(out_.edge_labels) - first_edge_);
        if (first_number_ != 0 || !positions_.empty()) out_.numbered_from_zero = false;
    }

    void reject(std::string cause) {
        const auto position = std::ssize(out_.names) + std::ssize(out_.faults);
        out_.faults.push_back({out_.line_count, position, std::string(name_), std::move(cause)});
        out_.node_numbers.resize(first_node_);
        out_.node_labels.resize(first_node_);
        for (auto* column : {&out_.sources, &out_.targets, &out_.edge_labels}) {
            column->resize(first_edge_);
        }
        state_ = State::in_bad_graph;
    }

    using Positions = std::unordered_map<std::int64_t, std::uint32_t>;

    TveGraphs out_;
    State state_ = State::between_graphs;
    std::string_view name_;
    std::int64_t first_node_ = 0, first_edge_ = 0, first_number_ = 0;
    // The subgraph matching literature writes `t nodes edges` and `v number label degree`.
    bool degree_follows_label_ = false;
    // Empty while the graph's node numbers are consecutive.
    Positions positions_;
};

}  // namespace

TveGraphs parse_tve(std::string_view text) { return TveParser().parse(text); }

}  // namespace graphkin::formats

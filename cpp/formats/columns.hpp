// Gathers the rows of an edge table into columns.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/rows.hpp"
#include "formats/vocabulary.hpp"

namespace graphkin::formats {

// A vocabulary that finds small whole numbers, the usual node names, without hashing.
class Names {
  public:
    [[nodiscard]] std::uint32_t code_of(std::string_view text);
    [[nodiscard]] const Vocabulary& vocabulary() const { return vocabulary_; }

  private:
    Vocabulary vocabulary_;
    std::vector<std::uint32_t> code_plus_one_of_number_;
};

enum class Role : char { end = 'e', text = 't', number = 'n', ignored = '-' };

struct Column {
    Role role = Role::ignored;
    std::vector<std::uint32_t> codes;  // into `names`, or for an end into the table's node names
    Names names;
    std::vector<double> numbers;  // NaN where the cell is empty
    bool all_numbers = true;
};

class ColumnReader {
  public:
    // `roles` has a letter per column. Rows above `first_line`, and repeats of the header, are
    // passed over; a row must have `required` cells.
    ColumnReader(RowSplitter splitter, std::string_view roles, std::size_t required,
                 std::int64_t first_line, std::vector<std::string> header);

    // Returns how many bytes were used; the others belong to a row that is not complete yet.
    std::size_t read(std::string_view text);

    void reserve(std::size_t rows);
    // After the last `read`: turns the ends into codes. Returns the nodes' numbers, or nothing if
    // their names are in `nodes()`.
    std::vector<std::int64_t> number_nodes();

    [[nodiscard]] std::int64_t line() const { return splitter_.line(); }
    [[nodiscard]] std::int64_t row_count() const { return row_count_; }
    [[nodiscard]] const Vocabulary& nodes() const { return nodes_.vocabulary(); }
    [[nodiscard]] Column& column(std::size_t index) { return columns_.at(index); }

  private:
    void add(const std::vector<std::string_view>& cells);
    void add_end(Column& column, std::string_view cell);
    bool take_plain_row(std::string_view& text);
    void name_nodes();
    [[nodiscard]] bool holds_data(const std::vector<std::string_view>& cells) const;

    RowSplitter splitter_;
    std::vector<Column> columns_;
    std::size_t required_;
    std::int64_t first_line_;
    std::vector<std::string> header_;
    Names nodes_;
    // While all ends are 32-bit numbers, their columns hold these in place of codes. Looking them
    // up in one loop at the end lets the cache misses overlap.
    bool ends_are_numbers_ = true;
    bool may_have_plain_rows_;
    std::vector<std::string_view> plain_cells_;
    std::int64_t row_count_ = 0;
};

}  // namespace graphkin::formats

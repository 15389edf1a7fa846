// Splits the text of a table into rows of cells.
#pragma once

#include <cstdint>
#include <deque>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace graphkin::formats {

// A fault in the row that starts at the splitter's `line()`.
class RowError : public std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Cells are trimmed and may be quoted as in CSV. The delimiter ' ' stands for any run of blanks.
class RowSplitter {
  public:
    RowSplitter(char delimiter, bool names_may_start_with_hash)
        : delimiter_(delimiter), names_may_start_with_hash_(names_may_start_with_hash) {}

    // Takes the next row that is not blank or a comment from `text`, which holds whole lines.
    // Returns false at the end; what is then left of `text` is a row with an open quote.
    bool next(std::string_view& text);

    // Without the empty cells at the row's end. Valid until the next call.
    [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
    // Where the latest row starts, from 1.
    [[nodiscard]] std::int64_t line() const { return line_; }
    [[nodiscard]] char delimiter() const { return delimiter_; }
    // Counts a row of one line that the caller has taken from the text itself.
    void count_row() { line_ = next_line_++; }

  private:
    [[nodiscard]] bool is_comment(std::string_view text) const;
    bool split(std::string_view& text);
    bool take_quoted(std::string_view& text);
    void skip_padding(std::string_view& text) const;

    char delimiter_;
    bool names_may_start_with_hash_;
    std::int64_t line_ = 1, next_line_ = 1;
    std::vector<std::string_view> cells_;
    std::deque<std::string> unquoted_;
};

}  // namespace graphkin::formats

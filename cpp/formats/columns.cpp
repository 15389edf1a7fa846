#include "formats/columns.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <locale>
#include <optional>
#include <sstream>
#include <utility>

#include "formats/text.hpp"

namespace graphkin::formats {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Leading zeros mark a name, and so do words such as "nan".
std::optional<double> decimal_number(std::string_view text) {
    const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
    if (digits.empty() || !is_digit(digits[0])) return {};
    if (digits.size() > 1 && digits[0] == '0' && is_digit(digits[1])) return {};
    double value = 0;
#ifdef __cpp_lib_to_chars
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) return {};
#else
    std::istringstream stream{std::string(text)};
    stream.imbue(std::locale::classic());
    if (!(stream >> value) || !stream.eof()) return {};
#endif
    return value;
}

}  // namespace

std::uint32_t Names::code_of(std::string_view text) {
    const auto number = whole_number(text);
    if (!number) return vocabulary_.code_of(text);
    const auto index = static_cast<std::size_t>(*number);
    if (index >= code_plus_one_of_number_.size()) {
        // The table stays in proportion to the names, however large their numbers are.
        if (index > 256 + 16 * vocabulary_.size()) return vocabulary_.code_of(text);
        code_plus_one_of_number_.resize(index + 1);
    }
    std::uint32_t& known = code_plus_one_of_number_[index];
    if (known == 0) known = vocabulary_.code_of(text) + 1;
    return known - 1;
}

ColumnReader::ColumnReader(RowSplitter splitter, std::string_view roles, std::size_t required,
                           std::int64_t first_line, std::vector<std::string> header)
    : splitter_(std::move(splitter)),
      columns_(roles.size()),
      required_(required),
      first_line_(first_line),
      header_(std::move(header)) {
    for (std::size_t index = 0; index < roles.size(); ++index) {
        columns_[index].role = static_cast<Role>(roles[index]);
    }
}

std::size_t ColumnReader::read(std::string_view text) {
    const std::size_t size = text.size();
    while (splitter_.next(text)) {
        if (line() >= first_line_ && holds_data(splitter_.cells())) add(splitter_.cells());
    }
    return size - text.size();
}

bool ColumnReader::holds_data(const std::vector<std::string_view>& cells) const {
    if (std::ranges::equal(cells, header_)) return false;
    for (std::size_t index = 0; index < cells.size(); ++index) {
        const bool ignored = index < columns_.size() && columns_[index].role == Role::ignored;
        if (!ignored && !cells[index].empty()) return true;
    }
    return false;
}

void ColumnReader::add(const std::vector<std::string_view>& cells) {
    if (cells.size() > columns_.size() || cells.size() < required_) {
        throw RowError("expected " + std::to_string(columns_.size()) + " cells, not " +
                       std::to_string(cells.size()) +
                       "; quote a cell that holds the delimiter, or name the --delimiter");
    }
    for (std::size_t index = 0; index < columns_.size(); ++index) {
        Column& column = columns_[index];
        const std::string_view cell = index < cells.size() ? cells[index] : std::string_view();
        if (column.role == Role::end) {
            if (cell.empty()) {
                throw RowError(
                    "an edge needs a source and a target; check the --delimiter, and put nodes "
                    "without edges in a --node-table");
            }
            column.codes.push_back(nodes_.code_of(cell));
        } else if (column.role == Role::text) {
            column.codes.push_back(column.names.code_of(cell));
        } else if (column.role == Role::number) {
            const auto number = decimal_number(cell);
            if (!number && !cell.empty()) column.all_numbers = false;
            column.numbers.push_back(number.value_or(std::numeric_limits<double>::quiet_NaN()));
        }
    }
    ++row_count_;
}

}  // namespace graphkin::formats

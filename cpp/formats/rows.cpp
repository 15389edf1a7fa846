#include "formats/rows.hpp"

#include <algorithm>

#include "formats/text.hpp"

namespace graphkin::formats {

bool RowSplitter::next(std::string_view& text) {
    while (!text.empty()) {
        line_ = next_line_;
        std::string_view rest = text;
        skip_padding(rest);
        if (is_comment(rest)) {
            static_cast<void>(take_line(text));
            ++next_line_;
            continue;
        }
        if (!split(rest)) {
            next_line_ = line_;
            return false;
        }
        text = rest;
        ++next_line_;
        while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
        if (!cells_.empty()) return true;
    }
    return false;
}

bool RowSplitter::is_comment(std::string_view text) const {
    if (text.empty() || (text[0] != '#' && text[0] != '%')) return false;
    if (!names_may_start_with_hash_) return true;
    // "#python,#java" and "#1,#2" are rows; "# a, b" and "#remark" are not.
    const std::string_view line = take_line(text);
    return line.find(delimiter_) == std::string_view::npos ||
           std::string_view(" #%").find(line[1]) != std::string_view::npos;
}

void RowSplitter::skip_padding(std::string_view& text) const {
    while (!text.empty() && (text[0] == ' ' || (text[0] == '\t' && delimiter_ != '\t'))) {
        text.remove_prefix(1);
    }
}

bool RowSplitter::split(std::string_view& text) {
    cells_.clear();
    if (!unquoted_.empty()) unquoted_.clear();
    const bool by_blanks = delimiter_ == ' ';
    const char other_delimiter = by_blanks ? '\t' : delimiter_;
    while (!text.empty()) {
        if (text[0] == '"') {
            if (!take_quoted(text)) return false;
        } else if (by_blanks && cells_.size() >= 2 && (text[0] == '{' || text[0] == '#')) {
            // The rest of the line is NetworkX's dictionary of attributes, or a comment.
            const std::string_view rest = trimmed(take_line(text));
            if (rest[0] == '{') cells_.push_back(rest);
            return true;
        } else {
            std::size_t length = 0;
            while (length < text.size() && text[length] != delimiter_ &&
                   text[length] != other_delimiter && text[length] != '\n') {
                ++length;
            }
            cells_.push_back(trimmed(text.substr(0, length)));
            text.remove_prefix(length);
        }
        if (text.empty()) break;
        const char ending = text[0];
        text.remove_prefix(1);
        if (ending == '\n') break;
        skip_padding(text);
    }
    return true;
}

bool RowSplitter::take_quoted(std::string_view& text) {
    std::string& cell = unquoted_.emplace_back();
    do {
        const std::size_t closing = text.find('"', 1);
        if (closing == std::string_view::npos) return false;
        cell += text.substr(1, closing);  // with the quote, which stays if it is doubled
        text.remove_prefix(closing + 1);
    } while (text.starts_with('"'));
    cell.pop_back();
    next_line_ += std::ranges::count(cell, '\n');
    cells_.push_back(trimmed(cell));
    if (delimiter_ != ' ') skip_padding(text);
    if (!text.empty() && text[0] != '\n' && text[0] != delimiter_ && !is_blank(text[0])) {
        throw RowError("text follows a closing quote; inside quotes, write a quote twice");
    }
    return true;
}

}  // namespace graphkin::formats

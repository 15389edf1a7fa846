// Pieces of a line of text.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

namespace graphkin::formats {

[[nodiscard]] inline bool is_blank(char c) { return c == ' ' || c == '\t'; }

[[nodiscard]] inline std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

// Removes the first line from `text` and returns it without its line feed.
[[nodiscard]] inline std::string_view take_line(std::string_view& text) {
    std::size_t length = 0;
    while (length < text.size() && text[length] != '\n') ++length;
    const std::string_view line = text.substr(0, length);
    text.remove_prefix(std::min(length + 1, text.size()));
    return line;
}

// Removes the first word, and the blanks after it, from `text`, which starts with no blank.
[[nodiscard]] inline std::string_view take_word(std::string_view& text) {
    std::size_t length = 0;
    while (length < text.size() && !is_blank(text[length])) ++length;
    const std::string_view word = text.substr(0, length);
    while (length < text.size() && is_blank(text[length])) ++length;
    text.remove_prefix(length);
    return word;
}

// The value of at most 18 digits with no sign and no leading zero.
[[nodiscard]] inline std::optional<std::int64_t> whole_number(std::string_view text) {
    if (text.empty() || text.size() > 18 || (text.size() > 1 && text[0] == '0')) return {};
    std::int64_t value = 0;
    for (const char c : text) {
        if (c < '0' || c > '9') return {};
        value = value * 10 + (c - '0');
    }
    return value;
}

}  // namespace graphkin::formats

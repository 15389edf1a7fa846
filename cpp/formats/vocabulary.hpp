// Numbers distinct texts in the order of their first appearance.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace graphkin::formats {

class Vocabulary {
  public:
    [[nodiscard]] std::uint32_t code_of(std::string_view text);
    [[nodiscard]] std::size_t size() const { return ends_.size(); }
    [[nodiscard]] std::string_view text_of(std::uint32_t code) const;

  private:
    struct Slot {
        std::uint32_t hash = 0;
        std::uint32_t code_plus_one = 0;
    };

    void grow();

    std::string texts_;
    std::vector<std::size_t> ends_;
    // Open addressing, at most half full; the size is a power of two.
    std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace graphkin::formats

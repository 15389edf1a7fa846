#include "formats/vocabulary.hpp"

#include <utility>

namespace graphkin::formats {
namespace {

// FNV-1a, then a multiplication that carries every bit into the half that is kept.
std::uint32_t hash_of(std::string_view text) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
    return static_cast<std::uint32_t>((hash * 0x9e3779b97f4a7c15U) >> 32U);
}

}  // namespace

std::uint32_t Vocabulary::code_of(std::string_view text) {
    const std::uint32_t hash = hash_of(text);
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = hash & mask;
    for (; slots_[index].code_plus_one != 0; index = (index + 1) & mask) {
        const Slot slot = slots_[index];
        if (slot.hash == hash && text_of(slot.code_plus_one - 1) == text) {
            return slot.code_plus_one - 1;
        }
    }
    texts_ += text;
    ends_.push_back(texts_.size());
    const auto count = static_cast<std::uint32_t>(size());
    slots_[index] = {hash, count};
    if (2 * size() > slots_.size()) grow();
    return count - 1;
}

std::string_view Vocabulary::text_of(std::uint32_t code) const {
    const std::size_t start = code == 0 ? 0 : ends_[code - 1];
    return {texts_.data() + start, ends_[code] - start};
}

void Vocabulary::grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    const std::size_t mask = slots_.size() - 1;
    for (const Slot slot : old) {
        if (slot.code_plus_one == 0) continue;
        std::size_t index = slot.hash & mask;
        while (slots_[index].code_plus_one != 0) index = (index + 1) & mask;
        slots_[index] = slot;
    }
}

}  // namespace graphkin::formats

#pragma once

#include <cstddef>
#include <vector>

namespace graphkin::node_similarity {

// Starts on a cache line, so that no vector load straddles two. A large array gets huge pages where
// the system offers them: the rows are read in no order, and each would lie on pages of its own.
[[nodiscard]] void* allocate_aligned(std::size_t bytes);
void free_aligned(void* memory, std::size_t bytes);

template <typename T>
struct AlignedAllocator {
    using value_type = T;

    AlignedAllocator() = default;
    template <typename Other>
    explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

    [[nodiscard]] T* allocate(std::size_t count) {
        return static_cast<T*>(allocate_aligned(count * sizeof(T)));
    }
    void deallocate(T* values, std::size_t count) { free_aligned(values, count * sizeof(T)); }
    bool operator==(const AlignedAllocator&) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace graphkin::node_similarity

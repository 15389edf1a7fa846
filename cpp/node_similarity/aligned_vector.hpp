#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace graphkin::node_similarity {

// Starts arrays on a cache line, so that no vector load straddles two.
template <typename T>
struct LineAllocator {
    using value_type = T;
    static constexpr std::align_val_t kLine{64};

    LineAllocator() = default;
    template <typename Other>
    explicit LineAllocator(const LineAllocator<Other>& /*other*/) {}

    [[nodiscard]] T* allocate(std::size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), kLine));
    }
    void deallocate(T* values, std::size_t /*count*/) { ::operator delete(values, kLine); }
    bool operator==(const LineAllocator&) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, LineAllocator<T>>;

}  // namespace graphkin::node_similarity

// Sets of the numbers below a size, which several threads may merge and ask about at once.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

namespace graphkin {

class DisjointSets {
  public:
    explicit DisjointSets(int64_t size) : parents_(size) {
        for (int64_t member = 0; member < size; ++member)
            parents_[member].store(member, std::memory_order_relaxed);
    }

    // The least member of the set. Parents only ever fall, so a stale one is still an ancestor.
    [[nodiscard]] int64_t find(int64_t member) {
        while (true) {
            const int64_t parent = parents_[member].load(std::memory_order_relaxed);
            const int64_t grandparent = parents_[parent].load(std::memory_order_relaxed);
            if (parent == grandparent) return parent;
            parents_[member].store(grandparent, std::memory_order_relaxed);
            member = grandparent;
        }
    }

    void merge(int64_t first, int64_t second) {
        while ((first = find(first)) != (second = find(second))) {
            if (first < second) std::swap(first, second);
            int64_t root = first;
            if (parents_[first].compare_exchange_weak(root, second, std::memory_order_relaxed))
                return;
        }
    }

  private:
    std::vector<std::atomic<int64_t>> parents_;
};

}  // namespace graphkin

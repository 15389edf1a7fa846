#include "runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <future>
#include <tuple>
#include <vector>

namespace graphkin {

bool prepare_to_throw() {
    // Not `new`, which throws. Volatile, or the compiler would drop both calls.
    void* volatile room = std::malloc(4096);
    const bool has_room = room != nullptr;
    std::free(room);
    if (has_room) [[maybe_unused]]
        const volatile int in_flight = std::uncaught_exceptions();
    return has_room;
}

void parallel_for(std::size_t count, int workers, Stop& stop,
                  const std::function<void(std::size_t, int)>& task) {
    std::atomic<std::size_t> next{0};
    const auto work = [&](int worker) {
        if (!prepare_to_throw() && worker != 0) return;
        try {
            for (std::size_t index = next++; index < count; index = next++) task(index, worker);
        } catch (...) {
            next = count;
            stop.request();
            throw;
        }
    };

    const auto threads = static_cast<int>(std::min<std::size_t>(std::max(workers, 1), count));
    std::vector<std::future<void>> others;
    others.reserve(threads);
    for (int worker = 1; worker < threads; ++worker) {
        try {
            others.push_back(std::async(std::launch::async, work, worker));
        } catch (const std::exception&) {
            break;  // The threads that did start share all the tasks.
        }
    }
    work(0);
    for (auto& other : others) {
        // Only this thread can see an interruption, so it keeps asking while it waits.
        while (other.wait_for(Stop::kPollInterval) != std::future_status::ready) {
            std::ignore = stop.requested();
        }
        other.get();
    }
}

}  // namespace graphkin

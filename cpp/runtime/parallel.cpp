#include "runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <thread>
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

// Not std::async: it uses the runtime's thread-local data even in a thread that had no room for it.
void parallel_for(std::size_t count, int workers, Stop& stop,
                  const std::function<void(std::size_t, int)>& task) {
    std::atomic<std::size_t> next{0};
    std::mutex mutex;
    std::condition_variable one_finished;
    std::size_t finished = 0;
    std::exception_ptr failure;

    const auto work = [&](int worker) {
        try {
            for (std::size_t index = next++; index < count; index = next++) task(index, worker);
        } catch (...) {
            next = count;
            stop.request();
            const std::scoped_lock lock(mutex);
            if (!failure) failure = std::current_exception();
        }
    };
    const auto help = [&](int worker) {
        if (prepare_to_throw()) work(worker);
        const std::scoped_lock lock(mutex);
        ++finished;
        one_finished.notify_one();
    };

    const auto threads = static_cast<int>(std::min<std::size_t>(std::max(workers, 1), count));
    std::vector<std::thread> others;
    others.reserve(threads);
    std::ignore = prepare_to_throw();
    for (int worker = 1; worker < threads; ++worker) {
        try {
            others.emplace_back(help, worker);
        } catch (const std::exception&) {
            break;  // The threads that did start share all the tasks.
        }
    }
    work(0);
    const auto all_finish_soon = [&] {
        std::unique_lock lock(mutex);
        return one_finished.wait_for(lock, Stop::kPollInterval,
                                     [&] { return finished == others.size(); });
    };
    // Only this thread can see an interruption, so it keeps asking while it waits.
    while (!all_finish_soon()) std::ignore = stop.requested();
    for (std::thread& other : others) other.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace graphkin

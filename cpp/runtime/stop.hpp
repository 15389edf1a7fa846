// Ends a long computation at a deadline, or when the caller is interrupted.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <thread>

namespace graphkin {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

class Stop {
  public:
    static constexpr std::chrono::milliseconds kPollInterval{20};

    // `interrupted` is called now and then, and only on the thread that makes this object.
    explicit Stop(double seconds = kInfinity, std::function<bool()> interrupted = {});
    // A limit on one part of the work, which also ends when `whole` does.
    Stop(Stop& whole, double seconds);

    // Safe on any thread. It reads the clock, so ask every few microseconds at most.
    [[nodiscard]] bool requested();
    void request() { requested_.store(true, std::memory_order_relaxed); }
    // Ended by `request` or an interruption, not by the clock: nobody will read the result.
    [[nodiscard]] bool cancelled() const { return requested_.load(std::memory_order_relaxed); }
    [[nodiscard]] double seconds_left() const;

  private:
    using Clock = std::chrono::steady_clock;

    [[nodiscard]] bool requested_at(Clock::time_point now);

    Stop* whole_ = nullptr;
    Clock::time_point deadline_;
    Clock::time_point next_poll_;
    std::function<bool()> interrupted_;
    std::thread::id owner_ = std::this_thread::get_id();
    std::atomic<bool> requested_{false};
};

}  // namespace graphkin

#include "runtime/stop.hpp"

#include <algorithm>
#include <utility>

namespace graphkin {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

Clock::time_point deadline_after(double seconds) {
    constexpr double kForever = 1e9;  // Much more would overflow the clock.
    if (seconds >= kForever) return Clock::time_point::max();
    return Clock::now() + std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
}

}  // namespace

Stop::Stop(double seconds, std::function<bool()> interrupted)
    : deadline_(deadline_after(seconds)),
      next_poll_(Clock::now() + kPollInterval),
      interrupted_(std::move(interrupted)) {}

Stop::Stop(Stop& whole, double seconds)
    : whole_(&whole), deadline_(std::min(whole.deadline_, deadline_after(seconds))) {}

bool Stop::requested() { return requested_at(Clock::now()); }

bool Stop::requested_at(Clock::time_point now) {
    if (requested_.load(std::memory_order_relaxed)) return true;
    if (interrupted_ && std::this_thread::get_id() == owner_ && now >= next_poll_) {
        next_poll_ = now + kPollInterval;
        if (interrupted_()) {
            request();
            return true;
        }
    }
    return (whole_ != nullptr && whole_->requested_at(now)) || now >= deadline_;
}

double Stop::seconds_left() const {
    if (deadline_ == Clock::time_point::max()) return kInfinity;
    return std::max(0.0, Seconds(deadline_ - Clock::now()).count());
}

}  // namespace graphkin

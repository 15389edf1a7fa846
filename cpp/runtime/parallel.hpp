#pragma once

#include <cstddef>
#include <functional>

#include "runtime/stop.hpp"

namespace graphkin {

// The C++ runtime allocates a thread's exception state on its first throw, and aborts if it cannot,
// which is likely when it throws for lack of memory. This allocates it now, if there is room.
[[nodiscard]] bool prepare_to_throw();

// Calls task(index, worker) for every index below `count`, handing indices out in order to
// `workers` threads. Every task runs, also after a stop: each decides what a stop means for it.
// The first exception stops the rest and is thrown again here. No thread outlives the call, so
// the process may fork between calls.
void parallel_for(std::size_t count, int workers, Stop& stop,
                  const std::function<void(std::size_t index, int worker)>& task);

}  // namespace graphkin

"""How soon long calls return after Ctrl-C or their timeout, and whether short ones leak.

python -m benchmarks.safety [stopping] [leaks]
"""

import argparse
import gc
import resource
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from benchmarks.harness import print_table
from graphkin import LimitError
from tests.long_calls import LONG_CALLS, quick_calls

_MOMENTS = (0.1, 0.4, 1.5)
_CALLS = 100_000


def _delay_after_ctrl_c(call: Callable[[], object], moment: float) -> float:
    start = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, moment)
    try:
        call()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        pass
    return max(0.0, time.perf_counter() - start - moment)


def _delay_after_timeout(call: Callable[..., object], timeout: float) -> float:
    start = time.perf_counter()
    with suppress(LimitError):  # A simulation that finished no run has no result.
        call(timeout=timeout)
    return time.perf_counter() - start - timeout


def stopping() -> None:
    signal.signal(signal.SIGALRM, signal.default_int_handler)

    def rows() -> Iterator[list[object]]:
        for name, (function, make_arguments, options) in LONG_CALLS.items():
            call = partial(function, *make_arguments(), **options)
            row = [name, max(_delay_after_ctrl_c(call, moment) for moment in _MOMENTS), ""]
            if "timeout" in options:
                late = [_delay_after_timeout(call, moment) for moment in _MOMENTS]
                row[-1] = max(0.0, *late)
            yield row

    header = ["call", "after Ctrl-C, s", "after the timeout, s"]
    print_table(f"The longest delay of a stop at {_MOMENTS} s", header, rows())


def _resident_kilobytes() -> int:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() // 1024


def leaks() -> None:
    calls = list(quick_calls().values())
    resident = []
    for _ in range(6):
        for index in range(_CALLS // 5):
            calls[index % len(calls)]()
        resident.append(_resident_kilobytes())
    rows = [[f"{index * _CALLS // 5:,}", size] for index, size in enumerate(resident)]
    print_table("Calls of every kind in turn, after a warm-up", ["calls", "resident kB"], rows)


def main() -> None:
    subjects = {"stopping": stopping, "leaks": leaks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", default=list(subjects))
    for name in parser.parse_args().subjects:
        subjects[name]()


if __name__ == "__main__":
    main()

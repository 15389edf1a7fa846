"""Refusing work that cannot fit: the system may grant the memory, and kill the process later."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path

from graphkin.errors import LimitError

# Less than this is granted without asking the system, which takes longer than a small comparison.
ALWAYS_GRANTED = 64e6

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_memory() -> float:
    """Bytes; infinite where the system does not say."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError):
        if free := re.search(r"MemAvailable:\s*(\d+) kB", Path("/proc/meminfo").read_text()):
            limits.append(int(free[1]) * 1024)
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)


def too_large(needed: float, available: float, what: str, way_out: str = "") -> LimitError:
    return LimitError(
        f"{what} would need {needed / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB "
        f"is available; {way_out or 'use smaller graphs'}"
    )


def require_memory(needed: float, what: str, way_out: str = "") -> None:
    if needed > ALWAYS_GRANTED and needed > (available := available_memory()):
        raise too_large(needed, available, what, way_out)

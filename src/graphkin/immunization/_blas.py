"""Holds the linear algebra to one thread.

NumPy and SciPy each bring their own OpenBLAS, whose idle threads spin. Short calls that alternate
between the two then wait for each other's threads, and run up to a hundred times slower.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any


@cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  (only libraries that are loaded can be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


class _Limit:
    """The limit belongs to the process: the first call in sets it, and the last out lifts it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.calls = 0
        self.lifting = ExitStack()


_limit = _Limit()


def _start_anew() -> None:
    """The threads that held the limit do not exist in a forked child."""
    global _limit
    _limit = _Limit()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_anew)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    limit = _limit
    with limit.lock:
        if not limit.calls:
            limit.lifting.enter_context(_libraries().limit(limits=1))
        limit.calls += 1
    try:
        yield
    finally:
        with limit.lock:
            limit.calls -= 1
            if not limit.calls:
                limit.lifting.close()

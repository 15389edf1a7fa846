"""Holds the linear algebra to one thread.

NumPy and SciPy each bring their own OpenBLAS, whose idle threads spin. Short calls that alternate
between the two then wait for each other's threads, and run many times slower.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

# The limit belongs to the process. A second holder would take 1 for the number to restore.
_holder = threading.Lock()


@cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401  (only libraries that are loaded can be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    if not _holder.acquire(blocking=False):
        yield
        return
    try:
        with _libraries().limit(limits=1):
            yield
    finally:
        _holder.release()

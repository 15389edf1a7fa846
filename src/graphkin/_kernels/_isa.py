"""Lets tests and benchmarks run the kernels on a narrower instruction set."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from graphkin._kernels import runtime

_NAMES = ("portable", "avx2", "avx512")


def available() -> tuple[str, ...]:
    """The instruction sets that this processor runs, narrowest first."""
    return _NAMES[: runtime.widest_isa() + 1]


def active() -> str:
    return _NAMES[runtime.active_isa()]


@contextmanager
def limited_to(name: str) -> Iterator[None]:
    stubs = Path(__file__).parent.glob("*.pyi")
    modules = [importlib.import_module(f"{__package__}.{stub.stem}") for stub in stubs]
    before = runtime.active_isa()
    try:
        for module in modules:
            module.limit_isa(_NAMES.index(name))
        yield
    finally:
        for module in modules:
            module.limit_isa(before)

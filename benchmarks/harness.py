"""What the benchmarks share: the data folder, timing, memory, and Markdown tables."""

import csv
import gzip
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

SHARED = Path(os.environ.get("GRAPHKIN_SHARED", Path(__file__).resolve().parents[2] / "shared"))
DATA = SHARED / "data"

# A child's peak memory starts from its parent's, so a small process stands between the two.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print("\\n", time.perf_counter() - start, peak, file=sys.stderr)
sys.exit(status)
"""


def read_table(path: Path) -> list[dict[str, str]]:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """The result of `work`, and the least wall-clock seconds of `repeats` calls."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return result, min(seconds)


@dataclass(frozen=True)
class Process:
    stdout: str
    seconds: float
    peak_megabytes: float


def run_process(command: Sequence[object]) -> Process:
    """Run a command to its end, measuring the whole process."""
    wrapped = [sys.executable, "-S", "-c", _MEASURE, *map(str, command)]
    run = subprocess.run(wrapped, capture_output=True, text=True)
    if run.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{run.stderr}")
    seconds, peak = map(float, run.stderr.split()[-2:])
    return Process(run.stdout, seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as it arrives."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)

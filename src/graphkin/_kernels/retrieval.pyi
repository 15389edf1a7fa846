from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphkin._progress import Report
from graphkin.retrieval._filter import PackedGraphs
from graphkin.retrieval._scan import Comparison

def active_isa() -> int: ...
def limit_isa(widest: int, /) -> None: ...
def counts_per_graph(node_labels: int, edge_labels: int, directed: bool, /) -> int: ...
def count_collection(
    graphs: PackedGraphs, node_labels: int, edge_labels: int, directed: bool, /
) -> NDArray[np.uint8]: ...
def scan(
    comparison: Comparison,
    counts: NDArray[np.uint8],
    radii: NDArray[np.float64],
    starts: NDArray[np.int64],
    seconds: float,
    report: Report,
) -> tuple[NDArray[Any], ...]: ...
def solve_pairs(
    comparison: Comparison,
    sources: NDArray[np.int64],
    targets: NDArray[np.int64],
    radius: float,
    seconds_each: float,
    seconds: float,
    report: Report,
) -> tuple[NDArray[Any], ...]: ...

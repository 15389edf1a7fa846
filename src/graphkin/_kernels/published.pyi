from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphkin.ged._published import Batch

# Node maps end to end, costs, lower bounds, and the number of states visited.
_Outcomes: TypeAlias = tuple[NDArray[np.int32], NDArray[np.float64], NDArray[np.float64], int]

def active_isa() -> int: ...
def limit_isa(widest: int, /) -> None: ...
def csi(
    batch: Batch,
    threshold: int,
    seconds: float,
    workers: int,
    star_order: bool,
    initial_cost: bool,
    look_ahead: bool,
    first_hit: bool,
) -> _Outcomes: ...
def astar(
    batch: Batch, threshold: int, seconds: float, workers: int, memory_limit: int
) -> _Outcomes: ...
def star_costs(batch: Batch) -> list[tuple[int, int, int, int, int]]: ...

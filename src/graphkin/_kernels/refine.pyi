import numpy as np
from numpy.typing import NDArray

from graphkin.ged._problem import Problem
from graphkin.ged._refine_plans import Attempt

def active_isa() -> int: ...
def limit_isa(widest: int, /) -> None: ...

class Model:
    def __init__(self, problem: Problem) -> None: ...
    def attempt(
        self,
        start: NDArray[np.int32],
        plans: list[Attempt],
        goal: float,
        workers: int,
        seconds: float,
    ) -> NDArray[np.int32]: ...
    def merge(self, first: NDArray[np.int32], second: NDArray[np.int32]) -> NDArray[np.int32]: ...
    def star_bound(
        self, labels: bool, edges: bool, budget: float, seconds: float
    ) -> tuple[float, NDArray[np.int32], bool]: ...

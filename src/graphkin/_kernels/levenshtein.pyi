import numpy as np
from numpy.typing import NDArray

def active_isa() -> int: ...
def limit_isa(widest: int, /) -> None: ...
def table(
    source_starts: NDArray[np.int64],
    sources: NDArray[np.uint32],
    target_starts: NDArray[np.int64],
    targets: NDArray[np.uint32],
    /,
) -> NDArray[np.int32]: ...

"""A small dense matrix that decides which nodes of a pool may stay in a network.

With C the pool, R the other nodes and t above the eigenvalue of A_RR, the Schur complement

    M(t) = I - (A_CC + A_CR (tI - A_RR)^-1 A_RC) / t

is positive definite on a subset of C exactly when that subset and R have an eigenvalue below t.
The inverse is a Chebyshev series whose moments are found once and then serve for any t.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import immunization as kernel
from graphkin.immunization._effort import Effort
from graphkin.immunization._matrix import Matrix, Vector, mask_of
from graphkin.immunization._spectrum import eigenvalue

# The series ends, and a walk is followed no further, once its terms are this small.
_LAST_TERM = 1e-5
_NEGLIGIBLE = 2e-6
_MOST_MOMENTS = 400
_MOST_BYTES = 600e6
_MOST_VISITS = 4e9
# Each thread holds two cache lines per node.
_BYTES_PER_NODE = 128


@dataclass(frozen=True, slots=True)
class Pool:
    nodes: NDArray[np.int32]
    # No less than the eigenvalue of A_RR. `direct` and `moments` are in this unit.
    floor: float
    direct: NDArray[np.float32]
    moments: NDArray[np.float32]
    # The edges and nodes that were visited to find the moments.
    visits: int

    def complement(self, level: float) -> Vector:
        """M(t) for t = `level`, which must be above `floor`."""
        ratio = level / self.floor
        terms = _decay(ratio) ** np.arange(len(self.moments)) * (2 / math.sqrt(ratio**2 - 1))
        terms[0] /= 2
        reach = np.tensordot(terms.astype(np.float32), self.moments, 1)
        reach += self.direct
        matrix: Vector = np.add(reach, reach.T, dtype=np.float64)
        matrix *= -0.5 / ratio
        matrix[np.diag_indices(len(matrix))] += 1
        return matrix


def _decay(ratio: float) -> float:
    """The factor from each term of the series to the next, where t is `ratio` times the floor."""
    return 1 / (ratio + math.sqrt(ratio**2 - 1))


def build_pool(
    matrix: Matrix, nodes: list[int], gone: list[int], level: float, effort: Effort
) -> Pool | None:
    """The pool of `nodes`, without the nodes `gone`, for eigenvalues a little under `level`.

    None if it cannot get under that level, or would take too much memory, work or time.
    """
    floor = max(eigenvalue(matrix, gone + nodes, effort.check) * (1 + 1e-6), 0.05 * level)
    if floor >= level:
        return None
    decay = _decay((level - 0.2 * (level - floor)) / floor)
    count = math.ceil(math.log(_LAST_TERM) / math.log(decay))
    size = len(nodes)
    if count > _MOST_MOMENTS or 4 * count * size**2 > _MOST_BYTES:
        return None

    if gone:
        matrix = matrix.only(matrix.edges_within(~mask_of(matrix.size, gone)))
    # No edge heavier than the level can stay, so capping it changes no verdict.
    scaled = matrix.reweighted(np.minimum(matrix.weights, 2 * level) / floor)
    # Nodes that are numbered alike tend to be near each other, and so share the kernel's work.
    pool = np.array(sorted(nodes), np.int32)
    moments = np.zeros((count, size, size), np.float32)
    negligible = _NEGLIGIBLE / decay ** np.arange(1.0, count + 1)
    task = *scaled.rows, pool, negligible
    workers = max(1, min(effort.workers, int(_MOST_BYTES / _BYTES_PER_NODE / matrix.size)))

    def expand(first: int, end: int, most_visits: float) -> int:
        seconds = effort.deadline.seconds_left
        visits = kernel.moments(*task, first, end, most_visits, moments, workers, seconds)
        effort.check()
        return visits

    # The first rows show what the whole would cost.
    sample = min(size, 2 * kernel.LANES)
    affordable = _MOST_VISITS * sample / size
    start = time.monotonic()
    visits = expand(0, sample, affordable)
    seconds = (time.monotonic() - start) * size / sample
    if visits > affordable:
        return None
    # The search in the pool needs about as long again.
    if 2 * seconds > effort.deadline.seconds_left:
        effort.cut_short.set()
        return None
    visits += expand(sample, size, math.inf)
    direct = scaled.to_scipy()[pool][:, pool].astype(np.float32).toarray()
    return Pool(pool, floor, direct, moments, visits)

"""Methods that rank nodes by the closed walks through them.

Tariq, Ahmad, Khan and Shabbir, "Scalable approximation algorithm for network immunization", 2017.
A walk counts for the product of its weights. Counts are floats, as they pass 2**64.
"""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from graphkin.errors import LimitError
from graphkin.immunization._effort import Effort
from graphkin.immunization._matrix import Indices, Mask, Matrix, Vector
from graphkin.immunization._ranking import leaders, spread_apart

_MOST_BUCKETS = 8192
_PRODUCTS_PER_CHECK = 2**30
_ROW_COPY_OVERHEAD = 50_000

Count = TypeVar("Count", float, Vector)


def _through_node(power2: Count, power3: Count, power4: Count, power6: Count) -> Count:
    """The closed 6-walks that visit a node, from its diagonal entries of the matrix's powers."""
    return 6 * power6 - 6 * power4 * power2 - 3 * power3**2 + 2 * power2**3


class ExactWalks:
    """Counts closed walks from one column of the matrix's powers at a time."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._sparse: Any = matrix.to_scipy()

    def of_length_4(self, node: int, kept: Mask) -> float:
        """The closed walks that visit `node`, and only nodes that are kept."""
        others, weights = self._matrix.neighbors(node)
        two_steps = self._step(others, weights * kept[others]) * kept
        return float(4 * (two_steps @ two_steps) - 2 * two_steps[node] ** 2)

    def of_length_6(self, node: int) -> float:
        two_steps = self._step(*self._matrix.neighbors(node))
        reached = np.flatnonzero(two_steps > 0)
        values = two_steps[reached]
        three_steps = self._step(reached, values)
        powers = two_steps[node], three_steps[node], values @ values, three_steps @ three_steps
        return _through_node(*map(float, powers))

    def _step(self, nodes: Indices, values: Vector) -> Vector:
        """The matrix times a vector that is zero outside `nodes`."""
        starts = self._matrix.rows.starts
        # Copying rows out pays only while they are a small part of the matrix.
        if (starts[nodes + 1] - starts[nodes]).sum() + _ROW_COPY_OVERHEAD < starts[-1] / 4:
            return np.asarray(values @ self._sparse[nodes])
        vector = np.zeros(self._matrix.size)
        vector[nodes] = values
        return self._matrix @ vector


def estimate_from_summary(matrix: Matrix, bucket_of: Indices, effort: Effort) -> Vector:
    """Each node's closed 6-walks, as its share of its bucket's in the summary (Algorithm 2)."""
    _, bucket_of = np.unique(bucket_of, return_inverse=True)
    size = int(bucket_of.max()) + 1
    if size > _MOST_BUCKETS:
        raise LimitError(
            f"a summary of {size:,} buckets is too large; keep alpha to {_MOST_BUCKETS}"
        )
    first, second = bucket_of[matrix.first], bucket_of[matrix.second]
    cells = np.zeros(size * size)
    np.add.at(cells, first * size + second, matrix.weights)
    effort.check()
    # An edge within a bucket counts once. Adding the transpose would hold up a timeout for seconds.
    np.add.at(cells, second * size + first, matrix.weights * (first != second))
    summary = cells.reshape(size, size)

    diagonals = {power: np.empty(size) for power in (3, 4, 6)}
    height = _PRODUCTS_PER_CHECK // size**2
    for start in range(0, size, height):
        effort.check()
        rows = slice(start, start + height)
        square = summary[rows] @ summary
        cube = square @ summary
        diagonals[3][rows] = cube.diagonal(start)
        diagonals[4][rows] = (square**2).sum(axis=1)
        diagonals[6][rows] = (cube**2).sum(axis=1)

    # The diagonal of A^2, which without weights holds the degrees.
    degrees = matrix.reweighted(matrix.weights**2) @ np.ones(matrix.size)

    def share(power: int) -> Vector:
        own = degrees**power
        totals = np.bincount(bucket_of, own)
        part: Vector = (diagonals[power] / np.where(totals > 0, totals, 1))[bucket_of] * own
        return part

    return _through_node(degrees, share(3), share(4), share(6))


def estimate_walks(matrix: Matrix, alpha: int, beta: int, seed: int, effort: Effort) -> Vector:
    """Algorithm 3: the least of the estimates from `beta` hashes into `alpha` buckets."""
    random = np.random.default_rng(seed)
    least: Vector = np.full(matrix.size, np.inf)
    for _ in range(beta):
        bucket_of = random.integers(min(alpha, 2**62), size=matrix.size)
        least = np.minimum(least, estimate_from_summary(matrix, bucket_of, effort))
    # The estimate can be negative, and Algorithm 4 would square that into a high score.
    return least.clip(min=0)


def walk6(
    matrix: Matrix,
    allowed: Mask,
    alpha: int,
    beta: int,
    gamma: float | None,
    seed: int,
    effort: Effort,
) -> Iterator[int]:
    walks = estimate_walks(matrix, alpha, beta, seed, effort)
    most = float(walks.max()) or 1.0
    yield from spread_apart(matrix, walks / most, most if gamma is None else gamma, allowed)


def _walk_ceilings(matrix: Matrix, value: float) -> tuple[Vector, Vector]:
    """Cheap ceilings over each node's closed walks of length 4 and 6. `value` is the eigenvalue.

    The squared length of a column of A^p is at most its sum times its largest entry, which is at
    most the heaviest weight times the column's sum in A^(p - 1).
    """
    heaviest = matrix.weights.max(initial=0)
    one_step = matrix @ np.ones(matrix.size)
    two_steps = matrix @ one_step
    power4 = heaviest * one_step * two_steps
    power6 = np.minimum(heaviest * two_steps * (matrix @ two_steps), value**2 * power4)
    return 4 * power4, 6 * power6


def walk6_exact(
    matrix: Matrix, allowed: Mask, gamma: float | None, value: float, effort: Effort
) -> Iterator[int]:
    """Algorithm 4 on exact counts. A node is counted only once its ceiling puts it in the lead."""
    exact = ExactWalks(matrix)
    walks = _walk_ceilings(matrix, value)[1]
    counted = walks == 0

    def count(node: int) -> None:
        effort.check()
        walks[node], counted[node] = exact.of_length_6(node), True

    for node in leaders(walks):
        if counted[node]:
            break
        count(node)
    most = float(walks.max()) or 1.0
    factor = most if gamma is None else gamma
    scores = np.where(allowed, factor * (walks / most) ** 2, -np.inf)
    chosen_nearby = np.zeros(len(walks))
    for node in leaders(scores):
        if not counted[node]:
            count(node)
        own = walks[node] / most
        score = factor * own**2 - 2 * chosen_nearby[node] * own
        if score < scores[node]:
            scores[node] = score
            continue
        scores[node] = -np.inf
        yield node
        others, weights = matrix.neighbors(node)
        chosen_nearby[others] += weights * own


def walk4(matrix: Matrix, allowed: Mask, value: float, effort: Effort) -> Iterator[int]:
    """Always the node on the most closed 4-walks of what remains.

    The score is that of Ahmad et al. (2016), with which Tariq et al. compare theirs.
    Counts only fall, so a node is recounted only when its last count puts it in the lead.
    """
    exact = ExactWalks(matrix)
    walks = np.where(allowed, _walk_ceilings(matrix, value)[0], -np.inf)
    kept = np.ones(len(walks), bool)
    for node in leaders(walks):
        effort.check()
        count = exact.of_length_4(node, kept) if walks[node] else 0.0
        if count < walks[node]:
            walks[node] = count
            continue
        walks[node], kept[node] = -np.inf, False
        yield node

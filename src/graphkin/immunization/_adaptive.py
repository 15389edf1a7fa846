"""Greedy choice by an estimate of the leading eigenvector that is renewed after each batch."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from graphkin.immunization._effort import Effort
from graphkin.immunization._matrix import Indices, Mask, Matrix, Vector
from graphkin.immunization._ranking import leaders

_POWER_STEPS = 8
# A warm start keeps this much everywhere, so that a part of the network that comes to lead is seen.
_WARM_FLOOR = 0.01


def affordable_batches(matrix: Matrix, entries: float, *, least: int) -> int:
    return max(least, matrix.products_within(entries) // _POWER_STEPS)


def growing_batch(taken: int) -> int:
    """The size of the next batch, when it is not known how many removals will be needed."""
    return 1 + taken // 25


def power_steps(
    matrix: Matrix, start: Vector | None, removed: Indices, effort: Effort
) -> tuple[Vector, float]:
    """(A + wI)^8 times ones, or times an earlier estimate; and the growth under A in a step.

    The shift w, about the mean weight that remains, keeps a bipartite network from oscillating.
    """
    vector = np.ones(matrix.size) if start is None else start + _WARM_FLOOR
    vector[removed] = 0
    shift = growth = 0.0
    for step in range(_POWER_STEPS):
        effort.check()
        product = matrix @ vector
        product[removed] = 0
        if step == 0:
            active = product > 0
            if not active.any():
                return product, 0.0
            vector *= active
            shift = float(product.sum() / (np.diff(matrix.rows.starts) @ vector))
        if step == _POWER_STEPS - 1:
            growth = float(np.linalg.norm(product / shift) / np.linalg.norm(vector)) * shift
        vector *= shift
        vector += product
        vector *= 1 / vector.max()
    return vector, growth


def adaptive_order(
    matrix: Matrix,
    allowed: Mask,
    removed: list[int],
    batch: int | None,
    effort: Effort,
    *,
    warm: bool = False,
) -> Iterator[int]:
    """The nodes to take after `removed`, until none that is allowed has an edge.

    Cold, each estimate starts from ones, and so weighs every dense part of the network, as a large
    batch should. Warm, it starts from the last, and so follows the eigenvector itself.
    Without a `batch`, batches grow.
    """
    removed = list(removed)
    vector = None
    while True:
        start = vector if warm else None
        vector, growth = power_steps(matrix, start, np.array(removed, np.intp), effort)
        scores = np.where(allowed & (vector > 0), vector, -np.inf)
        before = len(removed)
        for node in islice(leaders(scores), batch or growing_batch(before)):
            score, scores[node] = scores[node], -np.inf
            if score <= 0:
                break
            removed.append(node)
            yield node
            effort.check()
            others, weights = matrix.neighbors(node)
            scores[others] -= weights * (score / growth)
        if len(removed) == before:
            return

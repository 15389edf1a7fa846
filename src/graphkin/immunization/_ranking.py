"""Greedy choice among scores that only fall."""

import math
from collections.abc import Iterator

import numpy as np

from graphkin.immunization._matrix import Indices, Mask, Matrix, Vector


def leaders(scores: Vector) -> Iterator[int]:
    """The index of the highest score, again and again, while the caller lowers scores in place.

    A score of -inf is out of the running, and ties go to the lowest index. Each block of scores
    has a ceiling that is corrected only when the block seems to lead.
    """
    if not len(scores):
        return
    width = math.isqrt(len(scores))
    ceilings = np.maximum.reduceat(scores, np.arange(0, len(scores), width))
    while True:
        block = int(ceilings.argmax())
        if ceilings[block] == -np.inf:
            return
        start = block * width
        best = start + int(scores[start : start + width].argmax())
        if scores[best] < ceilings[block]:
            ceilings[block] = scores[best]
        else:
            yield best


def spread_apart(matrix: Matrix, values: Vector, factor: float, allowed: Mask) -> Iterator[int]:
    """Nodes in the greedy order for the score factor * sum(x[v]^2) - sum(x[u] A[u, v] x[v]).

    With the eigenvector and twice the eigenvalue this is NetShield; with counts of walks and
    gamma it is Algorithm 4 of Tariq et al.
    """
    scores = np.where(allowed, factor * values**2, -np.inf)
    for node in leaders(scores):
        scores[node] = -np.inf
        yield node
        others, weights = matrix.neighbors(node)
        np.subtract.at(scores, others, (2 * values[node]) * weights * values.take(others))


def largest(values: Vector, count: int) -> Indices:
    """The indices of the `count` largest values, in no order."""
    if count >= len(values) or count == 0:
        return np.arange(min(count, len(values)))
    return np.argpartition(values, -count)[-count:]

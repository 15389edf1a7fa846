"""A reconstruction of Heymans and Singh (2003), from the outline in Nikolic (2012).

In each direction, a pair gains the mean score of neighbours with neighbours and of non-neighbours
with non-neighbours, and loses the mean scores of the two mixed cases.
"""

import numpy as np

from graphkin.node_similarity._coded import Coded
from graphkin.node_similarity._linear import Adjacency, Rule, adjacency, normalized
from graphkin.node_similarity._outcome import Matrix
from graphkin.node_similarity._settings import Settings


class _Contrast:
    """For each node, the mean over its neighbours less the mean over all other nodes."""

    def __init__(self, counts: Adjacency) -> None:
        self._joined = (counts > 0).astype(float)
        inside = self._joined.sum(1)
        outside = counts.shape[0] - inside
        self._inside, self._outside = (
            (np.minimum(size, 1) / np.maximum(size, 1))[:, None] for size in (inside, outside)
        )
        # Two empty sets count as the mean of all scores, with the sign of their term.
        self.empty = (inside == 0).astype(float) - (outside == 0)

    def __call__(self, scores: Matrix) -> Matrix:
        near = self._joined @ scores
        contrast: Matrix = self._inside * near - self._outside * (scores.sum(0) - near)
        return contrast


def rule(g: Coded, h: Coded, start: Matrix, settings: Settings) -> Rule:
    a, b = adjacency(g), adjacency(h)
    g_out, g_in, h_out, h_in = map(_Contrast, (a, a.T, b, b.T))
    both_empty = np.outer(g_out.empty, h_out.empty) + np.outer(g_in.empty, h_in.empty)

    def advance(scores: Matrix) -> Matrix:
        terms = (h_out(g_out(scores).T) + h_in(g_in(scores).T)).T + scores.mean() * both_empty
        return normalized(terms * start)

    return Rule(advance)

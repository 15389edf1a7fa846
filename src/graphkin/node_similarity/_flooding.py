"""Similarity flooding (Melnik, Garcia-Molina and Rahm, 2002)."""

import numpy as np

from graphkin.node_similarity._coded import Coded
from graphkin.node_similarity._linear import Adjacency, Rule, adjacency, spread
from graphkin.node_similarity._outcome import Matrix
from graphkin.node_similarity._settings import Settings


class _Channel:
    """The flow of scores along the edges of one label, in one direction."""

    def __init__(self, a: Adjacency, b: Adjacency, coefficients: str) -> None:
        # Only nodes with such edges take part, so many labels cost no more than one.
        rows, columns = np.flatnonzero(a.sum(1)), np.flatnonzero(b.sum(1))
        self._senders = np.ix_(rows, columns)
        a, b = a[rows], b[columns]
        rows, columns = np.flatnonzero(a.sum(0)), np.flatnonzero(b.sum(0))
        self._receivers = np.ix_(rows, columns)
        self._a, self._b = a[:, rows].T, b[:, columns].T
        self._degrees = a.sum(1)[:, None], b.sum(1)
        self._by_product = coefficients == "inverse-product"

    def add_flow(self, scores: Matrix, total: Matrix) -> None:
        first, second = self._degrees
        shares = first * second if self._by_product else (first + second) / 2
        total[self._receivers] += spread(self._a, self._b, scores[self._senders] / shares)


def rule(g: Coded, h: Coded, start: Matrix, settings: Settings) -> Rule:
    channels = []
    for label in np.intersect1d(g.edge_labels, h.edge_labels):
        a, b = adjacency(g, g.edge_labels == label), adjacency(h, h.edge_labels == label)
        channels += [_Channel(*pair, settings.coefficients) for pair in ((a, b), (a.T, b.T))]

    def advance(scores: Matrix) -> Matrix:
        sent = start + scores if settings.formula in ("b", "c") else scores
        kept = {"basic": scores, "a": start, "c": sent}.get(settings.formula)
        total = np.zeros_like(scores) if kept is None else kept.copy()
        for channel in channels:
            channel.add_flow(sent, total)
        return total / float(total.max() or 1)

    return Rule(advance, size_of_change=lambda change: float(np.linalg.norm(change)))

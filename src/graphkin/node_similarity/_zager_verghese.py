"""Zager and Verghese (2008): nodes are scored by their edges, and edges by their ends."""

import numpy as np

from graphkin.node_similarity._coded import Coded
from graphkin.node_similarity._linear import Rule, adjacency, normalized, spread
from graphkin.node_similarity._outcome import Matrix
from graphkin.node_similarity._settings import Settings


def rule(g: Coded, h: Coded, start: Matrix, settings: Settings) -> Rule:
    a, b = adjacency(g), adjacency(h)
    # The scores of the edges need no matrix. Each pair of edges at a pair of nodes brings the score
    # of its far ends, and that of the nodes themselves.
    edge_pairs = np.outer(a.sum(1), b.sum(1)) + np.outer(a.sum(0), b.sum(0))

    def advance(scores: Matrix) -> Matrix:
        return normalized(spread(a, b, scores) + spread(a.T, b.T, scores) + edge_pairs * scores)

    return Rule(advance)

"""Blondel, Gajardo, Heymans, Senellart and Van Dooren (2004): X' = A X B' + A' X B, normalised."""

from graphkin.node_similarity._coded import Coded
from graphkin.node_similarity._linear import Rule, adjacency, normalized, spread
from graphkin.node_similarity._outcome import Matrix
from graphkin.node_similarity._settings import Settings


def rule(g: Coded, h: Coded, start: Matrix, settings: Settings) -> Rule:
    a, b = adjacency(g), adjacency(h)

    def step(scores: Matrix) -> Matrix:
        return normalized(spread(a, b, scores) + spread(a.T, b.T, scores))

    # The odd and the even steps have different limits, and the even one is the answer.
    return Rule(lambda scores: step(step(scores)))

"""The attempts that `refine` makes at a better node map."""

from random import Random
from typing import NamedTuple

_KEEP_NONE = 2.0


class Attempt(NamedTuple):
    """Keep some pairs of the best map, grow the rest, and anneal (cpp/ged/refine)."""

    seed: int
    # If positive, the pairs to keep come from so many steps of graduated assignment instead.
    soft_steps: int = 0
    # Pairs that keep a smaller share of their edges are given up.
    least_share: float = 0.0
    # So is, with the chance `release`, a region of `reach` nodes around each edited node.
    release: float = 0.0
    reach: int = 0
    # For growing: the weight of chance, and how readily a doubtful seed is planted (0 to 1).
    noise: float = 0.02
    trust: float = 0.0
    # For annealing: proposals per node and edge, and the first temperature, in kept edges.
    sweeps: float = 20.0
    heat: float = 0.1


class Planner:
    """Draws attempts of each kind."""

    def __init__(self, seed: int) -> None:
        self._random = Random(seed)

    def _attempt(self) -> Attempt:
        return Attempt(self._random.getrandbits(64))

    def first(self) -> Attempt:
        return self._attempt()._replace(least_share=_KEEP_NONE, sweeps=5)

    def afresh(self, sweeps: float) -> Attempt:
        draw = self._random.random
        return self._attempt()._replace(
            least_share=_KEEP_NONE, noise=draw() ** 2, trust=draw(), sweeps=sweeps, heat=0.2
        )

    def softly(self, steps: int, sweeps: float) -> Attempt:
        return self._attempt()._replace(soft_steps=steps, sweeps=sweeps, heat=0.2)

    def weeding(self) -> Attempt:
        """Regrows from the pairs that fit best."""
        return self._attempt()._replace(
            least_share=self._random.uniform(0.5, 1), trust=self._random.random()
        )

    def repairing(self, node_count: int) -> Attempt:
        """Regrows the regions around some of the edits."""
        draw = self._random.random
        return self._attempt()._replace(
            release=0.05 ** draw(),
            reach=round(2 * min(node_count / 4, 500) ** draw()),
            noise=0.5 * draw() ** 2,
        )

    def annealing(self, sweeps: float) -> Attempt:
        return self._attempt()._replace(sweeps=sweeps, heat=self._random.uniform(0.15, 0.35))

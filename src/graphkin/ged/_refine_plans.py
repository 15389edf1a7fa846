"""The attempts that `refine` makes at a better node map."""

import math
from functools import cached_property
from random import Random
from typing import Any, NamedTuple

import numpy as np

from graphkin.ged._problem import Problem

_KEEP_NONE = 2.0
# Graduated assignment holds two matrices with an entry for each pair of nodes.
_MOST_SOFT_PAIRS = 4000**2
# The work that one attempt may spend on it, per unit of effort: about two seconds.
_SOFT_WORK = 6e9
# The tables for dense graphs take up to 32 MB at this size.
_MOST_DENSE_NODES = 256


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
    # So are all but the largest connected part of the rest.
    core_only: bool = False
    # With sweeps, the map is then annealed as a dense one: see DenseEffort in dense_anneal.hpp.
    dense_starts: int = 0
    dense_sweeps: float = 0.0
    dense_heat: float = 0.0
    # For growing: the weight of chance; how readily a doubtful seed is planted, from 0 to 1; and
    # the number of arcs around each node to search for short cycles.
    noise: float = 0.02
    trust: float = 0.0
    survey: int = 0
    # For annealing: its length, and the first temperature as a share of a kept edge's profit.
    sweeps: float = 10.0
    heat: float = 0.1


class Planner:
    """Draws attempts of each kind, sized for one problem. `effort` scales their length."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem = problem
        self._nodes = max(problem.g.node_count, problem.h.node_count, 1)
        self._random = Random(seed)

    def _attempt(self, **fields: Any) -> Attempt:
        return Attempt(self._random.getrandbits(64), **fields)

    def _between(self, low: float, high: float) -> float:
        """Each order of magnitude is as likely as another."""
        return low * math.pow(high / low, self._random.random())

    @cached_property
    def _is_dense(self) -> bool:
        graphs, nodes = (self._problem.source, self._problem.target), self._nodes
        least = max(4 * nodes, nodes**2 / 16)
        if nodes > _MOST_DENSE_NODES or any(len(graph.sources) < least for graph in graphs):
            return False
        # Parallel edges count once.
        return all(len(np.unique(g.sources * nodes + g.targets)) >= least for g in graphs)

    def first(self) -> Attempt:
        return self._attempt(least_share=_KEEP_NONE, sweeps=5)

    def completing(self) -> Attempt:
        return self._attempt()

    def repairs(self) -> list[Attempt]:
        """Regrow from the pairs that fit best, from their core, and around some of the edits."""
        draw = self._random.random
        return [
            self._attempt(least_share=0.5 + draw() / 2, trust=draw()),
            self._attempt(least_share=min(0.7 + draw() / 2, 1), core_only=True, noise=draw() / 4),
            *(
                self._attempt(
                    release=self._between(0.02, 1),
                    reach=round(self._between(2, min(self._nodes, 1000))),
                    noise=draw() ** 2 / 2,
                )
                for _ in range(2)
            ),
        ]

    def restarts(self, effort: int) -> list[Attempt]:
        """Small graphs gain more from many short attempts than from a few long ones."""
        draw = self._random.random
        count = min(max(4000 * effort // self._nodes, 2), 16 * effort, 2 * self._nodes)
        survey = min(20_000_000 * effort // self._nodes, 2000)
        return [
            self._attempt(
                least_share=_KEEP_NONE,
                noise=draw() if index else 0.02,
                trust=draw() if index else 0,
                survey=0 if index % 2 else survey,
                sweeps=min(50, 1e6 / self._nodes),
                heat=0.3,
            )
            for index in range(count)
        ]

    def graduated(self, effort: int) -> list[Attempt]:
        """Empty where the matrices would be too large or too slow."""
        problem = self._problem
        g, h = problem.g, problem.h
        pairs = g.node_count * h.node_count
        kinds = len(problem.tables.edges.delete) * (1 + problem.directed)
        passes_over_h = min(2 * g.edge_count, kinds * g.node_count)
        step_work = 30 * pairs + 2 * passes_over_h * h.edge_count + g.edge_count * h.node_count
        steps = min(int(_SOFT_WORK * effort / max(step_work, 1)), self._nodes, 80 * effort, 320)
        if pairs > _MOST_SOFT_PAIRS or steps < 20:
            return []
        return [self._attempt(soft_steps=steps, sweeps=100, heat=0.3)]

    def dense(self, effort: int, count: int) -> list[Attempt]:
        """Empty unless both graphs are dense. Hot attempts suit weights of unequal scales."""
        nodes = self._nodes
        if not self._is_dense:
            return []
        # Past 100 nodes, an attempt takes no longer than at that size.
        scale = 100 / nodes if nodes <= 100 else (100 / nodes) ** 3
        return [
            self._attempt(
                dense_starts=math.ceil(40 * effort * scale),
                dense_sweeps=1000 * effort * scale,
                dense_heat=self._between(*((0.2, 0.8) if index % 2 else (0.05, 0.2))),
                sweeps=2,
                heat=0,
            )
            for index in range(count)
        ]

    def annealings(self, effort: int, count: int) -> list[Attempt]:
        """Alternately hot enough to move the hubs, and cool enough to keep the chains."""
        sweeps = effort * min(200, 2e6 / self._nodes)
        heats = [(0.4, 1.0), (0.15, 0.4)]
        return [
            self._attempt(sweeps=sweeps, heat=self._between(*heats[index % 2]))
            for index in range(count)
        ]

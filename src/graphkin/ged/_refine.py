"""The method `refine`: good node maps and a proved bound without tree search, at any size."""

import math

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import refine as kernel
from graphkin.ged._problem import Problem, Solution, SolveLimits
from graphkin.ged._refine_plans import Attempt, Planner

# Graduated assignment holds matrices with an entry for each pair of nodes.
_MOST_SOFT_PAIRS = 3000**2


def solve(problem: Problem, limits: SolveLimits) -> Solution:
    search = _Search(problem, limits)
    search.begin()
    search.round(1)
    return search.best


def improve(problem: Problem, limits: SolveLimits, start: Solution) -> Solution:
    search = _Search(problem, limits._replace(seed=limits.seed + 1))
    search.best = start
    effort, stalls = 2, 0
    while not search.is_over and (stalls < 2 or limits.deadline.seconds_left < math.inf):
        before = search.best
        search.raise_bound(effort * 4)
        search.round(effort)
        stalls = stalls + 1 if search.best[1:] == before[1:] else 0
        effort = min(2 * effort, 64)
    return search.best


class _Search:
    def __init__(self, problem: Problem, limits: SolveLimits) -> None:
        self.problem, self.limits = problem, limits
        self.model = kernel.Model(problem)
        self.plan = Planner(limits.seed)
        unpaired = np.full(problem.g.node_count, -1, np.int32)
        self.best = problem.solution(problem.fixed if problem.fixed.size else unpaired)
        self.has_star_bound = False

    @property
    def is_over(self) -> bool:
        best, limits = self.best, self.limits
        return best.exact or best.lower_bound > limits.max_distance or limits.deadline.passed

    def offer(self, images: NDArray[np.int32], bound: float = 0.0) -> None:
        self.best = self.problem.solution(images, bound).combined(self.best)
        self.limits.report(self.best.lower_bound, self.best.cost)

    def run(self, *attempts: Attempt) -> None:
        if not self.is_over:
            goal = self.best.lower_bound + self.problem.tables.step / 2
            seconds = self.limits.deadline.seconds_left
            self.offer(
                self.model.attempt(
                    self.best.images, [*attempts], goal, self.limits.workers, seconds
                )
            )

    def raise_bound(self, effort: float) -> None:
        if self.has_star_bound or self.is_over:
            return
        deadline, budget = self.limits.deadline, effort * 3e8
        bound, images, self.has_star_bound = self.model.star_bound(
            True, True, budget, deadline.seconds_left / 2
        )
        if not self.has_star_bound:
            parts = (
                self.model.star_bound(labels, not labels, budget / 4, deadline.seconds_left / 4)[0]
                for labels in (True, False)
            )
            bound = max(bound, sum(parts))
        self.offer(self.model.merge(self.best.images, images), bound)

    def begin(self) -> None:
        self.raise_bound(1)
        self.run(self.plan.first())

    def round(self, effort: int) -> None:
        plan, nodes = self.plan, self.problem.g.node_count
        for _ in range(2):
            self.run(plan.weeding(), plan.repairing(nodes))
        if nodes * self.problem.h.node_count <= _MOST_SOFT_PAIRS:
            self.run(plan.softly(40, 100 * effort), plan.afresh(100 * effort))
        self.run(plan.annealing(100 * effort), plan.annealing(100 * effort))
        for _ in range(2):
            self.run(plan.weeding(), plan.repairing(nodes))

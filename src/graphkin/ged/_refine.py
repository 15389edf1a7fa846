"""The method `refine`: good node maps and a proved bound without tree search, at any size.

All work is measured in counts and never by the clock, so only a timeout can change a result.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import refine as kernel
from graphkin.ged import _refine_bounds as bounds
from graphkin.ged._problem import Problem, Solution, SolveLimits
from graphkin.ged._refine_plans import Attempt, Planner

# Starting anew is not worth its time once the gap is below this share of what a map can save.
_SMALL_GAP = 0.005
# The work on the linear program in a round, per unit of effort: about two seconds.
_RELAXATION_WORK = 4e7
_MOST_EFFORT = 64


def solve(problem: Problem, limits: SolveLimits) -> Solution:
    """Ends after effort in proportion to the graphs, or when the bounds meet."""
    search = _Search(problem, limits, problem.solution(_map_by_ids(problem)))
    search.raise_star_bound(1)
    search.run([search.plan.first()])
    search.seek_maps(1)
    return search.best


def improve(problem: Problem, limits: SolveLimits, start: Solution) -> Solution:
    """Narrows the gap until it closes or the deadline comes; with no deadline, until it stalls."""
    search = _Search(problem, limits._replace(seed=limits.seed + 1), start)
    has_deadline = limits.deadline.seconds_left < math.inf
    stages = search.relaxation_stages(passes=4 if has_deadline else 1)
    effort, stalls = 1, 0
    while not search.is_over and (has_deadline or stalls < 2):
        before = search.best
        search.raise_star_bound(4 * effort)
        is_relaxing = _advance(stages, effort * _RELAXATION_WORK)
        effort = min(2 * effort, _MOST_EFFORT)
        search.seek_maps(effort)
        gained = _gap(search.best) < 0.99 * _gap(before)
        stalls = 0 if gained or is_relaxing else stalls + 1
    return search.best


def _gap(solution: Solution) -> float:
    return solution.cost - solution.lower_bound


def _advance(stages: Iterator[float], work: float) -> bool:
    """Run stages until they have done `work`. False if none is left."""
    for done in stages:
        work -= done
        if work <= 0:
            return True
    return False


def _map_by_ids(problem: Problem) -> NDArray[np.int32]:
    """The fixed pairs, and nodes with the same id where that is allowed."""
    position = problem.h._position
    images = np.array([position.get(node, -1) for node in problem.g.nodes], np.int32)
    paired = np.flatnonzero(images >= 0)
    labels = problem.source.node_labels[paired], problem.target.node_labels[images[paired]]
    images[paired[np.isinf(problem.tables.nodes.substitute(*labels))]] = -1
    if problem.fixed.size:
        images[np.isin(images, problem.fixed)] = -1
        images = np.where(problem.fixed >= 0, problem.fixed, images)
    return images


class _Search:
    """The best solution so far, and the steps that may better it. Once it is over, they idle."""

    def __init__(self, problem: Problem, limits: SolveLimits, start: Solution) -> None:
        self.problem, self.limits, self.best = problem, limits, start
        self.plan = Planner(problem, limits.seed)
        self._model: kernel.Model | None = None
        self._has_star_bound = False
        self._raise_bound(bounds.counting_bound(problem))

    @property
    def model(self) -> kernel.Model:
        self._model = self._model or kernel.Model(self.problem)
        return self._model

    @property
    def is_over(self) -> bool:
        best, limits = self.best, self.limits
        return best.exact or best.lower_bound > limits.max_distance or limits.deadline.passed

    @property
    def _seconds(self) -> float:
        return self.limits.deadline.seconds_left

    def _take(self, solution: Solution) -> None:
        # A tie goes to the new map, which lets the search drift across plateaus.
        self.best = solution.combined(self.best)
        self.limits.report(self.best.lower_bound, self.best.cost)

    def _raise_bound(self, bound: float) -> None:
        if bound > self.best.lower_bound:
            self._take(self.problem.solution(self.best.images, bound))

    def _offer(self, images: NDArray[np.int32]) -> None:
        self._take(self.problem.solution(self.model.merge(self.best.images, images)))

    def _attempted(self, start: NDArray[np.int32], attempts: list[Attempt]) -> NDArray[np.int32]:
        goal = self.best.lower_bound + self.problem.tables.step / 2
        return self.model.attempt(start, attempts, goal, self.limits.workers, self._seconds)

    def run(self, attempts: list[Attempt]) -> None:
        if attempts and not self.is_over:
            self._take(self.problem.solution(self._attempted(self.best.images, attempts)))

    def seek_maps(self, effort: int) -> None:
        self._repair(effort)
        for attempts in (self.plan.restarts(effort), self.plan.graduated(effort)):
            if not self.is_over and (effort > 2 or self._is_far()):
                self.run(attempts)
        # More workers may add attempts only where the clock decides the result anyway.
        width = self.limits.workers if effort > 2 and self._seconds < math.inf else 2
        self.run(self.plan.annealings(effort, max(width, 2)))
        if not self.is_over and self._is_far():
            self.run(self.plan.restarts(effort))
        self._repair(effort)

    def _is_far(self) -> bool:
        return _gap(self.best) > _SMALL_GAP * (self.model.total_price - self.best.lower_bound)

    def _repair(self, effort: int) -> None:
        """Goes on for as long as it pays."""
        stalls = 0
        for _ in range(12 * effort):
            if self.is_over or stalls > effort:
                return
            gap = _gap(self.best)
            self.run(self.plan.repairs())
            stalls = 0 if _gap(self.best) < 0.99 * gap else stalls + 1

    def raise_star_bound(self, effort: int) -> None:
        if self._has_star_bound or self.is_over:
            return
        budget = effort * bounds.STAR_WORK
        bound, images, self._has_star_bound = self.model.star_bound(
            True, True, budget, self._seconds / 2
        )
        if not self._has_star_bound:
            bound = max(bound, bounds.split_star_bound(self.model, budget, self.limits.deadline))
        self._raise_bound(bound)
        if not self.is_over:
            self._offer(images)

    def relaxation_stages(self, passes: int) -> Iterator[float]:
        """Raises the bound by ever larger linear programs, and yields the work of each stage."""
        for size in bounds.RELAXATION_SIZES:
            if self.is_over:
                return
            # Only a map that is cheaper by a whole step needs to be ruled out.
            cost = self.best.cost - 0.99 * self.problem.tables.step
            budget = 4 * bounds.STAR_WORK
            relaxation = self.model.relax(cost, self.best.lower_bound, size, budget, self._seconds)
            if relaxation is None:
                continue
            is_last = relaxation.ceiling >= cost or size == bounds.RELAXATION_SIZES[-1]
            for heat, sweeps in bounds.cooling(passes if is_last else 1):
                self._raise_bound(relaxation.ascend(heat, sweeps, self._seconds))
                if self.is_over or self.best.lower_bound >= relaxation.ceiling:
                    break
                self._offer(self._attempted(relaxation.confident_pairs(), [self.plan.completing()]))
                yield relaxation.size * sweeps
            if is_last:
                return
            del relaxation  # Frees its memory before the next is built.

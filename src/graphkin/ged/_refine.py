"""The method `refine`: good node maps and a proved bound without tree search, at any size.

All work is measured in counts and never by the clock, so only a timeout can change a result.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import refine as kernel
from graphkin.ged import _refine_bounds as bounds
from graphkin.ged._problem import Problem, Solution, SolveLimits
from graphkin.ged._refine_plans import Attempt, Planner
from graphkin.ged._standard_form import in_standard_form, map_by_ids

# Gaps as shares of what a map can save. Below the first, starting anew is not worth its time.
# Above the second the graphs have little in common, and the linear program is slow to gain.
_SMALL_GAP = 0.005
_WIDE_GAP = 0.2
# Two graphs count as near copies if the gap is below this share of the cost of a random map.
_NEAR_COPY_GAP = 0.01
# The work on the linear program per unit of effort: about a second.
_RELAXATION_WORK = 3e7
# At this many slots and links the linear program takes about 500 MB, and grows no further.
_RELAXATION_CAPACITY = 6_000_000
_MOST_IDLE_STAGES = 8
# Where labels say little, the linear program grows long before it gains. Its size per node and
# edge at which `solve` leaves it to `improve`:
_TRIAL_SIZE = 32
# On fewer pairs of nodes, the linear program would take several times as long as all else.
_FEWEST_RELAXED_PAIRS = 50**2
_MOST_EFFORT = 64
# Belief propagation is tried on graphs of more nodes than this: by `solve` if the gap is wide and
# the product of their sizes small enough, and otherwise by `improve`, from a smaller gap on.
_MOST_NODES_WITHOUT_BELIEFS = 100
_MOST_SIZE_FOR_FIRST_BELIEFS = 4e7
_LEAST_GAP_FOR_BELIEFS = 0.05
# Beyond this product it takes seconds and hundreds of MB, so it waits for a high effort.
_MOST_SIZE_FOR_EARLY_BELIEFS = 5e8
_EFFORT_FOR_LATE_BELIEFS = 16


def solve(problem: Problem, limits: SolveLimits) -> Solution:
    """Ends after effort in proportion to the graphs, or when the bounds meet."""
    return in_standard_form(problem, partial(first_effort, limits=limits))


def first_effort(problem: Problem, limits: SolveLimits) -> Solution:
    search = _Search(problem, limits, problem.solution(_allowed(problem, map_by_ids(problem))))
    search.raise_star_bound(1)
    search.run([search.plan.first()])
    # `seek_maps` makes these too, but a short timeout may end in the slow repairs before it.
    search.run(search.dense_attempts(1, 2))
    search.repair(1)
    search.seek_maps(1)
    if search.gap_exceeds(_WIDE_GAP) and _beliefs_come_first(problem):
        search.follow_beliefs()
    pairs = problem.g.node_count * problem.h.node_count
    if pairs >= _FEWEST_RELAXED_PAIRS and not search.gap_exceeds(_WIDE_GAP):
        elements = sum(graph.node_count + graph.edge_count for graph in (problem.g, problem.h))
        trial = search.relaxation_steps(_TRIAL_SIZE * elements)
        search.advance(trial, min(_RELAXATION_WORK, 100 * pairs))
    return search.best


def improve(problem: Problem, limits: SolveLimits, start: Solution) -> Solution:
    """Narrows the gap until it closes or the deadline comes; with no deadline, until it stalls."""
    search = _Search(problem, limits._replace(seed=limits.seed + 1), start)
    has_deadline = limits.deadline.seconds_left < math.inf
    relaxation = search.relaxation_steps()
    # A gap that is still wide has withstood the beliefs in `first_effort`.
    was_tried = search.gap_exceeds(_WIDE_GAP) and _beliefs_come_first(problem)
    is_early = _size_product(problem) <= _MOST_SIZE_FOR_EARLY_BELIEFS
    effort_for_beliefs = None if was_tried else 2 if is_early else _EFFORT_FOR_LATE_BELIEFS
    effort, stalls = 2, 0
    while not search.is_over and (has_deadline or stalls < 2):
        gap = _gap(search.best)
        search.raise_star_bound(2 * effort)
        share = 0.05 if search.gap_exceeds(_WIDE_GAP) else 1
        is_relaxing = search.advance(relaxation, share * effort * _RELAXATION_WORK)
        search.seek_maps(effort)
        if effort == effort_for_beliefs and search.gap_exceeds(_LEAST_GAP_FOR_BELIEFS):
            search.follow_beliefs()
        stalls = 0 if is_relaxing or _gap(search.best) < 0.99 * gap else stalls + 1
        effort = min(2 * effort, _MOST_EFFORT)
    return search.best


def completed_map(
    problem: Problem, limits: SolveLimits, start: NDArray[np.int32], *, restarts: bool
) -> NDArray[np.int32]:
    """A cheap map that is grown from the partial map `start`, and with `restarts` also anew.

    This is for `align`: it spends no time on bounds, and node ids say nothing.
    """
    search = _Search(problem, limits, problem.solution(_allowed(problem, start)))
    search.run([search.plan.completing()])
    search.repair(1)
    if restarts:
        search.seek_maps(1)
    else:
        search.run(search.plan.annealings(1, 2))
        search.repair(1)
    return search.best.images


def _size_product(problem: Problem) -> int:
    return math.prod(graph.node_count + 2 * graph.edge_count for graph in (problem.g, problem.h))


def _beliefs_come_first(problem: Problem) -> bool:
    return _size_product(problem) <= _MOST_SIZE_FOR_FIRST_BELIEFS


def _gap(solution: Solution) -> float:
    return solution.cost - solution.lower_bound


def _pricing_work(problem: Problem) -> float:
    """Each stage of the linear program looks at every pair of nodes once."""
    return problem.g.node_count * problem.h.node_count / 15


def _allowed(problem: Problem, images: NDArray[np.int32]) -> NDArray[np.int32]:
    """The fixed pairs, and those of `images` that they and the costs allow."""
    images = images.copy()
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
        return self.best.decides(self.limits.max_distance) or self.limits.deadline.passed

    @property
    def _seconds(self) -> float:
        return self.limits.deadline.seconds_left

    def _take(self, images: NDArray[np.int32], bound: float = 0.0) -> None:
        solution = self.problem.solution(images, max(bound, self.best.lower_bound))
        # A tie goes to the new map, which lets the search drift across plateaus.
        self.best = solution.combined(self.best)
        self.limits.report(self.best.lower_bound, self.best.cost)

    def _raise_bound(self, bound: float) -> None:
        if bound > self.best.lower_bound:
            self._take(self.best.images, bound)

    def _offer(self, images: NDArray[np.int32]) -> None:
        self._take(self.model.merge(self.best.images, images))

    def _attempted(self, start: NDArray[np.int32], attempts: list[Attempt]) -> NDArray[np.int32]:
        goal = self.best.lower_bound + self.problem.tables.step / 2
        return self.model.attempt(start, attempts, goal, self.limits.workers, self._seconds)

    def run(self, attempts: list[Attempt]) -> None:
        if attempts and not self.is_over:
            self._take(self._attempted(self.best.images, attempts))

    def dense_attempts(self, effort: int, count: int) -> list[Attempt]:
        """At the least effort, none for near copies: their maps are better grown and repaired."""
        attempts = self.plan.dense(effort, count)
        if attempts and effort == 1:
            g, h = self.problem.g, self.problem.h
            order = np.random.default_rng(0).permutation(max(g.node_count, h.node_count))
            images = np.where(order < h.node_count, order, -1)[: g.node_count].astype(np.int32)
            by_chance = self.problem.solution(_allowed(self.problem, images)).cost
            if _gap(self.best) < _NEAR_COPY_GAP * by_chance:
                return []
        return attempts

    def seek_maps(self, effort: int) -> None:
        # More workers may add attempts only where the clock decides the result anyway.
        width = max(self.limits.workers, 2) if effort > 2 and self._seconds < math.inf else 2
        if dense := self.dense_attempts(effort, width):
            self.run(dense)
            # The attempts below are slow on dense graphs, and seldom gain there.
            effort = max(1, effort // 16)
        for attempts in (self.plan.restarts(effort), self.plan.graduated(effort)):
            if effort > 2 or self.gap_exceeds(_SMALL_GAP):
                self.run(attempts)
        self.run(self.plan.annealings(effort, width))
        if self.gap_exceeds(_SMALL_GAP):
            self.run(self.plan.restarts(effort))
        self.repair(effort)

    def follow_beliefs(self) -> None:
        """Finds the map of graphs that differ in too many edges for it to grow from seeds."""
        problem = self.problem
        if min(problem.g.node_count, problem.h.node_count) <= _MOST_NODES_WITHOUT_BELIEFS:
            return
        from graphkin.ged._refine_beliefs import likely_pairs

        start = _allowed(problem, likely_pairs(problem, self.limits))
        if self.is_over or (start < 0).all():
            return
        gap = _gap(self.best)
        self._offer(self._attempted(start, [self.plan.completing(), *self.plan.annealings(1, 2)]))
        if _gap(self.best) < gap:
            self.repair(1)
            self.run(self.plan.annealings(2, 2))
            self.repair(2)

    def gap_exceeds(self, share: float) -> bool:
        if self.is_over:
            return False
        return _gap(self.best) > share * (self.model.total_price - self.best.lower_bound)

    def repair(self, effort: int) -> None:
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

    def advance(self, steps: Iterator[float], work: float) -> bool:
        """Takes steps until they have done about `work`. False if none is left, or affordable."""
        if 4 * _pricing_work(self.problem) > work:
            return False
        while work > 0 and not self.is_over:
            done = next(steps, None)
            if done is None:
                return False
            work -= done
        return True

    def relaxation_steps(self, trial_size: float = math.inf) -> Iterator[float]:
        """Raises the bound by a linear program, and yields the work of each stage.

        It gives up if it outgrows `trial_size`, or stays full, without having gained anything.
        """
        relaxation = self.model.relax(self.best.images, _RELAXATION_CAPACITY, self._seconds)
        if relaxation is None:
            return
        passes = 1 if self._seconds == math.inf else 5
        stages = bounds.relaxation_stages(relaxation, self.limits.deadline, passes)
        first_bound, idle_stages = self.best.lower_bound, 0
        for stage, (bound, work) in enumerate(stages):
            self._raise_bound(bound)
            if bound > first_bound and stage % 4 == 0 and not self.is_over:
                self._offer(self._attempted(relaxation.confident_pairs(), [self.plan.completing()]))
            yield work + _pricing_work(self.problem)
            if bound < first_bound:
                idle_stages += relaxation.is_full
                if idle_stages > _MOST_IDLE_STAGES or relaxation.size > trial_size:
                    return

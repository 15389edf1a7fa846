"""The k nearest graphs, by threshold searches of growing radius."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from graphkin._data import Collection, storage
from graphkin._support import Deadline, Report, no_report, report_part
from graphkin.ged import Costs, is_beyond, settled_bounds, tied
from graphkin.retrieval import _scan
from graphkin.retrieval._backends._threads import Backend
from graphkin.retrieval._duplicates import Classes
from graphkin.retrieval._matches import Floats, Matches, concatenated
from graphkin.retrieval._parts import chosen, span
from graphkin.retrieval._prices import typical_edit

# A search's time multiplies with each edit of radius, so the last round dominates, and a radius
# that is too large wastes more than many rounds do.
_LEAST_GROWTH = 1.125
# Past the deadline: the time for finding good paths, and how many more pairs are listed. Without a
# radius nearly the whole collection is undecided for every query, which no memory would hold.
_GRACE_SECONDS = 0.25
_MOST_LATE_PAIRS = 2**16
# A pair's lower bound is kept between rounds, in a byte, if the pairs are no more than this.
_MOST_KEPT_BOUNDS = 2**26
_BOUND_UNITS_PER_EDIT = 4
# Up to these sizes, finding every distance is faster than merging the results of several rounds.
_MOST_PAIRS_WITHOUT_ROUNDS = 128
_MOST_NODES_WITHOUT_ROUNDS = 8


def rounds_pay(queries: Collection, collection: Collection) -> bool:
    """Whether `NearestSearch` is faster than finding every distance."""
    if len(queries) * len(collection) > _MOST_PAIRS_WITHOUT_ROUNDS:
        return True
    return any(
        stop - start > _MOST_NODES_WITHOUT_ROUNDS
        for graphs in (queries, collection)
        for start, stop in pairwise(storage(graphs).node_offsets.tolist())
    )


@dataclass
class NearestSearch:
    backend: Backend
    queries: Collection
    classes: Classes
    costs: Costs
    k: int
    max_distance: float
    deadline: Deadline
    # Graphs beyond this may be missing from the candidates, although they are undecided.
    horizon: float = math.inf

    def __post_init__(self) -> None:
        self._step = typical_edit(self.costs, self.queries)
        self._wanted = min(self.k, len(self.classes.graphs))

    def find(self, start: int, stop: int, report: Report) -> Matches:
        """Every class that may hold one of a query's k nearest graphs, and perhaps more."""
        size = stop - start
        # Under a timeout all queries go through the rounds together, so that each gets its share.
        if math.isinf(self.deadline.seconds_left):
            size = _MOST_KEPT_BOUNDS // len(self.classes.distinct)
            size = max(size, self.backend.parallelism)
        return concatenated(
            self._find(first, last, report_part(report, first - start, last - start, stop - start))
            for first, last in pairwise([*range(start, stop, max(size, 1)), stop])
        )

    def _find(self, start: int, stop: int, report: Report) -> Matches:
        queries = span(self.queries, start, stop)
        finished: list[Matches] = []
        waiting, known = np.arange(len(queries)), concatenated([])
        caps = np.full(len(queries), self.max_distance)
        searched, radius = 0.0, 0.0 if self.k < len(self.classes.graphs) else math.inf
        grace = Deadline(self.deadline.seconds_left + _GRACE_SECONDS)
        late_pairs = 0
        earlier = self._no_rounds(len(queries))

        def on_poll(done: float, total: float) -> None:
            report(len(queries) - len(waiting), len(queries))

        while len(waiting):
            radii, some = np.minimum(caps, radius), chosen(queries, waiting)
            found = self.backend.scan(
                some, radii[waiting], None, self.deadline, on_poll, None, earlier
            )
            # Until a round finds something, there is nothing to merge.
            is_empty = not len(found.rows) + len(known.rows) + len(finished)
            if is_empty and radius < self.max_distance and not self.deadline.passed:
                earlier = earlier._replace(searched=radius)
                searched, radius = radius, self._after(radius)
                continue
            found = found._replace(rows=waiting[found.rows])
            known = _merged(known, _raised(found, known, searched))
            if self.deadline.passed and not grace.passed:
                known = _merged(known, self._most_promising(known, queries, grace))
            # No graph beyond the k-th best path so far can be among the k nearest.
            caps = np.minimum(caps, _kth_costs(known, self.classes, self.k, len(queries)))
            is_done = ~is_beyond(caps, radii)
            late_pairs += len(found.rows) * self.deadline.passed
            all_fit = len(waiting) * len(self.classes.distinct) <= _MOST_LATE_PAIRS
            if late_pairs > _MOST_LATE_PAIRS and not all_fit and not is_done[waiting].all():
                self.horizon = min(self.horizon, radius)
                is_done |= np.isfinite(caps)
            finished.append(
                known.select(is_done[known.rows]).compacted(storage(queries).node_offsets)
            )
            known, goes_on = known.select(~is_done[known.rows]), ~is_done[waiting]
            waiting = waiting[goes_on]
            near = known.select(~is_beyond(known.costs, radius))
            counts = np.bincount(near.rows, self.classes.sizes(near.columns), len(queries))
            earlier = earlier._replace(
                searched=radius,
                wanted=self._wanted - counts[waiting].astype(np.int64),
                bounds=earlier.bounds if goes_on.all() else earlier.bounds[goes_on],
            )
            searched, radius = radius, math.inf if grace.passed and all_fit else self._after(radius)
        return concatenated(finished).from_row(start)

    def _no_rounds(self, query_count: int) -> _scan.EarlierRounds:
        width = len(self.classes.distinct)
        kept = width if query_count * width <= _MOST_KEPT_BOUNDS else 0
        return _scan.EarlierRounds(
            searched=-1.0,
            wanted=np.full(query_count, self._wanted, np.int64),
            bounds=np.zeros((query_count, kept), np.uint8),
            unit=self._step / _BOUND_UNITS_PER_EDIT,
        )

    def _after(self, radius: float) -> float:
        if math.isinf(radius):
            return radius
        return radius + max(self._step, radius * (_LEAST_GROWTH - 1) // self._step * self._step)

    def _most_promising(self, known: Matches, queries: Collection, grace: Deadline) -> Matches:
        """Better paths for each query's k pairs of least bound: the best guesses at a timeout."""
        known = known.select(np.lexsort((known.bounds, known.rows)))
        places = np.arange(len(known.rows)) - np.searchsorted(known.rows, known.rows)
        best = known.select((places < self.k) & (known.bounds < known.costs))
        return _scan.solve_pairs(
            queries,
            self.classes.distinct,
            best.rows,
            best.columns,
            self.costs,
            seconds_each=grace.seconds_left / max(2, len(best.rows)),
            deadline=grace,
            workers=1,
            report=no_report,
        )


def _raised(new: Matches, old: Matches, radius: float) -> Matches:
    """A pair that the round within `radius` did not list lies beyond it."""
    is_known = np.isin((new.rows << 40) + new.columns, (old.rows << 40) + old.columns)
    return new._replace(bounds=np.where(is_known, new.bounds, np.maximum(new.bounds, radius)))


def _merged(old: Matches, new: Matches) -> Matches:
    """For each pair, the cheaper path and the higher bound."""
    both = concatenated([new, old])
    both = both.select(np.lexsort((both.costs, both.columns, both.rows)))
    is_first = (np.diff(both.rows, prepend=-1) != 0) | (np.diff(both.columns, prepend=-1) != 0)
    best = both.select(is_first)
    bounds = np.maximum.reduceat(both.bounds, np.flatnonzero(is_first))
    return best._replace(bounds=settled_bounds(bounds, best.costs))


def _kth_costs(matches: Matches, classes: Classes, k: int, row_count: int) -> Floats:
    """By row; infinite where fewer than k graphs have a path."""
    matches = matches.select(np.lexsort((matches.costs, matches.rows)))
    sizes = classes.sizes(matches.columns)
    before = np.cumsum(sizes) - sizes
    before -= before[np.searchsorted(matches.rows, matches.rows)]
    is_kth = (before < k) & (before + sizes >= k)
    costs = np.full(row_count, math.inf)
    costs[matches.rows[is_kth]] = matches.costs[is_kth]
    return costs


def ranked(
    matches: Matches, k: int | None, max_distance: float
) -> tuple[Matches, NDArray[np.bool_]]:
    """The hits, by row, distance and position, and which of them are certain."""
    levels = tied(np.array([matches.costs, matches.bounds]))
    order = np.lexsort((matches.columns, levels[0], matches.rows))
    matches = matches.select(order)
    certain = ~is_beyond(matches.costs, max_distance)
    if k is None:
        return matches, certain
    is_kept = np.ones(len(certain), bool)
    # Complex numbers sort by their real part first: the distance, then the position.
    latest, earliest = levels[:, order] + 1j * matches.columns
    cuts = np.flatnonzero(np.diff(matches.rows, prepend=-1, append=-1)).tolist()
    for row in (slice(start, stop) for start, stop in pairwise(cuts) if stop - start > k):
        surely_before = np.searchsorted(latest[row], earliest[row])
        maybe_before = np.searchsorted(np.sort(earliest[row]), latest[row], side="right") - 1
        is_kept[row] = surely_before < k
        certain[row] &= maybe_before < k
    return matches.select(is_kept), certain[is_kept]

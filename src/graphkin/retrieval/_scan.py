"""Distances between the graphs of two collections, as arrays. All retrieval is built on this."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphkin._kernels import retrieval as kernel
from graphkin._options import Deadline
from graphkin._progress import Report
from graphkin.collection import Collection, _rows_of
from graphkin.ged import _auto, _engines
from graphkin.ged._costs import Costs
from graphkin.ged._problem import (
    Problem,
    Solution,
    SolveLimits,
    is_beyond,
    require_same_direction,
)
from graphkin.ged._result import Distance
from graphkin.ged._tables import CostTables, cost_tables
from graphkin.retrieval import _filter

Positions = NDArray[np.int64]

# A cost function is tabulated for a batch of sources at a time, in about this many entries.
_TABLE_ENTRIES = 2**23


class Comparison(NamedTuple):
    sources: _filter.PackedGraphs
    targets: _filter.PackedGraphs
    directed: bool
    tables: CostTables
    workers: int


class Matches(NamedTuple):
    """Pairs of graphs by position, each with its bounds and its node map."""

    first: Positions
    second: Positions
    costs: NDArray[np.float64]
    lower_bounds: NDArray[np.float64]
    images: NDArray[np.int32]  # Those of pair i lie from offsets[i] to offsets[i + 1].
    offsets: Positions

    @classmethod
    def concatenate(cls, parts: Sequence["Matches"]) -> "Matches":
        types = (np.int64, np.int64, np.float64, np.float64, np.int32)
        columns = [
            np.concatenate([np.zeros(0, dtype), *(part[field] for part in parts)])
            for field, dtype in enumerate(types)
        ]
        sizes = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
        return cls._make([*columns, np.cumsum(sizes, dtype=np.int64)])

    def take(self, rows: Positions) -> "Matches":
        entries, offsets = (np.asarray(x, np.int64) for x in _rows_of(self.offsets, rows))
        bounds = self.costs[rows], self.lower_bounds[rows]
        return Matches(self.first[rows], self.second[rows], *bounds, self.images[entries], offsets)

    def solution(self, row: int) -> Solution:
        images = self.images[self.offsets[row] : self.offsets[row + 1]]
        return Solution(images, float(self.costs[row]), float(self.lower_bounds[row]))

    def distance(self, row: int, first: Collection, second: Collection, costs: Costs) -> Distance:
        positions = int(self.first[row]), int(self.second[row])
        return Distance(self.solution(row), partial(_problem, first, second, *positions, costs))


def scan(
    queries: Collection,
    collection: Collection,
    costs: Costs,
    radii: ArrayLike,
    *,
    starts: ArrayLike = 0,
    deadline: Deadline,
    workers: int,
    report: Report,
) -> Matches:
    """Every pair not proved to lie beyond its query's radius, by query and then by position.

    Query q meets the graphs from `starts[q]` on. A match is exact unless the deadline passed, or
    the pair is too large to prove. `report` is called with a fraction of the queries.
    """
    radii = np.broadcast_to(np.asarray(radii, np.float64), len(queries)).copy()
    starts = np.broadcast_to(np.asarray(starts, np.int64), len(queries)).copy()
    parts = []
    for rows, comparison in _batches(queries, collection, costs, workers):

        def on_poll(done: float, total: float, rows: slice = rows) -> None:
            report(rows.start + (rows.stop - rows.start) * done / max(total, 1), len(queries))

        counts, seconds = _filter.counts(collection), deadline.seconds_left
        part = Matches(
            *kernel.scan(comparison, counts, radii[rows], starts[rows], seconds, on_poll)
        )
        parts.append(part._replace(first=part.first + rows.start))
    matches = Matches.concatenate(parts)
    radius = radii[matches.first]
    _finish_large(matches, queries, collection, costs, radius, math.inf, deadline, workers)
    report(len(queries), len(queries))
    beyond = is_beyond(matches.lower_bounds, radius)
    return matches.take(np.flatnonzero(~beyond)) if beyond.any() else matches


def solve_pairs(
    first: Collection,
    second: Collection,
    rows: ArrayLike,
    columns: ArrayLike,
    costs: Costs,
    *,
    radius: float = math.inf,
    seconds_each: float = math.inf,
    deadline: Deadline,
    workers: int,
    report: Report,
) -> Matches:
    """One match for each pair (first[rows[i]], second[columns[i]]); `rows` must not descend."""
    rows, columns = (np.ascontiguousarray(side, np.int64) for side in (rows, columns))
    parts = []
    for batch, comparison in _batches(first, second, costs, workers):
        start, stop = np.searchsorted(rows, [batch.start, batch.stop]).tolist()
        found = kernel.solve_pairs(
            comparison,
            rows[start:stop] - batch.start,
            columns[start:stop],
            radius,
            seconds_each,
            deadline.seconds_left,
            partial(_report_after, report, start, len(rows)),
        )
        parts.append(Matches(*found)._replace(first=rows[start:stop]))
    matches = Matches.concatenate(parts)
    radii = np.full(len(rows), radius)
    _finish_large(matches, first, second, costs, radii, seconds_each, deadline, workers)
    report(len(rows), len(rows))
    return matches


def _report_after(report: Report, before: int, whole: int, done: float, total: float) -> None:
    report(before + done, whole)


def _problem(first: Collection, second: Collection, row: int, column: int, costs: Costs) -> Problem:
    return Problem(first[row], second[column], costs)


def _batches(
    sources: Collection, targets: Collection, costs: Costs, workers: int
) -> Iterator[tuple[slice, Comparison]]:
    if not len(sources) or not len(targets):
        return
    require_same_direction(sources.directed, targets.directed)
    size = len(sources)
    for element in ("node", "edge"):
        own, other = (getattr(side, f"_{element}_table").labels for side in (sources, targets))
        tabulated = callable(getattr(costs, f"{element}_substitute"))
        if tabulated and len(own.values) * len(other.values) > _TABLE_ENTRIES:
            entries_per_source = len(own) * len(other.values) / len(sources)
            size = max(1, min(size, int(_TABLE_ENTRIES / max(entries_per_source, 1))))
    packed_targets = _filter.packed(targets)
    for start in range(0, len(sources), size):
        batch = sources if size == len(sources) else sources[start : start + size]
        tables = cost_tables(
            costs,
            (batch._node_table.labels.values, targets._node_table.labels.values),
            (batch._edge_table.labels.values, targets._edge_table.labels.values),
        )
        yield (
            slice(start, start + len(batch)),
            Comparison(_filter.packed(batch), packed_targets, targets.directed, tables, workers),
        )


def _finish_large(
    matches: Matches,
    first: Collection,
    second: Collection,
    costs: Costs,
    radii: NDArray[np.float64],
    seconds_each: float,
    deadline: Deadline,
    workers: int,
) -> None:
    """Gives the open pairs that the exact engines could not take to the heuristic, in place."""
    bounds = matches.lower_bounds
    for row in np.flatnonzero((bounds < matches.costs) & ~is_beyond(bounds, radii)).tolist():
        if deadline.passed:
            return
        problem = _problem(first, second, matches.first[row], matches.second[row], costs)
        if _engines.splitting_fits(problem):
            continue
        own_deadline = Deadline(min(seconds_each, deadline.seconds_left))
        limits = SolveLimits(own_deadline, float(radii[row]), workers, 0, lambda *bounds: None)
        before = matches.solution(row)
        before.images[:], matches.costs[row], bounds[row] = before.combined(
            _auto.solve(problem, limits)
        )

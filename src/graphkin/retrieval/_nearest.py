"""The k nearest graphs, by threshold searches of growing radius."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from graphkin._options import Deadline
from graphkin._progress import Report
from graphkin.collection import Collection
from graphkin.ged._problem import is_beyond
from graphkin.retrieval._duplicates import Classes
from graphkin.retrieval._matches import Floats, Matches, concatenated
from graphkin.retrieval._parts import chosen
from graphkin.retrieval._solver import Backend

# A search's time multiplies with each edit of radius, so the last round dominates, and a radius
# that is too large wastes more than many rounds do.
_LEAST_GROWTH = 1.125


def candidates(
    backend: Backend,
    queries: Collection,
    classes: Classes,
    k: int,
    max_distance: float,
    step: float,
    deadline: Deadline,
    report: Report,
) -> Matches:
    """Every class that may hold one of a query's k nearest graphs, and perhaps more."""
    finished: list[Matches] = []
    waiting, known = np.arange(len(queries)), concatenated([])
    caps = np.full(len(queries), max_distance)
    radius = 0.0 if k < len(classes.graphs) else math.inf
    while len(waiting):
        radii = np.minimum(caps, radius)
        found = backend.scan(
            chosen(queries, waiting),
            radii[waiting],
            None,
            deadline,
            lambda *_: report(len(queries) - len(waiting), len(queries)),  # noqa: B023
        )
        known = _merged(known, found._replace(rows=waiting[found.rows]))
        # No graph beyond the k-th best path so far can be among the k nearest.
        caps = np.minimum(caps, _kth_costs(known, classes, k, len(queries)))
        is_done = ~is_beyond(caps, radii)
        finished.append(known.select(is_done[known.rows]).compacted(queries._node_offsets))
        known, waiting = known.select(~is_done[known.rows]), waiting[~is_done[waiting]]
        radius = math.inf if deadline.passed else _next_radius(radius, step)
    return concatenated(finished)


def _next_radius(radius: float, step: float) -> float:
    return (
        radius
        if math.isinf(radius)
        else radius + max(step, radius * (_LEAST_GROWTH - 1) // step * step)
    )


def _merged(old: Matches, new: Matches) -> Matches:
    """For each pair, the cheaper path and the higher bound."""
    both = concatenated([new, old])
    both = both.select(np.lexsort((both.costs, both.columns, both.rows)))
    is_first = (np.diff(both.rows, prepend=-1) != 0) | (np.diff(both.columns, prepend=-1) != 0)
    best = both.select(is_first)
    bounds = np.maximum.reduceat(both.bounds, np.flatnonzero(is_first))
    return best._replace(bounds=np.minimum(bounds, best.costs))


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
    matches: Matches, rows: range, k: int | None, max_distance: float
) -> Iterator[tuple[Matches, NDArray[np.bool_]]]:
    """For each row its hits, by distance and then position, and which of them are certain."""
    matches = matches.select(np.lexsort((matches.columns, matches.costs, matches.rows)))
    cuts = np.searchsorted(matches.rows, np.arange(rows.start, rows.stop + 1)).tolist()
    for row in range(len(rows)):
        hits = matches.select(slice(cuts[row], cuts[row + 1]))
        certain = ~is_beyond(hits.costs, max_distance)
        if k is not None and len(certain) > k:
            # Complex numbers sort by their real part first: the distance, then the position.
            latest, earliest = hits.costs + 1j * hits.columns, hits.bounds + 1j * hits.columns
            surely_before = np.searchsorted(latest, earliest)
            maybe_before = np.searchsorted(np.sort(earliest), latest, side="right") - 1
            is_kept = surely_before < k
            hits, certain = hits.select(is_kept), (certain & (maybe_before < k))[is_kept]
        yield hits, certain

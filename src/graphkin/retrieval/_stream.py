"""Searches for many graphs at once, with duplicates shared and the results in order of row."""

import math
from collections.abc import Callable, Iterator

from graphkin._options import Deadline
from graphkin._progress import Report
from graphkin.collection import Collection
from graphkin.retrieval._blocks import BlockSizes, in_blocks
from graphkin.retrieval._checkpoint import Arrays, Checkpoint
from graphkin.retrieval._duplicates import Classes
from graphkin.retrieval._matches import Matches, concatenated
from graphkin.retrieval._parts import span

_FIRST_QUERIES = 1024
_MOST_QUERIES = 2**15
# Past the deadline, every pair that passes the filter is listed as undecided, which for a large
# join would take hours and all memory. So blocks are small, and begin for only this much longer.
_TIMED_PAIRS_PER_THREAD = 2**22
_LISTING_SECONDS = 0.4


def matches_by_row(
    find: Callable[[Collection, int, Report], Matches],
    spread: Callable[[Matches], Matches],
    rows: Classes,
    width: int,
    parallelism: int,
    checkpoint: Checkpoint | None,
    report: Report,
    deadline: Deadline,
) -> Iterator[tuple[range, Matches]]:
    """Consecutive ranges of rows, each with all of its matches among `width` graphs.

    `find` gets a run of the distinct graphs and the number of its first. `spread` turns matches of
    classes into matches of graphs, none in a row before its class's first member. After a timeout
    the ranges may end before the rows do.
    """
    searched = False

    def work(start: int, stop: int, report: Report) -> Arrays:
        nonlocal searched
        found, searched = find(span(rows.distinct, start, stop), start, report), True
        return found._replace(rows=found.rows + start)

    most = _MOST_QUERIES
    if math.isfinite(deadline.seconds_left):
        most = min(most, parallelism * max(1, _TIMED_PAIRS_PER_THREAD // max(1, width)))
    sizes = BlockSizes(parallelism, _FIRST_QUERIES, most)
    give_up = Deadline(deadline.seconds_left + _LISTING_SECONDS)
    early, done = concatenated([]), 0
    for stop, arrays in in_blocks(work, len(rows.distinct), sizes, checkpoint, report, deadline):
        matches = concatenated([early, spread(Matches(*arrays))])
        complete = range(done, done := rows.first_member(stop))
        early = matches.select(matches.rows >= done).compacted(rows.graphs._node_offsets)
        yield complete, matches.select(matches.rows < done)
        if searched and give_up.passed:
            return

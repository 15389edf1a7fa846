"""`search` and `search_many`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from graphkin._columns import LABEL, LabelChoice
from graphkin._data import Collection, Graph, GraphLike, as_graph, collection_of, graph_in, storage
from graphkin._support import (
    Deadline,
    PathLike,
    Progress,
    Report,
    checks_keywords,
    limit_or_infinity,
    reporting,
    warn,
    whole_number,
)
from graphkin.errors import InputError
from graphkin.ged import Costs
from graphkin.retrieval._call import Call
from graphkin.retrieval._duplicates import Classes, classes_of
from graphkin.retrieval._finding._load import Load, query_load
from graphkin.retrieval._finding._nearest import NearestSearch, ranked, rounds_pay
from graphkin.retrieval._finding._within import Within
from graphkin.retrieval._results import Hit, Hits
from graphkin.retrieval._running._stream import Finder, Sides, matches_by_row, query_blocks

# Finding a graph's duplicates takes as long as filtering it against many queries, so a collection
# is searched as it is unless it is small, or small for the number of queries.
_ALWAYS_SHARED = 2**13
_SHARED_PER_QUERY = 64


@checks_keywords
def search(
    query: GraphLike,
    collection: Iterable[GraphLike],
    *,
    max_distance: float | None = None,
    k: int | None = None,
    costs: Costs | None = None,
    method: str = "auto",
    timeout: float | None = None,
    node_label: LabelChoice = LABEL,
    edge_label: LabelChoice = LABEL,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress = False,
    client: Any = None,
    **options: Any,
) -> Hits:
    """The graphs within `max_distance` of `query`, the `k` nearest, or the `k` nearest within it.

    The list is sorted by distance, then position. At the `timeout`, every graph that is still
    undecided is returned too, with `certain` False; if they are too many to list, the list's
    `complete` is False. `method` is "auto", "csi" or "astar", and `options` go to it. `client` is
    a Dask client.

    >>> import networkx as nx
    >>> paths = [nx.path_graph(size) for size in range(1, 8)]
    >>> search(nx.cycle_graph(4), paths, k=2)
    [<Hit 3 '3': 1 (exact)>, <Hit 2 '2': 3 (exact)>]
    """
    (hits,) = search_many(
        _alone(as_graph(query, keep_attributes=True)),
        collection,
        max_distance=max_distance,
        k=k,
        costs=costs,
        method=method,
        timeout=timeout,
        node_label=node_label,
        edge_label=edge_label,
        workers=workers,
        seed=seed,
        progress=progress,
        client=client,
        **options,
    )
    return hits


@checks_keywords
def search_many(
    queries: Iterable[GraphLike],
    collection: Iterable[GraphLike],
    *,
    max_distance: float | None = None,
    k: int | None = None,
    costs: Costs | None = None,
    method: str = "auto",
    timeout: float | None = None,
    node_label: LabelChoice = LABEL,
    edge_label: LabelChoice = LABEL,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress = False,
    checkpoint: PathLike | None = None,
    client: Any = None,
    **options: Any,
) -> list[Hits]:
    """What `search` gives for each query, found faster. The `timeout` is for all of them.

    Finished queries are kept in the file `checkpoint`, and the same call goes on from there.

    >>> import networkx as nx
    >>> paths = [nx.path_graph(size) for size in range(1, 8)]
    >>> [[hit.index for hit in hits] for hits in search_many(paths[:2], paths, max_distance=2)]
    [[0, 1], [1, 0, 2]]
    """
    deadline = Deadline(timeout)
    if collection is None:
        raise InputError("expected a collection to search, not None")
    call = Call(
        queries,
        collection,
        costs=costs,
        method=method,
        options=options,
        node_label=node_label,
        edge_label=edge_label,
        workers=workers,
        seed=seed,
        checkpoint=checkpoint,
        client=client,
    )
    with reporting(progress, "Searching") as report:
        return list(hits_by_query(call, max_distance, k, deadline, report))


def hits_by_query(
    call: Call, max_distance: float | None, k: int | None, deadline: Deadline, report: Report
) -> Iterator[Hits]:
    if max_distance is None and k is None:
        raise InputError("give max_distance, k or both (--max-distance, -k)")
    radius = limit_or_infinity("max_distance", max_distance)
    k = None if k is None else whole_number("k", k, minimum=1)
    call.solver.require_searchable(call.first, call.second, k)
    checkpoint = call.checkpoint("search", radius, k)
    # A checkpoint numbers the classes, so they must not depend on the clock.
    patience = None if checkpoint else deadline
    rows, columns = classes_of(call.first, patience), Classes(call.second)
    if len(call.second) <= max(_ALWAYS_SHARED, _SHARED_PER_QUERY * len(call.first)):
        columns = classes_of(call.second, patience)

    # A search for the nearest limits what it lists by itself.
    load = Load(len(columns.distinct), 0)
    if k is None:
        load = query_load(call.costs, rows.distinct, columns.distinct, radius, deadline)

    nearest, done = None, 0
    with call.backend(columns.distinct) as backend:
        finder: Finder = Within(backend, rows.distinct, radius, deadline)
        # Without a radius, the published methods are slow even on tiny graphs.
        is_published = call.solver.method != "auto"
        if k and call.second and (is_published or rounds_pay(rows.distinct, columns.distinct)):
            finder = nearest = NearestSearch(
                backend, rows.distinct, columns, call.costs, k, radius, deadline
            )
        sides = Sides(rows, columns, min(k or len(call.second), len(call.second)))
        sizes = query_blocks(load, backend.parallelism, deadline)
        for finished, matches in matches_by_row(finder, sides, sizes, checkpoint, report, deadline):
            seen = min(radius, nearest.horizon) if nearest else radius
            kept, certain = ranked(matches, k, seen)
            hits = call.listed(Hit, kept, certain)
            for count in np.bincount(kept.rows - finished.start, minlength=len(finished)).tolist():
                yield _hits(islice(hits, count), complete=seen == radius)
            done = finished.stop
    if nearest and nearest.horizon < radius:
        warn(
            f"the timeout left too many graphs undecided to list those beyond {nearest.horizon:g}; "
            "they may be nearer than the hits that are not certain. Give max_distance or more time"
        )
    if done < len(call.first):
        warn(
            f"the timeout came before the queries from position {done:,} on were searched; "
            "give more time, or a checkpoint to go on from"
        )
    for _ in range(done, len(call.first)):
        yield _hits([], complete=False)


def _alone(query: Graph) -> Collection:
    """What `Collection([query])` gives, but sooner."""
    own = storage(query)
    if "alone" not in own.derived:
        nodes, edges = own.nodes.compacted(), own.edges.compacted()
        named = replace(own, nodes=nodes, edges=edges, name=own.name or "0")
        own.derived["alone"] = collection_of(graph_in(named))
    alone: Collection = own.derived["alone"]
    return alone


def _hits(hits: Iterable[Hit], *, complete: bool) -> Hits:
    listed = Hits(hits)
    listed.complete = complete
    return listed

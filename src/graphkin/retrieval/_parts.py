"""Parts of a collection with only what a distance depends on: structure and labels."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from graphkin._table import Table
from graphkin.collection import Collection
from graphkin.retrieval._matches import Positions

_SPARSE = 4


class Stored(NamedTuple):
    """Where a collection's graphs lie in a store, kept as its derived "store"."""

    path: Path
    positions: Positions | None = None  # None for all.


def span(graphs: Collection, start: int, stop: int) -> Collection:
    """Consecutive graphs, sharing the collection's arrays."""
    node_offsets = graphs._node_offsets[start : stop + 1]
    edge_offsets = graphs._edge_offsets[start : stop + 1]
    nodes, edges = (slice(offsets[0], offsets[-1]) for offsets in (node_offsets, edge_offsets))
    return _unnamed(
        graphs,
        nodes=Table(graphs._node_table.labels[nodes]),
        edges=Table(graphs._edge_table.labels[edges]),
        sources=graphs._sources[edges],
        targets=graphs._targets[edges],
        node_offsets=node_offsets - nodes.start,
        edge_offsets=edge_offsets - edges.start,
    )


def spans(graphs: Collection, size: int) -> Iterator[tuple[int, Collection]]:
    """(start, span) for runs of `size` graphs."""
    return ((start, span(graphs, start, start + size)) for start in range(0, len(graphs), size))


def chosen(graphs: Collection, positions: Positions) -> Collection:
    """The graphs at ascending positions."""
    if len(positions) and positions[-1] - positions[0] == len(positions) - 1:
        return span(graphs, positions[0], positions[-1] + 1)
    nodes, edges = graphs._node_table.labels, graphs._edge_table.labels
    if _SPARSE * len(positions) <= len(graphs):
        return _unnamed(graphs, nodes=Table(nodes), edges=Table(edges))._take(positions)
    # Masks take a byte a row, where the rows' numbers would take several times the collection.
    is_chosen = np.zeros(len(graphs), bool)
    is_chosen[positions] = True
    node_counts, edge_counts = np.diff(graphs._node_offsets), np.diff(graphs._edge_offsets)
    node_rows, edge_rows = np.repeat(is_chosen, node_counts), np.repeat(is_chosen, edge_counts)
    return _unnamed(
        graphs,
        nodes=Table(nodes[node_rows].compacted()),
        edges=Table(edges[edge_rows].compacted()),
        sources=graphs._sources[edge_rows],
        targets=graphs._targets[edge_rows],
        node_offsets=np.append(0, np.cumsum(node_counts[positions])),
        edge_offsets=np.append(0, np.cumsum(edge_counts[positions])),
    )


def with_used_labels(graphs: Collection) -> Collection:
    """A part shares the labels of the whole, until they are cut down to its own."""
    nodes, edges = (Table(t.labels.compacted()) for t in (graphs._node_table, graphs._edge_table))
    return _unnamed(graphs, nodes=nodes, edges=edges)


def _unnamed(graphs: Collection, **changes: object) -> Collection:
    part = graphs._replace(classes=None, **changes)
    part._names = range(len(part))  # type: ignore[assignment]
    return part


def digest(graphs: Collection, labels: str = "") -> str:
    """Of the structure and the label codes. The caller describes what the codes stand for."""
    hashed = hashlib.sha256(ascii((graphs.directed, labels)).encode())
    for _, part in spans(graphs, 2**14):
        codes = part._node_table.labels.codes, part._edge_table.labels.codes
        hashed.update(np.concatenate([part._node_offsets, part._edge_offsets]).astype("<i8").data)
        for array in (*codes, part._sources, part._targets):
            narrow = np.min_scalar_type(array.max(initial=0)).newbyteorder("<")
            hashed.update(np.ascontiguousarray(array, narrow).data)
    return hashed.hexdigest()

"""Many graphs in packed arrays."""

import operator
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphkin._convert import GraphLike, as_graphs, is_graph
from graphkin._labels import Integers, Labels, narrowed
from graphkin._table import LABEL, Column, LabelChoice, Table, as_list
from graphkin._words import counted
from graphkin.errors import InputError
from graphkin.graph import Graph

__all__ = ["Collection"]


class Collection(Sequence[Graph]):
    """An immutable sequence of graphs, all directed or all undirected, with no object per graph.

    A graph's name is the one in `names`, else its own, else its position.

    >>> db = Collection([Graph(edges=[(0, 1)], name="edge"), Graph([0])], classes=["a", "b"])
    >>> len(db), db.names, db.classes
    (2, ['edge', '1'], ['a', 'b'])
    >>> db[0]
    <Graph 'edge': 2 nodes, 1 edge>
    """

    # Graph i owns the rows from offsets[i] to offsets[i + 1] of each table.
    _node_table: Table
    _edge_table: Table
    _node_offsets: NDArray[np.int64]
    _edge_offsets: NDArray[np.int64]
    # Positions within the edge's own graph, in the narrowest unsigned type.
    _sources: Integers
    _targets: Integers
    _directed: bool
    _names: Sequence[str]
    _classes: Sequence[Hashable] | None
    _facts: Mapping[str, Any]
    # Data derived from the graphs alone, such as search filters, kept by whoever computes it.
    _derived: dict[str, Any]

    def __init__(
        self,
        graphs: Iterable[GraphLike] = (),
        *,
        names: Iterable[str] | None = None,
        classes: Iterable[Hashable] | None = None,
        node_label: LabelChoice = LABEL,
        edge_label: LabelChoice = LABEL,
    ) -> None:
        if isinstance(graphs, str | os.PathLike):
            raise InputError("expected graphs, not a path; read it with graphkin.read_collection")
        if is_graph(graphs) or not isinstance(graphs, Iterable):
            raise InputError(f"expected a list of graphs, not one {type(graphs).__name__}")
        members = as_graphs(graphs, keep_attributes=True)
        if len({graph.directed for graph in members}) > 1:
            raise InputError(
                "a collection cannot mix directed and undirected graphs; convert one kind first"
            )
        if names is None:
            names = (graph.name or str(index) for index, graph in enumerate(members))
        if classes is None and isinstance(graphs, Collection):
            classes = graphs.classes
        no_ends = np.zeros(0, np.int32)
        built = self._from_tables(
            Table.concatenate([graph._node_table for graph in members], _node_ids(members)),
            Table.concatenate([graph._edge_table for graph in members], _edge_keys(members)),
            np.concatenate([no_ends, *(graph._sources for graph in members)]),
            np.concatenate([no_ends, *(graph._targets for graph in members)]),
            np.cumsum([0, *(graph.node_count for graph in members)]),
            np.cumsum([0, *(graph.edge_count for graph in members)]),
            directed=any(graph.directed for graph in members),
            names=_one_per_graph("names", [str(name) for name in names], members),
            classes=None if classes is None else _one_per_graph("classes", list(classes), members),
            facts=_shared_facts(members),
        )
        vars(self).update(vars(built._choose(node_label, edge_label)))

    @classmethod
    def _from_tables(
        cls,
        nodes: Table,
        edges: Table,
        sources: ArrayLike,
        targets: ArrayLike,
        node_offsets: ArrayLike,
        edge_offsets: ArrayLike,
        *,
        directed: bool,
        names: Sequence[str],
        classes: Sequence[Hashable] | None = None,
        facts: Mapping[str, Any] | None = None,
    ) -> "Collection":
        """The caller vouches for the arrays. Unsigned ends are kept as they are, unread."""
        collection = cls.__new__(cls)
        collection._node_table, collection._edge_table = nodes, edges
        collection._sources, collection._targets = _unsigned(sources), _unsigned(targets)
        collection._node_offsets = np.ascontiguousarray(node_offsets, dtype=np.int64)
        collection._edge_offsets = np.ascontiguousarray(edge_offsets, dtype=np.int64)
        collection._directed = bool(directed)
        collection._names, collection._classes = names, classes
        collection._facts, collection._derived = facts or {}, {}
        return collection

    def _replace(self, **changes: Any) -> "Collection":
        """A copy with other values for some arguments of `_from_tables`, and nothing derived."""
        arguments: dict[str, Any] = {
            "nodes": self._node_table,
            "edges": self._edge_table,
            "sources": self._sources,
            "targets": self._targets,
            "node_offsets": self._node_offsets,
            "edge_offsets": self._edge_offsets,
            "directed": self._directed,
            "names": self._names,
            "classes": self._classes,
            "facts": self._facts,
        }
        return self._from_tables(**(arguments | changes))

    def _choose(self, node_label: LabelChoice, edge_label: LabelChoice) -> "Collection":
        """The same graphs with their labels taken from the named attributes."""
        nodes = self._node_table.labelled_by(node_label, "node")
        edges = self._edge_table.labelled_by(edge_label, "edge")
        if nodes is self._node_table and edges is self._edge_table:
            return self
        return self._replace(nodes=nodes, edges=edges)

    def _take(self, indices: Integers) -> "Collection":
        """The graphs at the given positions, copied."""
        node_rows, node_offsets = _rows_of(self._node_offsets, indices)
        edge_rows, edge_offsets = _rows_of(self._edge_offsets, indices)
        positions = indices.tolist()
        return self._replace(
            nodes=self._node_table.take(node_rows).compacted(),
            edges=self._edge_table.take(edge_rows).compacted(),
            sources=self._sources[edge_rows],
            targets=self._targets[edge_rows],
            node_offsets=node_offsets,
            edge_offsets=edge_offsets,
            names=[self._names[index] for index in positions],
            classes=None if self._classes is None else [self._classes[i] for i in positions],
        )

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def names(self) -> Sequence[str]:
        return self._names

    @property
    def classes(self) -> Sequence[Hashable] | None:
        """Each graph's class, or None if the collection has none."""
        return self._classes

    def save(self, path: str | os.PathLike[str], *, append: bool = False) -> None:
        """Write a `.gkin` store, which `read_collection` maps back into memory.

        With `append`, the graphs go after those that the file already holds. An existing file is
        replaced only by a complete one.
        """
        from graphkin.formats._store import save_store

        save_store(self, path, append=append)

    def __len__(self) -> int:
        return len(self._node_offsets) - 1

    @overload
    def __getitem__(self, index: int) -> Graph: ...
    @overload
    def __getitem__(self, index: slice) -> "Collection": ...
    def __getitem__(self, index: int | slice) -> "Graph | Collection":
        if isinstance(index, slice):
            return self._take(np.arange(*index.indices(len(self))))
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"no graph {position} in a collection of {len(self)}")
        position %= len(self)
        nodes = slice(*self._node_offsets[position : position + 2].tolist())
        edges = slice(*self._edge_offsets[position : position + 2].tolist())
        return Graph._from_tables(
            self._node_table.take(nodes),
            self._edge_table.take(edges),
            self._sources[edges],
            self._targets[edges],
            directed=self._directed,
            name=self._names[position],
            facts=self._facts,
        )

    def __repr__(self) -> str:
        return (
            f"<Collection of {counted(len(self), 'directed graph' if self._directed else 'graph')}>"
        )


def _as_collection(
    graphs: Iterable[GraphLike], node_label: LabelChoice = LABEL, edge_label: LabelChoice = LABEL
) -> Collection:
    if isinstance(graphs, Collection):
        return graphs._choose(node_label, edge_label)
    return Collection(graphs, node_label=node_label, edge_label=edge_label)


def _collection_of(graph: Graph) -> Collection:
    """A collection of one graph that shares its tables, which may be large."""
    return Collection._from_tables(
        graph._node_table,
        graph._edge_table,
        graph._sources,
        graph._targets,
        [0, graph.node_count],
        [0, graph.edge_count],
        directed=graph.directed,
        names=[graph.name],
        facts=graph._facts,
    )


def _unsigned(ends: ArrayLike) -> Integers:
    return ends if isinstance(ends, np.ndarray) and ends.dtype.kind == "u" else narrowed(ends)


def _rows_of(offsets: NDArray[np.int64], indices: Integers) -> tuple[Integers, Integers]:
    """The rows that the chosen graphs own, and those graphs' offsets once they are packed."""
    starts = offsets[:-1][indices]
    counts = offsets[1:][indices] - starts
    packed = np.concatenate([[0], np.cumsum(counts)])
    return np.repeat(starts - packed[:-1], counts) + np.arange(packed[-1]), packed


def _one_per_graph(what: str, values: list[Any], graphs: Sequence[Graph]) -> list[Any]:
    if len(values) != len(graphs):
        raise InputError(
            f"{len(values)} {what} for {counted(len(graphs), 'graph')}; give one for each"
        )
    return values


def _node_ids(graphs: Sequence[Graph]) -> Column | None:
    if all(g._node_table.ids is None or g.nodes == tuple(range(g.node_count)) for g in graphs):
        return None
    # By type too: one graph's node 1 must not come back as another's True or 1.0.
    code_of: dict[tuple[type, Hashable], int] = {}
    codes = [code_of.setdefault((type(v), v), len(code_of)) for g in graphs for v in g.nodes]
    return Labels(narrowed(codes), [node for _, node in code_of])


def _edge_keys(graphs: Sequence[Graph]) -> Column | None:
    tables = [graph._edge_table for graph in graphs]
    if all(table.ids is None for table in tables):
        return None
    return [key for t in tables for key in ([None] * len(t) if t.ids is None else as_list(t.ids))]


def _shared_facts(graphs: Sequence[Graph]) -> dict[str, Any]:
    facts = dict(graphs[0]._facts) if graphs else {}
    return {k: v for k, v in facts.items() if all(g._facts.get(k) == v for g in graphs)}

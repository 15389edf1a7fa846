"""The graph type."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphkin._labels import Labels
from graphkin._table import LABEL, LabelChoice, Table, as_list, label_names
from graphkin._words import counted
from graphkin.errors import InputError

__all__ = ["Graph"]


class Graph:
    """An immutable graph with a label on each node and edge. Loops and parallel edges may occur.

    `nodes` maps ids to labels, or lists ids. An edge is `(u, v)` or `(u, v, label)`, and brings
    its ends along if `nodes` lacks them; a dict maps `(u, v)` to labels. A missing label is None.

    >>> ethanol = Graph({0: "C", 1: "C", 2: "O"}, [(0, 1, 1), (1, 2, 1)], name="ethanol")
    >>> ethanol
    <Graph 'ethanol': 3 nodes, 2 edges>
    >>> ethanol.node_labels
    ('C', 'C', 'O')
    """

    _node_table: Table
    _edge_table: Table
    # The ends of each edge, as positions in the node table. An undirected edge is listed once.
    _sources: NDArray[np.int32]
    _targets: NDArray[np.int32]
    _directed: bool
    _name: str
    # The edge attribute that `weight=` named, if any.
    _weight: str | None
    # What is known of the graph's origin, as JSON values: "kind" is "molecule" or "program".
    _facts: Mapping[str, Any]

    def __init__(
        self,
        nodes: Mapping[Any, Any] | Iterable[Hashable] = (),
        edges: Iterable[Sequence[Any]] = (),
        *,
        directed: bool = False,
        name: str = "",
    ) -> None:
        label_of = _labels_by_node(nodes)
        position = {node: index for index, node in enumerate(label_of)}
        ends, edge_labels = [], []
        for u, v, label in _labelled_edges(edges):
            ends += [position.setdefault(_node_id(node), len(position)) for node in (u, v)]
            edge_labels.append(label)
        node_table = Table(Labels.of(map(label_of.get, position)), list(position))
        edge_table = Table(Labels.of(edge_labels))
        built = self._from_tables(
            node_table, edge_table, ends[::2], ends[1::2], directed=directed, name=name
        )
        vars(self).update(vars(built))

    @classmethod
    def _from_tables(
        cls,
        nodes: Table,
        edges: Table,
        sources: ArrayLike,
        targets: ArrayLike,
        *,
        directed: bool,
        name: str = "",
        weight: str | None = None,
        facts: Mapping[str, Any] | None = None,
    ) -> "Graph":
        """The caller vouches that ids are distinct and that every end is a row of `nodes`."""
        graph = cls.__new__(cls)
        graph._node_table, graph._edge_table = nodes, edges
        graph._sources = np.ascontiguousarray(sources, dtype=np.int32)
        graph._targets = np.ascontiguousarray(targets, dtype=np.int32)
        graph._directed, graph._name = bool(directed), str(name)
        graph._weight, graph._facts = weight, facts or {}
        return graph

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        node_label: LabelChoice = LABEL,
        edge_label: LabelChoice = LABEL,
        weight: str | None = None,
    ) -> "Graph":
        """Convert any NetworkX graph, keeping its attributes and multigraph keys."""
        if not _is_networkx(graph):
            raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
        return cls._from_networkx(graph)._choose(node_label, edge_label, weight)

    @classmethod
    def _from_networkx(cls, graph: Any, keep: Sequence[LabelChoice] | None = None) -> "Graph":
        """`keep` is (node label, edge label, weight), to copy no other attributes."""
        node_keep = keep and label_names(keep[0])
        edge_keep = keep and label_names(keep[1]) + label_names(keep[2])
        ids = list(graph)
        position = {node: index for index, node in enumerate(ids)}
        multigraph = graph.is_multigraph()
        edges = list(graph.edges(keys=True, data=True) if multigraph else graph.edges(data=True))
        keys = [edge[2] for edge in edges] if multigraph else None
        return cls._from_tables(
            Table.from_records([data for _, data in graph.nodes(data=True)], ids, node_keep),  # type: ignore[arg-type]
            Table.from_records([edge[-1] for edge in edges], keys, edge_keep),  # type: ignore[arg-type]
            [position[edge[0]] for edge in edges],
            [position[edge[1]] for edge in edges],
            directed=graph.is_directed(),
            name=graph.name,
        )

    def _replace(self, **changes: Any) -> "Graph":
        """A copy with other values for some arguments of `_from_tables`."""
        arguments: dict[str, Any] = {
            "nodes": self._node_table,
            "edges": self._edge_table,
            "sources": self._sources,
            "targets": self._targets,
            "directed": self._directed,
            "name": self._name,
            "weight": self._weight,
            "facts": self._facts,
        }
        return self._from_tables(**(arguments | changes))

    def _choose(
        self, node_label: LabelChoice, edge_label: LabelChoice, weight: str | None = None
    ) -> "Graph":
        """The same graph with its labels and weights taken from the named attributes."""
        nodes = self._node_table.labelled_by(node_label, "node")
        edges = self._edge_table.labelled_by(edge_label, "edge")
        if weight is not None:
            edges.column(weight, "edge")
        elif nodes is self._node_table and edges is self._edge_table:
            return self
        return self._replace(nodes=nodes, edges=edges, weight=weight or self._weight)

    def _weights(self) -> NDArray[np.float64] | None:
        """A weight per edge (1 where it is missing), or None if no weight was named."""
        if self._weight is None:
            return None
        column = self._edge_table.column(self._weight, "edge")
        if not isinstance(column, np.ndarray):
            column = [1.0 if value is None else value for value in column]
        try:
            return np.asarray(column, dtype=np.float64).reshape(self.edge_count)
        except (TypeError, ValueError) as error:
            raise InputError(f"the weight {self._weight!r} must hold numbers: {error}") from None

    @property
    def name(self) -> str:
        return self._name

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def node_count(self) -> int:
        return len(self._node_table)

    @property
    def edge_count(self) -> int:
        return len(self._edge_table)

    @cached_property
    def nodes(self) -> tuple[Hashable, ...]:
        """The node ids, in the order of every per-node result."""
        ids = self._node_table.ids
        return tuple(range(self.node_count) if ids is None else as_list(ids))

    @property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """The ends of each edge. An undirected edge is listed once."""
        nodes = self.nodes
        ends = zip(self._sources.tolist(), self._targets.tolist(), strict=True)
        return tuple((nodes[source], nodes[target]) for source, target in ends)

    @property
    def node_labels(self) -> tuple[Hashable, ...]:
        """The labels, in the order of `nodes`."""
        return tuple(self._node_table.labels)

    @property
    def edge_labels(self) -> tuple[Hashable, ...]:
        """The labels, in the order of `edges`."""
        return tuple(self._edge_table.labels)

    @cached_property
    def multigraph(self) -> bool:
        """Whether there are parallel edges, or the graph came from a NetworkX multigraph."""
        keys = self._edge_table.ids
        if keys is not None and any(key is not None for key in keys):
            return True
        first, second = self._sources.astype(np.int64), self._targets.astype(np.int64)
        if not self._directed:
            first, second = np.minimum(first, second), np.maximum(first, second)
        ends = np.sort(first * self.node_count + second)
        return bool((ends[1:] == ends[:-1]).any())

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        return {node: index for index, node in enumerate(self.nodes)}

    def to_networkx(self) -> Any:
        """A NetworkX graph of the fitting class, with the labels under "label"."""
        graph = _empty_networkx(self._directed, self.multigraph)
        if self._name:
            graph.name = self._name
        graph.add_nodes_from(zip(self.nodes, self._node_table.records(), strict=True))
        keys = self._edge_table.ids if self.multigraph else None
        rows = enumerate(zip(self.edges, self._edge_table.records(), strict=True))
        graph.add_edges_from(
            (*ends, record) if keys is None else (*ends, keys[row], record)
            for row, (ends, record) in rows
        )
        return graph

    def __repr__(self) -> str:
        name = f" {self._name!r}" if self._name else ""
        edges = counted(self.edge_count, "directed edge" if self._directed else "edge")
        return f"<Graph{name}: {counted(self.node_count, 'node')}, {edges}>"


def _is_networkx(graph: object) -> bool:
    return hasattr(graph, "is_multigraph") and hasattr(graph, "adj")


def _empty_networkx(directed: bool, multigraph: bool) -> Any:
    import networkx as nx

    if multigraph:
        return nx.MultiDiGraph() if directed else nx.MultiGraph()
    return nx.DiGraph() if directed else nx.Graph()


def _node_id(node: Any) -> Hashable:
    try:
        hash(node)
    except TypeError:
        raise InputError(
            f"{node!r} cannot be a node id, which must be hashable; "
            "give nodes as ids or as {id: label}, and edges as edges="
        ) from None
    return node.item() if isinstance(node, np.number | np.str_) else node


def _labels_by_node(nodes: Any) -> dict[Hashable, Any]:
    if isinstance(nodes, Mapping):
        return {_node_id(node): label for node, label in nodes.items()}
    # A NetworkX graph would pass for a list of its nodes, and lose its edges.
    if _is_networkx(nodes):
        raise InputError("expected nodes, not a NetworkX graph; use Graph.from_networkx")
    if not isinstance(nodes, Iterable):
        raise InputError(f"nodes must be ids or {{id: label}}, not {type(nodes).__name__}")
    label_of: dict[Hashable, Any] = {}
    for node in map(_node_id, nodes):
        if node in label_of:
            raise InputError(f"the node id {node!r} is listed twice; give labels as {{id: label}}")
        label_of[node] = None
    return label_of


def _labelled_edges(edges: Any) -> Iterator[tuple[Any, Any, Any]]:
    if not isinstance(edges, Iterable):
        raise InputError(f"edges must list (u, v) or (u, v, label), not be {type(edges).__name__}")
    # Not any Mapping: NetworkX's view of edges is one, and its values are no labels.
    label_of = edges if isinstance(edges, dict) else None
    for edge in edges:
        if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
            raise InputError(f"an edge is (u, v) or (u, v, label), not {edge!r}")
        own = edge[2] if len(edge) == 3 else None
        yield edge[0], edge[1], own if label_of is None else label_of[edge]

"""The arrays inside a `Graph` and a `Collection`."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphkin._columns._labels import Integers, narrowed
from graphkin._columns._records import Records
from graphkin._columns._table import LabelChoice, Table, as_list
from graphkin.errors import InputError

# The label of an aromatic bond, and the fact "bonds" of molecules that are read with that label.
AROMATIC = "aromatic"
KEKULE = "kekule"
# Edge attributes: the bond in each convention, whichever of the two the labels follow.
KEKULE_BOND = "order"
AROMATIC_BOND = "bond"
# A fact on which the molecules of one collection differ.
MIXED = "mixed"


@dataclass(eq=False)
class GraphStorage:
    """Whoever makes one vouches that ids are distinct and that every end is a row of `nodes`."""

    nodes: Table
    edges: Table
    # The ends of each edge, as positions in the node table. An undirected edge is listed once.
    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    directed: bool
    name: str = ""
    # The edge attribute that `weight=` named, if any.
    weight: str | None = None
    # What is known of the graph's origin, as JSON values: "kind" is "molecule" or "program".
    facts: Mapping[str, Any] = field(default_factory=dict)
    # One row, which goes with the graph into any collection that is made of it.
    records: Records = field(default_factory=Records)

    def __post_init__(self) -> None:
        self.sources = np.ascontiguousarray(self.sources, dtype=np.int32)
        self.targets = np.ascontiguousarray(self.targets, dtype=np.int32)
        self.directed, self.name = bool(self.directed), str(self.name)
        # Data derived from the graph alone, kept by whoever computes it. It is not pickled.
        self.derived: dict[str, Any] = {}

    @cached_property
    def node_ids(self) -> tuple[Hashable, ...]:
        ids = self.nodes.ids
        return tuple(range(len(self.nodes)) if ids is None else as_list(ids))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "derived"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, derived={})

    @cached_property
    def position(self) -> dict[Hashable, int]:
        """Each node's row, by its id."""
        return {node: index for index, node in enumerate(self.node_ids)}

    def labelled_by(
        self, node_label: LabelChoice, edge_label: LabelChoice, weight: str | None = None
    ) -> "GraphStorage":
        """The same graph with its labels and weights taken from the named attributes."""
        nodes = self.nodes.labelled_by(node_label, "node")
        edges = self.edges.labelled_by(edge_label, "edge")
        if weight is not None:
            edges.column(weight, "edge")
        elif nodes is self.nodes and edges is self.edges:
            return self
        facts = _facts_with(edges, self)
        return replace(self, nodes=nodes, edges=edges, weight=weight or self.weight, facts=facts)

    def weights(self) -> NDArray[np.float64] | None:
        """A weight per edge (1 where it is missing), or None if no weight was named."""
        if self.weight is None:
            return None
        column = self.edges.column(self.weight, "edge")
        if not isinstance(column, np.ndarray):
            column = [1.0 if value is None else value for value in column]
        try:
            return np.asarray(column, dtype=np.float64).reshape(len(self.edges))
        except (TypeError, ValueError) as error:
            raise InputError(f"the weight {self.weight!r} must hold numbers: {error}") from None


@dataclass(eq=False)
class CollectionStorage:
    """Graph i owns the rows from offsets[i] to offsets[i + 1] of each table.

    Whoever makes one vouches for the arrays. Unsigned ends are kept as they are, unread.
    """

    nodes: Table
    edges: Table
    # Positions within the edge's own graph, in the narrowest unsigned type.
    sources: Integers
    targets: Integers
    node_offsets: NDArray[np.int64]
    edge_offsets: NDArray[np.int64]
    directed: bool
    names: Sequence[str]
    classes: Sequence[Hashable] | None = None
    facts: Mapping[str, Any] = field(default_factory=dict)
    records: Records = field(default_factory=Records)
    # Data derived from the graphs alone, such as search filters, kept by whoever computes it.
    # A copy made by `dataclasses.replace` starts without any.
    derived: dict[str, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.sources, self.targets = _unsigned(self.sources), _unsigned(self.targets)
        self.node_offsets = np.ascontiguousarray(self.node_offsets, dtype=np.int64)
        self.edge_offsets = np.ascontiguousarray(self.edge_offsets, dtype=np.int64)
        self.directed = bool(self.directed)

    def __len__(self) -> int:
        return len(self.node_offsets) - 1

    def graph(self, position: int) -> GraphStorage:
        nodes = slice(*self.node_offsets[position : position + 2].tolist())
        edges = slice(*self.edge_offsets[position : position + 2].tolist())
        return GraphStorage(
            self.nodes.take(nodes),
            self.edges.take(edges),
            self.sources[edges].astype(np.int32),
            self.targets[edges].astype(np.int32),
            self.directed,
            self.names[position],
            facts=self.facts,
            records=self.records.take(slice(position, position + 1)),
        )

    def labelled_by(self, node_label: LabelChoice, edge_label: LabelChoice) -> "CollectionStorage":
        """The same graphs with their labels taken from the named attributes."""
        nodes = self.nodes.labelled_by(node_label, "node")
        edges = self.edges.labelled_by(edge_label, "edge")
        if nodes is self.nodes and edges is self.edges:
            return self
        return replace(self, nodes=nodes, edges=edges, facts=_facts_with(edges, self))

    def take(self, indices: Integers) -> "CollectionStorage":
        """The graphs at the given positions, copied."""
        node_rows, node_offsets = _rows_of(self.node_offsets, indices)
        edge_rows, edge_offsets = _rows_of(self.edge_offsets, indices)
        positions = indices.tolist()
        return replace(
            self,
            nodes=self.nodes.take(node_rows).compacted(),
            edges=self.edges.take(edge_rows).compacted(),
            sources=self.sources[edge_rows],
            targets=self.targets[edge_rows],
            node_offsets=node_offsets,
            edge_offsets=edge_offsets,
            names=[self.names[index] for index in positions],
            classes=None if self.classes is None else [self.classes[i] for i in positions],
            records=self.records.take(indices),
        )


def _facts_with(edges: Table, graphs: GraphStorage | CollectionStorage) -> Mapping[str, Any]:
    """The fact "bonds" describes the edge labels, so it goes when the caller chooses others."""
    if edges.labels is graphs.edges.labels:
        return graphs.facts
    return {name: fact for name, fact in graphs.facts.items() if name != "bonds"}


def _unsigned(ends: Integers) -> Integers:
    return ends if isinstance(ends, np.ndarray) and ends.dtype.kind == "u" else narrowed(ends)


def _rows_of(offsets: NDArray[np.int64], indices: Integers) -> tuple[Integers, NDArray[np.int64]]:
    """The rows that the chosen graphs own, and those graphs' offsets once they are packed."""
    starts = offsets[:-1][indices]
    counts = offsets[1:][indices] - starts
    packed = np.concatenate([[0], np.cumsum(counts)])
    return np.repeat(starts - packed[:-1], counts) + np.arange(packed[-1]), packed


def parallel_edge_count(graphs: GraphStorage | CollectionStorage) -> int:
    """How many edges repeat the ends of an earlier edge of the same graph."""
    first, second = graphs.sources.astype(np.int64), graphs.targets.astype(np.int64)
    if not graphs.directed:
        first, second = np.minimum(first, second), np.maximum(first, second)
    if isinstance(graphs, CollectionStorage):
        first += np.repeat(graphs.node_offsets[:-1], np.diff(graphs.edge_offsets))
    keys = np.sort(first * (second.max(initial=0) + 1) + second)
    return int(np.count_nonzero(keys[1:] == keys[:-1]))

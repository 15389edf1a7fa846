"""Turns what callers pass as a graph into a Graph."""

import os
from typing import Any, TypeAlias

from graphkin._table import LABEL, LabelChoice
from graphkin.errors import InputError
from graphkin.graph import Graph

# A Graph, or a graph of another library. Those are known by their shape, so none is imported.
GraphLike: TypeAlias = Any


def is_networkx(graph: GraphLike) -> bool:
    return hasattr(graph, "is_multigraph") and hasattr(graph, "adj")


def as_graph(
    graph: GraphLike,
    node_label: LabelChoice = LABEL,
    edge_label: LabelChoice = LABEL,
    weight: str | None = None,
    *,
    keep_attributes: bool = False,
) -> Graph:
    if not isinstance(graph, Graph):
        keep = None if keep_attributes else (node_label, edge_label, weight)
        graph = _from_other_library(graph, keep)
    return graph._choose(node_label, edge_label, weight)  # type: ignore[no-any-return]


def _from_other_library(graph: GraphLike, keep: tuple[LabelChoice, ...] | None) -> Graph:
    if is_networkx(graph):
        return Graph._from_networkx(graph, keep)
    hint = "; read a file with graphkin.read" if isinstance(graph, str | os.PathLike) else ""
    raise InputError(f"expected a Graph or a NetworkX graph, not {type(graph).__name__}{hint}")

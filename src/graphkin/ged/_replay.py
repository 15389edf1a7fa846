"""Makes the edits of a path, one by one, on a copy of a graph."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from graphkin._convert import GraphLike, as_graph, is_networkx
from graphkin._table import LABEL, LabelChoice, Table, label_names
from graphkin.errors import InputError
from graphkin.ged._costs import Costs
from graphkin.ged._edit import Edit
from graphkin.graph import Graph


def replay(
    edits: Sequence[Edit], mapping: Mapping[Hashable, Hashable], original: GraphLike, costs: Costs
) -> GraphLike:
    graph = as_graph(original, costs.node_label, costs.edge_label)
    nodes = _replay_nodes([edit for edit in edits if edit.element == "node"], mapping, graph)
    edges = _replay_edges([edit for edit in edits if edit.element == "edge"], mapping, graph)
    result = Graph(nodes, edges, directed=graph.directed)
    result = result._replace(
        nodes=_with_attributes(result._node_table, costs.node_label),
        edges=_with_attributes(result._edge_table, costs.edge_label),
        facts=graph._facts,
    )
    if not is_networkx(original):
        return result
    converted = result.to_networkx()
    return type(original)(converted) if original.is_multigraph() else converted


def _misfit(problem: str) -> InputError:
    return InputError(f"the path does not fit this graph: {problem}")


def _replay_nodes(
    edits: Iterable[Edit], mapping: Mapping[Hashable, Hashable], graph: Graph
) -> dict[Hashable, Hashable]:
    label_of = dict(zip(graph.nodes, graph.node_labels, strict=True))
    edited: dict[Hashable, Hashable] = {}
    for edit in edits:
        if edit.operation != "insert":
            if (edit.source, edit.old_label) not in label_of.items():
                raise _misfit(f"cannot {edit}")
            del label_of[edit.source]
        if edit.operation != "delete":
            edited[edit.target] = edit.new_label
    unedited = {node for node, image in mapping.items() if image not in edited}
    if unedited != label_of.keys():
        raise _misfit(f"only one of them has node {(unedited ^ label_of.keys()).pop()!r}")
    kept = {image: label_of.get(node) for node, image in mapping.items()}
    return kept | edited


def _replay_edges(
    edits: Iterable[Edit], mapping: Mapping[Hashable, Hashable], graph: Graph
) -> list[tuple[Any, ...]]:
    def slot(u: Hashable, v: Hashable, label: Hashable) -> Hashable:
        return (u, v) if graph.directed else frozenset((u, v)), label

    unedited = defaultdict(list)
    for (u, v), label in zip(graph.edges, graph.edge_labels, strict=True):
        unedited[slot(u, v, label)].append((u, v, label))
    edited = []
    for edit in edits:
        if edit.operation != "insert":
            parallel = unedited[slot(edit.source[0], edit.source[1], edit.old_label)]
            if not parallel:
                raise _misfit(f"cannot {edit}")
            parallel.pop()
        if edit.operation != "delete":
            edited.append((*edit.target[:2], edit.new_label))
    kept = [edge for parallel in unedited.values() for edge in parallel]
    for u, v, _ in kept:
        if u not in mapping or v not in mapping:
            raise _misfit(f"the edge from {u!r} to {v!r} would lose an end")
    return [(mapping[u], mapping[v], label) for u, v, label in kept] + edited


def _with_attributes(table: Table, choice: LabelChoice) -> Table:
    """`table` with its labels also under the attributes that they were taken from."""
    if choice is None or choice == LABEL:
        return table
    rows: list[Any] = [(label,) if isinstance(choice, str) else label for label in table.labels]
    names = enumerate(label_names(choice))
    return replace(table, attributes={name: [row[at] for row in rows] for at, name in names})

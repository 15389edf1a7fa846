import pickle

import networkx as nx
import numpy as np
import pytest

import graphkin as gk


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_come_back_whole(kind):
    original = kind(name="mixed")
    original.add_node("a", label="C", x=1.5)
    original.add_node((1, 2))
    original.add_edge("a", (1, 2), label=2, weight=0.5)
    original.add_edge("a", (1, 2), label=1)
    original.add_edge(7, 7)
    for graph in (gk.Graph.from_networkx(original), gk.Collection([kind(), original])[1]):
        copy = pickle.loads(pickle.dumps(graph)).to_networkx()
        assert type(copy) is kind
        assert nx.utils.graphs_equal(copy, original)


def test_labels_come_from_the_named_attributes():
    original = nx.Graph()
    original.add_node(0, x=1, y=[2, 3])
    original.add_node(1, x=np.int64(4))
    assert gk.Graph.from_networkx(original).node_labels == (None, None)
    assert gk.Graph.from_networkx(original, node_label="x").node_labels == (1, 4)
    both = gk.Graph.from_networkx(original, node_label=["x", "y"])
    assert both.node_labels == ((1, (2, 3)), (4, None))
    with pytest.raises(gk.InputError, match="no node has the attribute 'z'; choose from 'x', 'y'"):
        gk.Graph.from_networkx(original, node_label="z")


def test_edges_bring_their_ends_along():
    graph = gk.Graph({"a": "C"}, [("a", "b"), ("b", "a", 2)])
    assert graph.nodes == ("a", "b")
    assert graph.node_labels == ("C", None)
    assert graph.edge_labels == (None, 2)
    assert graph.multigraph
    assert not gk.Graph(edges=graph.edges, directed=True).multigraph


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([(), [(1,)]], "an edge is"),
        ([nx.path_graph(3)], "from_networkx"),
        ([["C", "C", "O"]], "'C' is listed twice"),
        ([[[0, 1], [1, 2]]], "cannot be a node id"),
        ([(), [([0], 1)]], "cannot be a node id"),
        ([3], "nodes must be"),
        ([[0], None], "edges must list"),
    ],
)
def test_malformed_nodes_and_edges_are_refused(arguments, message):
    with pytest.raises(gk.InputError, match=message):
        gk.Graph(*arguments)


def test_from_networkx_refuses_anything_else():
    with pytest.raises(gk.InputError, match="not str"):
        gk.Graph.from_networkx("a.gml")


def test_edges_may_be_a_dict_of_labels_or_an_array():
    assert gk.Graph(edges={(0, 1): "a"}).edge_labels == ("a",)
    assert gk.Graph(edges=nx.path_graph(2).edges).edge_labels == (None,)
    assert set(map(type, gk.Graph(np.arange(2), np.array([[1, 2]])).nodes)) == {int}


def test_a_collection_slices_like_a_list():
    graphs = [gk.Graph({n: str(n) for n in range(size)}, [(0, 0, size)]) for size in (1, 300, 3)]
    db = gk.Collection(graphs, classes="xyz")
    backwards = db[::-1]
    assert list(backwards.names) == ["2", "1", "0"]
    assert list(backwards.classes) == ["z", "y", "x"]
    assert [g.node_labels for g in backwards] == [g.node_labels for g in reversed(graphs)]
    assert [g.edge_labels for g in backwards] == [(3,), (300,), (1,)]
    assert len(db[:0]) == 0
    with pytest.raises(IndexError):
        db[3]


@pytest.mark.parametrize(
    ("graphs", "options", "message"),
    [
        ([nx.Graph(), nx.DiGraph()], {}, "cannot mix"),
        ([nx.Graph()], {"names": ["a", "b"]}, "2 names for 1 graph;"),
        (nx.path_graph(3), {}, "a list of graphs"),
        ("graphs.txt", {}, "read_collection"),
        ([3], {}, "not int"),
    ],
)
def test_a_collection_refuses_mistakes(graphs, options, message):
    with pytest.raises(gk.InputError, match=message):
        gk.Collection(graphs, **options)

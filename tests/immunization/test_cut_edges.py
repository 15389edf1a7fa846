import itertools

import networkx as nx
import numpy as np
import pytest
from immunization_oracle import adjacency, radius, random_graph

import graphkin as gk
from graphkin.immunization import _edges

KARATE = nx.karate_club_graph()


@pytest.mark.parametrize("weight", [None, "w"])
def test_each_edge_has_the_largest_product_of_what_remains(weight):
    graph = random_graph(1, (80, 80))
    result = gk.cut_edges(graph, 10, weight=weight, certify=False)
    curve = result.curve()
    for count, (u, v) in enumerate(result.edges, 1):
        matrix = adjacency(graph, weight)
        x = np.abs(np.linalg.eigh(matrix)[1][:, -1])
        scores = matrix * np.outer(x, x)
        assert scores[u, v] == pytest.approx(scores.max())
        graph.remove_edge(u, v)
        assert curve[count] == pytest.approx(radius(graph, weight=weight))


@pytest.mark.parametrize("seed", range(16))
def test_the_certificate_never_passes_the_optimum(seed):
    graph = random_graph(seed, (6, 8))
    weight, (kept, *others) = "w" if seed % 3 else None, graph.edges
    k = min(1 + seed % 2, len(others))
    result = gk.cut_edges(graph, k, weight=weight, exclude=[kept[::-1]])
    best = min(radius(graph, edges=cut, weight=weight) for cut in itertools.combinations(others, k))
    assert set(kept) not in map(set, result.edges)
    assert result.lower_bound <= best * (1 + 1e-12)


def test_batches_do_nearly_as_well(monkeypatch):
    graph = nx.powerlaw_cluster_graph(300, 4, 0.5, seed=0)
    single = gk.cut_edges(graph, 150)
    monkeypatch.setattr(_edges, "_ENTRIES", 0)
    batched = gk.cut_edges(graph, 150, certify=False)
    assert batched.eigenvalue_after == pytest.approx(radius(graph, edges=batched.edges))
    assert batched.eigenvalue_after < 1.02 * single.eigenvalue_after
    assert single.proved_percent > 90


def test_none_all_and_too_many():
    assert gk.cut_edges(KARATE, 0).edges == ()
    assert gk.cut_edges(nx.Graph(), 0).eigenvalue_after == 0
    everything = gk.cut_edges(KARATE, 78)
    assert (len(set(everything.edges)), everything.eigenvalue_after) == (78, 0)
    with pytest.raises(gk.InputError, match="only 78 edges"):
        gk.cut_edges(KARATE, 79)
    with pytest.raises(gk.InputError, match="not an edge"):
        gk.cut_edges(KARATE, 1, exclude=[(0, 33)])


def test_target_and_timeout():
    result = gk.cut_edges(KARATE, target=5)
    assert radius(KARATE, edges=result.edges) < 5 <= radius(KARATE, edges=result.edges[:-1])
    hurried = gk.cut_edges(KARATE, 5, timeout=0)
    assert (hurried.timed_out, len(set(hurried.edges))) == (True, 5)
    hurried = gk.cut_edges(KARATE, target=5, timeout=0)
    assert radius(KARATE, edges=hurried.edges) < 5
    assert hurried.k < 78


def test_the_result():
    result = gk.cut_edges(nx.path_graph("abcd"), 1, seed=1, workers=2)
    assert result.to_dict()["edges"] == [["b", "c"]]
    assert result.to_frame().to_numpy().tolist() == [[1, "b", "c", 1]]
    assert result.certificate.startswith("no edge gets below")

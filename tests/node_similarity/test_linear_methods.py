import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from similarity_oracle import FIGURE_1, best_sum, random_graph

import graphkin as gk
from graphkin.node_similarity import _linear

ON_FIGURE_1 = {
    "blondel": [
        [0.211, 0.426, 0.255, 0.171, 0, 0],
        [0, 0.335, 0.096, 0.406, 0.271, 0],
        [0, 0, 0, 0.271, 0.466, 0.171],
    ],
    "zager-verghese": [
        [0.124, 0.348, 0.157, 0.094, 0, 0],
        [0, 0.444, 0.054, 0.564, 0.338, 0],
        [0, 0, 0, 0.192, 0.389, 0.094],
    ],
    "heymans-singh": [
        [-0.263, 0.194, -0.079, 0.389, -0.119, 0.019],
        [0.081, -0.443, -0.205, -0.138, 0.441, -0.149],
        [0.054, 0.118, 0.024, -0.205, -0.244, 0.347],
    ],
    "flooding": [
        [0.572, 0.700, 0.442, 0.452, 0.480, 0.194],
        [0.480, 0.955, 0.416, 0.927, 1.000, 0.480],
        [0.194, 0.480, 0.194, 0.720, 0.819, 0.581],
    ],
}


@pytest.fixture(params=["dense", "sparse"], autouse=True)
def each_storage(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(_linear, "_MOST_DENSE_NODES", 0)


@pytest.mark.parametrize("method", ON_FIGURE_1)
def test_values_on_figure_1(method):
    result = gk.similarity(*FIGURE_1, method=method, tolerance=1e-8)
    assert result.converged
    assert_allclose(result.matrix, ON_FIGURE_1[method], atol=6e-4)
    assert result.score == pytest.approx(best_sum(result.matrix) / 3)
    assert sum(pair["score"] for pair in result.to_dict()["mapping"]) == pytest.approx(
        3 * result.score
    )
    for score, expected in (("larger", result.score / 2), ("mean", result.matrix.mean())):
        other = gk.similarity(*FIGURE_1[::-1], method=method, tolerance=1e-8, score=score)
        assert other.score == pytest.approx(expected)


def test_the_example_of_similarity_flooding():
    g = gk.Graph(edges=[("a", "a1", 1), ("a", "a2", 1), ("a1", "a2", 2)], directed=True)
    h = gk.Graph(edges=[("b", "b1", 1), ("b", "b2", 2), ("b2", "b1", 2)], directed=True)
    options = {"formula": "basic", "coefficients": "inverse-product", "rounds": 5, "tolerance": 0}
    frame = gk.similarity(g, h, method="flooding", **options).to_frame().round(3)
    pairs = [("a", "b"), ("a2", "b1"), ("a1", "b2"), ("a1", "b1"), ("a1", "b"), ("a2", "b2")]
    assert [frame.loc[pair] for pair in pairs] == [1, 0.901, 0.683, 0.392, 0.383, 0.383]


@pytest.mark.parametrize("formula", ["basic", "a", "b", "c"])
def test_flooding_agrees_with_sums_over_pairs_of_edges(formula):
    g, h = random_graph(1, 5, 9, edge_labels=2), random_graph(2, 6, 12, edge_labels=2)
    start = scores = np.random.default_rng(0).random((5, 6))

    def flow(sent):
        total = np.zeros_like(sent)
        for a, b in ((g, h), (g.reverse(), h.reverse())):
            for i, j in np.ndindex(sent.shape):
                for label in (0, 1):
                    p = [end for _, end, kind in a.edges(i, "label") if kind == label]
                    q = [end for _, end, kind in b.edges(j, "label") if kind == label]
                    for pair in ((u, v) for u in p for v in q):
                        total[pair] += sent[i, j] * 2 / (len(p) + len(q))
        return total

    for _ in range(3):
        scores = {
            "basic": scores + flow(scores),
            "a": start + flow(scores),
            "b": flow(start + scores),
            "c": start + scores + flow(start + scores),
        }[formula]
        scores /= scores.max()
    options = {"formula": formula, "prior": start, "rounds": 3, "tolerance": 0}
    assert_allclose(gk.similarity(g, h, method="flooding", **options).matrix, scores)


@pytest.mark.parametrize("method", ON_FIGURE_1)
def test_an_undirected_edge_is_two_arcs(method):
    g, h = nx.Graph([(0, 1), (1, 2), (2, 2)]), nx.lollipop_graph(3, 2)
    # Without these, heymans-singh scores everything 0.
    g.add_node("alone")
    h.add_node("alone")
    options = {"method": method, "rounds": 5, "tolerance": 0}
    expected = gk.similarity(g.to_directed(), h.to_directed(), **options).matrix
    assert_allclose(gk.similarity(g, h, **options).matrix, expected, atol=1e-12)


@pytest.mark.filterwarnings("ignore:the scores are all 0")
@pytest.mark.parametrize("method", ON_FIGURE_1)
def test_graphs_without_edges_or_nodes(method):
    assert np.isfinite(
        gk.similarity(nx.empty_graph(2), nx.path_graph(3), method=method).matrix
    ).all()
    assert gk.similarity(nx.Graph(), nx.path_graph(3), method=method).score == 0
    assert gk.similarity(nx.Graph(), nx.Graph(), method=method).score == 1


@pytest.mark.parametrize("method", ["blondel", "zager-verghese", "heymans-singh", "flooding"])
def test_sparse_slabs_agree_with_whole_dense_matrices(method, monkeypatch):
    g, h = nx.gnm_random_graph(30, 70, 1, True), nx.gnm_random_graph(23, 50, 2, True)
    options = {"method": method, "rounds": 5, "tolerance": 0}
    expected = gk.similarity(g, h, **options).matrix
    monkeypatch.setattr(_linear, "_SLAB", 100)
    monkeypatch.setattr(_linear, "_MOST_DENSE_NODES", 0)
    assert_allclose(gk.similarity(g, h, **options).matrix, expected, atol=1e-12)


def test_a_method_that_has_not_settled_warns():
    with pytest.warns(gk.GraphkinWarning, match="not converged after round 2"):
        assert not gk.similarity(*FIGURE_1, method="heymans-singh", rounds=2).converged


def test_scores_that_are_all_zero_warn():
    # Without a source or a sink, the terms for and against cancel in the first round.
    graphs = nx.path_graph(4), nx.star_graph(3)
    with pytest.warns(gk.GraphkinWarning, match="the scores are all 0"):
        assert not gk.similarity(*graphs, method="heymans-singh").matrix.any()
    with pytest.warns(gk.GraphkinWarning, match="of 3 pairs are all 0"):
        gk.pairwise_similarity(graphs, method="heymans-singh")

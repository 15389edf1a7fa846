import itertools
import json
import math
import pickle
import time
from functools import partial
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from immunization_oracle import adjacency, optimum, radius, random_graph

import graphkin as gk
from graphkin.immunization import _auto, _comparators, _pool, _spectrum, _task
from graphkin.immunization._nodes import METHODS

KARATE = nx.karate_club_graph()
each_method = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize("k", range(1, 6))
def test_the_optimum_on_the_karate_club(k):
    result = gk.immunize(KARATE, k)
    best = optimum(KARATE, k)
    assert result.eigenvalue_after == pytest.approx(best)
    assert 0.85 * best < result.lower_bound <= best


@pytest.mark.parametrize("seed", range(40))
def test_the_certificate_never_passes_the_optimum(seed):
    graph = random_graph(seed)
    k, weight, exclude = 1 + seed % 5 % 4, "w" if seed % 3 else None, [0, 3][: seed % 7]
    result = gk.immunize(graph, k, method="degree", weight=weight, exclude=exclude)
    best = optimum(graph, k, weight, exclude)
    assert 0 <= result.lower_bound <= best * (1 + 1e-12)
    if result.eigenvalue_before > best * (1 + 1e-9):
        reached = 100 * result.eigendrop / (result.eigenvalue_before - best)
        assert result.proved_percent <= reached + 1e-6


@pytest.mark.parametrize("seed", range(16))
def test_auto_is_optimal_on_small_graphs(seed):
    graph = random_graph(seed)
    k, weight, exclude = 1 + seed % 3, "w" if seed % 5 else None, [1][: seed % 7]
    result = gk.immunize(graph, k, weight=weight, exclude=exclude, certify=False)
    assert result.eigenvalue_after == pytest.approx(optimum(graph, k, weight, exclude), rel=1e-4)


@each_method
@pytest.mark.parametrize("seed", range(4))
def test_the_figures_are_those_of_the_nodes(method, seed):
    graph = nx.relabel_nodes(random_graph(seed, (70, 90)), lambda node: ("n", node))
    weight, exclude = "w" if seed % 2 else None, [("n", 0), ("n", 2)]
    result = gk.immunize(graph, 6, method=method, weight=weight, exclude=exclude, certify=False)
    assert len(set(result.nodes) - set(exclude)) == result.k == 6
    expected = {count: radius(graph, result.nodes[:count], weight=weight) for count in range(7)}
    assert result.curve() == pytest.approx(expected)
    assert result.eigendrop == pytest.approx(expected[0] - expected[6])
    assert result.threshold_after == pytest.approx(1 / expected[6])
    assert (result.lower_bound, result.certificate, result.exact) == (None, None, False)


def shield_order(matrix, count, taken):
    """NetShield by its definition: add the node that most raises the shield value of the set."""
    values, vectors = np.linalg.eigh(matrix)
    x, chosen = np.abs(vectors[:, -1]), []

    def shield_value(nodes):
        return 2 * values[-1] * x[nodes] @ x[nodes] - x[nodes] @ matrix[nodes][:, nodes] @ x[nodes]

    for _ in range(count):
        others = [node for node in range(len(x)) if node not in chosen + taken]
        chosen.append(max(others, key=lambda node: shield_value([*chosen, node])))
    return chosen


@pytest.mark.parametrize("batch", [1, 3, 6])
def test_netshield_by_its_definition(batch):
    graph = random_graph(1, (80, 80))
    matrix, expected = adjacency(graph), []
    while len(expected) < 6:
        expected += shield_order(matrix, batch, expected)
        matrix[expected] = matrix[:, expected] = 0
    options = (
        {"method": "netshield"} if batch == 6 else {"method": "netshield-plus", "batch": batch}
    )
    assert list(gk.immunize(graph, 6, certify=False, **options).nodes) == expected


@pytest.mark.parametrize("seed", range(4))
def test_greedy_takes_the_best_single_node(seed):
    graph = random_graph(seed, (15, 20))
    for node in gk.immunize(graph, 5, method="greedy", certify=False).nodes:
        assert radius(graph, [node]) == pytest.approx(optimum(graph, 1), abs=1e-8)
        graph.remove_node(node)


def test_degree_breaks_ties_by_node_order():
    assert gk.immunize(nx.path_graph("edcba"), 4, method="degree").nodes == tuple("dcbe")


def test_auto_beats_the_published_methods_and_puts_the_best_nodes_first():
    graph = nx.powerlaw_cluster_graph(500, 3, 0.5, seed=0)
    result = gk.immunize(graph, 40, certify=False, workers=1)
    assert result == gk.immunize(graph, 40, certify=False, workers=3)
    adaptive = gk.immunize(graph, 40, method="netshield-plus", batch=1, certify=False)
    assert result.eigenvalue_after < adaptive.eigenvalue_after
    assert result.curve([5, 20]) == pytest.approx(adaptive.curve([5, 20]), rel=0.03)


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [(_pool, "_MOST_BYTES", 0), (_pool, "_MOST_VISITS", 0), (_auto, "_MOST_OPEN", 5)],
)
def test_auto_where_the_pool_does_not_fit(monkeypatch, module, limit, value):
    monkeypatch.setattr(module, limit, value)
    graph = nx.powerlaw_cluster_graph(400, 3, 0.5, seed=0)
    result = gk.immunize(graph, 30, certify=False)
    adaptive = gk.immunize(graph, 30, method="netshield-plus", batch=1, certify=False)
    assert result.eigenvalue_after == pytest.approx(radius(graph, result.nodes))
    assert result.eigenvalue_after <= 1.02 * adaptive.eigenvalue_after


@each_method
def test_no_nodes_and_more_than_are_needed(method):
    nothing = gk.immunize(KARATE, 0, method=method)
    assert (nothing.nodes, nothing.eigendrop, nothing.exact) == ((), 0, True)
    assert nothing.certificate.startswith("nothing is removed")
    for k in (5, 10):
        spare = gk.immunize(nx.star_graph(9), k, method=method)
        assert (spare.nodes[0], len(set(spare.nodes)), spare.needed) == (0, k, 1)
        assert (spare.eigenvalue_after, spare.threshold_after, spare.exact) == (0, math.inf, True)
        assert spare.certificate.startswith("the eigenvalue is 0")
    assert gk.immunize(nx.empty_graph(3), 2, method=method).nodes == (0, 1)
    assert gk.immunize(nx.Graph(), 0, method=method).eigenvalue_before == 0


def test_equal_components_need_a_node_each():
    graph = nx.disjoint_union_all([nx.complete_graph(4)] * 70)
    assert gk.immunize(graph, 5, certify=False).eigenvalue_after == pytest.approx(3)
    assert gk.immunize(graph, 70, certify=False).eigenvalue_after == pytest.approx(2)


def test_auto_on_a_long_path():
    result = gk.immunize(nx.path_graph(1999), 3, certify=False)
    assert sorted(result.nodes) == [499, 999, 1499]


def test_auto_finds_a_least_vertex_cover():
    assert gk.immunize(KARATE, 14).eigenvalue_after == 0
    assert gk.immunize(KARATE, target=0).k == 14


@each_method
def test_target(method):
    result = gk.immunize(KARATE, target=3.5, method=method, certify=False)
    assert radius(KARATE, result.nodes) < 3.5 <= radius(KARATE, result.nodes[:-1])
    assert gk.immunize(KARATE, target=7, method=method).nodes == ()


def test_target_is_strict_and_auto_needs_the_fewest():
    assert gk.immunize(nx.complete_graph(5), target=3, certify=False).k == 2
    assert gk.immunize(KARATE, target=3.7, certify=False).k == 3
    graph = nx.powerlaw_cluster_graph(400, 3, 0.5, seed=0)
    result = gk.immunize(graph, target=3, certify=False)
    assert radius(graph, result.nodes) < 3
    assert result.k < gk.immunize(graph, target=3, method="netshield-plus", certify=False).k


@each_method
def test_out_of_time_the_answer_is_still_whole_and_true(method):
    result = gk.immunize(KARATE, 4, method=method, timeout=0)
    assert result.timed_out
    assert len(set(result.nodes)) == 4
    assert result.eigenvalue_after == pytest.approx(radius(KARATE, result.nodes))
    assert result.lower_bound < 3.1525
    hurried = gk.immunize(KARATE, target=3, method=method, timeout=0)
    assert hurried.timed_out
    assert radius(KARATE, hurried.nodes) < 3
    assert hurried.k <= sum(degree >= 3 for _, degree in KARATE.degree)
    excluding = gk.immunize(KARATE, target=2, exclude=[33], method=method, timeout=0)
    assert radius(KARATE, excluding.nodes) < 2


@pytest.fixture
def no_overtime(monkeypatch):
    monkeypatch.setattr(_spectrum, "_ASSURED_ENTRIES", 0)
    monkeypatch.setattr(_task, "_GRACE", 0)


@pytest.mark.usefixtures("no_overtime")
@pytest.mark.parametrize(
    "call", [gk.immunize, partial(gk.immunize, method="netshield"), gk.cut_edges]
)
def test_eigenvalues_cut_short_say_so_and_prove_no_share(call):
    grid = nx.grid_2d_graph(12, 12)
    for k in (0, 3):
        result = call(grid, k, timeout=0)
        removed = getattr(result, "nodes", ()), getattr(result, "edges", ())
        true = {0: radius(grid), k: radius(grid, *removed)}
        assert (result.converged, result.timed_out, result.exact) == (False, True, False)
        assert result.lower_bound <= result.eigenvalue_after < true[k]
        assert result.proved_percent is None
        assert "reaches" not in result.certificate
        assert "not converged" in repr(result)
        assert result.curve([0, k]) == pytest.approx(true)
    assert call(grid, 3, certify=False).converged


@pytest.mark.usefixtures("no_overtime")
@pytest.mark.parametrize("exclude", [[], [(5, 5)]])
def test_an_estimate_under_the_target_does_not_meet_it(exclude):
    grid = nx.grid_2d_graph(12, 12)
    assert gk.immunize(grid, 0, timeout=0).eigenvalue_before < 3.8 < radius(grid)
    assert radius(grid, gk.immunize(grid, target=3.8, exclude=exclude, timeout=0).nodes) < 3.8


def test_a_method_too_slow_for_its_target_leaves_time_to_shorten_the_set(monkeypatch):
    def stuck(matrix, allowed, check):
        while True:
            check()
            time.sleep(0.01)
        yield

    monkeypatch.setattr(_comparators, "greedy", stuck)
    result = gk.immunize(KARATE, target=3, method="greedy", certify=False, timeout=2)
    assert result.timed_out
    assert radius(KARATE, result.nodes) < 3 <= radius(KARATE, result.nodes[:-1])


def test_a_step_skipped_for_lack_of_time_counts_as_a_timeout(monkeypatch):
    assert not gk.immunize(KARATE, 3, certify=False, timeout=100).timed_out
    slow_clock = SimpleNamespace(monotonic=itertools.count(step=1000).__next__)
    monkeypatch.setattr(_pool, "time", slow_clock)
    assert gk.immunize(KARATE, 3, certify=False, timeout=100).timed_out


def test_direction_loops_and_repeats_are_dropped_with_a_notice():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([(0, 1, 2), (1, 0, 5), (0, 1, 1), (1, 1, 9), (1, 2, 0)])
    with pytest.warns(gk.GraphkinWarning, match="direction.*1 loop, 2 repeated edges") as caught:
        assert gk.immunize(graph, 0).eigenvalue_before == pytest.approx(math.sqrt(2))
    assert caught[0].filename == __file__
    with pytest.warns(gk.GraphkinWarning, match="largest weight"):
        assert gk.immunize(graph, 0, weight="weight").eigenvalue_before == pytest.approx(5)


@pytest.mark.parametrize(
    ("kind", "notice"), [(nx.Graph, "dropped 1 loop$"), (nx.DiGraph, "1 loop, 1 repeated edge$")]
)
def test_simple_networkx_graphs_lose_the_same(kind, notice):
    with pytest.warns(gk.GraphkinWarning, match=notice):
        result = gk.immunize(kind(["ab", "ba", "cb", "cc"]), 1)
    assert (result.nodes, result.eigenvalue_before) == (("b",), pytest.approx(math.sqrt(2)))


def test_weights_count_only_when_named():
    assert gk.immunize(KARATE, 0).eigenvalue_before == pytest.approx(6.7257, abs=1e-4)
    weighted = gk.Graph.from_networkx(KARATE, weight="weight")
    assert gk.immunize(weighted, 0).eigenvalue_before == pytest.approx(
        radius(KARATE, weight="weight")
    )


@each_method
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", [0, 1e-300, 1e300])
def test_the_unit_of_weight_does_not_matter(method, unit):
    graph = nx.star_graph(70)
    nx.add_cycle(graph, [1, 2, 3])
    nx.set_edge_attributes(graph, unit, "w")
    result = gk.immunize(graph, 1, method=method, weight="w")
    assert result.nodes == (0,)
    assert result.eigenvalue_after == pytest.approx(2 * unit, rel=1e-9, abs=0)


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf])
def test_bad_weights(weight):
    with pytest.raises(gk.InputError, match=r"the edge \('a', 'b'\) has the weight"):
        gk.immunize(nx.Graph([("a", "b", {"w": weight})]), 1, weight="w")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 35}, "only 34 nodes"),
        ({"k": 34, "exclude": [0]}, "only 33 nodes that may be chosen"),
        ({"k": -1}, "whole number"),
        ({"k": 1.5}, "whole number"),
        ({}, "either k"),
        ({"k": 1, "target": 2}, "either k"),
        ({"target": 0.5, "exclude": [0, 1]}, "out of reach"),
        ({"k": 1, "exclude": ["0"]}, "'0', which is not a node"),
        ({"k": 1, "exclude": 0}, "must be a list"),
        ({"k": 1, "method": "best"}, "unknown method"),
        ({"k": 1, "alpha": 8}, "option of walk6"),
        ({"k": 1, "method": "walk6", "beta": 0}, "1 or more"),
        ({"k": 1, "method": "walk6", "gamma": 0}, "positive"),
        ({"k": 1, "weight": "size"}, "no edge has"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(gk.InputError, match=message):
        gk.immunize(KARATE, **options)


def test_the_result():
    steps = []
    result = gk.immunize(KARATE, 2, progress=lambda done, total: steps.append(done / total))
    assert steps == sorted(steps)
    assert steps[-1] == 1
    assert repr(result).startswith("<Immunization: 2 nodes, eigenvalue 6.7257 -> 4.62202, bound 4.")
    assert result.certificate.startswith("no 2 nodes get below 4.")
    assert "this set reaches at least 9" in result.certificate
    assert json.loads(json.dumps(result.to_dict()))["nodes"] == [33, 0]
    assert result.to_frame().to_numpy().tolist() == [[1, 33, 17], [2, 0, 16]]
    assert pickle.loads(pickle.dumps(result)).curve() == result.curve()
    with pytest.raises(gk.InputError, match="ends at 2"):
        result.curve([3])

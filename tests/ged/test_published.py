import itertools
import random

import networkx as nx
import pytest
from ged_oracle import COST_NAMES, brute_force, check_result, random_graph

import graphkin as gk
from graphkin._kernels import published
from graphkin.ged import _csi
from graphkin.ged._problem import Problem
from graphkin.ged._published import batch_of

HEURISTICS = ("star_order", "initial_cost", "look_ahead")
VARIANTS = [{"method": "astar"}] + [
    {"method": "csi", **dict(zip(HEURISTICS, switches, strict=True))}
    for switches in itertools.product([True, False], repeat=3)
]
both_methods = pytest.mark.parametrize("method", ["csi", "astar"])


def figure_1(node_labels, edge_labels):
    ends = [(1, 2), (2, 3), (3, 4), (2, 4)]
    edges = [(*pair, label) for pair, label in zip(ends, edge_labels, strict=True)]
    return gk.Graph(dict(enumerate(node_labels, 1)), edges)


G1, G2 = figure_1("BCBB", "abab"), figure_1("BBCB", "bbba")


def distant_pair(size):
    rng = random.Random(size)
    return [random_graph(rng, nx.Graph, size, density=3 / size) for _ in range(2)]


@pytest.mark.parametrize("variant", VARIANTS)
def test_example_1(variant):
    result = gk.distance(G1, G2, **variant)
    assert (result.value, result.exact) == (2, True)
    assert sorted(edit.operation for edit in result.path) == ["delete", "insert"]


@both_methods
def test_example_1_label_bound(method):
    assert gk.distance(G1, G2, method=method, timeout=0).lower_bound == 1


def test_example_3():
    problem = Problem(G1, G2, gk.Costs())
    maps = [[0, 1, 2, 3], [0, 2, 3, 1], [-1, 3, 2, 1]]
    assert [problem.solution(images).cost for images in maps] == [5, 2, 8]


def test_example_5():
    rows = published.star_costs(batch_of(G1, gk.Collection([G2])))
    cost = {tuple(node + 1 for node in row[:4]): row[4] for row in rows}
    assert cost[3, 2, 3, 4] == 5
    order = [(3, 4), (3, 2), (2, 3), (2, 1), (4, 3), (2, 4), (4, 2), (1, 2)]
    assert [cost[(2, 3, *arc)] for arc in order] == [2, 2, 3, 4, 5, 5, 6, 6]


def test_star_remainders_keep_outer_nodes():
    g = gk.Graph({0: "A", 1: "B", 2: "B"}, [(0, 1)])
    h = gk.Graph({0: "B", 1: "B", 2: "B"}, [(0, 1), (1, 2)])
    result = gk.distance(g, h, method="csi", max_distance=2)
    assert (result.value, result.exact) == (2, True)


def test_every_variant_equals_brute_force():
    rng = random.Random(1)
    for _ in range(120):
        g, h = (random_graph(rng, nx.Graph, rng.randint(0, 5)) for _ in range(2))
        truth = brute_force(g, h)
        for variant in VARIANTS:
            result = gk.distance(g, h, **variant)
            assert (result.value, result.exact) == (truth, True)
            threshold = max(0, truth + rng.choice([-2, -1, 0, 0, 1]))
            limited = gk.distance(g, h, max_distance=threshold, **variant)
            check_result(limited, g, h, truth=truth)
            assert limited.exact if truth <= threshold else limited.lower_bound > threshold


@both_methods
def test_equals_auto(method):
    rng = random.Random(2)
    for _ in range(60):
        g, h = (random_graph(rng, nx.Graph, rng.randint(5, 8), density=0.3) for _ in range(2))
        result = gk.distance(g, h, method=method, timeout=None)
        assert (result.value, result.exact) == (gk.distance(g, h, timeout=None).value, True)


@both_methods
def test_equal_costs_scale(method):
    costs = gk.Costs(**dict.fromkeys(COST_NAMES, 0.1))
    result = gk.distance(G1, G2, costs=costs, method=method, max_distance=0.2)
    assert (result.value, result.exact) == (pytest.approx(0.2), True)


def test_each_heuristic_saves_states():
    g, h = (gk.Graph.from_networkx(graph) for graph in distant_pair(8))
    states = [
        _csi.kernel(**dict.fromkeys(HEURISTICS[count:], False))(
            batch_of(g, gk.Collection([h])), 99, 60, 1
        )[3]
        for count in range(4)
    ]
    assert states[0] > states[1] > states[2] > states[3]


def test_first_hit_halts_with_an_upper_bound():
    g, h = distant_pair(9)
    truth = gk.distance(g, h, method="csi").value
    result = gk.distance(g, h, method="csi", max_distance=truth + 8, first_hit=True)
    check_result(result, g, h, truth=truth)
    assert result.value <= truth + 8
    assert not result.exact


@pytest.mark.parametrize("memory_limit", [0, 2000, 20_000])
def test_full_memory_ends_in_bounds(memory_limit):
    g, h = distant_pair(9)
    result = gk.distance(g, h, method="astar", memory_limit=memory_limit, timeout=None)
    check_result(result, g, h, truth=gk.distance(g, h, method="csi").value)
    assert not result.exact


@both_methods
def test_timeout_ends_in_bounds(method):
    g, h = distant_pair(60)
    result = gk.distance(g, h, method=method, timeout=0.05)
    check_result(result, g, h)
    assert 0 < result.lower_bound < result.value


@both_methods
@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (nx.DiGraph([(0, 1)]), {}, "directed graphs"),
        (nx.Graph([(0, 0)]), {}, "loops"),
        (nx.MultiGraph([(0, 1), (1, 0)]), {}, "parallel edges"),
        (nx.path_graph(1001), {}, "over 1000 nodes"),
        (nx.path_graph(2), {"fixed": {0: 0}}, "fixed nodes"),
        (nx.path_graph(2), {"costs": gk.Costs(node_delete=2)}, "costs other than"),
        (nx.path_graph(2), {"costs": gk.Costs(edge_insert=len)}, "costs other than"),
    ],
)
def test_refusals(method, graph, options, message):
    graph = graph.copy()
    nx.set_edge_attributes(graph, "a", "label")
    with pytest.raises(gk.InputError, match=f"'{method}' does not cover {message}.*'auto'"):
        gk.distance(graph, graph, method=method, **options)


def test_bad_options():
    with pytest.raises(gk.InputError, match="look_ahead must be True or False"):
        gk.distance(G1, G2, method="csi", look_ahead="no")
    with pytest.raises(gk.InputError, match="memory_limit"):
        gk.distance(G1, G2, method="astar", memory_limit=-1)

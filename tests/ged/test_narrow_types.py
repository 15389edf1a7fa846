"""Sizes, degrees, distances and label counts on both sides of what a vector or a byte holds."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from ged_oracle import KINDS, check_result, edited, random_costs, random_graph
from ged_program import integer_program
from scipy.optimize import linear_sum_assignment

import graphkin as gk

pytestmark = pytest.mark.filterwarnings("ignore:the query shares no")


def assert_distance(g, h, truth, costs=None):
    """By `distance`, and by `search` at the radius and just short of it."""
    result = gk.distance(g, h, costs=costs, timeout=None)
    check_result(result, g, h, costs, truth)
    assert result.exact
    (hit,) = gk.search(g, [h], costs=costs, max_distance=truth)
    assert hit.distance.value == pytest.approx(truth, rel=1e-12)
    assert truth == 0 or gk.search(g, [h], costs=costs, max_distance=truth * (1 - 1e-9)) == []


def with_own_labels(rng, kind, size):
    graph = random_graph(rng, kind, size, loops=True, density=2 / size, edge_labels=20)
    nx.set_node_attributes(graph, {node: node for node in graph}, "label")
    return graph


@pytest.mark.parametrize("size", [31, 32, 33, 63, 64, 65, 127, 128, 129, 257, 300])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_removed_edges_are_counted_at_any_size(size, kind, each_isa):
    rng = random.Random(size)
    g = with_own_labels(rng, kind, size)
    h = g.copy()
    h.remove_edges_from(rng.sample(list(g.edges), 5))
    # No path is cheaper than the difference in edges.
    assert_distance(g, edited(rng, h, 0), 5)


@pytest.mark.parametrize("size", [32, 33, 63, 64, 65])
def test_edited_copies_agree_with_the_integer_program(size):
    rng = random.Random(size)
    g = random_graph(rng, nx.Graph, size, density=1.5 / size, node_labels=6)
    h = edited(rng, g, 6)
    assert_distance(g, h, integer_program(g, h, gk.Costs()))


@pytest.mark.parametrize("leaves", [126, 127, 128, 255, 256, 300])
def test_stars_of_any_degree(leaves, each_isa):
    g, h = nx.star_graph(leaves), nx.star_graph(leaves - 1)
    assert_distance(g, h, 2)
    assert_distance(g, nx.empty_graph(leaves + 1), leaves)


@pytest.mark.parametrize("edges", [63, 64, 127, 128, 129, 255, 256, 257])
def test_distances_past_a_byte(edges, each_isa):
    g = nx.gnm_random_graph(30, edges, seed=edges)
    h = g.copy()
    nx.set_edge_attributes(g, "old", "label")
    nx.set_edge_attributes(h, "new", "label")
    assert_distance(g, h, edges)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
def test_hundreds_of_labels_with_a_cost_for_each_pair(scale):
    table = scale * np.random.default_rng(1).random((300, 300))
    g = nx.empty_graph(300)
    nx.set_node_attributes(g, {node: node for node in g}, "label")
    costs = gk.Costs(node_substitute=lambda a, b: table[a, b], node_delete=scale, node_insert=scale)
    assert_distance(g, g, math.fsum(table[linear_sum_assignment(table)]), costs)


def test_every_kind_agrees_with_the_integer_program():
    rng = random.Random(5)
    for kind in KINDS * 4:
        g, h = (random_graph(rng, kind, rng.randint(6, 9), loops=True, density=0.25) for _ in "gh")
        costs = random_costs(rng, extreme=False)
        assert_distance(g, h, integer_program(g, h, costs), costs)

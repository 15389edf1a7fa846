"""Profit splitting on several threads gives what it gives on one."""

import math
import random
import time

import networkx as nx
import numpy as np
import pytest
from ged_oracle import check_result, random_graph
from ged_program import integer_program
from mces_oracle import random_molecule

import graphkin as gk
from graphkin._support import Deadline
from graphkin.ged import _engines
from graphkin.ged._problem import Problem, SolveLimits


def molecules(rng):
    return [random_molecule(rng, 48, rings=10) for _ in range(2)]


def denser(rng):
    return [random_graph(rng, nx.Graph, 15, node_labels=1, density=0.2) for _ in range(2)]


# One for each relaxation, and each width of its numbers.
CASES = {
    "forest": (molecules, gk.Costs()),
    "shares": (denser, gk.Costs()),
    "wide shares": (denser, gk.Costs(edge_delete=math.pi)),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("branches", [20, 150])
def test_the_map_and_both_bounds_do_not_depend_on_the_threads(case, branches):
    draw, costs = CASES[case]
    rng, unfinished = random.Random(1), 0
    for _ in range(4):
        problem = Problem(*map(gk.Graph.from_networkx, draw(rng)), costs)
        start = problem.solution(np.full(problem.g.node_count, -1))
        one, *others = (
            _engines.splitting(problem, SolveLimits(Deadline(None), workers=n), start, branches)
            for n in (1, 2, 5)
        )
        for other in others:
            assert (other.images.tolist(), *other[1:]) == (one.images.tolist(), *one[1:])
        unfinished += not one.exact
    assert unfinished or branches > 20, "these pairs are too easy to start any threads"


def test_molecules_with_hubs_equal_an_integer_program():
    rng = random.Random(2)
    for _ in range(8):
        g, h = (random_molecule(rng, rng.randint(9, 12), rings=1) for _ in range(2))
        for graph in g, h:
            leaves = range(len(graph), len(graph) + rng.choice([5, 6]) - graph.degree(0))
            graph.add_nodes_from(leaves, label="O")
            graph.add_edges_from(((0, leaf) for leaf in leaves), label=1)
        costs = gk.Costs(node_substitute=rng.choice([1, 3]), edge_insert=rng.choice([1, 2]))
        problem = Problem(*map(gk.Graph.from_networkx, (g, h)), costs)
        start = problem.solution(np.full(len(g), -1))
        found = _engines.splitting(problem, SolveLimits(Deadline(None), workers=2), start)
        assert found.exact
        check_result(gk.Distance(found, problem), g, h, costs, integer_program(g, h, costs))


def test_an_error_in_the_progress_callback_stops_every_thread():
    g, h = (nx.gnm_random_graph(30, 90, seed) for seed in (1, 2))
    problem = Problem(*map(gk.Graph.from_networkx, (g, h)), gk.Costs())
    end = time.monotonic() + 0.4

    def interrupt(bound, cost):
        if time.monotonic() > end:
            raise KeyboardInterrupt

    limits = SolveLimits(Deadline(None), workers=3, report=interrupt)
    with pytest.raises(KeyboardInterrupt):
        _engines.splitting(problem, limits, problem.solution(np.full(30, -1)))


def test_a_timeout_leaves_a_true_path_and_an_open_gap():
    g, h = (nx.gnm_random_graph(30, 90, seed) for seed in (1, 2))
    for graph in g, h:
        nx.set_node_attributes(graph, "C", "label")
        nx.set_edge_attributes(graph, 1, "label")
    result = gk.distance(g, h, timeout=0.4, workers=3)
    check_result(result, g, h)
    assert not result.exact

import math
import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from ged_oracle import (
    KINDS,
    brute_force,
    check_result,
    mapping_cost,
    random_costs,
    random_graph,
    random_pair,
)
from scipy.optimize import quadratic_assignment

import graphkin as gk
from graphkin._kernels import refine as kernel
from graphkin._support import Deadline
from graphkin.ged import _refine, _refine_bounds
from graphkin.ged._problem import Problem, SolveLimits
from graphkin.ged._refine_plans import Planner


def refine(g, h, **options):
    return gk.distance(g, h, **{"method": "refine", "timeout": None, "workers": 1} | options)


def problem_of(g, h, costs=None, fixed=None):
    return Problem(gk.Graph.from_networkx(g), gk.Graph.from_networkx(h), costs or gk.Costs(), fixed)


def random_fixed(rng, g, h, costs):
    count = rng.randint(0, min(len(g), len(h), 2))
    pairs = zip(rng.sample(list(g), count), rng.sample(list(h), count), strict=True)
    return {u: v for u, v in pairs if mapping_cost(g, h, costs, {u: v}) < math.inf}


def small_cases(seed, count):
    """Graphs, costs and fixed pairs of every kind, with the true distance."""
    rng = random.Random(seed)
    for _ in range(count):
        (g, h), costs = random_pair(rng), random_costs(rng)
        fixed = random_fixed(rng, g, h, costs) if rng.random() < 0.4 else {}
        yield g, h, costs, fixed, brute_force(g, h, costs, fixed)


def edited_copy(graph, edits, rng):
    """Renumbered, with half of the edits deleting edges and half inserting them."""
    copy = graph.copy()
    copy.remove_edges_from(rng.sample(list(graph.edges), edits // 2))
    nodes = list(graph)
    copy.add_edges_from(rng.sample(nodes, 2) for _ in range(edits // 2))
    number = dict(zip(nodes, rng.sample(range(len(nodes)), len(nodes)), strict=True))
    renumbered = type(graph)()
    renumbered.add_nodes_from(sorted((number[u], data) for u, data in copy.nodes(data=True)))
    renumbered.add_edges_from((number[u], number[v], data) for u, v, data in copy.edges(data=True))
    return renumbered


def raw_bounds(problem):
    """Every bound as it is proved. A result would hide a false one by capping it at its value."""
    model, never = kernel.Model(problem), Deadline(None)
    yield _refine_bounds.counting_bound(problem)
    yield _refine_bounds.split_star_bound(model, math.inf, never)
    for budget in (40, math.inf):
        bound, images, _ = model.star_bound(True, True, budget, math.inf)
        yield bound
    for capacity in (60, 10**6):
        if relaxation := model.relax(images, capacity, math.inf):
            yield from (b for b, _ in _refine_bounds.relaxation_stages(relaxation, never, 1))


@pytest.mark.parametrize("seed", range(4))
def test_results_enclose_brute_force_and_nearly_always_reach_it(seed):
    reached = 0
    for g, h, costs, fixed, truth in small_cases(seed, 60):
        result = refine(g, h, costs=costs, fixed=fixed)
        check_result(result, g, h, costs, truth)
        assert fixed.items() <= result.mapping.items()
        reached += math.isclose(result.value, truth, rel_tol=1e-9)
    assert reached >= 57


@pytest.mark.parametrize("seed", range(10, 14))
def test_no_bound_passes_brute_force(seed):
    for g, h, costs, fixed, truth in small_cases(seed, 60):
        assert max(raw_bounds(problem_of(g, h, costs, fixed))) <= truth * (1 + 2e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_passes_the_exact_engines(kind):
    rng = random.Random(kind.__name__)
    for _ in range(6):
        g = random_graph(rng, kind, 10, loops=True, density=0.25)
        h, costs = edited_copy(g, 6, rng), random_costs(rng)
        nx.set_edge_attributes(h, 0, "label")
        attained = gk.distance(g, h, costs=costs).value
        assert max(raw_bounds(problem_of(g, h, costs))) <= attained * (1 + 2e-12)


def test_every_kind_of_attempt_keeps_fixed_pairs_and_loses_nothing():
    for g, h, costs, fixed, _ in small_cases(20, 40):
        problem = problem_of(g, h, costs, fixed)
        model, plan = kernel.Model(problem), Planner(problem, 0)
        start = problem.solution(_refine._allowed(problem, _refine.map_by_ids(problem)))
        soft = plan.first()._replace(soft_steps=20)
        dense = plan.completing()._replace(dense_starts=2, dense_sweeps=20, dense_heat=0.5)
        others = *plan.repairs(), *plan.restarts(1)[:2], *plan.annealings(1, 2)
        for attempt in [soft, dense, *others]:
            images = model.attempt(start.images, [attempt], 0, 1, math.inf)
            paired = images[images >= 0]
            assert len(set(paired)) == len(paired)
            assert all(v < 0 or images[u] == v for u, v in enumerate(problem.fixed))
            assert problem.solution(images).cost <= start.cost + 1e-12 * model.total_price


def test_the_linear_program_sees_what_stars_cannot():
    cycle, triangles = nx.cycle_graph(6), nx.disjoint_union(*[nx.cycle_graph(3)] * 2)
    for graph in (cycle, triangles):
        nx.set_node_attributes(graph, dict(enumerate("abcdef")), "label")
    problem = problem_of(cycle, triangles)
    assert kernel.Model(problem).star_bound(True, True, math.inf, math.inf)[0] == 0
    assert 2.9 < max(raw_bounds(problem)) <= 4


FAMILIES = {
    "random": lambda: nx.gnm_random_graph(1000, 3000, seed=1),
    "directed": lambda: nx.gnm_random_graph(1000, 2000, seed=1, directed=True),
    "hubs": lambda: nx.barabasi_albert_graph(1000, 2, seed=1),
    "regular": lambda: nx.random_regular_graph(4, 500, seed=1),
    "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 25)),
    "dense": lambda: nx.gnm_random_graph(120, 3000, seed=1),
    "parallel": lambda: nx.MultiGraph([*nx.gnm_random_graph(400, 900, seed=1).edges] * 2),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_finds_the_edits_in_a_renumbered_copy(family):
    g = FAMILIES[family]()
    h = edited_copy(g, 10, random.Random(0))
    result = refine(g, h)
    check_result(result, g, h)
    assert result.value <= 10


def test_a_renumbered_copy_is_proved_equal():
    g = nx.barabasi_albert_graph(3000, 2, seed=2)
    result = refine(g, edited_copy(g, 0, random.Random(0)))
    assert (result.value, result.exact) == (0, True)


@pytest.mark.parametrize("method", ["refine", "bipartite"])
@pytest.mark.parametrize("count", [5, 300])
def test_bounds_that_meet_up_to_rounding_are_exact(method, count):
    rng = np.random.default_rng(0)
    points = 100 * rng.random((count, 3))
    moved = points + rng.random(points.shape) / 2
    edges = list(nx.cycle_graph(count).edges)
    g, h = (gk.Graph(dict(enumerate(map(tuple, p.tolist()))), edges) for p in (points, moved))
    result = refine(g, h, costs=gk.Costs.euclidean(node_cost=5), method=method)
    assert result.exact
    assert result.value == pytest.approx(np.linalg.norm(points - moved, axis=1).sum(), rel=1e-12)


def test_fixed_pairs_hold_against_a_better_map():
    g = nx.gnm_random_graph(200, 600, seed=3)
    fixed = {0: 1, 1: 2, 2: 0}
    for method in ("refine", "auto"):
        result = refine(g, g, fixed=fixed, method=method, timeout=0.5)
        check_result(result, g, g)
        assert fixed.items() <= result.mapping.items()
        assert 0 < result.value <= mapping_cost(g, g, gk.Costs(), {u: u for u in g} | fixed)


def test_workers_and_threads_do_not_change_the_result():
    g, h = (gk.Graph.from_networkx(nx.gnm_random_graph(70, 150, seed=seed)) for seed in (1, 2))
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda workers: refine(g, h, workers=workers), (1, 2, 5)))
    assert results[0].to_dict() == results[1].to_dict() == results[2].to_dict()
    assert refine(g, h, seed=1).mapping != results[0].mapping


def test_improving_ends_without_a_deadline_and_ignores_workers():
    problem = problem_of(*(nx.gnm_random_graph(14, 25, seed=seed) for seed in (1, 2)))
    start = problem.solution(np.full(14, -1))
    alone, together = (
        _refine.improve(problem, SolveLimits(Deadline(None), math.inf, n, 0, max), start)
        for n in (1, 3)
    )
    assert alone.lower_bound == together.lower_bound <= alone.cost < start.cost
    assert np.array_equal(alone.images, together.images)


def test_max_distance_ends_the_search_once_the_bound_has_passed_it():
    g, h = nx.gnm_random_graph(300, 600, seed=1), nx.gnm_random_graph(300, 900, seed=2)
    result = refine(g, h, max_distance=10)
    check_result(result, g, h)
    assert 10 < result.lower_bound < refine(g, h).value < result.value


@pytest.fixture(scope="module")
def unrelated_large_graphs():
    rng = np.random.default_rng(0)

    def graph():
        labels = dict(enumerate(rng.integers(3000, size=20_000).tolist()))
        return gk.Graph(labels, (20_000 * rng.random((60_000, 2)) ** 2).astype(int).tolist())

    return graph(), graph()


@pytest.mark.parametrize("method", ["refine", "auto"])
@pytest.mark.parametrize("timeout", [0, 0.7])
def test_a_timeout_at_20000_nodes_leaves_both_bounds(unrelated_large_graphs, method, timeout):
    result = gk.distance(*unrelated_large_graphs, method=method, timeout=timeout, workers=1)
    assert 0 < result.lower_bound < result.value


def test_bash_is_proved_50_edits_from_its_edited_copy(shared):
    g, h = (
        gk.read(shared / f"data/programs/{name}.callgraph.txt.gz", directed=True)
        for name in ("bash", "bash-edit50-s2")
    )
    result = refine(g, h)
    assert (result.value, result.exact) == (50, True)


def test_cp_against_mv(shared):
    """benchmarks/independent_bound.py proves that 108 is the distance."""
    g, h = (
        gk.read(shared / f"data/programs/{name}.callgraph.txt.gz", directed=True)
        for name in ("cp", "mv")
    )
    result = refine(g, h)
    assert 100 < result.lower_bound <= result.value == 108


SQUARES = gk.Costs(
    edge_substitute=lambda a, b: (a - b) ** 2,
    edge_delete=lambda a: a**2,
    edge_insert=lambda b: b**2,
)


def test_dense_attempts_alone_reach_brute_force():
    reached = 0
    for g, h, costs, fixed, truth in small_cases(21, 100):
        problem = problem_of(g, h, costs, fixed)
        start = _refine._allowed(problem, np.full(len(g), -1, np.int32))
        dense = {"dense_starts": 5, "dense_sweeps": 200, "dense_heat": 0.5}
        attempt = Planner(problem, 0).completing()._replace(sweeps=0.01, heat=0, **dense)
        images = kernel.Model(problem).attempt(start, [attempt], 0, 1, math.inf)
        reached += math.isclose(problem.solution(images).cost, truth, rel_tol=1e-9)
    assert reached >= 95


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("weights", ["whole", "real", "distances"])
def test_dense_graphs_get_maps_as_good_as_restarts_of_scipy(kind, weights, each_isa):
    rng, size = np.random.default_rng(5), 24

    def matrix():
        points = rng.random((size, 2))
        values = {
            "whole": rng.integers(1, 10, (size, size)),
            "real": rng.random((size, size)),
            "distances": np.ceil(30 * np.linalg.norm(points[:, None] - points, axis=2)),
        }[weights]
        upper = np.triu(values, 1)
        return upper + (np.tril(values, -1) if kind is nx.DiGraph else upper.T)

    a, b = matrix(), matrix()
    options = {"maximize": True, "P0": "randomized", "rng": rng}
    orders = [quadratic_assignment(a, b, options=options).col_ind for _ in range(30)]
    theirs = min(((a - b[np.ix_(order, order)]) ** 2).sum() for order in orders)
    g, h = (nx.from_numpy_array(m, create_using=kind, edge_attr="label") for m in (a, b))
    problem = problem_of(g, h, SQUARES)
    attempts = Planner(problem, 0).dense(1, 2)
    images = kernel.Model(problem).attempt(np.full(size, -1, np.int32), attempts, 0, 2, math.inf)
    cost = mapping_cost(g, h, SQUARES, dict(enumerate(images.tolist())))
    assert cost * (1 if kind is nx.DiGraph else 2) <= theirs * (1 + 1e-9)

"""`search`, `join` and `pairwise` against plain loops over `distance`."""

import csv
import errno
import itertools
import math
import os
import pickle
import random
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from ged_oracle import KINDS, check_result, random_costs, random_graph

import graphkin as gk
from graphkin._columns import Labels
from graphkin._support import Deadline
from graphkin.ged import _auto
from graphkin.retrieval._backends._threads import Threads
from graphkin.retrieval._call import Call
from graphkin.retrieval._duplicates import classes_of
from graphkin.retrieval._finding import _nearest
from graphkin.retrieval._join import pairs_in_order
from graphkin.retrieval._running import _grid, _stream


def shuffled(graph, rng):
    """An isomorphic graph with other ids, in another order."""
    ids = dict(zip(graph, rng.sample(range(100, 200), len(graph)), strict=True))
    nodes, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    copy = type(graph)()
    copy.add_nodes_from((ids[node], data) for node, data in rng.sample(nodes, len(nodes)))
    copy.add_edges_from((ids[u], ids[v], data) for u, v, data in rng.sample(edges, len(edges)))
    return copy


def with_duplicates(rng, kind, count, loops=True):
    graphs = [random_graph(rng, kind, rng.randint(0, 5), loops=loops) for _ in range(count)]
    graphs += [shuffled(graph, rng) for graph in rng.choices(graphs, k=count // 2 + 1)]
    return rng.sample(graphs, len(graphs))


def symmetric_costs(rng):
    node, edge, equal = rng.randint(1, 3), rng.randint(1, 3), rng.choice([0, 0.5])
    return gk.Costs(
        node_substitute=lambda a, b: abs(a - b) + equal,
        **dict.fromkeys(["node_delete", "node_insert"], node),
        **dict.fromkeys(["edge_delete", "edge_insert"], edge),
    )


def loop(first, second, costs):
    first, second = (list(gk.Collection(side)) for side in (first, second))
    return np.array([[gk.distance(g, h, costs=costs).value for h in second] for g in first])


@pytest.fixture(params=range(12))
def case(request, monkeypatch):
    """Two collections with duplicates, and costs. Blocks are tiny, so that there are many."""
    monkeypatch.setattr(_stream, "_FIRST_QUERIES", 1)
    monkeypatch.setattr(_stream, "_PAIRS_SPREAD_AT_ONCE", 9)
    monkeypatch.setattr(_grid, "_FIRST_PAIRS", 1)
    rng = random.Random(request.param)
    kind = KINDS[request.param % 4]
    costs = [lambda _: None, symmetric_costs, random_costs][request.param % 3](rng)
    return with_duplicates(rng, kind, 6), with_duplicates(rng, kind, 8), costs


def a_radius(truth):
    """Clear of any distance, so that rounding decides nothing."""
    return float(np.quantile(truth, 0.4, method="lower")) * (1 + 1e-7)


@pytest.mark.parametrize("in_rounds", [False, True])
def test_search(case, in_rounds, request):
    if in_rounds:
        request.getfixturevalue("always_in_rounds")
    queries, graphs, costs = case
    truth = loop(queries, graphs, costs)
    some = a_radius(truth)
    for k, radius in [(None, some), (1, None), (4, None), (4, some), (99, None)]:
        found = gk.search_many(queries, graphs, k=k, max_distance=radius, costs=costs)
        for query, hits, row in zip(queries, found, truth, strict=True):
            expected = sorted((d, at) for at, d in enumerate(row) if radius is None or d <= radius)
            values, indices = [hit.distance.value for hit in hits], [hit.index for hit in hits]
            assert values == pytest.approx([d for d, _ in expected[:k]])
            assert values == pytest.approx(row[indices])
            if (row * 2 % 1 == 0).all() and row.max() < 1e9:
                assert indices == [at for _, at in expected[:k]]
            assert all(hit.certain and hit.distance.exact for hit in hits)
            for hit in hits[:3] if k == 4 else ():
                check_result(hit.distance, query, graphs[hit.index], costs)


@pytest.mark.parametrize("between", [False, True])
def test_join(case, between):
    first, second, costs = case
    second = second if between else first
    truth = loop(first, second, costs)
    pairs = gk.join(first, second if between else None, max_distance=a_radius(truth), costs=costs)
    expected = [(i, j) for i, j in np.argwhere(truth <= a_radius(truth)) if between or i != j]
    found = [(pair.first, pair.second) for pair in pairs]
    if not between and np.allclose(truth, truth.T) and all(i < j for i, j in found):
        expected = [(i, j) for i, j in expected if i < j]
    assert found == expected
    for pair in pairs:
        assert pair.certain
        at = pair.first, pair.second
        check_result(pair.distance, first[pair.first], second[pair.second], costs, truth[at])


@pytest.mark.parametrize("between", [False, True])
def test_pairwise(case, between):
    first, second, costs = case
    matrix = gk.pairwise(first, second if between else None, costs=costs)
    assert np.asarray(matrix) == pytest.approx(loop(first, second if between else first, costs))
    assert matrix.exact.all()
    assert (matrix.lower_bounds == matrix.values).all()


@pytest.mark.parametrize("method", ["csi", "astar"])
def test_published_methods(method):
    graphs = with_duplicates(random.Random(0), nx.Graph, 20, loops=False)

    def summary(**options):
        hits = [
            *gk.search_many(graphs, graphs, max_distance=4, **options),
            *gk.search_many(graphs, graphs, k=3, **options),
        ]
        pairs = gk.join(graphs, max_distance=4, **options)
        for pair in pairs:
            check_result(pair.distance, graphs[pair.first], graphs[pair.second])
        return repr([hits, pairs]), gk.pairwise(graphs, **options).values.tolist()

    assert summary(method=method) == summary()
    with pytest.raises(gk.InputError, match="does not cover loops"):
        gk.search(nx.path_graph(2), [nx.Graph([(0, 0)])], k=1, method=method)


def test_first_hit_finds_the_same_graphs():
    graphs = with_duplicates(random.Random(1), nx.Graph, 30, loops=False)
    hits = gk.search_many(graphs, graphs, max_distance=6, method="csi", first_hit=True)
    exact = gk.search_many(graphs, graphs, max_distance=6)
    assert [{h.index for h in row} for row in hits] == [{h.index for h in row} for row in exact]
    assert all(hit.certain for row in hits for hit in row)
    assert not all(hit.distance.exact for row in hits for hit in row)


@pytest.mark.parametrize("kind", KINDS)
def test_classes_are_those_of_isomorphism(kind):
    collection = gk.Collection(with_duplicates(random.Random(2), kind, 25))
    graphs, classes = list(collection), classes_of(collection).class_of(np.arange(len(collection)))
    for i, j in itertools.combinations(range(len(graphs)), 2):
        is_same = gk.distance(graphs[i], graphs[j], max_distance=0).value == 0
        assert (classes[i] == classes[j]) == is_same


def test_graphs_that_refinement_confuses_stay_apart():
    two_triangles = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    graphs = [nx.cycle_graph(6), two_triangles, shuffled(two_triangles, random.Random(0))]
    assert gk.pairwise(graphs).values.tolist() == [[0, 4, 4], [4, 0, 0], [4, 0, 0]]


def test_symmetry_and_duplicates_save_their_pairs(monkeypatch):
    counts, solve_pairs = [], Threads.solve_pairs

    def counting(self, first, rows, *rest):
        counts.append(len(rows))
        return solve_pairs(self, first, rows, *rest)

    monkeypatch.setattr(Threads, "solve_pairs", counting)
    rng = random.Random(3)
    graphs = [shuffled(nx.wheel_graph(size), rng) for size in [4, 5, 6, 7, 8] * 4]
    matrix = gk.pairwise(graphs, costs=gk.Costs(node_delete=0.1, node_insert=0.1))
    assert sum(counts) == 10
    assert (matrix.values == matrix.values.T).all()


def test_many_copies_are_spread_a_few_at_a_time():
    """The 2,000 copies of each graph make 16 million ordered pairs, some gigabytes."""
    graphs = gk.Collection([gk.Graph(edges=[(0, 1)]), gk.Graph(edges=[(0, 1), (1, 2)])] * 2000)
    tracemalloc.start()
    try:
        nearest = gk.search_many(graphs, graphs, k=2)
        pairs = pairs_in_order(Call(graphs, None), 2, Deadline(None), lambda *_: None, print)
        first = [(pair.first, pair.second) for pair in itertools.islice(pairs, 4001)]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert [[hit.index for hit in hits] for hits in nearest] == [[0, 2], [1, 3]] * 2000
    assert first == [*((0, second) for second in range(1, 4000)), (1, 2), (1, 3)]
    assert peak < 30e6


def test_the_seed_reaches_the_heuristic(monkeypatch):
    seeds = set()

    def solve(problem, limits, bound):
        seeds.add(limits.seed)
        return problem.solution(np.full(problem.g.node_count, -1))

    monkeypatch.setattr(_auto, "_solve_large", solve)
    graphs = [nx.gnm_random_graph(400, 8000, seed=seed) for seed in (0, 1)]
    gk.pairwise(graphs, timeout=0.01, seed=7)
    assert seeds == {7}


@pytest.mark.skipif(not hasattr(os, "posix_fallocate"), reason="needs posix_fallocate")
def test_no_room_for_the_temporary_file(monkeypatch):
    def full(*arguments):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    monkeypatch.setattr(_grid, "_MOST_PAIRS_IN_MEMORY", 1)
    monkeypatch.setattr(os, "posix_fallocate", full)
    with pytest.raises(gk.LimitError, match="set TMPDIR"):
        gk.pairwise([nx.path_graph(2), nx.path_graph(3)])


def test_matrix_kept_in_a_temporary_file(monkeypatch):
    graphs = with_duplicates(random.Random(4), nx.Graph, 8)
    expected = gk.pairwise(graphs).values
    monkeypatch.setattr(_grid, "_MOST_PAIRS_IN_MEMORY", 1)
    monkeypatch.setattr(_grid, "_CELLS_AT_ONCE", 20)
    assert (gk.pairwise(graphs).values == expected).all()


@pytest.mark.parametrize("timeout", [0, 0.002, 0.01])
def test_a_timeout_drops_nothing(timeout):
    rng = random.Random(5)
    graphs = gk.Collection(
        random_graph(rng, nx.Graph, rng.randint(6, 9), density=0.3) for _ in range(20)
    )
    truth = loop(graphs, graphs, None)
    for options in ({"k": 3}, {"max_distance": 9}, {"max_distance": 9, "method": "csi"}):
        hurried = gk.search_many(graphs, graphs, timeout=timeout, **options)
        for hits, expected in zip(hurried, gk.search_many(graphs, graphs, **options), strict=True):
            wanted = {hit.index for hit in expected}
            assert {h.index for h in hits if h.certain} <= wanted <= {h.index for h in hits}
    pairs = gk.join(graphs, max_distance=9, timeout=timeout)
    wanted = {(i, j) for i, j in np.argwhere(truth <= 9) if i < j}
    assert {(p.first, p.second) for p in pairs if p.certain} <= wanted
    assert wanted <= {(p.first, p.second) for p in pairs}
    matrix = gk.pairwise(graphs, timeout=timeout)
    assert ((matrix.lower_bounds <= truth) & (truth <= matrix.values)).all()
    assert (matrix.exact == (matrix.lower_bounds == matrix.values)).all()
    assert timeout or not matrix.exact.all()


def test_too_many_undecided_neighbors_are_cut_with_a_warning(monkeypatch):
    monkeypatch.setattr(_nearest, "_MOST_LATE_PAIRS", 5)
    monkeypatch.setattr(_nearest, "_GRACE_SECONDS", 0)
    graphs = [nx.gnm_random_graph(size, size, seed=size) for size in range(5, 20)]
    with pytest.warns(gk.GraphkinWarning, match="too many graphs undecided"):
        hurried = gk.search_many(graphs[:4], graphs, k=2, timeout=0)
    for hits, expected in zip(hurried, gk.search_many(graphs[:4], graphs, k=2), strict=True):
        assert 2 <= len(hits) < len(graphs)
        assert (hits.complete, expected.complete) == (False, True)
        assert {hit.index for hit in hits if hit.certain} < {hit.index for hit in expected}


def test_a_long_join_stops_listing_soon_after_its_timeout(monkeypatch, tmp_path):
    monkeypatch.setattr(_stream, "_MET_PER_THREAD", 45)
    monkeypatch.setattr(_stream, "LISTING_SECONDS", 0)
    graphs = [nx.gnm_random_graph(size, size, seed=size) for size in range(5, 20)]
    options = {"max_distance": 7, "workers": 1}
    with pytest.warns(gk.GraphkinWarning, match="from position 3 on"):
        hurried = gk.join(graphs, timeout=0, **options)
    whole = gk.join(graphs, **options)
    assert (hurried.complete, whole.complete) == (False, True)
    assert {(p.first, p.second) for p in whole if p.first < 3} <= {
        (p.first, p.second) for p in hurried
    }
    # What a checkpoint holds is never cut.
    gk.join(graphs, checkpoint=tmp_path / "log", **options)
    assert repr(gk.join(graphs, checkpoint=tmp_path / "log", timeout=0, **options)) == repr(whole)


def test_workers_change_nothing():
    graphs = with_duplicates(random.Random(6), nx.Graph, 30)
    one, three = (
        [pair.to_dict() for pair in gk.join(graphs, max_distance=5, workers=n)] for n in (1, 3)
    )
    assert one == three


@pytest.mark.parametrize("cost", [1, 2.0**-30])
def test_a_radius_far_above_the_costs_changes_no_distance(cost):
    costs = gk.Costs(node_insert=cost, edge_insert=cost)
    for power in range(28, 48):
        (hit,) = gk.search(
            nx.path_graph(3), [nx.path_graph(200)], max_distance=10.0**power, costs=costs
        )
        assert hit.distance.lower_bound == hit.distance.value == 394 * cost


def test_empty_collections():
    one = [nx.path_graph(2)]
    assert gk.search(one[0], [], k=2) == gk.join([], max_distance=1) == []
    assert gk.search_many([], one, k=1) == gk.join(one, [], max_distance=1) == []
    shapes = [gk.pairwise(*sides).shape for sides in ([[]], [one, []], [[], one])]
    assert shapes == [(0, 0), (1, 0), (0, 1)]


def test_results_as_tables_and_pickles():
    pytest.importorskip("pandas")
    graphs = gk.Collection(map(nx.path_graph, (2, 3, 4)), names="abc")
    hits, pairs = gk.search(graphs[0], graphs, k=2), gk.join(graphs, max_distance=2)
    assert hits.to_frame()[["name", "distance"]].to_numpy().tolist() == [["a", 0], ["b", 2]]
    assert pairs.to_frame()["second_name"].tolist() == ["b", "c"]
    assert gk.pairwise(graphs).to_frame().loc["a", "c"] == gk.pairwise(graphs)[0, 2] == 4
    assert pickle.loads(pickle.dumps(pairs))[1].to_dict() == pairs[1].to_dict()


def test_progress_ends_at_the_total():
    graphs, seen = with_duplicates(random.Random(7), nx.Graph, 9), []
    for call in (gk.pairwise, lambda g, **more: gk.join(g, max_distance=3, **more)):
        call(graphs, progress=lambda done, total: seen.append(done / total))
        assert seen[-1] == 1
        assert 0 <= min(seen) <= max(seen) <= 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "max_distance, k or both"),
        ({"k": 0}, "k must be"),
        ({"max_distance": math.nan}, "max_distance must be"),
        ({"max_distance": 10**400}, "max_distance is too large"),
        ({"k": 1, "node_label": {"a", "b"}}, "a list of names"),
        ({"k": 1, "method": "refine"}, "auto, csi, astar"),
        ({"k": 1, "method": "csi", "first_hit": True}, "cannot go with k"),
        ({"k": 1, "look_ahead": False}, "takes no option"),
        ({"k": 1, "client": "scheduler"}, "distributed"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(gk.GraphkinError, match=message):
        gk.search(nx.path_graph(2), [nx.path_graph(3)], **options)


@pytest.mark.parametrize(
    ("name", "graphs", "radius"), [("protein", "protein", 8), ("moses", "moses-200k", 3)]
)
def test_reference_answers(shared, name, graphs, radius):
    folder = shared / "data" / "benchmarks"
    queries = gk.read_collection(folder / f"{name}-queries.txt.gz")
    collection = gk.read_collection(folder / f"{graphs}.txt.gz")
    with (folder / f"{name}-answers-t{radius}.tsv").open() as file:
        expected = {(q, g, float(d)) for q, g, d in list(csv.reader(file, delimiter="\t"))[1:]}
    pairs = gk.join(queries, collection, max_distance=radius)
    assert {(p.first_name, p.second_name, p.distance.value) for p in pairs} == expected
    found = zip(
        queries.names, gk.search_many(queries, collection, max_distance=radius), strict=True
    )
    assert {(q, hit.name, hit.distance.value) for q, hits in found for hit in hits} == expected


def test_labels_in_use_in_a_long_column():
    codes = np.full(200_000, 3, np.uint8)
    codes[[70_000, -1]] = 255, 0
    compacted = Labels(codes, range(300)).compacted()
    assert compacted.values == [0, 3, 255]
    assert list(compacted) == codes.tolist()

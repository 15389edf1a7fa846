"""Distances and searches against public data and the answers of other programs."""

import csv
import gzip
import json
from collections import Counter

import networkx as nx
import pytest
from ged_oracle import check_result

import graphkin as gk


def read_table(path):
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def listed_pairs(graphs_path, rows):
    graphs = gk.read_collection(graphs_path)
    names = {name for row in rows for name in (row["a"], row["b"])}
    graph_of = {name: graphs[i] for i, name in enumerate(graphs.names) if name in names}
    return [(graph_of[row["a"]], graph_of[row["b"]], row) for row in rows]


def case_graph(case, side):
    kinds = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]]
    graph = kinds[case["directed"]][case["multigraph"]]()
    graph.add_nodes_from((node, {"label": label}) for node, label in case[side]["nodes"])
    for u, v, label in case[side]["edges"]:
        graph.add_edge(u, v, label=label)
    return graph


def test_the_cases(shared, each_isa):
    lines = (shared / "cases" / "ged-cases.jsonl").read_text("utf-8").splitlines()
    assert len(lines) == 42
    operations = {"sub": "substitute", "del": "delete", "ins": "insert"}
    for case in map(json.loads, lines):
        g, h = case_graph(case, "g"), case_graph(case, "h")
        costs = gk.Costs(**{f"{n[:4]}_{operations[n[5:]]}": c for n, c in case["costs"].items()})
        fixed = dict([case["roots"]]) if case.get("roots") else None
        result = gk.distance(g, h, costs=costs, fixed=fixed, timeout=None)
        assert result.exact, case["name"]
        assert result.value == pytest.approx(case["distance"], abs=1e-9), case["name"]
        check_result(result, g, h, costs)


def test_the_aids_pairs(shared):
    folder = shared / "data" / "molecules"
    rows = read_table(folder / "aids-pairs.tsv")
    for g, h, row in listed_pairs(folder / "aids.txt.gz", rows):
        result = gk.distance(g, h, timeout=None)
        assert result.exact
        if row["distance"]:
            assert result.value == float(row["distance"])
        else:
            assert float(row["lp_bound"] or 0) <= result.value <= float(row["upper_bound"] or "inf")
        check_result(result, g.to_networkx(), h.to_networkx())


@pytest.mark.parametrize("name", ["aids700", "linux"])
def test_the_published_distances_of_small_graphs(shared, name):
    folder = shared / "data" / "benchmarks"
    rows = read_table(folder / f"{name}-pairs.tsv.gz")
    assert len(rows) == 20_000
    for g, h, row in listed_pairs(folder / f"{name}.txt.gz", rows):
        result = gk.distance(g, h, timeout=None)
        assert (result.value, result.exact) == (float(row["distance"]), True)


def test_the_imdb_pairs(shared):
    folder = shared / "data" / "benchmarks"
    for g, h, row in listed_pairs(folder / "imdb.txt.gz", read_table(folder / "imdb-pairs.tsv")):
        result = gk.distance(g, h, timeout=None)
        assert result.exact
        assert not row["distance"] or result.value == float(row["distance"])
        check_result(result, g.to_networkx(), h.to_networkx())


def test_published_optima_under_weighted_costs(shared):
    folder = shared / "data" / "benchmarks"
    rows = [row for row in read_table(folder / "iam-optima.tsv") if row["bin"].endswith("21_30")]
    edge_costs = dict.fromkeys(["edge_substitute", "edge_delete", "edge_insert"], 0.825)
    costs = gk.Costs(node_substitute=5.5, node_delete=2.75, node_insert=2.75, **edge_costs)
    for g, h, row in listed_pairs(folder / "iam-molecules.txt.gz", rows):
        result = gk.distance(g, h, costs=costs, timeout=None)
        assert result.exact
        assert result.value == pytest.approx(float(row["cost"]))


@pytest.mark.parametrize(("answers", "radius"), [("aids-answers", 7), ("aids-answers-t9", 9)])
def test_the_aids_search(shared, answers, radius):
    folder = shared / "data" / "molecules"
    queries = gk.read_collection(folder / "aids-queries.txt")
    found = gk.search_many(queries, gk.read_collection(folder / "aids.txt.gz"), max_distance=radius)
    rows = read_table(folder / f"{answers}.tsv")
    assert Counter(
        (query, hit.name, hit.distance.value, hit.distance.exact, hit.certain)
        for query, hits in zip(queries.names, found, strict=True)
        for hit in hits
    ) == Counter((r["query"], r["graph"], float(r["distance"]), True, True) for r in rows)
    for hits in found:
        distance = hits[-1].distance
        check_result(distance, distance.source.to_networkx(), distance.target.to_networkx())

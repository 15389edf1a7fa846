"""Exact distances of single pairs, on one thread unless stated.

    python -m benchmarks.pairs [--gssbbb PATH] [--seed N] [SUBJECT...]

The subjects are molecules, larger, threads, weighted, imdb, all_imdb, dense and symmetric.
PATH is GSSBBB's driver for one pair (see peers.py). The seed draws the pairs that no
table lists.
"""

import argparse
import itertools
import random
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from statistics import median

import networkx as nx
import numpy as np
from scipy.optimize import quadratic_assignment
from threadpoolctl import threadpool_limits

import graphkin as gk
from benchmarks import peers
from benchmarks.harness import DATA, print_table, read_table, timed

Pair = tuple[gk.Graph, gk.Graph]

TIMEOUT = 10.0
IAM_COSTS = gk.Costs(
    node_substitute=5.5,
    node_delete=2.75,
    node_insert=2.75,
    edge_substitute=0.825,
    edge_delete=0.825,
    edge_insert=0.825,
)


@cache
def aids() -> gk.Collection:
    return gk.read_collection(DATA / "molecules" / "aids.txt.gz")


def listed_pairs(graphs: gk.Collection, rows: Iterable[dict[str, str]]) -> list[Pair]:
    position = {name: index for index, name in enumerate(graphs.names)}
    return [(graphs[position[row["a"]]], graphs[position[row["b"]]]) for row in rows]


def drawn_pairs(size: int, count: int, seed: int) -> list[Pair]:
    """Random molecules within one node of this size."""
    graphs = [graph for graph in aids() if abs(graph.node_count - size) <= 1]
    rng = random.Random(seed)
    return [tuple(rng.sample(graphs, 2)) for _ in range(count)]


def solved(
    pairs: Iterable[Pair], costs: gk.Costs | None = None, repeats: int = 1
) -> tuple[list[gk.Distance], list[float]]:
    runs = [
        timed(lambda p=pair: gk.distance(*p, costs=costs, timeout=TIMEOUT, workers=1), repeats)
        for pair in pairs
    ]
    return [result for result, _ in runs], [seconds for _, seconds in runs]


def proved(results: list[gk.Distance]) -> str:
    return f"{sum(result.exact for result in results)} of {len(results)}"


def molecules(gssbbb: Path | None, seed: int) -> None:
    table = read_table(DATA / "molecules" / "aids-pairs.tsv")
    sets = {
        (size, "listed"): listed_pairs(aids(), [row for row in table if row["class"] == str(size)])
        for size in (15, 20, 25, 30)
    }
    sets[25, "drawn"] = drawn_pairs(25, 20, seed)

    def rows() -> Iterator[list[object]]:
        for (size, origin), pairs in sets.items():
            results, seconds = solved(pairs, repeats=5)
            row = [size, origin, proved(results), sum(seconds), "", ""]
            if gssbbb and size <= 25:
                values, theirs = zip(
                    *(peers.gssbbb_distance(gssbbb, *p) for p in pairs), strict=True
                )
                assert list(values) == [result.value for result in results]
                row[-2:] = sum(theirs), sum(theirs) / sum(seconds)
            yield row

    header = ["nodes", "pairs", "proved", "graphkin, s", "GSSBBB, s", "ratio"]
    print_table("Twenty unrelated molecule pairs, in all", header, rows())


def larger(_: Path | None, seed: int) -> None:
    def rows() -> Iterator[list[object]]:
        for size in (40, 50):
            results, seconds = solved(drawn_pairs(size, 21, seed))
            yield [size, proved(results), median(seconds), max(seconds)]

    header = ["nodes", f"proved in {TIMEOUT:g} s", "median, s", "longest, s"]
    print_table("Larger unrelated molecules", header, rows())


def threads(_: Path | None, seed: int) -> None:
    """The first five pairs that one thread proves in 1 to 4 s, with the best of three runs."""

    def rows() -> Iterator[list[object]]:
        for pair in drawn_pairs(70, 200, seed):
            run = partial(gk.distance, *pair, timeout=None)
            first, seconds = timed(partial(run, timeout=4, workers=1))
            if first.exact and seconds > 1:
                runs = [timed(partial(run, workers=count)) for count in (1, 2) * 3]
                assert all(result.mapping == first.mapping for result, _ in runs)
                alone, together = (min(took for _, took in runs[at::2]) for at in (0, 1))
                yield [alone, together, alone / together]

    header = ["one thread, s", "two, s", "ratio"]
    print_table("Hard pairs of 70 atoms", header, itertools.islice(rows(), 5))


def weighted(_: Path | None, seed: int) -> None:
    graphs = gk.read_collection(DATA / "benchmarks" / "iam-molecules.txt.gz")
    bins = defaultdict(list)
    for row in read_table(DATA / "benchmarks" / "iam-optima.tsv"):
        bins[row["bin"]].append(row)

    def rows() -> Iterator[list[object]]:
        for name, listed in bins.items():
            results, seconds = solved(listed_pairs(graphs, listed), IAM_COSTS)
            pairs = list(zip(results, (float(row["cost"]) for row in listed), strict=True))
            assert all(result.lower_bound < optimum + 1e-6 for result, optimum in pairs)
            found = sum(result.value < optimum + 1e-6 for result, optimum in pairs)
            yield [name, found, proved(results), median(seconds), max(seconds)]

    header = ["set", "optimum found", f"proved in {TIMEOUT:g} s", "median, s", "longest, s"]
    print_table("Published optima under weighted costs", header, rows())


def imdb(_: Path | None, seed: int) -> None:
    graphs = gk.read_collection(DATA / "benchmarks" / "imdb.txt.gz")
    listed = listed_pairs(graphs, read_table(DATA / "benchmarks" / "imdb-pairs.tsv"))
    rng = random.Random(seed)
    large = [graph for graph in graphs if 15 <= graph.node_count <= 30]
    drawn = [tuple(rng.sample(large, 2)) for _ in range(100)]
    runs = {"listed": solved(listed), "drawn, 15 to 30 nodes": solved(drawn)}
    rows = [[name, proved(run[0]), median(run[1]), max(run[1])] for name, run in runs.items()]
    print_table("IMDB ego networks", ["pairs", "proved", "median, s", "longest, s"], rows)


def all_imdb(_: Path | None, seed: int) -> None:
    graphs = gk.read_collection(DATA / "benchmarks" / "imdb.txt.gz")
    pairs = itertools.combinations(random.Random(seed).sample(list(graphs), 150), 2)
    results, seconds = timed(lambda: [gk.distance(*p, timeout=1, workers=1) for p in pairs])
    header = ["proved in 1 s", "in all, s"]
    print_table("Every pair among 150 IMDB graphs", header, [[proved(results), seconds]])


def dense_weights(kind: str, size: int, rng: np.random.Generator) -> np.ndarray:
    shape, points = (size, size), rng.random((size, 2))
    weights = {
        "1 to 9": rng.integers(1, 10, shape),
        "1 to 99, on half the pairs": rng.integers(1, 100, shape) * (rng.random(shape) < 0.5),
        "log-normal": np.ceil(rng.lognormal(1, 1, shape)),
        "distances in a square": np.ceil(30 * np.linalg.norm(points[:, None] - points, axis=2)),
    }[kind]
    return np.triu(weights, 1) + np.triu(weights, 1).T


def dense(_: Path | None, seed: int, seconds: float = 1.0) -> None:
    """Unrelated weighted graphs, where an edit costs the squared difference."""
    rng = np.random.default_rng(seed)
    costs = gk.Costs(
        edge_substitute=lambda a, b: (a - b) ** 2,
        edge_delete=lambda a: a**2,
        edge_insert=lambda b: b**2,
    )

    def by_restarts(a: np.ndarray, b: np.ndarray) -> float:
        end, best = time.perf_counter() + seconds, np.inf
        options = {"maximize": True, "P0": "randomized", "rng": np.random.default_rng(seed)}
        while time.perf_counter() < end:
            order = quadratic_assignment(a, b, options=options).col_ind
            best = min(best, ((a - b[np.ix_(order, order)]) ** 2).sum() / 2)
        return float(best)

    def ratio(kind: str, size: int) -> str:
        a, b = (dense_weights(kind, size, rng) for _ in range(2))
        g, h = (nx.from_numpy_array(weights, edge_attr="label") for weights in (a, b))
        ours = gk.distance(g, h, costs=costs, timeout=seconds, workers=1)
        with threadpool_limits(1):
            return f"{ours.value / by_restarts(a, b):.3f}"

    sizes = 20, 30, 50, 70, 100
    kinds = "1 to 9", "1 to 99, on half the pairs", "log-normal", "distances in a square"
    print_table(
        f"Dense weighted graphs: graphkin's cost over SciPy's, after {seconds:g} s each",
        ["weights", *(f"{size} nodes" for size in sizes)],
        ([kind, *(ratio(kind, size) for size in sizes)] for kind in kinds),
    )


def near_copy(graph: nx.Graph, edits: int, rng: random.Random) -> nx.Graph:
    """Renumbered, with edges deleted and inserted in turn, where it has any to give or take."""
    copy = graph.copy()
    for edit in range(edits):
        absent = list(nx.non_edges(copy))
        if edit % 2 and absent:
            copy.add_edge(*rng.choice(absent))
        else:
            copy.remove_edge(*rng.choice(list(copy.edges)))
    number = dict(zip(copy, rng.sample(range(len(copy)), len(copy)), strict=True))
    renumbered = nx.empty_graph(len(copy))
    renumbered.add_edges_from((number[u], number[v]) for u, v in copy.edges)
    return renumbered


def symmetric_pairs(seed: int) -> dict[str, list[Pair]]:
    rng = random.Random(seed)
    families = {
        "star": lambda: nx.star_graph(39),
        "clique": lambda: nx.complete_graph(40),
        "cycle": lambda: nx.cycle_graph(40),
        "grid": lambda: nx.grid_2d_graph(5, 8),
        "random tree": lambda: nx.random_labeled_tree(40, seed=rng),
        "ternary tree": lambda: nx.balanced_tree(3, 3),
    }
    return {
        name: [
            tuple(map(gk.Graph.from_networkx, (graph, near_copy(graph, 1 + index % 6, rng))))
            for index, graph in enumerate(make() for _ in range(30))
        ]
        for name, make in families.items()
    }


def symmetric(_: Path | None, seed: int) -> None:
    runs = ((name, *solved(pairs)) for name, pairs in symmetric_pairs(seed).items())
    print_table(
        "Unlabelled graphs of 40 nodes against copies with 1 to 6 edits",
        ["family", "proved", "median, ms", "longest, ms"],
        ([name, proved(results), 1e3 * median(s), 1e3 * max(s)] for name, results, s in runs),
    )


def main() -> None:
    runs = molecules, larger, threads, weighted, imdb, all_imdb, dense, symmetric
    subjects = {run.__name__: run for run in runs}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", default=list(subjects))
    parser.add_argument("--gssbbb", type=Path)
    parser.add_argument("--seed", type=int, default=2)
    arguments = parser.parse_args()
    for name in arguments.subjects:
        subjects[name](arguments.gssbbb, arguments.seed)


if __name__ == "__main__":
    main()

"""Table 2 of Nikolic (2012): how often a method finds a subgraph again.

A is a directed G(15, p), and B is induced by m of its nodes, shuffled. A trial succeeds if the
nodes of A that are matched with B's induce a graph isomorphic to B. There are 500 trials for each
m = 8..15 and p = 0.2, 0.4, 0.6, 0.8. A starred method takes the complements where p > 0.5.

To `distance`, B costs the same in every place that has its arcs, even with further arcs between
them. "distance-induced" rules those out, by giving both graphs their missing arcs under a label.
"""

import argparse
import itertools
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial

import networkx as nx
import numpy as np

import graphkin as gk
from benchmarks.harness import print_table

NODES = 15
SIZES = range(8, 16)
DENSITIES = (0.2, 0.4, 0.6, 0.8)
PUBLISHED = {
    "neighbor-matching": (27.3, 37.8),
    "heymans-singh": (17.5, 17.5),
    "zager-verghese": (13.9, 15.0),
}
METHODS = (*PUBLISHED, "blondel", "flooding", "auto", "distance", "distance-induced")


def trials(density: float, repeats: int, seed: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for size, repeat in itertools.product(SIZES, range(repeats)):
        random = np.random.default_rng([seed, round(10 * density), size, repeat])
        a = (random.random((NODES, NODES)) < density) & ~np.eye(NODES, dtype=bool)
        chosen = random.permutation(NODES)[:size]
        yield a, a[np.ix_(chosen, chosen)]


def graph_of(matrix: np.ndarray) -> gk.Graph:
    return gk.Graph(range(len(matrix)), np.argwhere(matrix).tolist(), directed=True)


def completed(matrix: np.ndarray) -> gk.Graph:
    pairs = itertools.permutations(range(len(matrix)), 2)
    arcs = [(u, v, "arc" if matrix[u, v] else "none") for u, v in pairs]
    return gk.Graph(range(len(matrix)), arcs, directed=True)


def succeeds(a: np.ndarray, b: np.ndarray, mapping: Mapping[int, int]) -> bool:
    if len(mapping) < len(b):
        return False
    nodes = [mapping[node] for node in range(len(b))]
    found = a[np.ix_(nodes, nodes)]
    if (found == b).all():
        return True
    degrees = [sorted(zip(m.sum(0), m.sum(1), strict=True)) for m in (found, b)]
    return degrees[0] == degrees[1] and nx.is_isomorphic(nx.DiGraph(found), nx.DiGraph(b))


def successes(
    compare: Callable, density: float, repeats: int, seed: int, graph: Callable = graph_of
) -> int:
    pairs = trials(density, repeats, seed)
    return sum(succeeds(a, b, compare(graph(b), graph(a)).mapping) for a, b in pairs)


def row(method: str, repeats: int, seed: int) -> list[object]:
    start = time.process_time()
    if method.startswith("distance"):
        compare = partial(gk.distance, workers=1)
        graph = graph_of if method == "distance" else completed
        plain = [successes(compare, p, repeats, seed, graph) for p in DENSITIES]
        starred = None
    else:
        compare = partial(gk.similarity, method=method, workers=1)
        plain = [successes(compare, p, repeats, seed) for p in DENSITIES]
        starred = [
            successes(partial(compare, complement=True), p, repeats, seed) if p > 0.5 else count
            for p, count in zip(DENSITIES, plain, strict=True)
        ]
    total = len(SIZES) * len(DENSITIES) * repeats
    shares = ["" if counts is None else 100 * sum(counts) / total for counts in (plain, starred)]
    return [method, *shares, *PUBLISHED.get(method, ("", "")), time.process_time() - start]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=500, help="trials for each m and p")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore", gk.GraphkinWarning)
    print_table(
        f"Per cent of {len(SIZES) * len(DENSITIES) * options.repeats:,} trials",
        ["method", "plain", "starred", "paper", "paper, starred", "CPU seconds"],
        (row(method, options.repeats, options.seed) for method in options.methods),
    )


if __name__ == "__main__":
    main()

"""Network alignment: accuracy, calibration, unrelated graphs, scale, and the edit distance.

Seconds are processor seconds on one thread, except for `large`, which uses all cores.
"""

import argparse
import gzip
import json
import sys
import time
from collections import defaultdict

import networkx as nx
import numpy as np
from scipy.optimize import quadratic_assignment

import graphkin as gk
from benchmarks.harness import DATA, print_table, run_process, timed

FOLDER = DATA / "alignment"
BANDS = (0, 0.1, 0.3, 0.5, 0.7, 0.9)
UNRELATED = {
    "random": lambda seed: nx.gnm_random_graph(500, 1000, seed),
    "10-regular": lambda seed: nx.random_regular_graph(10, 200, seed),
    "preferential attachment": lambda seed: nx.barabasi_albert_graph(300, 2, seed),
    "tree": lambda seed: nx.random_labeled_tree(300, seed=seed),
    "small world": lambda seed: nx.watts_strogatz_graph(150, 6, 0.2, seed),
    "geometric": lambda seed: nx.random_geometric_graph(100, 0.22, seed=seed),
    "communities": lambda seed: nx.planted_partition_graph(4, 25, 0.4, 0.02, seed),
}


def read_task(path):
    """Both graphs, and the true pairs."""
    lines = defaultdict(list)
    with gzip.open(path, "rt") as file:
        for kind, u, v in map(str.split, file):
            lines[kind].append((int(u), int(v)))
    first, second = lines["n"][0]
    return gk.Graph(range(first), lines["a"]), gk.Graph(range(second), lines["b"]), dict(lines["t"])


def families(prefixes):
    found = defaultdict(list)
    for path in sorted((FOLDER / "tasks").glob("*.txt.gz")):
        family = path.name.rpartition("-s")[0]
        if family != "acmdblp" and path.name.startswith(tuple(prefixes) or ""):
            found[family].append(path)
    return found


def in_processor_time(work, *arguments, **options):
    start = time.process_time()
    return work(*arguments, workers=1, **options), time.process_time() - start


def tasks(prefixes):
    outcomes = []

    def rows():
        for family, paths in families(prefixes).items():
            figures = []
            for g, h, truth in map(read_task, paths):
                result, seconds = in_processor_time(gk.align, g, h)
                score = result.score(truth)
                figures.append(
                    [100 * score.accuracy, seconds, score.confident_correct, score.confident]
                )
                chances = result.confidence
                outcomes.extend((chances[u], v == truth[u]) for u, v in result.mapping.items())
            yield [family, *np.mean(figures, 0)[:2], *map(int, np.sum(figures, 0)[2:])]

    print_table("Tasks", ["family", "% right", "seconds", "confident, right", "confident"], rows())
    chances, right = np.array(outcomes).T
    bands = np.digitize(chances, BANDS) - 1
    rows = (
        [low, int((bands == at).sum()), int(right[bands == at].sum())]
        for at, low in enumerate(BANDS)
    )
    print_table("Calibration", ["confidence from", "pairs", "right"], rows)


def unrelated(_):
    def row(name, make):
        results = [gk.align(make(seed), make(seed + 1)) for seed in (100, 102, 104)]
        confident = sum(chance >= 0.9 for own in results for chance in own.confidence.values())
        return [name, sum(result.found for result in results), confident]

    rows = (row(*item) for item in UNRELATED.items())
    print_table("Three unrelated pairs each", ["graphs", "found", "confident pairs"], rows)


def yeast(_):
    g, h = (gk.read(FOLDER / f"yeast{noise}.edges") for noise in ("00", "25"))
    truth = np.loadtxt(FOLDER / "yeast25.truth", int)

    def row(seed):
        result, seconds = in_processor_time(gk.align, g, h, seed=seed)
        score = result.score(truth)
        return [seed, 100 * score.accuracy, score.confident_correct, score.confident, seconds]

    header = ["seed", "% right", "confident, right", "confident", "seconds"]
    print_table("Yeast with 25% more edges", header, map(row, range(5)))


def distance(prefixes):
    def row(path):
        g, h, truth = read_task(path)
        images = {frozenset(map(truth.get, edge)) for edge in g.edges}
        result, seconds = in_processor_time(gk.distance, g, h, method="refine", timeout=None)
        true_cost = len(images ^ set(map(frozenset, h.edges)))
        return [path.name.removesuffix(".txt.gz"), true_cost, round(result.value), seconds]

    paths = [
        path for own in families(prefixes or ["er-0.2-", "regular-0.05"]).values() for path in own
    ]
    print_table("Edit distance", ["task", "true map", "refine", "seconds"], map(row, paths))


def random_pair(nodes, degree=6, noise=0.1, seed=15):
    """The second graph loses each edge with chance `noise`, and gains as many."""
    random = np.random.default_rng(seed)
    truth = random.permutation(nodes)
    first = random.integers(nodes, size=(nodes * degree // 2, 2))
    second = truth[first]
    is_lost = random.random(len(first)) < noise
    second[is_lost] = random.integers(nodes, size=(is_lost.sum(), 2))
    simple = (np.unique(np.sort(own[own[:, 0] != own[:, 1]]), axis=0) for own in (first, second))
    return *(gk.Graph(range(nodes), own.tolist()) for own in simple), dict(
        enumerate(truth.tolist())
    )


def drawn(_):
    """New random pairs, against SciPy's `quadratic_assignment` with its defaults."""

    def row(seed):
        g, h, truth = random_pair(500, degree=4, noise=0.2, seed=seed)
        result, seconds = in_processor_time(gk.align, g, h)
        a, b = (nx.to_numpy_array(graph.to_networkx(), range(500)) for graph in (g, h))
        images = quadratic_assignment(a, b, options={"maximize": True}).col_ind
        theirs = np.mean([images[u] == v for u, v in truth.items()])
        return [seed, 100 * result.score(truth).accuracy, seconds, 100 * theirs]

    header = ["seed", "% right", "seconds", "quadratic_assignment, % right"]
    print_table("500 nodes, mean degree 4, noise 0.2", header, map(row, range(1801, 1806)))


def measure(case):
    known = None
    if case == "acmdblp":
        g, h, truth = read_task(FOLDER / "tasks" / "acmdblp-s0.txt.gz")
    else:
        g, h, truth = random_pair(int(case))
        known = list(truth.items())[:100]
    result, seconds = timed(lambda: gk.align(g, h, known=known))
    score = result.score(truth)
    return [100 * score.accuracy, score.confident_correct, score.confident, seconds]


def large(cases):
    def row(case):
        process = run_process([sys.executable, "-m", "benchmarks.alignment", "measure", case])
        return [case, *json.loads(process.stdout), round(process.peak_megabytes)]

    header = ["pair", "% right", "confident, right", "confident", "wall-clock seconds", "MB"]
    print_table("Large pairs", header, map(row, cases or ["acmdblp", "100000"]))


def main():
    parts = {part.__name__: part for part in (tasks, drawn, unrelated, yeast, distance, large)}
    parts["measure"] = lambda cases: print(json.dumps(measure(*cases)))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("cases", nargs="*", help="the families, or the large pairs, to run")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.cases)


if __name__ == "__main__":
    main()

"""The speed of `similarity` beside the plain compiled rule, and its memory on large graphs.

The plain rule (plain_rule.cpp, compiled here with `c++ -O3`) solves one general assignment per pair
of nodes, direction and round; SciPy then matches the nodes. Both sides use damping 0.1 and the same
error bound, run on one thread, and deliver the whole matrix and the graph score.
"""

import argparse
import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

import graphkin as gk
from benchmarks.harness import print_table, run_process, timed
from graphkin._kernels import _isa

DAMPING = 0.1
TOLERANCE = 1e-4
KINDS = ("uniform", "power-law")
POWER_LAW_EXPONENT = 2.5


def random_graph(kind: str, nodes: int, seed: int) -> gk.Graph:
    """Twice as many arcs as nodes, all distinct. Power-law ends are drawn as by Chung and Lu."""
    random = np.random.default_rng(seed)
    weights = np.arange(1.0, nodes + 1) ** (
        0 if kind == "uniform" else 1 / (1 - POWER_LAW_EXPONENT)
    )
    ends = [random.permutation(weights / weights.sum()) for _ in ("sources", "targets")]
    arcs: dict[tuple[int, int], None] = {}
    while len(arcs) < 2 * nodes:
        sources, targets = (random.choice(nodes, nodes, p=odds).tolist() for odds in ends)
        arcs |= dict.fromkeys(arc for arc in zip(sources, targets, strict=True) if arc[0] != arc[1])
    return gk.Graph(range(nodes), list(arcs)[: 2 * nodes], directed=True)


def random_pair(kind: str, nodes: int, seed: int) -> tuple[gk.Graph, gk.Graph]:
    return random_graph(kind, nodes, 2 * seed), random_graph(kind, nodes, 2 * seed + 1)


def compile_plain_rule(folder: str) -> ctypes.CDLL:
    source, library = Path(__file__).with_name("plain_rule.cpp"), Path(folder, "plain_rule.so")
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, "-O3", "-shared", "-fPIC", source, "-o", library], check=True)
    return ctypes.CDLL(str(library))


def neighbor_lists(graph: gk.Graph) -> list[object]:
    sources, targets = np.array(graph.edges, np.intc).T
    owners = np.concatenate([sources, targets + graph.node_count])
    starts = np.cumsum([0, *np.bincount(owners, minlength=2 * graph.node_count)], dtype=np.intc)
    neighbors = np.concatenate([targets, sources])[np.argsort(owners, kind="stable")]
    return [graph.node_count, starts.ctypes, neighbors.ctypes]


def plain(library: ctypes.CDLL, g: gk.Graph, h: gk.Graph) -> tuple[np.ndarray, float, int]:
    matrix = np.empty((g.node_count, h.node_count))
    options = map(ctypes.c_double, (DAMPING, TOLERANCE * DAMPING / (1 - DAMPING)))
    rounds = library.plain_rule(*neighbor_lists(g), *neighbor_lists(h), *options, matrix.ctypes)
    return matrix, matrix[linear_sum_assignment(matrix, maximize=True)].mean(), rounds


def ours(g: gk.Graph, h: gk.Graph, workers: int | None = 1) -> tuple[np.ndarray, float, int]:
    result = gk.similarity(g, h, damping=DAMPING, tolerance=TOLERANCE, workers=workers)
    return result.matrix, result.score, result.rounds


def speed_rows(library: ctypes.CDLL, kind: str, nodes: int, seed: int):
    g, h = random_pair(kind, nodes, seed)
    (expected, expected_score, rounds), plain_seconds = timed(lambda: plain(library, g, h))
    yield kind, "plain rule", rounds, plain_seconds, 1, ""
    for isa in reversed(_isa.available()):
        with _isa.limited_to(isa):
            (matrix, score, rounds), seconds = timed(lambda: ours(g, h), repeats=3)
        difference = max(np.abs(matrix - expected).max(), abs(score - expected_score))
        if difference > 2 * TOLERANCE:
            sys.exit(f"the two sides differ by {difference}")
        yield kind, f"auto, {isa}", rounds, seconds, plain_seconds / seconds, float(difference)


def memory_row(kind: str, nodes: int, seed: int) -> list[object]:
    program = f"from benchmarks.similarity import *; ours(*random_pair{kind, nodes, seed}, None)"
    process = run_process([sys.executable, "-c", program])
    return [kind, process.seconds, process.peak_megabytes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=2000)
    parser.add_argument("--large-nodes", type=int, default=10_000, help="0 leaves out memory")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        library = compile_plain_rule(folder)
        print_table(
            f"{options.nodes:,} nodes and {2 * options.nodes:,} arcs, one thread",
            ["graphs", "program", "rounds", "seconds", "times as fast", "largest difference"],
            (row for k in KINDS for row in speed_rows(library, k, options.nodes, options.seed)),
        )
    if options.large_nodes:
        print_table(
            f"{options.large_nodes:,} nodes, all cores, the whole process",
            ["graphs", "seconds", "peak MB"],
            (memory_row(kind, options.large_nodes, options.seed) for kind in KINDS),
        )


if __name__ == "__main__":
    main()

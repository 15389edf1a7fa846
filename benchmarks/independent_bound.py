"""A lower bound on the unit-cost distance of two call graphs, sharing no code with graphkin.

    python -m benchmarks.independent_bound cp mv

A node map costs as much as deleting one graph and inserting the other, less 1 for each pair of
nodes, 1 more if their labels agree, and 2 for each edge that it keeps. Split those 2 in any way
between the pair of tails and the pair of heads. No map can then save more than the best assignment
in which each pair of nodes matches its own edges freely. `good_split` only looks for a split that
makes this tight; the proof is `proved_bound`, which is SciPy on whole numbers.
"""

import argparse
import gzip
import itertools

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.harness import DATA

SCALE = 10_000


class CallGraph:
    def __init__(self, name):
        with gzip.open(DATA / "programs" / f"{name}.callgraph.txt.gz", "rt") as file:
            lines = [line.split() for line in file]
        self.labels = np.array([words[2] for words in lines if words[0] == "v"])
        edges = np.array([words[1:3] for words in lines if words[0] == "e"], int)
        is_loop = edges[:, 0] == edges[:, 1]
        self.size = len(self.labels) + len(edges)
        self.has_loop = np.isin(np.arange(len(self.labels)), edges[is_loop, 0])
        self.ends = edges[~is_loop].T

    def edges_by_node(self, end):
        return [(u, np.flatnonzero(self.ends[end] == u)) for u in np.unique(self.ends[end])]


def node_savings(g, h):
    return 1 + (g.labels[:, None] == h.labels) + 2 * (g.has_loop[:, None] & h.has_loop)


def best_matching(savings):
    return savings[linear_sum_assignment(savings, maximize=True)].sum()


def proved_bound(g, h, share_of_tails):
    of_tails = np.rint(np.clip(share_of_tails, 0, 2) * SCALE).astype(np.int64)
    savings = node_savings(g, h) * SCALE
    for end, shares in enumerate([of_tails, 2 * SCALE - of_tails]):
        for (u, old), (v, new) in itertools.product(g.edges_by_node(end), h.edges_by_node(end)):
            savings[u, v] += best_matching(shares[old[:, None], new])
    return g.size + h.size - best_matching(savings) / SCALE


def soft_maxima(first, rows, groups, heat):
    """For each row of `first`, a smooth maximum of it and the `rows` in its group."""
    largest = first.copy()
    for group, row in zip(groups, rows, strict=True):
        np.maximum(largest[group], row, out=largest[group])
    sums = np.exp(np.maximum((first - largest) / heat, -30))
    terms = np.exp(np.maximum((rows - largest[groups]) / heat, -30))
    for group, row in zip(groups, terms, strict=True):
        sums[group] += row
    return largest + heat * np.log(sums)


def good_split(g, h, sweeps):
    """Smoothed block descent on the dual of the linear program over all pairs of edges."""
    graphs = g, h
    links = np.full((g.ends.shape[1], h.ends.shape[1]), 2, np.float32)
    pairs = node_savings(g, h).astype(np.float32)
    duals = [np.zeros(len(graph.labels), np.float32) for graph in graphs]
    rents = {
        (side, end): np.zeros((len(graphs[1 - side].labels), links.shape[side]), np.float32)
        for side in (0, 1)
        for end in (0, 1)
    }
    for heat in np.geomspace(0.1, 0.003, sweeps).tolist():
        for (side, end), rent in rents.items():
            # Columns are this side's edges and nodes, and rows the other side's.
            link, pair = (links, pairs) if side else (links.T, pairs.T)
            own, other = graphs[side].ends[end], graphs[1 - side].ends[end]
            level = soft_maxima(-rent, np.ascontiguousarray(link), other, heat)
            np.add.at(pair, (slice(None), own), level)
            parts = np.bincount(own, minlength=pair.shape[1]).astype(np.float32) + 1
            rise = soft_maxima(-duals[side][None], pair, np.zeros(len(pair), int), heat * parts)[0]
            duals[side] += rise
            pair[:] = (pair - rise) / parts
            change = level - pair[:, own]
            rent += change
            link -= change[other]
    return rents[0, 0][h.ends[0]].T + rents[1, 0][g.ends[0]] + links / 2


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("programs", nargs=2)
    parser.add_argument("--sweeps", type=int, default=300)
    arguments = parser.parse_args()
    g, h = map(CallGraph, arguments.programs)
    even = np.ones((g.ends.shape[1], h.ends.shape[1]))
    print(f"Split evenly: at least {proved_bound(g, h, even):.2f}", flush=True)
    print(f"Split well: at least {proved_bound(g, h, good_split(g, h, arguments.sweeps)):.2f}")


if __name__ == "__main__":
    main()

"""The long differential run: python tests/differential_run.py [--small N] [--medium N] ...

Small pairs and common subgraphs are checked against every node map, and the others against an
integer program. Hard pairs must also give the same map on any number of threads. The pairs take the
instruction sets in turn. Any disagreement ends the run.
"""

import argparse
import functools
import itertools
import math
import random
import warnings
from collections import Counter

import common_oracle
import networkx as nx
import numpy as np
from ged_oracle import (
    KINDS,
    bundle_cost,
    check_result,
    edited,
    partial_maps,
    price,
    random_costs,
    random_graph,
)
from ged_program import integer_program
from mces_oracle import random_molecule, random_overlap_costs

import graphkin as gk
from graphkin._kernels import _isa
from graphkin._support import Deadline
from graphkin.ged import Problem, SolveLimits, _engines

GRAPHS_A_SIDE = 20
ROUNDING = 2e-12


@functools.cache
def all_maps(n, m):
    """Each row is a map, with m for a deleted node; and for each map, the nodes that it inserts."""
    maps = list(partial_maps(range(n), range(m)))
    images = np.array([[pairs.get(u, m) for u in range(n)] for pairs in maps], int)
    images = images.reshape(len(maps), n)
    return images, (images[:, :, None] != np.arange(m)).all(axis=1)


class Enumerator:
    """Prices every map of a pair at once, in sums without a negative term."""

    def __init__(self, costs, graphs):
        kinds = {(): 0}
        self.bundles = {}
        for graph in graphs:
            labels = {}
            for u, v, label in graph.edges(data="label"):
                for ends in {(u, v), (u, v) if graph.is_directed() else (v, u)}:
                    labels.setdefault(ends, []).append(label)
            self.bundles[graph] = table = np.zeros((len(graph) + 1,) * 2, int)
            for ends, bundle in labels.items():
                table[ends] = kinds.setdefault(tuple(sorted(bundle)), len(kinds))
        self.costs = costs
        self.bundle_costs = np.array([[bundle_cost(costs, a, b) for b in kinds] for a in kinds])

    @staticmethod
    @functools.cache
    def _ends(size, directed):
        return np.nonzero(np.ones((size, size)) if directed else np.tri(size))

    def distance(self, g, h, fixed):
        n, m = len(g), len(h)
        images, inserted = all_maps(n, m)
        old, new = ([x.nodes[node]["label"] for node in range(len(x))] for x in (g, h))
        nodes = [
            [price(self.costs, "node_substitute", a, b) for b in new]
            + [price(self.costs, "node_delete", a)]
            for a in old
        ]
        total = np.array(nodes, float).reshape(n, m + 1)[np.arange(n), images].sum(axis=1)
        total += inserted @ np.array([price(self.costs, "node_insert", b) for b in new], float)
        u, v = self._ends(n, g.is_directed())
        placed = self.bundles[h][images[:, u], images[:, v]]
        total += self.bundle_costs[self.bundles[g][u, v], placed].sum(axis=1)
        u, v = self._ends(m, h.is_directed())
        total += (inserted[:, u] | inserted[:, v]) @ self.bundle_costs[0, self.bundles[h][u, v]]
        for node, image in fixed.items():
            total[images[:, node] != image] = math.inf
        return total.min()


def agrees(result, truth):
    slack = 1 + ROUNDING
    encloses = result.lower_bound <= truth * slack and truth <= result.value * slack
    return encloses and (not result.exact or result.value <= truth * slack)


def check_small(rng, tally):
    """Every pair of two small collections: by `distance`, and by `search_many` in one call."""
    kind, costs = rng.choice(KINDS), random_costs(rng)
    options = {"node_labels": rng.randint(1, 4), "edge_labels": rng.randint(1, 3)}
    options["loops"] = rng.random() < 0.3
    sizes = rng.choices(range(7), weights=[1, 2, 4, 8, 12, 10, 1], k=2 * GRAPHS_A_SIDE)
    graphs = [random_graph(rng, kind, size, **options) for size in sizes]
    packed = [gk.Graph.from_networkx(graph) for graph in graphs]
    enumerator, truths = Enumerator(costs, graphs), {}
    for i, j in itertools.product(range(GRAPHS_A_SIDE), range(GRAPHS_A_SIDE, len(graphs))):
        g, h, fixed = graphs[i], graphs[j], {}
        truth = truths[i, j - GRAPHS_A_SIDE] = enumerator.distance(g, h, {})
        if g and h and rng.random() < 0.05:
            pair = {rng.randrange(len(g)): rng.randrange(len(h))}
            if math.isfinite(constrained := enumerator.distance(g, h, pair)):
                fixed, truth = pair, constrained
        result = gk.distance(packed[i], packed[j], costs=costs, fixed=fixed, timeout=None)
        assert agrees(result, truth), (result, truth, i, j)
        if rng.random() < 0.01:
            check_result(result, g, h, costs, truth)
        tally["small pairs", "proved" if result.exact else "open"] += 1

    radius = rng.choice(list(truths.values()))
    sides = packed[:GRAPHS_A_SIDE], packed[GRAPHS_A_SIDE:]
    found = gk.search_many(*sides, max_distance=radius, costs=costs, workers=1)
    hits = {(i, hit.index): hit.distance for i, row in enumerate(found) for hit in row}
    for pair, truth in truths.items():
        if pair in hits:
            assert agrees(hits[pair], truth), (hits[pair], truth, pair)
            assert truth <= radius * (1 + 2 * ROUNDING), (truth, radius, pair)
        else:
            assert truth > radius, (truth, radius, pair)


def check_by_program(g, h, costs, name, tally):
    result = gk.distance(g, h, costs=costs, timeout=60)
    check_result(result, g, h, costs)
    truth = integer_program(g, h, costs)
    # The program's map is real, so it binds the bound; its optimum holds only to its tolerance.
    assert result.lower_bound <= truth * (1 + ROUNDING), (result, truth)
    assert truth <= result.value + 1e-5, (result, truth)
    tally[name, "proved" if result.exact else "open"] += 1


def check_medium(rng, tally):
    kind, size = rng.choice(KINDS), rng.randint(15, 30)
    options = {"loops": rng.random() < 0.3, "density": rng.uniform(1, 1.7) / size}
    g = random_graph(rng, kind, size, **options)
    if rng.random() < 0.5:
        h = edited(rng, g, rng.randint(3, 15))
    else:
        h = random_graph(rng, kind, rng.randint(15, min(size, 20)), **options)
    check_by_program(g, h, random_costs(rng, extreme=False), "15 to 30 nodes", tally)


def check_edge_of_type(rng, tally):
    kind, size = rng.choice([nx.Graph, nx.DiGraph]), rng.choice([63, 64, 65])
    labels = {"node_labels": rng.choice([5, 300]), "edge_labels": rng.choice([2, 300])}
    g = random_graph(rng, kind, size, density=1.5 / size, **labels)
    costs = rng.choice([gk.Costs(), gk.Costs(node_delete=20, edge_insert=127, edge_substitute=255)])
    check_by_program(g, edited(rng, g, rng.randint(2, 8), **labels), costs, "63 to 65 nodes", tally)


def check_mces(rng, tally):
    elements = rng.choice(["C", "CCCO", "CCCNOS"])
    g, h = (
        random_molecule(rng, rng.randint(6, 18), elements=elements, rings=rng.randrange(4))
        for _ in range(2)
    )
    check_by_program(g, h, random_overlap_costs(rng), "MCES costs", tally)


def check_common_subgraph(rng, tally):
    elements, setting = rng.choice(["C", "CCO", "CNO"]), rng.choice(common_oracle.SETTINGS)
    g, h = (
        random_molecule(rng, rng.randint(3, 6), elements=elements, rings=rng.randrange(4))
        for _ in range(2)
    )
    common = gk.common_subgraph(g, h, **setting)
    common_oracle.check(common, g, h, **setting)
    assert common.edge_count == common_oracle.brute_force(g, h, **setting)[0], (common, setting)
    name = "connected subgraphs" if setting["connected"] else "subgraphs in pieces"
    tally[name, "proved" if common.exact else "open"] += 1


def check_threads(rng, tally):
    """Unrelated pairs, many of which branch for long enough to start the threads."""
    if rng.random() < 0.5:
        g, h = (random_molecule(rng, rng.randint(20, 26), rings=6) for _ in range(2))
    else:
        g, h = (random_graph(rng, nx.Graph, 13, node_labels=1, density=0.25) for _ in range(2))
    costs = rng.choice([gk.Costs(), gk.Costs(node_substitute=3), gk.Costs(edge_delete=math.pi)])
    one, *others = (gk.distance(g, h, costs=costs, timeout=None, workers=n) for n in (1, 2, 5))
    for other in others:
        assert (other.value, other.mapping) == (one.value, one.mapping), (one, other)
    check_by_program(g, h, costs, "pairs on 1, 2 and 5 threads", tally)


def ego_network(rng, size):
    """A few overlapping cliques, mostly around one node, and often a row of equal ones."""
    graph = nx.empty_graph(size)
    center = [0] if rng.random() < 0.7 else []
    if rng.random() < 0.5:
        blade = rng.randint(2, 4)
        for first in range(1, size, blade):
            clique = [*center, *range(first, min(size, first + blade))]
            graph.add_edges_from(itertools.combinations(clique, 2))
    for _ in range(rng.randint(0 if graph.edges else 1, 3)):
        first = rng.randrange(size - 1)
        clique = {*center, *range(first, min(size, first + rng.randint(2, 6)))}
        graph.add_edges_from(itertools.combinations(clique, 2))
    nx.set_node_attributes(graph, "C", "label")
    nx.set_edge_attributes(graph, 1, "label")
    return graph


def check_cliques(rng, tally):
    """The search of twin classes, against the threshold engine without a budget."""
    g, h = (ego_network(rng, rng.randint(6, 12)) for _ in range(2))
    costs = gk.Costs(node_delete=rng.choice([1, 2]), edge_insert=rng.choice([1, 3]))
    problem = Problem(gk.Graph.from_networkx(g), gk.Graph.from_networkx(h), costs)
    limits, start = SolveLimits(Deadline(None)), problem.solution(np.full(len(g), -1))
    reference = _engines.threshold(problem, limits, 10**9)
    result = gk.Distance(_engines.splitting(problem, limits, start), problem)
    assert reference.exact
    check_result(result, g, h, costs, reference.cost)
    tally["unions of cliques", "proved" if result.exact else "open"] += 1


def run(small, medium, edges, mces=0, common=0, threads=0, cliques=0, seed=0):
    tally, instruction_sets = Counter(), _isa.available()
    rounds = {
        check_small: small // GRAPHS_A_SIDE**2,
        check_medium: medium,
        check_edge_of_type: edges,
        check_mces: mces,
        check_common_subgraph: common,
        check_threads: threads,
        check_cliques: cliques,
    }
    for check, count in rounds.items():
        for number in range(seed, seed + count):
            isa = instruction_sets[number % len(instruction_sets)]
            with _isa.limited_to(isa), warnings.catch_warnings(action="ignore"):
                try:
                    check(random.Random(number), tally)
                except AssertionError as error:
                    error.add_note(f"{check.__name__} with seed {number} on {isa}")
                    raise
    return tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    counts = {"small": 1_000_000, "medium": 300, "edges": 30, "mces": 1000, "common": 5000}
    for name, default in (counts | {"threads": 100, "cliques": 5000, "seed": 0}).items():
        parser.add_argument(f"--{name}", type=int, default=default)
    for (name, status), count in sorted(run(**vars(parser.parse_args())).items()):
        print(f"{name}: {count:,} agree and are {status}")

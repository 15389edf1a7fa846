"""Dense linear algebra and enumeration, which share no code with graphkin.immunization."""

import itertools
import random

import networkx as nx
import numpy as np


def adjacency(graph, weight=None):
    return nx.to_numpy_array(graph, weight=weight)


def radius(graph, nodes=(), edges=(), weight=None):
    left = nx.restricted_view(graph, nodes, edges)
    return float(np.linalg.eigvalsh(adjacency(left, weight))[-1]) if len(left) else 0.0


def optimum(graph, k, weight=None, exclude=()):
    """The least eigenvalue that any k nodes leave."""
    matrix = adjacency(graph, weight)
    allowed = [index for index, node in enumerate(graph) if node not in exclude]
    chosen = np.array(list(itertools.combinations(allowed, k)))
    kept = np.ones((len(chosen), len(matrix)))
    np.put_along_axis(kept, chosen, 0, axis=1)
    best = np.inf
    for block in np.array_split(kept, 1 + len(kept) // 1000):
        # The Rayleigh quotient of the degrees rules out most sets without an eigenproblem.
        degrees = np.sqrt(block @ matrix) * block
        floors = (degrees @ matrix * degrees).sum(1) / np.maximum((degrees**2).sum(1), 1e-300)
        if len(block := block[floors < best]):
            values = np.linalg.eigvalsh(matrix * block[:, None] * block[:, :, None])
            best = min(best, values[:, -1].min())
    return float(best)


def random_graph(seed, sizes=(6, 12)):
    """Sparse, dense, bipartite or in two parts, with weights under "w"."""
    rng = random.Random(seed)
    size = rng.randint(*sizes)
    half, density = size // 2, rng.uniform(2, 6) / size
    graph = [
        nx.gnp_random_graph(size, density, seed),
        nx.barabasi_albert_graph(size, 2, seed),
        nx.bipartite.random_graph(half, size - half, min(1, 2 * density), seed),
        nx.disjoint_union(nx.cycle_graph(half), nx.gnp_random_graph(size - half, density, seed)),
    ][seed % 4]
    for _, _, data in graph.edges(data=True):
        data["w"] = rng.choice([0.1, 1, 2.5, 40])
    return graph

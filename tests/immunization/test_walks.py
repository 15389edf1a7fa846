import itertools

import networkx as nx
import numpy as np
import pytest
from immunization_oracle import adjacency, random_graph

import graphkin as gk
from graphkin.immunization import _walks
from graphkin.immunization._effort import Effort
from graphkin.immunization._network import Network


def enumerated_walks(matrix, length):
    """Per node, the weight of the closed walks that visit it."""
    walks = np.array(list(itertools.product(range(len(matrix)), repeat=length)))
    weights = matrix[walks, np.roll(walks, 1, axis=1)].prod(axis=1)
    return np.array([weights[(walks == node).any(axis=1)].sum() for node in range(len(matrix))])


def walks_by_trace(matrix, length):
    """The same: all closed walks, less those of the graph without the node."""

    def total(part):
        return np.trace(np.linalg.matrix_power(part, length))

    others = ~np.eye(len(matrix), dtype=bool)
    return np.array([total(matrix) - total(matrix[np.ix_(kept, kept)]) for kept in others])


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("seed", range(6))
def test_formulas_against_enumeration(seed, weight):
    graph = random_graph(seed, (6, 7))
    network = Network.of(graph, weight)
    matrix, nodes = adjacency(graph, weight) / network.scale, np.arange(len(graph))
    exact = _walks.ExactWalks(network.matrix)
    four, six = enumerated_walks(matrix, 4), enumerated_walks(matrix, 6)
    assert [exact.of_length_4(node, nodes >= 0) for node in nodes] == pytest.approx(four)
    assert [exact.of_length_6(node) for node in nodes] == pytest.approx(six)
    # With a bucket per node, the summary is the graph.
    assert _walks.estimate_from_summary(network.matrix, nodes, Effort()) == pytest.approx(six)
    ceilings = _walks._walk_ceilings(network.matrix, np.linalg.eigvalsh(matrix)[-1])
    assert (ceilings[0] >= four).all()
    assert (ceilings[1] >= six).all()


def test_counts_on_a_network_large_enough_for_sparse_steps():
    cliques = 60
    graph = nx.disjoint_union_all([nx.complete_graph(cliques)] * 70)
    exact = _walks.ExactWalks(Network.of(graph, None).matrix)
    clique = 1 - np.eye(cliques)
    assert exact.of_length_6(100) == walks_by_trace(clique, 6)[0]
    assert exact.of_length_4(100, np.ones(len(graph), bool)) == walks_by_trace(clique, 4)[0]


def test_the_estimate_is_the_papers():
    graph = nx.karate_club_graph()
    bucket = np.arange(34) * 7 % 5
    summary = np.zeros((5, 5))
    for u, v in graph.edges:
        summary[bucket[u], bucket[v]] += 1
        summary[bucket[v], bucket[u]] = summary[bucket[u], bucket[v]]

    def share(node, power):
        total = sum(
            graph.degree(other) ** power for other in graph if bucket[other] == bucket[node]
        )
        walks = np.linalg.matrix_power(summary, power)[bucket[node], bucket[node]]
        return walks * graph.degree(node) ** power / total

    expected = [
        6 * share(node, 6) - 6 * degree * share(node, 4) - 3 * share(node, 3) ** 2 + 2 * degree**3
        for node, degree in graph.degree
    ]
    matrix = Network.of(graph, None).matrix
    assert _walks.estimate_from_summary(matrix, bucket, Effort()) == pytest.approx(expected)


def test_more_hashes_only_lower_the_estimate():
    matrix = Network.of(nx.karate_club_graph(), None).matrix
    one, four = (_walks.estimate_walks(matrix, 8, beta, 0, Effort()) for beta in (1, 4))
    assert (four <= one).all()
    assert (four < one).any()


@pytest.mark.parametrize("gamma", [None, 0.5, 3])
@pytest.mark.parametrize("seed", range(4))
def test_each_choice_is_that_of_algorithm_4(seed, gamma):
    graph = random_graph(seed, (25, 30))
    matrix = adjacency(graph)
    walks = walks_by_trace(matrix, 6)
    for options in ({"method": "walk6-exact"}, {"method": "walk6", "alpha": 10**9}):
        chosen = list(gk.immunize(graph, 12, gamma=gamma, certify=False, **options).nodes)
        for count, node in enumerate(chosen):
            taken = chosen[:count]
            scores = (gamma or walks.max()) * walks**2 - 2 * (
                matrix[:, taken] @ walks[taken]
            ) * walks
            scores[taken] = -np.inf
            assert scores[node] == pytest.approx(scores.max())


@pytest.mark.parametrize("seed", range(4))
def test_walk4_recounts_after_each_removal(seed):
    graph = random_graph(seed, (25, 30))
    matrix = adjacency(graph)
    for node in gk.immunize(graph, 10, method="walk4", certify=False).nodes:
        walks = walks_by_trace(matrix, 4)
        assert walks[node] == walks.max()
        matrix[node] = matrix[:, node] = 0


def test_counts_beyond_64_bits():
    result = gk.immunize(nx.star_graph(3000), 1, method="walk6", alpha=1, certify=False)
    assert (result.nodes, result.eigenvalue_after) == ((0,), 0)


def test_the_seed_picks_the_hashes():
    graph = nx.gnm_random_graph(200, 600, seed=1)
    first, again, other = (
        gk.immunize(graph, 10, method="walk6", alpha=16, seed=seed, certify=False).nodes
        for seed in (1, 1, 2)
    )
    assert first == again != other

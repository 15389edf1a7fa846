import math

import networkx as nx
import numpy as np
import pytest
from immunization_oracle import adjacency, radius, random_graph

from graphkin.immunization import _network, _spectrum
from graphkin.immunization._effort import Effort
from graphkin.immunization._network import Network
from graphkin.immunization._pool import build_pool
from graphkin.immunization._swap import Tableau

GRAPHS = [
    *(random_graph(seed, (70, 250)) for seed in range(8)),
    nx.path_graph(300),
    nx.star_graph(100),
    nx.complete_graph(70),
    nx.complete_bipartite_graph(30, 50),
    nx.empty_graph(100),
    nx.disjoint_union(nx.cycle_graph(300), nx.lollipop_graph(3, 1)),
    nx.disjoint_union_all([nx.star_graph(9)] * 10),
]


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("graph", GRAPHS)
def test_against_a_dense_solver(graph, weight):
    weight = weight if nx.is_weighted(graph, weight="w") else None
    network = Network.of(graph, weight)
    for removed in ([], [0], list(range(0, len(graph), 3)), list(graph)):
        value, vector = _spectrum.eigenpair(network.matrix, removed)
        expected = radius(graph, removed, weight=weight)
        assert value * network.scale == pytest.approx(expected, rel=1e-10, abs=0)
        assert _spectrum.eigenvalue(network.matrix, removed) == value
        residual = adjacency(graph, weight) @ vector - expected * vector
        assert np.abs(np.delete(residual, removed)).max(initial=0) <= 1e-6 * expected


@pytest.mark.parametrize("band_bits", [2, 15])
def test_edges_in_bands_are_the_same_matrix(monkeypatch, band_bits):
    monkeypatch.setattr(_network, "_BAND_BITS", band_bits)
    graph = nx.gnm_random_graph(250, 21_003, seed=0)
    network, dense = Network.of(graph, None), adjacency(graph)
    matrix, vector = network.matrix, np.arange(250.0)
    assert np.array_equal(matrix @ vector, dense @ vector)
    assert np.array_equal(matrix.rows.neighbors, np.nonzero(dense)[1])
    named = list(graph.edges)[::97]
    found = matrix.only(network.edge_mask([edge[::-1] for edge in named], "cut"))
    assert sorted(zip(found.first, found.second, strict=True)) == sorted(named)


def test_keys_hold_the_highest_positions():
    ends = np.array([[0, 2**15 - 1, 2**31 - 2], [2**31 - 1, 2**15, 2**31 - 1]], np.int32)
    assert np.array_equal(_network._ends(_network._keys(*ends)), ends)


def test_a_basis_too_large_to_store(monkeypatch):
    matrix = Network.of(GRAPHS[1], None).matrix
    stored = _spectrum.eigenpair(matrix)[1]
    monkeypatch.setattr(_spectrum, "_STORED_ENTRIES", 1000)
    assert _spectrum.eigenpair(matrix)[1] == pytest.approx(stored)


def test_crowded_eigenvalues():
    size = 5000
    value = _spectrum.eigenvalue(Network.of(nx.path_graph(size), None).matrix)
    assert value == pytest.approx(2 * math.cos(math.pi / (size + 1)), rel=1e-7)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("weight", [None, "w"])
def test_the_pool_is_the_schur_complement(weight, workers):
    graph = random_graph(1, (200, 200))
    network = Network.of(graph, weight)
    matrix = adjacency(graph, weight) / network.scale
    gone, pool, rest = [0, 1], list(range(2, 77)), list(range(77, 200))
    level = 1.3 * np.linalg.eigvalsh(matrix[77:, 77:])[-1]
    across = matrix[np.ix_(rest, pool)]
    reach = across.T @ np.linalg.solve(level * np.eye(len(rest)) - matrix[77:, 77:], across)
    expected = np.eye(len(pool)) - (matrix[np.ix_(pool, pool)] + reach) / level
    built = build_pool(network.matrix, pool, gone, level, Effort(workers=workers))
    assert built.complement(level) == pytest.approx(expected, abs=1e-5)


def test_swaps_keep_a_maximal_positive_definite_part():
    matrix = np.eye(80) - adjacency(nx.gnm_random_graph(80, 400, seed=0)) / 3.3
    tableau = Tableau(matrix, np.ones(80, bool))
    at_first = tableau.kept.sum()
    assert not tableau.improve(80, 200, np.random.default_rng(0), Effort())
    kept = tableau.kept
    assert kept.sum() > at_first
    assert np.linalg.eigvalsh(matrix[np.ix_(kept, kept)])[0] > 0
    for node in np.flatnonzero(~kept):
        more = kept | (np.arange(80) == node)
        assert np.linalg.eigvalsh(matrix[np.ix_(more, more)])[0] < 1e-6

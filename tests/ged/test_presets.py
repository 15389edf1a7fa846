import math
import pickle
import random
import tracemalloc
from functools import cache

import networkx as nx
import numpy as np
import pytest
from ged_oracle import brute_force, mapping_cost
from scipy.spatial.distance import cdist

import graphkin as gk
from graphkin.ged._tables import cost_tables


@cache
def levenshtein(a, b):
    if not a or not b:
        return len(a + b)
    kept = levenshtein(a[1:], b[1:]) + (a[0] != b[0])
    return min(kept, levenshtein(a[1:], b) + 1, levenshtein(a, b[1:]) + 1)


def apart(a, b):
    return math.hypot(a["x"] - b["x"], a["y"] - b["y"])


def types_changed(a, b):
    old, new = ([edge[f"type{i}"] for i in range(edge["frequency"])] for edge in (a, b))
    return sum(abs(old.count(kind) - new.count(kind)) for kind in {*old, *new})


def definition(node, node_substitute, edge, edge_substitute):
    """Costs on graphs whose labels are all their attributes."""
    return gk.Costs(
        node_substitute=node_substitute,
        node_delete=node,
        node_insert=node,
        edge_substitute=edge_substitute,
        edge_delete=edge,
        edge_insert=edge,
    )


def differs(name, price):
    return lambda a, b: price * (a[name] != b[name])


PRESETS = {
    "letter": (
        gk.Costs.letter,
        definition(0.675, lambda a, b: 0.75 * apart(a, b), 0.425, lambda a, b: 0),
    ),
    "grec": (
        gk.Costs.grec,
        definition(
            45,
            lambda a, b: 90 if a["type"] != b["type"] else 0.5 * apart(a, b),
            lambda edge: 7.5 * edge["frequency"],
            lambda a, b: 7.5 * types_changed(a, b),
        ),
    ),
    "protein": (
        gk.Costs.protein,
        definition(
            8.25,
            lambda a, b: (
                16.5 if a["type"] != b["type"] else 0.75 * levenshtein(a["sequence"], b["sequence"])
            ),
            lambda edge: 0.25 * edge["frequency"],
            lambda a, b: 0.25 * types_changed(a, b),
        ),
    ),
    "chem2": (
        gk.Costs.molecule,
        definition(2.75, differs("chem", 5.5), 0.825, differs("valence", 0.825)),
    ),
    "chem1": (
        lambda: gk.Costs.molecule("chem1"),
        definition(4, differs("chem", 2), 1, differs("valence", 1)),
    ),
    "euclidean": (
        lambda: gk.Costs.euclidean(["x", "y"], "valence", node_cost=3, edge_cost=0.5),
        definition(3, apart, 0.5, lambda a, b: abs(a["valence"] - b["valence"])),
    ),
}


def attributed_graph(rng):
    graph = nx.gnp_random_graph(rng.randint(0, 4), 0.6, rng)
    spread = rng.choice([1, 200])
    for _, node in graph.nodes(data=True):
        node.update(x=spread * rng.random(), y=rng.randrange(2 * spread), type=rng.randrange(2))
        node.update(
            chem=rng.choice("CN"), sequence="".join(rng.choices("AGé", k=rng.randrange(30)))
        )
    for _, _, edge in graph.edges(data=True):
        edge.update(valence=rng.randint(1, 3), frequency=rng.choice([1, 1, 2]))
        edge.update({f"type{i}": rng.choice(["arc", "line"]) for i in range(edge["frequency"])})
    return graph


class Attributes(dict):
    """The oracle keeps its answers by label, so a label needs a hash."""

    def __hash__(self):
        return hash(frozenset(self.items()))


def labelled_by_everything(graph):
    copy = nx.Graph()
    copy.add_nodes_from((u, {"label": Attributes(data)}) for u, data in graph.nodes(data=True))
    copy.add_edges_from(
        (u, v, {"label": Attributes(data)}) for u, v, data in graph.edges(data=True)
    )
    return copy


@pytest.mark.parametrize("name", PRESETS)
def test_presets_meet_their_definitions(name):
    preset, defined = PRESETS[name]
    rng = random.Random(1)
    for _ in range(40):
        g, h = attributed_graph(rng), attributed_graph(rng)
        truth = brute_force(labelled_by_everything(g), labelled_by_everything(h), defined)
        result = gk.distance(g, h, costs=preset())
        assert result.exact
        assert result.value == pytest.approx(truth)
        assert gk.distance(result.path.apply(g), h, costs=preset()).value == 0


@pytest.mark.parametrize("name", PRESETS)
def test_presets_can_be_pickled_and_compared(name):
    preset = PRESETS[name][0]
    assert pickle.loads(pickle.dumps(preset())) == preset()


@pytest.mark.parametrize(
    ("name", "archive"),
    [("letter", "letter-high"), ("grec", "grec"), ("protein", "protein"), ("chem2", "mao-gxl")],
)
def test_presets_read_the_attributes_of_their_data_sets(shared, name, archive):
    preset, defined = PRESETS[name]
    graphs = gk.read_collection(shared / f"data/iam/{archive}.tar.gz")
    for g, h in zip(graphs[:8], graphs[-8:], strict=True):
        result = gk.distance(g, h, costs=preset(), method="bipartite")
        plain = (labelled_by_everything(graph.to_networkx()) for graph in (g, h))
        assert result.value == pytest.approx(mapping_cost(*plain, defined, result.mapping))


def test_molecule_costs_fall_back_on_the_labels():
    g, h = gk.Graph({0: "C", 1: "O"}, [(0, 1, 1)]), gk.Graph({0: "C", 1: "N"}, [(0, 1, 2)])
    assert gk.distance(g, h, costs=gk.Costs.molecule("chem1")).value == 3
    with pytest.raises(gk.InputError, match="chem2, chem1"):
        gk.Costs.molecule("chem3")


def test_euclidean_labels_may_be_numbers_or_vectors():
    costs = gk.Costs.euclidean(node_cost=10)
    assert gk.distance(gk.Graph({0: 1}), gk.Graph({0: 3.5}), costs=costs).value == 2.5
    assert gk.distance(gk.Graph({0: [0, 0]}), gk.Graph({0: (3, 4)}), costs=costs).value == 5
    assert (
        gk.distance(nx.path_graph(3), nx.path_graph(2), costs=gk.Costs.euclidean(None)).value == 2
    )


@pytest.mark.parametrize(
    ("label", "message"),
    [("a", "finite numbers"), (None, "finite numbers"), (math.nan, "finite"), ((1, 2), "length")],
)
def test_euclidean_rejects_other_labels(label, message):
    with pytest.raises(gk.InputError, match=message):
        gk.distance(gk.Graph({0: 1}), gk.Graph({0: label}), costs=gk.Costs.euclidean())


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({"frequency": 3}, "as many types"), ({"sequence": 7}, "sequence of letters")],
)
def test_protein_rejects_other_attributes(attributes, message):
    graph = nx.Graph()
    graph.add_node(0, **{"type": 0, "sequence": "A"} | attributes)
    graph.add_edge(0, 0, **{"frequency": 1, "type0": 1} | attributes)
    with pytest.raises(gk.InputError, match=message):
        gk.distance(graph, graph, costs=gk.Costs.protein())


def test_a_large_euclidean_table_equals_scipy():
    old, new = np.split(np.random.default_rng(0).random((700, 3)), [300])
    table = gk.Costs.euclidean().node_substitute.table([*map(tuple, old)], [*map(tuple, new)])
    assert np.allclose(table, cdist(old, new), rtol=1e-14, atol=0)


def test_a_large_table_is_not_copied():
    points = [*map(tuple, np.random.default_rng(0).random((1500, 2)).tolist())]
    tracemalloc.start()
    table = cost_tables(gk.Costs.euclidean(), (points, points), ([], [])).nodes.table
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * table.nbytes


def test_the_last_price_of_a_large_table_counts_for_the_step():
    evens = [*range(0, 800, 2)]
    costs = gk.Costs.euclidean(node_cost=2, edge_cost=2)
    assert cost_tables(costs, (evens, evens), ([], [])).step == 2
    assert cost_tables(costs, ([*evens, 1], evens), ([], [])).step == 1

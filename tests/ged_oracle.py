"""Edit distance by listing every node map, and random problems. Shares no code with graphkin."""

import functools
import itertools
import math
from collections import Counter

import networkx as nx

import graphkin as gk

KINDS = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)
COST_NAMES = [f"{e}_{o}" for e in ("node", "edge") for o in ("substitute", "delete", "insert")]


def price(costs, name, *labels):
    cost = getattr(costs, name)
    if callable(cost):
        return cost(*labels)
    return 0 if len(labels) == 2 and labels[0] == labels[1] else cost


def partial_maps(sources, targets):
    for size in range(min(len(sources), len(targets)) + 1):
        for chosen in itertools.combinations(sources, size):
            for images in itertools.permutations(targets, size):
                yield dict(zip(chosen, images, strict=True))


def _edits_cost(costs, element, old, new, mapping):
    """`old` and `new` map things to their labels."""
    kept = set(mapping.values())
    return math.fsum(
        [price(costs, f"{element}_substitute", old[a], new[b]) for a, b in mapping.items()]
        + [price(costs, f"{element}_delete", old[a]) for a in old if a not in mapping]
        + [price(costs, f"{element}_insert", new[b]) for b in new if b not in kept]
    )


@functools.lru_cache(maxsize=2**16)
def bundle_cost(costs, old, new):
    """The cheapest way to turn parallel edges with these labels into those."""
    a, b = dict(enumerate(old)), dict(enumerate(new))
    return min(_edits_cost(costs, "edge", a, b, pairs) for pairs in partial_maps(a, b))


def _bundles(graph, rename):
    bundles = {}
    for u, v, label in graph.edges(data="label"):
        ends = (rename(u), rename(v))
        bundles.setdefault(ends if graph.is_directed() else frozenset(ends), []).append(label)
    return bundles


def mapping_cost(g, h, costs, mapping):
    old = _bundles(g, lambda node: mapping.get(node, ("deleted", node)))
    new = _bundles(h, lambda node: node)
    labels = dict(g.nodes(data="label")), dict(h.nodes(data="label"))
    terms = [_edits_cost(costs, "node", *labels, mapping)]
    for ends in old.keys() | new.keys():
        terms.append(bundle_cost(costs, tuple(old.get(ends, ())), tuple(new.get(ends, ()))))
    return math.fsum(terms)


def brute_force(g, h, costs=None, fixed=None):
    costs, fixed = costs or gk.Costs(), fixed or {}
    free = [u for u in g if u not in fixed], [v for v in h if v not in fixed.values()]
    return min(mapping_cost(g, h, costs, fixed | mapping) for mapping in partial_maps(*free))


def random_graph(rng, kind, size, *, loops=False, node_labels=3, edge_labels=2, density=None):
    graph = kind()
    for node in rng.sample(range(size), size):
        graph.add_node(node, label=rng.randrange(node_labels))
    density = rng.random() if density is None else density
    for _ in range(round(density * size * size * 0.7)):
        u, v = rng.randrange(size), rng.randrange(size)
        if (loops or u != v) and graph.number_of_edges(u, v) < 3:
            graph.add_edge(u, v, label=rng.randrange(edge_labels))
    return graph


def random_costs(rng, extreme=True):
    """Unit, whole, fractional, real, extreme, forbidding or label-dependent costs."""
    draw = rng.choice(
        [
            lambda: 1,
            lambda: rng.randrange(5),
            lambda: rng.choice([0.1, 0.275, 0.825, 1.5, 1 / 3]),
            lambda: rng.uniform(0, 3),
            lambda: rng.choice([1e-9, 1e-3, 1, 1e6, 1e12]),
        ][: 5 if extreme else 4]
    )

    def draw_for(name):
        return math.inf if "substitute" in name and rng.random() < 0.1 else draw()

    def function_for(name):
        repeat = 2 if "substitute" in name else 1
        table = {key: draw_for(name) for key in itertools.product(range(4), repeat=repeat)}
        if repeat == 2 and rng.random() < 0.7:
            table |= {(label, label): 0 for label in range(4)}
        return lambda *labels: table[tuple(label % 4 for label in labels)]

    share = rng.choice([0, 0, 0.5])
    return gk.Costs(
        **{n: function_for(n) if rng.random() < share else draw_for(n) for n in COST_NAMES}
    )


def random_pair(rng, largest=4, kinds=KINDS):
    kind = rng.choice(kinds)
    options = {
        "loops": rng.random() < 0.3,
        "node_labels": rng.randint(1, 4),
        "edge_labels": rng.randint(1, 3),
    }
    return [random_graph(rng, kind, rng.randint(0, largest), **options) for _ in range(2)]


def edited(rng, graph, edits, node_labels=3, edge_labels=2):
    """A renumbered copy, after some random edits of every sort."""
    copy = graph.copy()
    for _ in range(edits):
        nodes, edges, sort = list(copy), list(copy.edges), rng.randrange(6)
        if sort == 0 or len(nodes) < 2:
            copy.add_node(max(nodes, default=0) + 1, label=rng.randrange(node_labels))
        elif sort == 1:
            copy.remove_node(rng.choice(nodes))
        elif sort == 2:
            copy.nodes[rng.choice(nodes)]["label"] = rng.randrange(node_labels)
        elif sort == 3 or not edges:
            copy.add_edge(*rng.sample(nodes, 2), label=rng.randrange(edge_labels))
        elif sort == 4:
            copy.remove_edge(*rng.choice(edges))
        else:
            copy.edges[rng.choice(edges)]["label"] = rng.randrange(edge_labels)
    number = dict(zip(copy, rng.sample(range(len(copy)), len(copy)), strict=True))
    renumbered = type(graph)()
    renumbered.add_nodes_from(sorted((number[node], data) for node, data in copy.nodes(data=True)))
    renumbered.add_edges_from((number[u], number[v], data) for u, v, data in copy.edges(data=True))
    return renumbered


def same_graph(a, b):
    """The same ids, labels and edges."""

    def edges(graph):
        return {ends: Counter(labels) for ends, labels in _bundles(graph, lambda v: v).items()}

    return dict(a.nodes(data="label")) == dict(b.nodes(data="label")) and edges(a) == edges(b)


def check_result(result, g, h, costs=None, truth=None):
    """The value is the price of the mapping and of the path, which turns g into h."""
    assert math.isclose(
        result.value, mapping_cost(g, h, costs or gk.Costs(), result.mapping), rel_tol=1e-12
    )
    assert math.isclose(result.value, result.path.cost, rel_tol=1e-12)
    assert same_graph(result.path.apply(g), h)
    assert result.lower_bound <= result.value
    if truth is not None:
        assert result.lower_bound <= truth * (1 + 2e-12)
        assert truth <= result.value * (1 + 2e-12)

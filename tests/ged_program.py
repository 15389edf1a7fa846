"""Edit distance as an integer program on HiGHS. Shares no code with graphkin.

There is a variable for each pair of nodes, and for each way to lay the edges between two nodes of
g on those between two nodes of h. Each earns what it saves against deleting and inserting.
"""

import math
from collections import defaultdict

import numpy as np
from ged_oracle import bundle_cost, mapping_cost, price
from scipy import optimize, sparse


def _links(graph):
    """The labels of the edges that each ordered pair of nodes has, out and back."""
    links = defaultdict(lambda: ([], []))
    for u, v, label in graph.edges(data="label"):
        links[u, v][0].append(label)
        if u != v:
            links[v, u][graph.is_directed()].append(label)
    return {ends: tuple(map(tuple, labels)) for ends, labels in links.items()}


def integer_program(g, h, costs):
    def saving(old, new):
        return sum(
            bundle_cost(costs, a, ()) + bundle_cost(costs, (), b) - bundle_cost(costs, a, b)
            for a, b in zip(old, new, strict=True)
        )

    old, new, none = _links(g), _links(h), ((), ())
    variable, savings, at_most_one = {}, [], defaultdict(list)
    for u, a in g.nodes(data="label"):
        for v, b in h.nodes(data="label"):
            if math.isfinite(substitution := price(costs, "node_substitute", a, b)):
                variable[u, v] = len(savings)
                at_most_one["g", u].append(len(savings))
                at_most_one["h", v].append(len(savings))
                apart = price(costs, "node_delete", a) + price(costs, "node_insert", b)
                loops = saving(old.get((u, u), none), new.get((v, v), none))
                savings.append(apart - substitution + loops)
    if not savings:
        return mapping_cost(g, h, costs, {})

    order, needing = {node: place for place, node in enumerate(g)}, defaultdict(list)
    for (u, w), a in old.items():
        for (v, x), b in new.items():
            if order[u] < order[w] and v != x and (u, v) in variable and (w, x) in variable:
                for key in ((u, v, "g", w), (u, v, "h", x), (w, x, "g", u), (w, x, "h", v)):
                    needing[key].append(len(savings))
                savings.append(saving(a, b))

    rows = [dict.fromkeys(columns, 1) for columns in at_most_one.values()]
    rows += [
        dict.fromkeys(columns, 1) | {variable[key[:2]]: -1} for key, columns in needing.items()
    ]
    entries = [(value, r, c) for r, row in enumerate(rows) for c, value in row.items()]
    values, *places = zip(*entries, strict=True)
    solved = optimize.milp(
        -np.array(savings),
        constraints=optimize.LinearConstraint(
            sparse.csr_array((values, places)), ub=np.arange(len(rows)) < len(at_most_one)
        ),
        integrality=np.arange(len(savings)) < len(variable),
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    assert solved.success
    return mapping_cost(g, h, costs, dict(p for p, at in variable.items() if solved.x[at] > 0.5))

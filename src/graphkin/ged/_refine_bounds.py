"""The lower bounds of `refine`, from the cheapest to the strongest."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import refine as kernel
from graphkin._options import Deadline
from graphkin.ged._problem import Problem
from graphkin.ged._tables import LabelCosts

# The profits that an assignment of stars may read, per unit of effort: about a second.
STAR_WORK = 3e8
# The sizes of the linear programs, in the order tried. The last takes about 500 MB.
RELAXATION_SIZES = (5e5, 2e6, 8e6)


def counting_bound(problem: Problem) -> float:
    """From the numbers of nodes and edges with each label alone."""
    source, target, tables = problem.source, problem.target, problem.tables
    nodes = _least_edits(tables.nodes, source.node_labels, target.node_labels)
    edges = _least_edits(tables.edges, source.edge_labels, target.edge_labels)
    return (nodes + edges) * (1 - 1e-15)


def _least_edits(costs: LabelCosts, old: NDArray[np.int32], new: NDArray[np.int32]) -> float:
    delete = float(costs.delete.min()) if old.size else 0.0
    insert = float(costs.insert.min()) if new.size else 0.0
    # The first bin takes the labels that the target lacks.
    old_counts = np.bincount(costs.equal[old] + 1, minlength=costs.insert.size + 1)[1:]
    equal = int(np.minimum(old_counts, np.bincount(new, minlength=costs.insert.size)).sum())
    paired = min(old.size, new.size)
    # With a table of substitutions, `mismatch` is 0.
    changes = (paired - equal) * min(costs.mismatch, delete + insert)
    return changes + (old.size - paired) * delete + (new.size - paired) * insert


def split_star_bound(model: kernel.Model, budget: float, deadline: Deadline) -> float:
    """One assignment for the nodes' labels and one for their edges, where a joint one is slow."""
    of_labels = model.star_bound(True, False, budget / 2, deadline.seconds_left / 4)[0]
    of_edges = model.star_bound(False, True, budget / 2, deadline.seconds_left / 4)[0]
    return (of_labels + of_edges) * (1 - 1e-15)


def cooling(passes: int) -> Iterator[tuple[float, int]]:
    """The heat and the number of sweeps of each stage. Each pass is slower than the last."""
    for done in range(passes):
        heat = 0.05 if done == 0 else 0.02
        while heat > 3e-4:
            yield heat, 8 * 3**done
            heat *= 0.6

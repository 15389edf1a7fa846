"""A collection as the kernel reads it, and the counts by which cpp/retrieval filters it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import retrieval as kernel
from graphkin._labels import Integers, narrowed
from graphkin.collection import Collection

# Names the layout of the counts. Stored counts of another version are computed afresh.
VERSION = 1
KEY = f"counts-{VERSION}"


class PackedGraphs(NamedTuple):
    node_offsets: NDArray[np.int64]
    edge_offsets: NDArray[np.int64]
    node_labels: Integers
    sources: Integers
    targets: Integers
    edge_labels: Integers


def packed(graphs: Collection) -> PackedGraphs:
    columns = (
        graphs._node_table.labels.codes,
        graphs._sources,
        graphs._targets,
        graphs._edge_table.labels.codes,
    )
    return PackedGraphs(
        graphs._node_offsets,
        graphs._edge_offsets,
        *(narrowed(c) if c.itemsize > 4 else np.ascontiguousarray(c) for c in columns),
    )


def counts(graphs: Collection) -> NDArray[np.uint8]:
    """One flat array, kept with the collection. It depends on the order of the label values."""
    layout = (
        len(graphs._node_table.labels.values),
        len(graphs._edge_table.labels.values),
        graphs.directed,
    )
    known: NDArray[np.uint8] | None = graphs._derived.get(KEY)
    if known is None or known.shape != (kernel.counts_per_graph(*layout) * len(graphs),):
        known = graphs._derived[KEY] = kernel.count_collection(packed(graphs), *layout)
    return known

"""The counts by which cpp/retrieval filters a collection."""

import numpy as np
from numpy.typing import NDArray

from graphkin._kernels import retrieval as kernel
from graphkin.collection import Collection
from graphkin.ged._packed import packed

# Names the layout of the counts. Stored counts of another version are computed afresh.
VERSION = 1
KEY = f"counts-{VERSION}"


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

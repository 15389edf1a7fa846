"""A collection as cpp/bindings/packed.hpp reads it: its own arrays, however narrow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphkin._arrays import for_kernel
from graphkin._labels import Integers, narrowed
from graphkin.collection import Collection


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
        for_kernel(graphs._node_offsets),
        for_kernel(graphs._edge_offsets),
        *(narrowed(c) if c.itemsize > 4 else for_kernel(c) for c in columns),
    )

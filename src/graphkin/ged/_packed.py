"""A run of graphs in 32-bit arrays, as cpp/bindings/packed.hpp reads them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphkin.collection import Collection
from graphkin.ged._problem import GraphArrays


class PackedGraphs(NamedTuple):
    arrays: GraphArrays
    node_offsets: NDArray[np.int64]
    edge_offsets: NDArray[np.int64]


def packed(graphs: Collection) -> PackedGraphs:
    """Labels keep the collection's own codes."""
    nodes, edges = graphs._node_table.labels, graphs._edge_table.labels
    arrays = (nodes.codes, graphs._sources, graphs._targets, edges.codes)
    return PackedGraphs(
        GraphArrays(*(np.ascontiguousarray(array, np.int32) for array in arrays)),
        graphs._node_offsets,
        graphs._edge_offsets,
    )

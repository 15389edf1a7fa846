"""A matrix of any size, gathered a few rows at a time into the cells of a heat map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_CELLS = 500


class Cells:
    """Beyond `_MOST_CELLS` a side, a cell is the mean of a block of finite entries."""

    def __init__(self, row_names: Sequence[object], column_names: Sequence[object]) -> None:
        self.names = row_names, column_names
        self.shape = len(row_names), len(column_names)
        self.block = tuple(max(1, -(-length // _MOST_CELLS)) for length in self.shape)
        cells = [-(-length // step) for length, step in zip(self.shape, self.block, strict=True)]
        self._sums, self._counts = np.zeros((2, *cells))
        # Per cell, how many of its entries are only upper bounds.
        self.unproved = np.zeros(cells)

    def add(self, rows: slice, values: NDArray[Any], exact: NDArray[Any] | None = None) -> None:
        if not values.size:
            return
        cells = np.arange(*rows.indices(self.shape[0])) // self.block[0]
        starts = np.arange(0, self.shape[1], self.block[1])
        finite = np.isfinite(values)
        layers = [(self._sums, np.where(finite, values, 0)), (self._counts, finite)]
        for total, layer in layers + ([] if exact is None else [(self.unproved, ~exact)]):
            np.add.at(total, cells, np.add.reduceat(layer, starts, axis=1, dtype=float))

    def add_all(self, values: NDArray[Any], exact: NDArray[Any] | None = None) -> "Cells":
        for start in range(0, len(values), 256):
            rows = slice(start, start + 256)
            self.add(rows, values[rows], None if exact is None else exact[rows])
        return self

    @property
    def means(self) -> NDArray[np.float64]:
        """NaN where no entry is finite."""
        return np.asarray(self._sums / np.where(self._counts, self._counts, np.nan))

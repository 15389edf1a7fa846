"""The search for a large positive definite principal submatrix: the pool nodes that may stay."""

import numpy as np

from graphkin.immunization._effort import Effort
from graphkin.immunization._matrix import Indices, Mask, Vector, mask_of

# The matrix has a diagonal of at most 1. A smaller pivot would be lost in its rounding.
_LEAST_PIVOT = 1e-6
_PENDING_SWEEPS = 96
_SAMPLED = 32
_TABU_MOVES = (2, 12)


def reinsert(matrix: Vector) -> tuple[Indices, Vector]:
    """The nodes that pivoted Cholesky puts back, in its order, and their upper factor."""
    from scipy.linalg.lapack import dpstrf

    if not len(matrix) or matrix.diagonal().max() <= _LEAST_PIVOT:
        return np.zeros(0, np.intp), np.zeros((0, 0))
    factor, pivots, rank, _ = dpstrf(matrix.T, tol=_LEAST_PIVOT)
    return pivots[:rank] - 1, factor[:rank, :rank]


class Tableau:
    """W, the matrix M swept on the kept nodes K.

    W_KK is minus the inverse of M_KK, and the rest of the diagonal holds the pivot that each other
    node would have if it were put back. A sweep changes W by rank one; sweeps are collected and
    applied together, since a pass over W costs far more than the few rows that a move reads.
    """

    def __init__(self, matrix: Vector, start: Mask) -> None:
        """Keep as many nodes of `start` as pivoted Cholesky does."""
        from scipy.linalg.lapack import dtrtri

        size = len(matrix)
        wanted = np.flatnonzero(start)
        chosen, factor = reinsert(matrix[wanted][:, wanted])
        kept = wanted[chosen]
        others = np.flatnonzero(~mask_of(size, kept))
        # Here the nodes are numbered with the kept ones first, so that W is built by blocks.
        self._nodes = np.concatenate([kept, others])
        self._kept = np.arange(size) < len(kept)
        inverse = np.triu(dtrtri(factor)[0]) if len(kept) else factor
        outer_rows = matrix[others]
        half = outer_rows[:, kept] @ inverse
        across = half @ inverse.T
        self._applied = np.block(
            [[-(inverse @ inverse.T), across.T], [across, outer_rows[:, others] - half @ half.T]]
        )
        self._diagonal = self._applied.diagonal().copy()
        self._columns = np.empty((_PENDING_SWEEPS, size))
        self._pivots = np.empty(_PENDING_SWEEPS)
        self._pending = 0

    @property
    def kept(self) -> Mask:
        return mask_of(len(self._kept), self._nodes[self._kept])

    def improve(
        self, enough: int, patience: int, random: np.random.Generator, effort: Effort
    ) -> bool:
        """Put nodes back and swap them until `enough` are kept, or `patience` swaps gain none."""
        free_from = np.zeros(len(self._kept), int)
        move = last_gain = 0
        while True:
            if self._put_back():
                last_gain = move
            if np.count_nonzero(self._kept) >= enough:
                return True
            if move - last_gain >= patience or effort.deadline.passed:
                return False
            move += 1
            if pair := self._best_swap(free_from <= move, random):
                for node in pair:
                    self._sweep(node)
                    free_from[node] = move + random.integers(*_TABU_MOVES)

    def _put_back(self) -> bool:
        """Keep each node that fits, the one with the most room first. Says whether any did."""
        gained = False
        while True:
            node = int(self._diagonal.argmax())
            if self._diagonal[node] <= _LEAST_PIVOT or self._kept[node]:
                return gained
            self._sweep(node)
            gained = True

    def _best_swap(self, free: Mask, random: np.random.Generator) -> tuple[int, int] | None:
        """A node to take out and one to put back: of a sample, those that leave the most room."""
        entering = random.permutation(np.flatnonzero(free & ~self._kept))[:_SAMPLED]
        leaving = np.flatnonzero(free & self._kept)
        if not len(entering) or not len(leaving):
            return None
        # The factor by which each swap would change the determinant of M_KK.
        growth = self._rows(entering)[:, leaving] ** 2
        growth -= np.outer(self._diagonal[entering], self._diagonal[leaving])
        row, column = divmod(int(growth.argmax()), len(leaving))
        if growth[row, column] <= _LEAST_PIVOT * abs(self._diagonal[leaving[column]]):
            return None
        return int(leaving[column]), int(entering[row])

    def _rows(self, nodes: Indices | int) -> Vector:
        """Rows of W, but for their diagonal entries."""
        columns = self._columns[: self._pending]
        scaled = columns[:, nodes].T / self._pivots[: self._pending]
        rows: Vector = self._applied[nodes] - scaled @ columns
        return rows

    def _sweep(self, node: int) -> None:
        """Put a node back, or take it out."""
        from scipy.linalg.blas import dgemm

        if self._pending == _PENDING_SWEEPS:
            scaled = self._columns / self._pivots[:, None]
            self._applied = dgemm(
                -1.0, scaled, self._columns, 1.0, self._applied.T, trans_a=True, overwrite_c=True
            ).T
            self._pending = 0
        pivot = self._diagonal[node]
        column = self._rows(node)
        column[node] = pivot + (1 if self._kept[node] else -1)
        self._diagonal -= column**2 / pivot
        self._diagonal[node] = -1 / pivot
        self._columns[self._pending], self._pivots[self._pending] = column, pivot
        self._pending += 1
        self._kept[node] = not self._kept[node]

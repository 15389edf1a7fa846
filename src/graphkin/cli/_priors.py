"""Reads the matrix of `graphkin similarity --prior`."""

import csv
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from graphkin.errors import FormatError
from graphkin.graph import Graph


def read_prior(path: str, g: Graph, h: Graph) -> NDArray[np.float64]:
    """Bare numbers are in node order. A CSV whose first cell is empty names its nodes."""
    try:
        if path.lower().endswith(".npy"):
            return np.asarray(np.load(path, mmap_mode="r"))
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            records = filter(None, csv.reader(file))
            first = next(records, None)
            if first is None:
                raise ValueError("the file is empty")
            if first[0]:
                return np.array([_numbers(row, len(first)) for row in chain([first], records)])
            named = [(record[0], _numbers(record[1:], len(first) - 1)) for record in records]
    except OSError as error:
        raise FormatError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, EOFError, csv.Error) as error:
        raise FormatError(f"{path}: expected a matrix of numbers ({error})") from None
    rows = _positions(g, [name for name, _ in named], path, "row")
    columns = _positions(h, first[1:], path, "column")
    return np.array([named[row][1][columns] for row in rows])


def _numbers(cells: Sequence[str], count: int) -> NDArray[np.float64]:
    if len(cells) != count:
        raise ValueError(f"a row has {len(cells)} of them, not {count}")
    return np.array(cells, np.float64)


def _positions(graph: Graph, names: Sequence[str], path: str, noun: str) -> NDArray[np.intp]:
    """Where each node stands among `names`."""
    places = {name: place for place, name in enumerate(names)}
    if len(places) < len(names):
        twice = next(name for place, name in enumerate(names) if places[name] != place)
        raise FormatError(f"{path}: two {noun}s are named {twice}; keep one")
    try:
        return np.array([places[str(node)] for node in graph.nodes], np.intp)
    except KeyError as error:
        raise FormatError(
            f"{path}: no {noun} is named {error.args[0]}; A gives the rows, and B the columns"
        ) from None

"""What `search`, `join` and `matrix` share: their flags, the cluster, and streamed output."""

import json
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import islice, starmap
from typing import Any, TextIO, TypeAlias, TypeVar

import click

from graphkin._extras import require
from graphkin._progress import Report, reporting
from graphkin.cli import _options, _output
from graphkin.errors import InputError
from graphkin.ged import Distance
from graphkin.retrieval._results import Hit, Pair

T = TypeVar("T")
Row: TypeAlias = tuple[Sequence[object], Hit | Pair]

_CONNECT_SECONDS = 10
# A table is aligned in pages, so that it can start before its last row is known.
_ROWS_PER_PAGE = 1000


@contextmanager
def tidy_on_termination() -> Iterator[None]:
    """Lets `kill`, or a job scheduler's time limit, remove unfinished output as Ctrl-C does."""
    with ExitStack() as stack:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
            stack.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
        yield


long_run = _options.together(
    click.option(
        "--checkpoint",
        metavar="FILE",
        help="Keep finished work in FILE; the same command then goes on from there.",
    ),
    click.option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler at ADDRESS."),
    _options.workers,
    _options.progress,
    tidy_on_termination(),
)


class Bar:
    """A progress bar that steps aside whenever results are printed on the same terminal."""

    def __init__(self, progress: bool, description: str) -> None:
        self._progress, self._description = progress, description
        self._stack = ExitStack()
        self._report: Report | None = None

    def report(self, done: float, total: float) -> None:
        if self._report is None:
            self._report = self._stack.enter_context(reporting(self._progress, self._description))
        self._report(done, total)

    def clear_of(self, results: Iterable[T], file: TextIO) -> Iterator[T]:
        is_shown = file.isatty()
        for result in results:
            if is_shown:
                self.close()
            yield result
        self.close()

    def close(self) -> None:
        self._report = None
        self._stack.close()


def bar(progress: bool, description: str) -> closing[Bar]:
    return closing(Bar(progress, description))


@contextmanager
def connection(address: str | None) -> Iterator[Any]:
    """A Dask client, or None without an address."""
    if address is None:
        yield None
        return
    if not address.strip():
        raise click.UsageError("--cluster needs the scheduler's address, such as tcp://HOST:8786.")
    distributed = require("distributed", extra="cluster", purpose="Running on a cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}); start one with `dask scheduler`"
        ) from None
    import logging

    # Dask logs the loss of a scheduler with tracebacks, and the command reports it in a line.
    logging.disable(logging.ERROR)
    try:
        with client:
            yield client
    finally:
        logging.disable(logging.NOTSET)


def write_json_list(file: TextIO, items: Iterable[Any]) -> None:
    """One JSON list, with an item on each line."""
    before = "["
    for item in items:
        file.write(before + json.dumps(_output.jsonable(item)))
        before = ",\n"
    file.write("[]\n" if before == "[" else "]\n")


def remark(distance: Distance, certain: bool) -> str:
    """What a table says beside a distance that was not proved."""
    if distance.exact:
        return "" if certain else "undecided"
    return f"{'not proved' if certain else 'undecided'}: at least {distance.lower_bound:.10g}"


def edits_cell(distance: Distance, certain: bool) -> str:
    """The path of an undecided pair is arbitrary, and is left out."""
    return "; ".join(distance.path._words()) if certain else ""


def write_results(file: TextIO, header: Sequence[str], rows: Iterable[Row], *, edits: bool) -> None:
    """CSV of hits or pairs, each after some cells of its own."""

    def cells(before: Sequence[object], item: Hit | Pair) -> tuple[object, ...]:
        words = [edits_cell(item.distance, item.certain)] if edits else []
        return *before, *item._row(), *words

    _output.write_csv(file, starmap(cells, rows), [*header, *["edits"] * edits])


def write_table(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    rows, first_line = iter(rows), 0
    while page := list(islice(rows, _ROWS_PER_PAGE)):
        _output.write_lines(file, _output.table(header, page)[first_line:])
        first_line = 1

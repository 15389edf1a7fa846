"""Turns records into graphs, a batch at a time, and on several cores if there are many.

RDKit holds Python's lock, so the other cores need processes. They are started as commands:
`multiprocessing` would run the caller's script again, or fork its threads.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Literal, NamedTuple

from graphkin._columns import CollectionStorage
from graphkin._data import Conventions, Packer, Perception, chemistry, silenced
from graphkin.errors import InputError
from graphkin.formats._molecules._parsing import Parser, TooLargeError, from_smiles

# With fewer, another process does not make up for its start.
_BATCHES_PER_PROCESS = 16
_MOST_PROCESSES = 32
# The thread that feeds a process has to wait for Python's lock, and the process should not.
_BATCHES_AHEAD = 2


class Batch(NamedTuple):
    texts: Sequence[str]
    parse: Parser
    conventions: Conventions
    most_atoms: int
    # Whether records that are not SMILES get one now, which takes as long as reading them.
    writes_smiles: bool


class Fault(NamedTuple):
    position: int  # In the batch.
    kind: Literal["invalid", "too large", "empty"]
    cause: str = ""


class Outcome(NamedTuple):
    # Of the records that have no fault, without their names.
    graphs: CollectionStorage
    faults: list[Fault]


def converted(batch: Batch) -> Outcome:
    packer, faults = Packer(batch.conventions, smiles=batch.writes_smiles), []
    with silenced():
        for position, text in enumerate(batch.texts):
            try:
                molecule = batch.parse(text, batch.most_atoms)
                if molecule.GetNumAtoms():
                    packer.add(molecule, text if batch.parse is from_smiles else None)
                else:
                    faults.append(Fault(position, "empty"))
            except TooLargeError as error:
                faults.append(Fault(position, "too large", str(error)))
            except InputError as error:
                faults.append(Fault(position, "invalid", str(error)))
    return Outcome(packer.storage([]), faults)


class Block:
    """The text of a MOL or MOL2 record. It stands in for the SMILES, which `str` makes."""

    __slots__ = ("_conventions", "_smiles", "parse", "text")

    def __init__(self, text: str, parse: Parser, conventions: Conventions) -> None:
        self.text, self.parse, self._conventions = text, parse, conventions
        self._smiles: str | None = None

    def __str__(self) -> str:
        if self._smiles is None:
            perception = Perception(self._conventions, stereo=True, smiles=True)
            with silenced():
                self._smiles = perception.of(self.parse(self.text, math.inf), None).smiles or ""
        return self._smiles


# The future gets None if the process that took the batch fails.
_Job = tuple[Batch, "Future[Outcome | None]"]


def outcomes(batches: Sequence[Batch], workers: int, stack: ExitStack) -> Iterator[Outcome]:
    """In order. This process is one of the workers; the others end when `stack` is closed."""
    jobs: deque[_Job] = deque((batch, Future()) for batch in batches)
    waiting = jobs.copy()
    count = min(workers, len(batches) // _BATCHES_PER_PROCESS + 1, _MOST_PROCESSES)
    for _ in range(count - 1 if _is_interpreter() else 0):
        # Without the other processes, reading is only slower.
        with suppress(OSError, RuntimeError):
            _start_process(waiting, stack)
    while jobs:
        batch, future = jobs.popleft()
        while not future.done() and (job := _next(waiting)):
            job[1].set_result(converted(job[0]))
        yield future.result() or converted(batch)


def _next(waiting: deque[_Job]) -> _Job | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None


def _is_interpreter() -> bool:
    """In a program that embeds Python, `sys.executable` would start that program."""
    name = Path(sys.executable or "").name.lower()
    return name.startswith("python") and not getattr(sys, "frozen", False)


def _start_process(waiting: deque[_Job], stack: ExitStack) -> None:
    paths = os.pathsep.join(map(str, sys.path))
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    )
    feeder = threading.Thread(target=_feed, args=(process, waiting), daemon=True)

    @stack.callback
    def stop() -> None:
        process.kill()
        if feeder.is_alive():
            feeder.join()
        # Closing the pipes fails if a batch was still on its way.
        with suppress(OSError), process:
            pass
        process.wait()

    feeder.start()


def _feed(process: "subprocess.Popen[bytes]", waiting: deque[_Job]) -> None:
    assert process.stdin is not None
    assert process.stdout is not None
    sent: deque[_Job] = deque()
    # However the process fails, its batches go back to the caller, who then meets any real error.
    with suppress(Exception):
        pickle.load(process.stdout)
        while True:
            while len(sent) < _BATCHES_AHEAD and (job := _next(waiting)):
                sent.append(job)
                pickle.dump(job[0], process.stdin)
                process.stdin.flush()
            if not sent:
                break
            sent[0][1].set_result(pickle.load(process.stdout))
            sent.popleft()
    for _, future in sent:
        future.set_result(None)


def serve() -> None:
    """Says that it is ready, and then answers each batch on standard input, until that closes."""
    chemistry()
    # A pipe holds less than a batch, so threads wait on the pipes while this one works. If any of
    # them fails the process must end, which the other end sees; silence would leave it waiting.
    batches: SimpleQueue[Batch | None] = SimpleQueue()
    answers: SimpleQueue[bytes] = SimpleQueue()

    def read() -> None:
        with open(0, "rb", closefd=False) as pipe:
            while True:
                batches.put(pickle.load(pipe))

    def write() -> None:
        with open(1, "wb", closefd=False) as pipe:
            while True:
                pipe.write(answers.get())
                pipe.flush()

    def until_it_fails(work: Callable[[], None]) -> None:
        with suppress(BaseException):
            work()
        batches.put(None)

    for work in (read, write):
        threading.Thread(target=until_it_fails, args=(work,), daemon=True).start()
    answers.put(pickle.dumps(None))
    while batch := batches.get():
        answers.put(pickle.dumps(converted(batch)))

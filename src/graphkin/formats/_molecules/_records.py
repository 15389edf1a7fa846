"""What the readers of molecules share: from the texts of records to a collection."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphkin._columns import CollectionStorage, Column, Records
from graphkin._data import Collection, Conventions, collection_in
from graphkin._store import end_to_end
from graphkin._support import counted, reporting, worker_count
from graphkin.errors import LimitError
from graphkin.formats._base._request import Request
from graphkin.formats._base._source import Source
from graphkin.formats._molecules._batches import Batch, Block, Fault, outcomes
from graphkin.formats._molecules._parsing import Parser

_RECORDS_PER_BATCH = 250
_SHOWN = 3


class Listed(NamedTuple):
    """A file's records, by column."""

    lines: Sequence[int]
    texts: Sequence[str]
    # "" where there is none.
    names: Sequence[str]
    classes: Sequence[Hashable]
    properties: Mapping[str, Column]


def batch_of(texts: Sequence[str], parse: Parser, request: Request) -> Batch:
    return Batch(texts, parse, _conventions(request), request.limits.atoms, request.eager_smiles)


def _conventions(request: Request) -> Conventions:
    return Conventions(request.kekule, request.hydrogens, request.largest_fragment)


def cause_of(fault: Fault, request: Request) -> str:
    if fault.kind != "too large":
        return fault.cause
    return (
        f"{fault.cause}, which passes the limit of {request.limits.atoms:,} on the atoms of a "
        "molecule; if it is sound, raise that with --limit atoms=N (limits=Limits(atoms=N))"
    )


def pack(source: Source, listed: Listed, parse: Parser) -> Collection:
    request, count = source.request, len(listed.texts)
    request.account.node_label = "element"
    request.account.edge_label = "order" if request.kekule else "bond"
    if not request.hydrogens:
        request.note("hydrogens are left out (--hydrogens keeps those that are listed)")
    if listed.properties:
        request.note(f"the properties are {', '.join(listed.properties)}")
    is_kept = np.ones(count, bool)
    graphs = end_to_end(list(_parts(source, listed, parse, is_kept)), source.name)

    rows = np.flatnonzero(is_kept)
    positions = rows.tolist()
    names = [listed.names[at] or (str(at) if count > 1 else source.stem) for at in positions]
    classes = [listed.classes[at] for at in positions] if listed.classes else []
    kept = [] if graphs.records.smiles is None else graphs.records.smiles
    conventions, made = _conventions(request), zip(kept, positions, strict=True)
    smiles = [own or Block(listed.texts[at], parse, conventions) for own, at in made]
    records = Records(None, listed.properties)
    properties = (records if len(rows) == count else records.take(rows)).properties
    return collection_in(
        replace(
            graphs,
            names=names,
            classes=classes if any(category is not None for category in classes) else None,
            records=Records(smiles, properties),
        )
    )


def _parts(
    source: Source, listed: Listed, parse: Parser, is_kept: np.ndarray
) -> Iterator[CollectionStorage]:
    """The graphs of each batch. Clears `is_kept` for the records that are left out."""
    request, count = source.request, len(listed.texts)
    starts = range(0, max(count, 1), _RECORDS_PER_BATCH)
    batches = [batch_of(listed.texts[at : at + starts.step], parse, request) for at in starts]
    nodes = edges = 0
    empty: list[int] = []
    with reporting(request.progress, "Reading") as report, ExitStack() as stack:
        found = outcomes(batches, worker_count(request.workers), stack)
        for start, (graphs, faults) in zip(starts, found, strict=True):
            for fault in faults:
                at = start + fault.position
                is_kept[at] = False
                if fault.kind == "empty":
                    empty.append(listed.lines[at])
                else:
                    _reject(source, fault, listed.names[at], listed.lines[at])
            source.check("nodes", nodes := nodes + len(graphs.nodes))
            source.check("edges", edges := edges + len(graphs.edges))
            report(min(start + starts.step, count), count)
            yield graphs
    if empty:
        lines = ", ".join(map(str, empty[:_SHOWN])) + ", ..." * (len(empty) > _SHOWN)
        request.warn(
            f"{source.name}: left out {counted(len(empty), 'record')} without atoms, "
            f"at line{'s' * (len(empty) > 1)} {lines}"
        )


def _reject(source: Source, fault: Fault, name: str, line: int) -> None:
    which = f"in molecule {name[:60]}, " if name else ""
    error = source.error(which + cause_of(fault, source.request), line)
    if fault.kind == "too large" and not source.request.skip_invalid:
        raise LimitError(str(error))
    source.request.reject(error)

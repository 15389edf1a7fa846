"""`read` and `read_collection`."""

import os
import sys
from pathlib import Path
from typing import IO, Any, TypeAlias

from graphkin._files import PathLike
from graphkin._options import one_of
from graphkin._progress import Progress
from graphkin._table import LABEL, LabelChoice, Table
from graphkin.collection import Collection, _collection_of
from graphkin.errors import FormatError, InputError, LimitError
from graphkin.formats import _registry
from graphkin.formats._limits import Limits
from graphkin.formats._request import Request
from graphkin.formats._source import Source
from graphkin.graph import Graph

Input: TypeAlias = PathLike | IO[bytes] | IO[str]

SMILES_PREFIX = "smiles:"


def read(
    path: Input,
    *,
    format: str | None = None,
    directed: bool | None = None,
    node_label: LabelChoice = LABEL,
    edge_label: LabelChoice = LABEL,
    weight: str | None = None,
    limits: Limits | None = None,
    progress: Progress = False,
    **options: Any,
) -> Graph:
    """Read one graph from a path, an open file, "-" (standard input) or "smiles:CCO".

    Args:
        format: by default, told from the name and the content.
        directed: overrides the file. A file that does not say is read as undirected.
        node_label, edge_label: the attribute that holds the labels; several; or None.
        weight: the edge attribute that holds the weights.
        limits: bounds on the input, where the default `Limits` are too tight.
        progress: shows a bar, or is called with (done, total), for molecules and folders.
        options: `encoding`; for tables `delimiter`, `header`, `decimal`, `columns`, `node_table`
            and `sheet`; for molecules `kekule` and `hydrogens`. See docs/formats.md.

    >>> import io
    >>> read(io.StringIO("t # water\\nv 0 O\\nv 1 H\\nv 2 H\\ne 0 1 1\\ne 0 2 1"))
    <Graph 'water': 3 nodes, 2 edges>
    """
    options |= {"format": format, "directed": directed, "weight": weight, "limits": limits}
    found = load(path, Request.of(options | {"progress": progress}, many=False))
    if isinstance(found, Collection):
        found = only_graph(found, path)
    return labelled(found, path, node_label, edge_label, weight)  # type: ignore[return-value]


def read_collection(
    path: Input,
    *,
    format: str | None = None,
    directed: bool | None = None,
    node_label: LabelChoice = LABEL,
    edge_label: LabelChoice = LABEL,
    skip_invalid: bool = False,
    limits: Limits | None = None,
    progress: Progress = False,
    **options: Any,
) -> Collection:
    """Read all the graphs of a file, a folder, an archive or a `.gkin` store.

    A bad record raises `FormatError` with its file and line. With `skip_invalid` it is left out
    with a warning, and the other records keep their names. The other options are those of `read`.

    >>> import io
    >>> read_collection(io.StringIO("t # a\\nv 0 C\\nt # b\\nv 0 N")).names
    ['a', 'b']
    """
    if "weight" in options:
        raise InputError("a collection has no weights; use edge_label= to compare by an attribute")
    options |= {"format": format, "directed": directed, "limits": limits, "progress": progress}
    found = load(path, Request.of(options | {"skip_invalid": skip_invalid}, many=True))
    graphs = found if isinstance(found, Collection) else _collection_of(found)
    return labelled(graphs, path, node_label, edge_label)  # type: ignore[return-value]


def only_graph(graphs: Collection, path: Input) -> Graph:
    if len(graphs) != 1:
        way_out = "; use read_collection, or a command that takes a collection" if graphs else ""
        raise FormatError(
            f"{name_of(path)} holds {len(graphs)} graphs where one is wanted{way_out}"
        )
    return graphs[0]


def labelled(
    found: Graph | Collection,
    path: Input,
    node_label: LabelChoice,
    edge_label: LabelChoice,
    weight: str | None = None,
) -> Graph | Collection:
    node_label = _spelled(node_label, found._node_table)
    edge_label, weight = (_spelled(name, found._edge_table) for name in (edge_label, weight))
    try:
        if isinstance(found, Collection):
            return found._choose(node_label, edge_label)
        graph = found._choose(node_label, edge_label, weight)
        graph._weights()
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
    return graph


def _spelled(choice: Any, table: Table) -> Any:
    """The chosen attributes as the file spells them, if it differs only in case."""
    if isinstance(choice, list | tuple):
        return tuple(_spelled(name, table) for name in choice)
    if not isinstance(choice, str) or choice == LABEL or choice in table.attributes:
        return choice
    return next((name for name in table.attributes if name.lower() == choice.lower()), choice)


def name_of(path: Input) -> str:
    if isinstance(path, str | os.PathLike):
        return "standard input" if path == "-" else os.fspath(path)
    name = getattr(path, "name", None)
    return name if isinstance(name, str) else "input"


def load(path: Input, request: Request) -> Graph | Collection:
    """Whatever the input holds, with every attribute."""
    if request.format is not None:
        one_of("format", request.format, _registry.FORMATS)
    if isinstance(path, str) and path.startswith(SMILES_PREFIX):
        from graphkin.formats._smiles import read_literal

        return _as_asked(read_literal(path.removeprefix(SMILES_PREFIX), request), request)
    # Path.is_dir would raise on a name that is too long.
    if isinstance(path, str | os.PathLike) and path != "-" and os.path.isdir(path):  # noqa: PTH112
        from graphkin.formats._folders import Directory, read_folder

        return read_folder(Directory(Path(path), request))
    return parse(open_source(path, request), request.format)


def _as_asked(found: Graph | Collection, request: Request) -> Graph | Collection:
    if request.directed is None or request.directed == found.directed:
        return found
    from graphkin.formats._direction import redirected

    return redirected(found, request.is_directed(None))


def open_source(path: Input, request: Request) -> Source:
    name = name_of(path)
    if path == "-":
        path = getattr(sys.stdin, "buffer", sys.stdin)
    if not isinstance(path, str | os.PathLike):
        if not hasattr(path, "read"):
            raise InputError(f"expected a path or an open file, not {type(path).__name__}")
        content = path.read()
        return Source(name, content.encode() if isinstance(content, str) else content, request)
    file = Path(path)
    source = Source(name, file, request)
    with source.reading():
        # A pipe can be read only once.
        if not file.is_file():
            return Source(name, file.read_bytes(), request)

    def neighbor(relative: str) -> Source | None:
        from graphkin.formats._folders import Directory

        return Directory(file.parent, request).find(relative)

    source.neighbor = neighbor
    return source


def parse(source: Source, format: str | None) -> Graph | Collection:
    request = source.request
    if format is None and not source.head:
        raise source.error("the file is empty")
    # The format of an archive is that of the files in it.
    in_archive = format not in (None, "xlsx", "gkin") and _registry.container_format(source)
    name = "archive" if in_archive == "archive" else format or _registry.detect(source)
    if name not in request.account.formats:
        request.account.formats.append(name)
    try:
        found = _as_asked(_registry.module_of(name).read(source, request), request)
    except RecursionError:
        raise LimitError(f"{source.name}: nested more deeply than Python can follow") from None
    if isinstance(found, Graph) and not found.name:
        return found._replace(name=source.stem)
    return found

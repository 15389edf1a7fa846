"""Opens a `.gkin` store, which is mapped into memory and so must be a real file."""

from graphkin.collection import Collection
from graphkin.formats._request import Request
from graphkin.formats._source import Source
from graphkin.formats._store import open_store


def read(source: Source, request: Request) -> Collection:
    if source.path is None:
        raise source.error("a .gkin store must be a plain file; unpack or save it first")
    return open_store(source.path)

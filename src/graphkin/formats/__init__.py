"""Reading and writing graph files. A format's module is imported only when a file needs it."""

from graphkin.formats._limits import Limits
from graphkin.formats._read import read, read_collection
from graphkin.formats._write import write

__all__ = ["Limits", "read", "read_collection", "write"]

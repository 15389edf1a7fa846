"""Compare graphs and protect networks.

The public interface is what this module exports. Every name with a leading underscore, module or
attribute, may change in any release.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that a small command pays only for what it calls. Type checkers read
# the same list from the imports below; a test keeps the two alike.
_EXPORTS = {
    "collection": ["Collection"],
    "errors": [
        "FormatError",
        "GraphkinError",
        "GraphkinWarning",
        "InputError",
        "LimitError",
        "MissingExtraError",
    ],
    "graph": ["Graph"],
}

if TYPE_CHECKING:
    from graphkin.collection import Collection as Collection
    from graphkin.errors import FormatError as FormatError
    from graphkin.errors import GraphkinError as GraphkinError
    from graphkin.errors import GraphkinWarning as GraphkinWarning
    from graphkin.errors import InputError as InputError
    from graphkin.errors import LimitError as LimitError
    from graphkin.errors import MissingExtraError as MissingExtraError
    from graphkin.graph import Graph as Graph
else:
    _MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'graphkin' has no attribute {name!r}")
        value = getattr(importlib.import_module(f"graphkin.{_MODULE_OF[name]}"), name)
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

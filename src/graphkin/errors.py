"""What graphkin raises and warns with."""

__all__ = [
    "FormatError",
    "GraphkinError",
    "GraphkinWarning",
    "InputError",
    "LimitError",
    "MissingExtraError",
]


class GraphkinError(Exception):
    """The base of every error that graphkin raises."""


class InputError(GraphkinError, ValueError):
    """An argument, a graph or a cost cannot be used as given."""


class FormatError(InputError):
    """A file cannot be read or written."""


class LimitError(InputError):
    """The input passes a stated limit, or the work would not fit in memory."""


class MissingExtraError(GraphkinError, ImportError):
    """A feature needs an optional package that is not installed."""


class GraphkinWarning(UserWarning):
    """The answer stands, but some of the input was dropped or may not mean what was intended."""

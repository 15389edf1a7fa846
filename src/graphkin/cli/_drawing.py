"""The flags --draw and --report. A command gets them as one argument, `pictures`.

Nothing that draws is imported unless one of them is given.
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import click

from graphkin.cli._options import Decorator, together
from graphkin.errors import FormatError

# The options by which commands name their other outputs.
_OUTPUTS = ("output", "checkpoint", "exact", "lower_bounds", "matrix")


class Pictures(NamedTuple):
    draw: str | None
    report: str | None

    @property
    def wanted(self) -> bool:
        return self.draw is not None or self.report is not None

    def save(self, result: object) -> None:
        """For a command that has no report."""
        if self.draw is not None:
            from graphkin.drawing import draw

            draw(result, self.draw)


def options(subject: str, *, report: bool = False, graphs: bool = False) -> Decorator:
    """`graphs` says that the picture may need Graphviz."""
    flags = [click.option("--draw", metavar="FILE", help=f"Draw {subject} (.svg, .png or .pdf).")]
    if report:
        words = "Write one self-contained page with the picture and the tables."
        flags.append(click.option("--report", metavar="FILE.html", help=words))

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(command)
        def run(draw: str | None, report: str | None = None, **arguments: Any) -> Any:
            pictures = Pictures(draw, report)
            if pictures.wanted:
                _check(pictures, [arguments.get(name) for name in _OUTPUTS], graphs)
            return command(pictures=pictures, **arguments)

        return together(*flags)(run)

    return decorate


def _check(pictures: Pictures, outputs: list[str | None], graphs: bool) -> None:
    """Refuse now what would otherwise fail after the computation."""
    import tempfile

    from graphkin.drawing import _picture

    if pictures.draw is not None:
        _picture.format_of(pictures.draw)
    if pictures.report is not None and Path(pictures.report).suffix.lower() not in (
        ".html",
        ".htm",
    ):
        raise click.UsageError("The name given to --report must end in .html.")
    taken = {Path(path).resolve() for path in outputs if path}
    for path in filter(None, pictures):
        target = Path(path).resolve()
        if target in taken:
            raise click.UsageError(f"{path} is named for two outputs; give each its own file.")
        if target.is_dir():
            raise FormatError(f"cannot write {path}: it is a folder")
        try:
            tempfile.TemporaryFile(dir=target.parent).close()
        except OSError as error:
            raise FormatError(f"cannot write {path}: {error.strerror}") from None
    _picture.require_painter()
    if graphs:
        _picture.require_graphviz()

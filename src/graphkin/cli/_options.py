"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeAlias

import click

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


output = together(
    click.option("--json", "as_json", is_flag=True, help="Write JSON, for programs."),
    click.option("-o", "--output", metavar="FILE", help="Write to FILE, not standard output."),
)
workers = click.option(
    "--workers", type=click.IntRange(min=1), help="Threads to use.  [default: all cores]"
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Random seed."
)
progress = click.option(
    "--progress/--no-progress", default=True, help="Show a progress bar on a terminal."
)


def timeout(meaning: str, default: float | None = None) -> Decorator:
    return click.option(
        "--timeout",
        type=click.FloatRange(min=0),
        default=default,
        show_default=default is not None,
        metavar="SECONDS",
        help=meaning,
    )

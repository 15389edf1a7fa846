"""Runs the manual: each page from top to bottom, in an empty folder.

A `python` block is a doctest, or plain code if it has no prompt; a page's blocks share their names.
A `console` block is a Bash session: `$ ` starts a command, which goes on after a backslash or
through a here-document, and the other lines are its output and errors. In both, `...` stands for
any text and runs of white space are alike. An `sh` block is shown and not run.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path
from typing import NamedTuple

import click
import pytest

from graphkin.cli import _graphkin

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.md")])
SCRIPTS = sorted(ROOT.glob("examples/*.py"))

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
HERE_DOCUMENT = re.compile(r"(?<!<)<<-? *['\"]?(\w+)")
SETUP_COMMAND = re.compile(r"\b(pip|uv|make|benchmarks|dask|\.ci)\b")


class Block(NamedTuple):
    language: str
    line: int
    text: str


class Command(NamedTuple):
    line: int
    text: str
    output: str


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        yield Block(match[2], text.count("\n", 0, match.start(3)) + 1, textwrap.dedent(match[3]))


def commands_of(block):
    assert block.text.startswith("$ "), f"line {block.line}: a console block starts with '$ '"
    lines = enumerate(block.text.splitlines(keepends=True), block.line)
    commands = []
    for number, line in lines:
        if not line.startswith("$ "):
            commands[-1] = commands[-1]._replace(output=commands[-1].output + line)
            continue
        text = line[2:]
        while text.endswith("\\\n"):
            text += next(lines)[1].removeprefix("> ")
        if document := HERE_DOCUMENT.search(text):
            while not text.endswith(f"\n{document[1]}\n"):
                text += next(lines)[1]
        commands.append(Command(number, text, ""))
    return commands


def run(*arguments):
    """The status and all that was printed, with this environment's programs first on the path."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    settings = {"PATH": path, "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1", "COLUMNS": "100"}
    done = subprocess.run(
        arguments,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )
    return done.returncode, done.stdout


def console_faults(page, block):
    commands = commands_of(block)
    # One shell for the block, so that `cd`, `export` and `$?` carry over.
    mark = "last=$?; printf '\\0%d\\0' $last; (exit $last)\n"
    *parts, rest = run("bash", "-c", "".join(c.text + mark for c in commands))[1].split("\0")
    if len(parts) != 2 * len(commands):
        yield f"{page.name}:{block.line}: the shell ended early\n{rest}"
    for command, printed, status in zip(commands, parts[::2], parts[1::2], strict=False):
        # A command may fail only where the page shows what it says.
        unexplained = int(status) and (not command.output.strip(". \n") or "Traceback" in printed)
        if unexplained or not doctest.OutputChecker().check_output(command.output, printed, FLAGS):
            yield (
                f"{page.name}:{command.line}: $ {command.text}"
                f"Expected:\n{command.output}Got, with status {status}:\n{printed}"
            )


def python_faults(page, block, names):
    if not re.search(r"^>>> ", block.text, re.MULTILINE):
        exec(compile("\n" * (block.line - 1) + block.text, page, "exec"), names)
        return []
    test = doctest.DocTestParser().get_doctest(block.text, {}, page.name, str(page), block.line - 1)
    test.globs = names
    faults = []
    doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(
        test, out=faults.append, clear_globs=False
    )
    return faults


def faults_of(page):
    names = {"__name__": "__main__"}
    for block in blocks_of(page):
        place = f"{page.name}:{block.line}"
        if block.language == "python":
            yield from python_faults(page, block, names)
        elif block.language == "console":
            yield from console_faults(page, block)
        elif block.language in ("py", "pycon", "python3", "bash", "shell"):
            yield f"{place}: mark the block python, console or sh"
        elif block.language == "sh" and not SETUP_COMMAND.search(block.text):
            yield f"{place}: sh is for install, benchmark and server commands; use console"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    if faults := list(faults_of(page)):
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_example_script(script):
    status, printed = run(sys.executable, script)
    assert status == 0, printed
    assert printed.strip()


def test_the_examples_in_the_help_are_valid_calls():
    """They name files that a user would have, so they are parsed and not run."""
    group = click.Context(_graphkin)
    commands = {name: _graphkin.get_command(group, name) for name in _graphkin.list_commands(group)}
    examples = re.findall(r"(?m)^ +graphkin (.*)", "\n".join(c.help for c in commands.values()))
    assert examples
    for name, *arguments in map(shlex.split, examples):
        commands[name].make_context(name, arguments)


def test_links_between_pages_lead_somewhere():
    def prose(page):
        return FENCE.sub("", page.read_text(encoding="utf-8"))

    def anchors(page):
        headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}

    broken = []
    for page in PAGES:
        text = re.sub(r"`[^`]*`", "", prose(page))
        for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", text):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken


@pytest.mark.parametrize(
    ("language", "text", "is_wrong"),
    [
        ("python", ">>> 1 + 1\n2", False),
        ("python", ">>> 1 + 1\n3", True),
        ("console", "$ cat > a <<'END'\n$ 1\nEND\n$ cat \\\n  a\n... 1", False),
        ("console", "$ echo no; false\nno\n$ echo $?\n1", False),
        ("console", "$ echo 1\n2", True),
        ("console", "$ echo 1", True),
        ("console", "$ false\n...", True),
        ("console", "$ exit\n$ true", True),
        ("sh", "graphkin info a.gml", True),
    ],
)
def test_a_wrong_example_is_caught(language, text, is_wrong):
    page = Path("page.md")
    page.write_text(f"Text.\n\n```{language}\n{text}\n```\n")
    assert bool(list(faults_of(page))) == is_wrong

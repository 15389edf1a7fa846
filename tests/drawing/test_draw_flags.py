import subprocess
import sys
from pathlib import Path

import pytest
from svg import texts

COMMANDS = {
    "distance a.dot b.dot": "inserted: 1 node, 1 edge",
    "diff a.dot a.dot": "no edits",
    "search set.smi set.smi -k 2 --json": "6 hits",
    "search set.smi smiles:S --max-distance 0": "query: 0 hits",
    "matrix set.smi": "Distances, 3 by 3",
    "matrix set.smi --measure similarity": "Similarities, 3 by 3",
    "similarity a.dot b.dot": "Framed: the matched nodes",
    "immunize b.dot -k 1 --csv": "nodes removed",
    "immunize b.dot -k 1 --edges": "edges removed",
    "immunize b.dot -k 2 --compare --method degree --json": "proved ceiling",
    "simulate b.dot --infection-rate 1 -k 1 --runs 5": "SIS outbreaks on 4 nodes",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.dot").write_text("graph { a -- b -- c }")
    Path("b.dot").write_text("graph { a -- b -- c -- d }")
    Path("set.smi").write_text("CCO ethanol\nCCN amine\nCC ethane\n")


@pytest.mark.parametrize(("command", "words"), COMMANDS.items())
def test_a_command_draws_and_prints_as_it_did(cli, command, words):
    has_report = command.startswith(("distance", "diff", "search", "immunize"))
    report = ["--report", "out.html"] * has_report
    assert cli(*command.split(), "--draw", "out.svg", *report) == cli(*command.split())
    assert words in texts(Path("out.svg"))
    assert not has_report or "<svg" in Path("out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--draw", "out.gif"], "must end in .svg, .png or .pdf"),
        (["--draw", ""], "must end in .svg, .png or .pdf"),
        (["--report", "out.svg"], "must end in .html"),
        (["--draw", "absent/out.svg"], "cannot write absent/out.svg"),
        (["--report", "folder.html"], "it is a folder"),
        (["--draw", "out.svg", "-o", "./out.svg"], "named for two outputs"),
    ],
)
def test_a_bad_name_is_refused_before_the_input_is_read(cli, flags, cause):
    Path("folder.html").mkdir()
    outcome = cli("distance", "absent.dot", "b.dot", *flags)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert cause in outcome.err


@pytest.mark.parametrize("package", ["matplotlib", "pygraphviz"])
def test_a_missing_extra_is_named_before_the_input_is_read(cli, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    outcome = cli("search", "absent.smi", "absent.smi", "-k", 1, "--report", "out.html")
    assert outcome.status == 2
    assert 'pip install ".[draw]"' in outcome.err


def test_distance_compares_and_draws_two_files_in_one_bond_convention(cli):
    ring = "".join(f"e {i} {(i + 1) % 6} {1 + i % 2}\n" for i in range(6))
    Path("kekule.txt").write_text("t # 0\n" + "".join(f"v {i} C\n" for i in range(6)) + ring)
    outcome = cli("distance", "kekule.txt", "smiles:c1ccccc1O", "--draw", "out.svg")
    assert outcome.out.startswith("distance 2 (exact)")
    assert "aromatic bonds were made single and double" in outcome.err
    assert "added: 1 atom, 1 bond" in texts(Path("out.svg"))


def test_a_failed_command_leaves_the_old_files(cli):
    for name in ("out.svg", "out.html"):
        Path(name).write_text("old")
    assert cli("diff", "a.dot", "absent", "--draw", "out.svg", "--report", "out.html").status == 2
    assert Path("out.svg").read_text() == Path("out.html").read_text() == "old"


def test_without_the_flags_nothing_that_draws_is_imported():
    script = f"""
import sys
from graphkin.cli import _run
for command in {list(COMMANDS)}:
    assert _run(command.split()) == 0
drawing = "matplotlib", "pygraphviz", "graphkin.drawing"
sys.exit(str([module for module in sys.modules if module.startswith(drawing)]))
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stderr.splitlines()[-1] == "[]"

"""info, convert and diff."""

import json
import subprocess
import sys

import networkx as nx
import pytest
from format_samples import SAMPLES, contents, expected

import graphkin as gk


@pytest.fixture(autouse=True)
def _no_stray_warnings():
    """Commands print their warnings."""


def test_info_says_how_a_file_was_understood(cli, saved):
    path = saved("g.csv", "Title\nSource;Target;Kind;Weight\na;b;x;0,5\na;b;x;1\nb;b;y;2\n")
    summary = json.loads(cli("info", path, "--edge-label", "Kind", "--json").out)
    wanted = {
        "format": "csv",
        "graphs": 1,
        "nodes": 2,
        "edges": 3,
        "loops": 1,
        "parallel_edges": 1,
        "directed": False,
        "direction_reason": "the file does not say",
        "node_label": None,
        "edge_label": "Kind",
        "edge_attributes": ["Kind", "weight"],
        "notes": ["line 1 was taken for a title"],
    }
    assert {key: summary[key] for key in wanted} == wanted
    assert "from Kind; 2 distinct: x (2), y (1)" in cli("info", path, "--edge-label", "Kind").out


def test_info_lists_what_was_skipped(cli, saved):
    path = saved("db.smi", "CO a\nC1 b\nc1ccccc1 c\n")
    stopped = cli("info", path)
    assert (stopped.status, stopped.out, stopped.err.count("\n")) == (2, "", 1)
    assert "db.smi:2" in stopped.err
    went_on = cli("info", path, "--skip-invalid")
    assert went_on.status == 0
    assert all("db.smi:2" in text for text in (went_on.out, went_on.err))
    assert "from element; 2 distinct: C (7), O (1)" in went_on.out


def test_text_from_a_file_cannot_steer_the_terminal(cli, saved):
    first = saved("a.txt", "t # a\nv 0 \x1b[31m[bold]\n")
    for outcome in (cli("info", first), cli("diff", first, saved("b.txt", "t # a\nv 0 x\n"))):
        assert "\\x1b[31m[bold]" in outcome.out
        assert "\x1b" not in outcome.out


def test_convert_keeps_control_codes_from_a_terminal_only(cli, saved, monkeypatch):
    arguments = "convert", saved("g.csv", "source,target\n\x1b[31m,b\n"), "-", "--to", "tsv"
    assert cli(*arguments).out == "source\ttarget\n\x1b[31m\tb\n"
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert cli(*arguments).out == "source\ttarget\n\\x1b[31m\tb\n"


def test_labels_under_another_name_are_pointed_out(cli, saved):
    paths = [saved(f"{s}.dot", f"graph {{ a [symbol={s}, x=0, y=0] }}") for s in "CN"]
    (note,) = cli("distance", *paths).err.splitlines()
    assert note.endswith("--node-label chooses from symbol, none")
    for flags in (["--node-label", "symbol"], ["--node-label", "none"], ["--costs", "letter"]):
        assert cli("distance", *paths, *flags).err == ""


def test_limits_on_the_command_line(cli, saved):
    path = saved("g.txt", "1 2\n")
    assert "--limit nodes=N" in cli("info", path, "--limit", "nodes=1").err
    assert cli("info", path, "--limit", "nodes=2").status == 0
    assert cli("info", path, "--limit", "size=2").status == 2


@pytest.mark.parametrize("target", ["out.gml", "out.json.gz", "out.gkin"])
def test_convert(cli, saved, tmp_path, target):
    outcome = cli("convert", saved("g.gexf", SAMPLES["g.gexf"].text), tmp_path / target)
    assert (outcome.status, outcome.err) == (0, "")
    assert contents(gk.read(tmp_path / target)) == expected("g.gexf")
    assert gk.read(tmp_path / target, node_label="age").node_labels == (41, None, None)


def test_convert_warns_of_losses_and_keeps_the_old_file_after_a_mistake(cli, saved):
    target = saved("out.csv", "old")
    assert cli("convert", saved("bad.gml", "graph ["), target).status == 2
    assert target.read_text() == "old"
    outcome = cli("convert", "smiles:CO", "-", "--to", "tsv")
    assert outcome.out == "source\ttarget\tlabel\torder\tbond\n0\t1\t1\t1\t1\n"
    assert "warning: the output: tsv cannot hold the nodes' labels" in outcome.err


OLD = "api db\napi cache\nweb api\nweb cdn\n"


def test_diff_finds_a_rename(cli, saved):
    new = OLD.replace("api", "gateway").replace("web cdn", "db cdn")
    paths = saved("a.txt", OLD), saved("b.txt", new)
    outcome = cli("diff", *paths)
    assert outcome.status == 1
    assert outcome.out.splitlines() == [
        "distance 3 (exact)",
        "- edge web - cdn",
        "~ rename api to gateway",
        "+ edge db - cdn",
    ]
    assert json.loads(cli("diff", *paths, "--json").out)["renames"] == [["api", "gateway"]]


def test_diff_finds_swapped_names(cli, saved):
    star = "hub a\nhub b\nhub c\nhub d\nleaf a\n"
    swapped = "leaf a\nleaf b\nleaf c\nleaf d\nhub a\n"
    result = json.loads(cli("diff", saved("a.txt", star), saved("b.txt", swapped), "--json").out)
    assert (result["value"], result["exact"]) == (2, True)
    assert sorted(result["renames"]) == [["hub", "leaf"], ["leaf", "hub"]]


def test_diff_of_one_graph_in_two_formats(cli, saved, tmp_path):
    nx.write_gml(nx.parse_edgelist(OLD.splitlines()[::-1]), tmp_path / "b.gml")
    outcome = cli("diff", saved("a.txt", OLD), tmp_path / "b.gml")
    assert (outcome.status, outcome.out, outcome.err) == (0, "", "")
    assert cli("diff", tmp_path / "a.txt", tmp_path / "b.gml", "--name", "id").status == 1
    assert cli("diff", tmp_path / "a.txt", tmp_path / "absent").status == 2


def test_diff_compares_labels_and_mentions_other_attributes(cli, saved):
    first, second = (saved(f"{w}.dot", f"graph {{ a [label=x]; a -- b [w={w}] }}") for w in (1, 2))
    same = cli("diff", first, second)
    assert same.status == 0
    assert "'w' differs" in same.err
    assert "~ edge a - b (label 1 becomes 2)" in cli("diff", first, second, "--edge-label", "w").out
    relabelled = saved("c.dot", "graph { a [label=y]; a -- b }")
    assert "~ node a (label 'x' becomes 'y')" in cli("diff", first, relabelled).out


def test_reading_a_small_file_loads_no_heavy_library(saved):
    script = "import sys, graphkin; [*map(graphkin.read, sys.argv[1:])]; print(*sys.modules)"
    paths = [saved(name, SAMPLES[name].text) for name in ("tve.txt", "g.csv", "g.graphml", "g.dot")]
    run = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, check=True)
    assert not {b"scipy", b"networkx", b"rdkit", b"rich", b"pandas"} & set(run.stdout.split())

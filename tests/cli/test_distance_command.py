import json
import subprocess
import sys

import pytest


@pytest.fixture
def files(tmp_path):
    a, b = tmp_path / "a.txt", tmp_path / "b.txt"
    a.write_text("t # a\nv 0 C\nv 1 C\nv 2 O\ne 0 1 1\ne 1 2 1\n")
    b.write_text("t # b\nv 1 C\nv 2 C\nv 3 N\ne 1 2 1\ne 2 3 1\n")
    return a, b


def test_it_prints_the_distance_its_status_and_the_edits(cli, files):
    outcome = cli("distance", *files)
    assert outcome.status == 0
    assert outcome.out.splitlines()[0].startswith("distance 1 (exact")
    assert "from 'O' to 'N'" in outcome.out


def test_json_follows_the_costs_and_the_fixed_pairs(cli, files):
    outcome = cli("distance", *files, "--json", "--node-substitute", 0.5, "--fixed", 0, 3)
    result = json.loads(outcome.out)
    assert (result["value"], result["lower_bound"], result["exact"]) == (1, 1, True)
    assert len(result["edits"]) == 2


@pytest.mark.parametrize(
    "flags",
    [
        ["--node-delete", "-1"],
        ["--edge-insert", "nan"],
        ["--fixed", "9", "1"],
        ["--fixed", "0", "1", "--fixed", "0", "2"],
    ],
)
def test_a_mistake_gets_one_line_and_status_2(cli, files, flags):
    outcome = cli("distance", *files, *flags)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    "command",
    [
        "distance A B",
        "diff B A",
        "info A",
        "immunize A -k 1",
        "simulate B --infection-rate 1 --immune A",
    ],
)
def test_no_command_writes_over_its_input(cli, files, command):
    paths, before = dict(zip("AB", files, strict=True)), files[0].read_text()
    outcome = cli(*(paths.get(word, word) for word in command.split()), "-o", files[0])
    assert "a.txt is an input" in outcome.err
    assert (outcome.status, files[0].read_text()) == (2, before)


def test_a_small_job_loads_no_heavy_library(files):
    command = [sys.executable, "-X", "importtime", "-m", "graphkin", "distance", *files]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"scipy", "networkx", "rich", "rdkit", "pandas", "matplotlib"}

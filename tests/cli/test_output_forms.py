"""Every command chooses the form of its output in the same way."""

import json
from pathlib import Path

import networkx as nx
import pytest

import graphkin as gk

WITH_CSV = [
    "search db.gkin a.gml -k 1",
    "join db.gkin --max-distance 9",
    "matrix db.gkin",
    "immunize a.gml -k 1",
    "simulate a.gml --infection-rate 1",
]
WITHOUT_CSV = [
    "distance a.gml a.gml",
    "diff a.gml a.gml",
    "similarity a.gml a.gml",
    "classify db.gkin",
    "info a.gml",
]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gk.write(nx.path_graph(3), "a.gml")
    gk.Collection([nx.path_graph(3), nx.path_graph(4)], classes="ab").save("db.gkin")


@pytest.mark.parametrize("call", WITH_CSV + WITHOUT_CSV)
def test_the_ending_chooses_the_form_unless_a_flag_does(cli, call):
    def written(name, *flags):
        assert cli(*call.split(), "-o", name, *flags).status == 0
        return Path(name).read_text()

    as_json = cli(*call.split(), "--json").out
    assert json.loads(as_json)
    assert written("out.JSON") == written("out.csv", "--json") == as_json
    assert written("out.txt") == cli(*call.split()).out
    if call in WITH_CSV:
        assert written("out.csv") == written("out.json", "--csv") == cli(*call.split(), "--csv").out
        assert cli(*call.split(), "--csv", "--json").status == 2


@pytest.mark.parametrize("call", WITHOUT_CSV)
def test_text_is_never_written_under_the_name_of_another_form(cli, call):
    outcome = cli(*call.split(), "-o", "out.csv")
    assert (outcome.status, Path("out.csv").exists()) == (2, False)
    assert "writes no .csv" in outcome.err


@pytest.mark.parametrize("call", [WITH_CSV[0], "immunize a.gml -k 1 --compare --method degree"])
def test_truth_is_spelled_alike_in_all_csv(cli, call):
    assert cli(*call.split(), "--csv").out.endswith((",true\n", ",false\n"))

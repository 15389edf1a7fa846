import csv
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import graphkin as gk

PUBLISHED = ("--method", "neighbor-matching", "--directed")


@pytest.fixture
def figure_1(tmp_path):
    (tmp_path / "a.edges").write_text("1 2\n2 3\n")
    (tmp_path / "b.edges").write_text("1 2\n2 4\n2 5\n3 4\n4 5\n5 6\n")
    return tmp_path / "a.edges", tmp_path / "b.edges"


def test_the_score_and_the_matches(cli, figure_1):
    outcome = cli("similarity", *figure_1, *PUBLISHED, "-k", 2)
    assert (outcome.status, outcome.err) == (0, "")
    lines = outcome.out.splitlines()
    assert lines[0] == "similarity 0.5940 (neighbor-matching; converged after round 17)"
    assert lines[3].split() == ["2", "5", "0.4001", "5", "(0.4001),", "2", "(0.3637)"]
    reverse = cli("similarity", *figure_1[::-1], *PUBLISHED).out.splitlines()
    assert [line.split()[1] for line in reverse[2:]].count("-") == 3


def test_json(cli, figure_1):
    record = json.loads(cli("similarity", *figure_1, *PUBLISHED, "--json", "-k", 1).out)
    assert record["score"] == pytest.approx(98 / 165, abs=1e-4)
    assert [str(pair["match"]) for pair in record["mapping"]] == ["1", "5", "6"]
    assert record["best_matches"][2]["matches"][0]["score"] == pytest.approx(0.7, abs=5e-4)


def test_the_matrix_as_csv_and_npy(cli, figure_1, tmp_path):
    expected = gk.similarity(*map(gk.read, figure_1))
    for name in ("scores.npy", "scores.csv"):
        assert cli("similarity", *figure_1, "--matrix", tmp_path / name).status == 0
    assert_array_equal(np.load(tmp_path / "scores.npy"), expected.matrix)
    header, *rows = csv.reader((tmp_path / "scores.csv").read_text().splitlines())
    assert header[1:] == list(map(str, expected.columns))
    assert [row[0] for row in rows] == ["1", "2", "3"]
    assert_allclose(np.array(rows, float)[:, 1:], expected.matrix)


def test_a_prior(cli, figure_1, tmp_path):
    prior = np.random.default_rng(0).random((3, 6))
    np.save(tmp_path / "prior.npy", prior)
    np.savetxt(tmp_path / "prior.csv", prior, delimiter=",")
    expected = gk.similarity(*map(gk.read, figure_1), prior=prior).score
    for name in ("prior.npy", "prior.csv"):
        outcome = cli("similarity", *figure_1, "--prior", tmp_path / name, "--json")
        assert json.loads(outcome.out)["score"] == expected
    (tmp_path / "prior.npy").write_text("no array")
    assert "prior.npy" in cli("similarity", *figure_1, "--prior", tmp_path / "prior.npy").err


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("sep=;\r\n;1;2\r\n1;1;0,25\r\n2;0,5;0,75\r\n", "utf-8-sig"),
        ("\t1\t2\n1\t1\t0.25\n2\t0.5\t0.75\n", "utf-16"),
        (", 1, 2,\n1, 1, .25,\n\n2, .5, .75,\n,,,\n", "ascii"),
        ("1 0.25\n0.5 0.75\n", "ascii"),
    ],
)
def test_a_prior_as_spreadsheets_save_it(cli, tmp_path, text, encoding):
    edge, path = tmp_path / "a.edges", tmp_path / "prior.csv"
    edge.write_text("1 2\n")
    path.write_bytes(text.encode(encoding))
    expected = gk.similarity(gk.read(edge), gk.read(edge), prior=[[1, 0.25], [0.5, 0.75]]).score
    outcome = cli("similarity", edge, edge, "--prior", path, "--json")
    assert json.loads(outcome.out)["score"] == expected


def test_names_in_the_matrix_are_no_formulae_and_are_read_back(cli, tmp_path):
    graph, path = tmp_path / "a.graphml", tmp_path / "scores.csv"
    gk.write(gk.Graph(edges=[("=1+1", "#b"), ("#b", "c; d, e")]), graph)
    cli("similarity", graph, graph, "--matrix", path)
    header, first, *_ = csv.reader(path.read_text().splitlines())
    assert header[1] == first[0] == "'=1+1"
    assert cli("similarity", graph, graph, "--prior", path).out.startswith("similarity 1.0000")


@pytest.mark.parametrize("flag", ["--matrix", "-o"])
def test_an_input_is_not_written_over(cli, tmp_path, flag):
    path = tmp_path / ("a.csv" if flag == "--matrix" else "a.edges")
    path.write_text("a,b\nb,c\n")
    assert "is an input" in cli("similarity", path, path, flag, path).err
    assert path.read_text() == "a,b\nb,c\n"


def test_a_prior_may_name_its_nodes_in_any_order(cli, figure_1, tmp_path):
    path = tmp_path / "prior.csv"
    cli("similarity", *figure_1, "--matrix", path)
    g, h = map(gk.read, figure_1)
    expected = gk.similarity(g, h, prior=gk.similarity(g, h).matrix).score
    header, *rows = (line.split(",") for line in path.read_text().splitlines())
    path.write_text("\n".join(",".join([row[0], *row[:0:-1]]) for row in [header, *rows[::-1]]))
    outcome = cli("similarity", *figure_1, "--prior", path, "--json")
    assert json.loads(outcome.out)["score"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (",1\n1,1\n2,1\n3,1\n", "no column is named 2"),
        (",1\n1,1\n1,1\n", "two rows are named 1"),
        ("1,1\n1\n", "prior.csv:2: expected 2 numbers"),
        ("1,1\n1,x\n", "prior.csv:2: 'x' is not a number"),
        (None, "cannot read"),
    ],
)
def test_a_bad_prior(cli, figure_1, tmp_path, text, message):
    if text is not None:
        (tmp_path / "prior.csv").write_text(text)
    outcome = cli("similarity", *figure_1, "--prior", tmp_path / "prior.csv")
    assert outcome.status == 2
    assert message in outcome.err


def test_molecules_are_compared_in_one_bond_convention(cli, tmp_path):
    pytest.importorskip("rdkit")
    path = tmp_path / "benzene.graphml"
    assert cli("convert", "smiles:c1ccccc1", path, "--kekule").status == 0
    assert cli("similarity", "smiles:c1ccccc1", path).out.startswith("similarity 1.0000")


def test_long_lists_are_cut_unless_asked_for(cli, tmp_path):
    path = tmp_path / "path.edges"
    path.write_text("".join(f"{node} {node + 1}\n" for node in range(59)))
    assert cli("similarity", path, path).out.endswith("and 10 more; --all lists them\n")
    assert len(cli("similarity", path, path, "--all").out.splitlines()) == 62


def test_warnings_go_to_standard_error(cli, figure_1):
    outcome = cli("similarity", *figure_1, "--method", "neighbor-matching")
    assert outcome.status == 0
    assert "draining" in outcome.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--matrix", "scores.txt"], ".csv or .npy"),
        (["--matrix", "same.csv", "-o", "same.csv", "--json"], "a file of its own"),
        (["--method", "blondel", "--damping", "0.2"], "not blondel"),
    ],
)
def test_mistakes(cli, figure_1, flags, message):
    outcome = cli("similarity", *figure_1, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err

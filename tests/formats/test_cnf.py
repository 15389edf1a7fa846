import csv

import pytest

import graphkin as gk

FORMULA = "c two clauses\np cnf 3 2\n1 -2\n0\n2\t2 -2 0\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "f.cnf").write_text(text)
        return gk.read(tmp_path / "f.cnf", **options)

    return read_text


def test_the_sign_is_the_direction(read):
    graph = read(FORMULA)
    assert graph.directed
    assert graph.nodes == ("x1", "x2", "x3", "c1", "c2")
    assert graph.node_labels == ("variable",) * 3 + ("clause",) * 2
    assert graph.edges == (("x1", "c1"), ("c1", "x2"), ("x2", "c2"), ("c2", "x2"))


def test_unsigned_literals(read):
    assert read(FORMULA, literals="unsigned").edges == (("x1", "c1"), ("x2", "c1"), ("x2", "c2"))


def test_undirected_edges_keep_the_sign_as_their_label(read):
    graph = read(FORMULA, directed=False)
    assert (graph.directed, graph.edge_labels) == (False, ("+", "-", "+", "-"))
    assert read(FORMULA, directed=False, literals="unsigned").edge_labels == (None,) * 3


@pytest.mark.parametrize("ending", ["", " 0", " 0\n%\n0\n", " 0 c why\n\nc the end\n"])
def test_endings(read, ending):
    assert read(f"p cnf 2 2\n1 0 -2{ending}").edges == (("x1", "c1"), ("c2", "x2"))


def test_empty_formulae_and_clauses(read):
    assert read("p cnf 0 0\n").node_count == 0
    assert read("p cnf 1 2\n0\n1 0\n").edges == (("x1", "c2"),)


def test_a_wrong_count_of_clauses_warns(read):
    with pytest.warns(gk.GraphkinWarning, match="declares 3 clauses, but the file holds 1"):
        assert read("p cnf 1 3\n1 0\n").node_count == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c nothing\n", "there is none"),
        ("1 2 0\n", r"f\.cnf:1: expected 'p cnf"),
        ("p cnf 2 1\n1 3 0\n", r"f\.cnf:2: variable 3 is past the 2"),
        ("p cnf 2 1\n1 1.5 0\n", r"f\.cnf:2: a literal is a whole number"),
        ("p cnf 999999999999 1\n", "nodes"),
    ],
)
def test_bad_files(read, text, message):
    with pytest.raises(gk.InputError, match=message):
        read(text)


def test_satlib_has_the_listed_sizes_and_classes(shared):
    folder = shared / "data" / "sat"
    rows = csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t")
    expected = {r["file"][:-4]: (r["class"], int(r["nodes"]), int(r["edges"])) for r in rows}
    formulae = gk.read_collection(folder / "satlib9.tar.gz", literals="unsigned")
    found = zip(formulae, formulae.classes, strict=True)
    assert {g.name: (kind, g.node_count, g.edge_count) for g, kind in found} == expected

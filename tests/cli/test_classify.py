import json

import networkx as nx
import pytest


def write(folder, graphs):
    for name, graph in graphs.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        nx.write_edgelist(graph, folder / f"{name}.edges", data=False)
    return folder


@pytest.fixture
def known(tmp_path):
    graphs = {f"path/p{size}": nx.path_graph(size) for size in (7, 8, 9)}
    graphs |= {f"star/s{size}": nx.star_graph(size) for size in (6, 7, 8)}
    return write(tmp_path / "known", graphs | {"star/misfiled": nx.path_graph(12)})


MEASURES = [
    ["--score", "larger"],
    ["--measure", "distance"],
    ["--measure", "distance", "--timeout", "30"],
]


@pytest.mark.parametrize("flags", MEASURES)
def test_leave_one_out(cli, known, flags):
    outcome = cli("classify", known, "-k", 3, *flags)
    assert (outcome.status, outcome.err) == (0, "")
    lines = outcome.out.splitlines()
    assert lines[0].startswith("accuracy 85.7% (6 of 7; leave-one-out, k = 3")
    assert [line.split() for line in lines[3:]] == [["path", "3", "0"], ["star", "1", "3"]]
    record = json.loads(cli("classify", known, "-k", 3, *flags, "--json").out)
    assert (record["accuracy"], record["confusion"]) == (6 / 7, [[3, 0], [1, 3]])
    for graph in record["predictions"]:
        assert len({neighbor["name"] for neighbor in graph["neighbors"]} - {graph["name"]}) == 3


@pytest.mark.parametrize("flags", MEASURES)
def test_new_graphs(cli, known, tmp_path, flags):
    new = write(tmp_path / "new", {"a": nx.star_graph(9), "b": nx.path_graph(6)})
    lines = cli("classify", known, new, *flags).out.splitlines()
    assert [line.split()[:3] for line in lines[1:]] == [["a", "star", "s8"], ["b", "path", "p7"]]
    record = json.loads(cli("classify", known, new / "a.edges", *flags, "--json").out)
    assert (record["accuracy"], record["predictions"][0]["predicted"]) == (None, "star")


def test_new_graphs_with_classes_are_judged(cli, known, tmp_path):
    new = write(tmp_path / "new", {"star/a": nx.star_graph(9), "ring/b": nx.cycle_graph(8)})
    record = json.loads(cli("classify", known, new, "--json").out)
    assert (record["accuracy"], record["classes"]) == (0.5, ["path", "ring", "star"])
    assert "accuracy 50.0% (1 of 2; k = 1, by similarity)" in cli("classify", known, new).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-k", "7"], "only 6 graphs can vote"),
        (["--method", "csi"], "choose from auto, neighbor-matching"),
        (["--node-delete", "2"], "--measure distance"),
        (["--measure", "distance", "--damping", "0.2"], "does not apply"),
    ],
)
def test_mistakes(cli, known, flags, message):
    outcome = cli("classify", known, *flags)
    assert outcome.status == 2
    assert message in outcome.err


def test_classes_are_required(cli, known):
    assert "has no classes" in cli("classify", known / "path").err

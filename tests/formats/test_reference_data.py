"""Public files as other programs wrote them, against counts that were taken independently."""

import csv
import tarfile
from collections import Counter

import pytest

import graphkin as gk

# These files do not state their direction; the table gives the meaning of their data.
SILENT_ON_DIRECTION = ("flights-airport.csv", ".cnf")


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def totals(graphs):
    return len(graphs), sum(g.node_count for g in graphs), sum(g.edge_count for g in graphs)


def test_every_sample_has_its_counts_and_direction(shared):
    folder = shared / "data/formats"
    expected, found = {}, {}
    for row in table(folder / "expected.tsv"):
        name, directed = row["file"], row["directed"] == "true"
        asked = directed if name.endswith(SILENT_ON_DIRECTION) else None
        graphs = gk.read_collection(folder / name, hydrogens=True, directed=asked)
        found[name] = (*totals(graphs), graphs.directed)
        expected[name] = (int(row["graphs"]), int(row["nodes"]), int(row["edges"]), directed)
    assert found == expected


@pytest.mark.parametrize(
    ("name", "count", "largest", "classes"),
    [
        ("letter-high", 300, 9, 15),
        ("grec", 264, 24, 22),
        ("protein", 288, 126, 6),
        ("aids", 300, 95, 2),
        ("mutagenicity", 300, 94, 2),
        ("mao-gxl", 68, 27, 2),
        ("mao-ct", 68, 27, 2),
        ("pah-gxl", 94, 28, 2),
        ("pah-ct", 94, 28, 2),
        ("acyclic-ct", 183, 11, None),
        ("alkane-ct", 150, 10, None),
    ],
)
def test_iam_archives(shared, name, count, largest, classes):
    path = shared / f"data/iam/{name}.tar.gz"
    graphs = gk.read_collection(path)
    assert (len(graphs), max(g.node_count for g in graphs)) == (count, largest)
    assert not graphs.directed
    if classes:
        assert len(set(graphs.classes)) == classes
    with tarfile.open(path) as archive:
        texts = [archive.extractfile(m).read() for m in archive if m.name.endswith(".gxl")]
    if texts:
        tags = [sum(text.count(tag) for text in texts) for tag in (b"<node ", b"<edge ")]
        assert totals(graphs) == (count, *tags)


def test_both_editions_of_a_data_set_agree(shared):
    ct, gxl = (gk.read_collection(shared / f"data/iam/pah-{kind}.tar.gz") for kind in ("ct", "gxl"))
    assert {g.name: (g.node_count, g.edge_count) for g in ct} == {
        g.name: (g.node_count, g.edge_count) for g in gxl
    }


def test_sat_archive_takes_classes_from_folders(shared):
    graphs = gk.read_collection(shared / "data/sat/satlib9.tar.gz")
    index = table(shared / "data/sat/index.tsv")
    assert Counter(graphs.classes) == Counter(row["class"] for row in index)
    assert sorted(g.node_count for g in graphs) == sorted(int(row["nodes"]) for row in index)


@pytest.mark.parametrize(
    ("name", "nodes", "edges"),
    [
        ("email-enron.txt.gz", 36692, 183831),
        ("ca-GrQc.txt.gz", 5242, 14484 + 12),
        ("wiki-Vote.txt.gz", 7115, 103689),
        ("power.gml.gz", 4941, 6594),
        ("sp_school_day1.gexf.gz", 236, 5899),
    ],
)
def test_networks(shared, name, nodes, edges):
    graph = gk.read(shared / "data/networks" / name)
    assert (graph.node_count, graph.edge_count) == (nodes, edges)

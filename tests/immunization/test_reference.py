"""The quick rows of the reference table. benchmarks.immunization checks every row."""

import csv

import pytest

import graphkin as gk

pytestmark = pytest.mark.filterwarnings("ignore::graphkin.GraphkinWarning")
PUBLISHED = (
    "degree adaptive_degree netshield netshield_plus_b10 netshield_plus_b1 walk6_sketch walk6_exact"
)


@pytest.mark.parametrize(
    ("name", "file", "k"),
    [
        ("as-oregon1", "as-oregon1.txt.gz", 50),
        ("ca-GrQc", "ca-GrQc.txt.gz", 200),
        ("power", "power.gml.gz", 50),
        ("sp_school_day1:duration", "sp_school_day1.gexf.gz", 50),
    ],
)
def test_reference_row(shared, name, file, k):
    folder = shared / "data" / "networks"
    with (folder / "reference.tsv").open() as table:
        rows = csv.DictReader(table, delimiter="\t")
        row = next(row for row in rows if (row["network"], row["k"]) == (name, str(k)))
    graph = gk.read(folder / file, weight=name.partition(":")[2] or None)
    result = gk.immunize(graph, k)
    published = min(float(row[column]) for column in PUBLISHED.split() if row[column] != "NA")
    assert result.eigenvalue_before == pytest.approx(float(row["lambda_before"]), abs=1e-4)
    assert result.eigenvalue_after <= min(1.003 * float(row["best_known"]), 1.0001 * published)
    assert 0.98 * float(row["lower_bound"]) <= result.lower_bound <= float(row["best_known"])
    shield = gk.immunize(graph, k, method="netshield", certify=False)
    assert shield.eigenvalue_after == pytest.approx(float(row["netshield"]), abs=1e-4)

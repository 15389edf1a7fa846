"""Try a graphkin that was installed without extras, as its user would."""

import contextlib
import importlib
import importlib.metadata
import json
import math
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

import networkx as nx

import graphkin as gk


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    program = Path(sysconfig.get_path("scripts"), "graphkin")
    return subprocess.run([program, *arguments], capture_output=True, text=True)


def check_files() -> None:
    package = Path(gk.__file__).parent
    assert package.is_relative_to(sysconfig.get_path("platlib")), f"{package} is not installed"
    assert (package / "py.typed").exists()
    kernels = [path for path in (package / "_kernels").iterdir() if path.suffix in (".so", ".pyd")]
    names = {path.name.partition(".")[0] for path in kernels}
    assert names, "no kernel was installed"
    assert names == {path.stem for path in (package / "_kernels").glob("*.pyi")}
    for name in names:
        importlib.import_module(f"graphkin._kernels.{name}")
    for name in gk.__all__:
        getattr(gk, name)


def check_core() -> None:
    ring, path = nx.cycle_graph(6), nx.path_graph(5)
    hits = gk.search(ring, [path, nx.path_graph(6), nx.star_graph(9)], max_distance=3)
    assert [(hit.index, hit.distance.value) for hit in hits] == [(1, 1), (0, 3)]
    distance = gk.distance(ring, path)
    assert (distance.value, distance.exact) == (3, True)
    assert math.isclose(gk.similarity(path, path).score, 1, abs_tol=1e-3)
    assert gk.immunize(nx.star_graph(9), 1).nodes == (0,)
    assert nx.graph_edit_distance(ring, path, backend="graphkin") == 3

    gk.write(ring, "ring.graphml")
    gk.write(path, "path.graphml")
    done = command("distance", "ring.graphml", "path.graphml", "--json")
    assert json.loads(done.stdout)["value"] == 3, done.stderr


def check_extras() -> None:
    Path("program").write_bytes(b"\x7fELF\x02\x01\x01".ljust(64, b"\0"))
    with zipfile.ZipFile("book.xlsx", "w") as book:
        book.writestr("xl/workbook.xml", "<workbook/>")
    edge = nx.path_graph(2)
    uses = {
        "chem": lambda: gk.read("smiles:CCO"),
        "cluster": lambda: gk.pairwise([edge], client=object()),
        "draw": lambda: gk.draw(gk.distance(edge, edge), "edits.svg"),
        "excel": lambda: gk.read("book.xlsx"),
        "frames": lambda: gk.pairwise([edge]).to_frame(),
        "learn": lambda: importlib.import_module("graphkin.integrations.sklearn"),
        "programs": lambda: gk.read("program"),
    }
    extras = importlib.metadata.metadata("graphkin").get_all("Provides-Extra")
    assert {*uses, "all"} == set(extras)
    for extra, use in uses.items():
        message = "no error"
        try:
            use()
        except gk.MissingExtraError as error:
            message = str(error)
        assert f'pip install ".[{extra}]"' in message, f"without {extra}: {message}"

    done = command("info", "smiles:CCO")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
    assert 'pip install ".[chem]"' in done.stderr


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        check_files()
        check_core()
        check_extras()
    print(f"    works on Python {sys.version.split()[0]}, and each missing extra is named")

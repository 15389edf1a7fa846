"""Reading speed: edge lists against pandas, t/v/e against AStar-BMao, and growth with size.

python -m benchmarks.reading [--astar-bmao PATH] [--edges N] [--quick]

Peers: pandas, and the executable of AStar-BMao (github.com/LijunChang/Graph_Edit_Distance).
"""

import argparse
import gzip
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import graphkin as gk
from benchmarks.harness import DATA, print_table, run_process, timed

# Prints the seconds of one reading, in a process of its own so that its memory can be measured.
_READ = """
import sys, time
import graphkin
read = graphkin.read_collection if sys.argv[1].endswith(".tve") else graphkin.read
read(sys.argv[2], directed=True)
start = time.perf_counter()
read(sys.argv[1], directed=True)
print(time.perf_counter() - start)
"""


def random_ends(count: int) -> np.ndarray:
    return np.random.default_rng(0).integers(count // 10, size=(count, 2))


def write_edges(path: Path, count: int, row: str = "{} {}\n", header: str = "") -> Path:
    ends, weights = random_ends(count), np.random.default_rng(1).random(count).round(4)
    with path.open("w") as file:
        file.write(header)
        for start in range(0, count, 100_000):
            part = slice(start, start + 100_000)
            file.writelines(map(row.format, *ends[part].T.tolist(), weights[part].tolist()))
    return path


def against_pandas(folder: Path, count: int, only_integers: bool):
    kinds = [
        ("integer ids", "{},{}\n", "source,target\n", None),
        ("integer ids, weights", "{},{},{}\n", "source,target,weight\n", "weight"),
        ("text ids", "n{},n{}\n", "source,target\n", None),
    ]
    for kind, row, header, weight in kinds[: 2 if only_integers else None]:
        path = write_edges(folder / "edges.csv", count, row, header)
        repeats = 1 if kind == "text ids" else 2
        graph, ours = timed(partial(gk.read, path, weight=weight), repeats)
        frame, theirs = timed(partial(pd.read_csv, path), repeats)
        assert graph.edge_count == len(frame) == count
        yield kind, ours, theirs, ours / theirs


def against_astar(folder: Path, executable: Path):
    packed = DATA / "molecules/aids.txt.gz"
    plain, no_queries = folder / "aids.txt", folder / "one.txt"
    plain.write_bytes(gzip.decompress(packed.read_bytes()))
    # No graph is within 0 of this query, so the peer's time is that of its loading.
    no_queries.write_text("t # 0\nv 0 none\n")
    command = [executable, "-d", plain, "-q", no_queries, "-m", "search", "-t", "0"]
    theirs = min(run_process(command).seconds for _ in range(5))
    ours = timed(partial(gk.read_collection, packed), 5)[1]
    yield "read_collection", ours, theirs, ours / theirs
    script = "import sys, graphkin; graphkin.read_collection(sys.argv[1])"
    ours = min(run_process([sys.executable, "-c", script, packed]).seconds for _ in range(5))
    yield "with Python's start", ours, theirs, ours / theirs


def write_sample(path: Path, count: int) -> Path:
    if path.suffix == ".txt":
        return write_edges(path, count)
    if path.suffix == ".tve":
        ring = "".join(f"v {n} C\n" for n in range(25))
        ring += "".join(f"e {n} {(n + 1) % 25} 1\n" for n in range(25))
        path.write_text("".join(f"t # {index}\n{ring}" for index in range(count // 25)))
    else:
        gk.write(gk.Graph(edges=[(u, v, "a") for u, v in random_ends(count).tolist()]), path)
    return path


def growth(folder: Path, count: int):
    usual = {"txt": count // 10, "tve": count // 10}
    usual |= dict.fromkeys(("graphml", "gml", "dot", "json"), count // 500)
    for suffix, size in usual.items():
        tiny = write_sample(folder / f"tiny.{suffix}", 50)
        runs = []
        for edges in (50, size, 10 * size):
            path = write_sample(folder / f"sample.{suffix}", edges)
            runs.append(run_process([sys.executable, "-c", _READ, path, tiny]))
        seconds = [float(run.stdout) for run in runs[1:]]
        megabytes = [run.peak_megabytes - runs[0].peak_megabytes for run in runs[1:]]
        yield "edge list" if suffix == "txt" else suffix, f"{size:,}", *seconds, *megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--astar-bmao", type=Path, metavar="PATH")
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--quick", action="store_true", help="only CSV files of integer ids")
    arguments = parser.parse_args()
    # Random edges are now and then listed both ways, which the reader looks for and reports.
    warnings.simplefilter("ignore", gk.GraphkinWarning)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_table(
            f"{arguments.edges:,} edges in a CSV file, seconds",
            ["file", "graphkin", "pandas", "ratio"],
            against_pandas(folder, arguments.edges, arguments.quick),
        )
        if arguments.quick:
            return
        if arguments.astar_bmao:
            print_table(
                "41,127 molecules in t/v/e, seconds",
                ["aids.txt.gz", "graphkin, compressed", "AStar-BMao, uncompressed", "ratio"],
                against_astar(folder, arguments.astar_bmao),
            )
        print_table(
            "Growth at ten times the size; memory is the peak above that of a tiny file",
            ["format", "edges", "seconds", "at 10 times", "MB", "at 10 times"],
            growth(folder, arguments.edges),
        )


if __name__ == "__main__":
    main()

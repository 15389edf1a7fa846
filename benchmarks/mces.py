"""The MCES distance: pairs against myopic-mces, and joins and groups of a whole library.

    python -m benchmarks.mces pairs --myopic PYTHON [--drawn N]
    python -m benchmarks.mces sample --earlier PYTHON
    python -m benchmarks.mces library
    python -m benchmarks.mces duplicates

PYTHON is the interpreter of an environment with myopic-mces, or with graphkin 0.1. All times are
processor seconds on one thread, with those of child processes.
"""

import argparse
import gzip
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from rdkit import Chem

import graphkin as gk
from benchmarks.harness import DATA, print_table, read_table
from graphkin.integrations import myopic_mces

T = TypeVar("T")

LIBRARY = DATA / "common/biostructures.csv.gz"
RADIUS = 10
MCES = gk.Costs.mces()

# Each reads its input as JSON, and writes its answers and its seconds.
_MYOPIC = f"""
import json, os, sys
from myopic_mces import MCES
from rdkit import Chem
pairs = [list(map(Chem.MolFromSmiles, pair)) for pair in json.load(sys.stdin)]
start = sum(os.times()[:4])
found = [MCES(*pair, {RADIUS}, solver_options=dict(msg=False, threads=1))[1::2] for pair in pairs]
json.dump([found, sum(os.times()[:4]) - start], sys.stdout)
"""
_EARLIER = f"""
import json, math, sys, time
import graphkin as gk
weight = lambda bond: dict(aromatic=1.5, dative=1).get(bond, bond)
costs = gk.Costs(
    node_substitute=math.inf, node_delete=0, node_insert=0, edge_delete=weight, edge_insert=weight,
    edge_substitute=lambda old, new: abs(weight(old) - weight(new)),
)
graphs = gk.read_collection(json.load(sys.stdin))
start = time.process_time()
pairs = gk.join(graphs, max_distance={RADIUS}, costs=costs, workers=1)
seconds = time.process_time() - start
json.dump([[(p.first, p.second, p.distance.value) for p in pairs], seconds], sys.stdout)
"""


def cpu_timed(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T, float]:
    start = time.process_time()
    return work(*arguments, **options), time.process_time() - start


def run_peer(python: str, program: str, given: object) -> Any:
    # myopic-mces looks for its solver on the path.
    path = os.pathsep.join([str(Path(python).absolute().parent), os.environ["PATH"]])
    run = subprocess.run(
        [python, "-c", program],
        input=json.dumps(given),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        env=os.environ | {"PATH": path},
    )
    return json.loads(run.stdout)


def drawn(count: int, seed: int) -> list[str]:
    with gzip.open(LIBRARY, "rt") as file:
        return random.Random(seed).sample(file.read().split()[1:], count)


def pairs(options: argparse.Namespace) -> None:
    rows = read_table(DATA / "common/mces-pairs.tsv")
    smiles = [(row["smiles_a"], row["smiles_b"]) for row in rows]
    if options.drawn:
        assert options.myopic, "no table lists drawn pairs, so they need --myopic"
        texts = drawn(2 * options.drawn, options.seed)
        smiles = list(zip(texts[::2], texts[1::2], strict=True))
    molecules = [list(map(Chem.MolFromSmiles, pair)) for pair in smiles]
    graphs = [[gk.read(f"smiles:{text}") for text in pair] for pair in smiles]
    expected = [[float(row["t10_value"]), int(row["t10_mode"])] for row in rows]
    peer_seconds = sum(float(row["t10_cpu_s"]) for row in rows)
    if options.myopic:
        expected, peer_seconds = run_peer(options.myopic, _MYOPIC, smiles)

    def scores(inputs: Any) -> list[list[Any]]:
        return [list(myopic_mces.MCES(a, b, RADIUS)[1::2]) for a, b in inputs]

    def distances(radius: float | None) -> list[float]:
        return [gk.distance(g, h, costs=MCES, max_distance=radius).value for g, h in graphs]

    def table() -> Iterator[tuple[object, ...]]:
        yield "myopic-mces" if options.myopic else "myopic-mces, as listed", peer_seconds, 1
        for name, inputs in [("RDKit molecules", molecules), ("SMILES", smiles)]:
            found, seconds = cpu_timed(scores, inputs)
            assert found == expected
            yield f"`MCES` on {name}", seconds, peer_seconds / seconds
        _, seconds = cpu_timed(distances, RADIUS)
        yield f"`distance` within {RADIUS}", seconds, peer_seconds / seconds
        values, seconds = cpu_timed(distances, None)
        assert options.drawn or values == [float(row["exact"]) for row in rows]
        yield "`distance` without a threshold", seconds, ""

    print_table(f"{len(smiles)} pairs at threshold {RADIUS}", ["call", "seconds", "ratio"], table())


def sample(options: argparse.Namespace) -> None:
    smiles = drawn(options.size, options.seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample.smi")
        path.write_text("\n".join(smiles))
        graphs = gk.read_collection(path)
        earlier = options.earlier and run_peer(options.earlier, _EARLIER, str(path))
    shared: dict[str, Any] = {"max_distance": RADIUS, "costs": MCES, "workers": 1}

    def table() -> Iterator[tuple[object, ...]]:
        found, seconds = cpu_timed(gk.join, graphs, **shared)
        yield "`join`", seconds, f"{len(found):,} pairs"
        if earlier:
            assert [[p.first, p.second, p.distance.value] for p in found] == earlier[0]
            yield "`join` of 0.1", earlier[1], f"the same, {earlier[1] / seconds:.0f} times as long"
        groups, seconds = cpu_timed(gk.groups, graphs, **shared)
        yield "`groups`", seconds, f"{len(groups):,} groups"
        yield "`pairwise`", cpu_timed(gk.pairwise, graphs, **shared)[1], ""
        _, seconds = cpu_timed(myopic_mces.matrix, smiles, threshold=RADIUS, workers=1)
        yield "`myopic_mces.matrix`", seconds, "with reading"

    print_table(f"{len(graphs):,} molecules within {RADIUS}", ["call", "seconds", ""], table())


def library(options: argparse.Namespace) -> None:
    graphs = gk.read_collection(LIBRARY)

    def table() -> Iterator[tuple[object, ...]]:
        for radius in options.radii:
            shared: dict[str, Any] = {"max_distance": radius, "costs": MCES, "workers": 1}
            groups, grouping = cpu_timed(gk.groups, graphs, **shared)
            found, joining = cpu_timed(gk.join, graphs, **shared)
            assert groups.exact
            assert all(
                p.certain and groups.labels[p.first] == groups.labels[p.second] for p in found
            )
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
            counts = (f"{count:,}" for count in (len(found), len(groups), groups.sizes.max()))
            yield radius, *counts, joining, grouping, megabytes

    header = ["within", "pairs", "groups", "the largest", "`join`, s", "`groups`, s", "peak MB"]
    print_table(f"{len(graphs):,} molecules", header, table())


def duplicates(options: argparse.Namespace) -> None:
    """Random trees of 20 nodes, of which the two collections share half."""
    draw = random.Random(options.seed)
    trees = gk.Collection(
        gk.Graph(
            dict(enumerate(draw.choices("CCNO", k=20))),
            [(node, draw.randrange(node)) for node in range(1, 20)],
        )
        for _ in range(120_000)
    )

    def row(size: int) -> tuple[object, ...]:
        first, second = trees[:size], trees[size // 2 : size // 2 + size]
        found, seconds = cpu_timed(gk.join, first, second, max_distance=0, workers=1)
        return f"{size:,}", f"{len(found):,}", seconds

    print_table(
        "Joins within 0",
        ["graphs on each side", "pairs", "seconds"],
        map(row, (5_000, 20_000, 80_000)),
    )


def main() -> None:
    parts = {part.__name__: part for part in (pairs, sample, library, duplicates)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("--myopic", metavar="PYTHON")
    parser.add_argument("--earlier", metavar="PYTHON")
    parser.add_argument(
        "--drawn", type=int, metavar="N", help="pairs: draw so many from the library"
    )
    parser.add_argument("--size", type=int, default=1500)
    parser.add_argument("--seed", type=int, default=2025)
    parser.add_argument("--radii", type=float, nargs="+", default=[2, 5, RADIUS])
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()

"""Small calls, searches, pairs and start-up, side by side with another installation of graphkin.

python -m benchmarks.against_release PYTHON [--subject small|moses|largest]
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

import networkx as nx

import graphkin as gk
from benchmarks.harness import DATA, print_table, timed


def small_graph(rng: random.Random) -> nx.Graph:
    graph = nx.gnm_random_graph(6, 7, seed=rng.getrandbits(32))
    nx.set_node_attributes(graph, {node: rng.choice("CCNO") for node in graph}, "label")
    nx.set_edge_attributes(graph, {edge: rng.choice([1, 1, 2]) for edge in graph.edges}, "label")
    return graph


def microseconds_of_small_calls(rng: random.Random) -> dict[str, float]:
    sources = [small_graph(rng) for _ in range(400)]
    library = gk.Collection(small_graph(rng) for _ in range(20))

    def each(call: Callable[[gk.Graph, gk.Graph], object], *, reused: bool = False) -> float:
        seconds = []
        for _ in range(5):
            graphs = list(map(gk.Graph.from_networkx, sources))
            pairs = graphs[:200], graphs[200:]
            seconds.append(timed(lambda pairs=pairs: list(map(call, *pairs)), 1 + reused)[1])
        return min(seconds) / 200 * 1e6

    of_networkx = timed(lambda: list(map(gk.distance, sources[:200], sources[200:])), 5)[1]
    return {
        "`distance`, 6 nodes, µs": each(gk.distance),
        "the same, on graphs that were compared before": each(gk.distance, reused=True),
        "the same, on NetworkX graphs": of_networkx / 200 * 1e6,
        "`search` within 5 in 20 such graphs, µs": each(
            lambda query, _: gk.search(query, library, max_distance=5)
        ),
        "their 3 nearest, µs": each(lambda query, _: gk.search(query, library, k=3)),
    }


def milliseconds_of_molecules(rng: random.Random) -> dict[str, float]:
    aids = gk.read_collection(DATA / "molecules/aids.txt.gz")
    drawn = [aids[rng.randrange(len(aids))] for _ in range(400)]
    usual = [graph for graph in drawn if 20 <= graph.node_count <= 30][:40]
    search = timed(lambda: gk.search_many(drawn[:100], aids, max_distance=5, workers=1), 3)[1]
    pairs = timed(lambda: gk.pairwise(usual[:10], usual[10:20], workers=1), 3)[1]
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("a.tve", "b.tve")]
        gk.write(usual[0], files[0])
        gk.write(usual[0], files[1])
        command = [sys.executable, "-m", "graphkin", "distance", *files]
        start = timed(lambda: subprocess.run(command, check=True, capture_output=True), 5)[1]
    return {
        "100 drawn searches within 5 in AIDS, ms": 1e3 * search,
        "100 drawn pairs of 20 to 30 atoms, ms": 1e3 * pairs,
        "the whole process of `graphkin distance`, ms": 1e3 * start,
    }


def small() -> dict[str, float]:
    rng = random.Random(2)
    return microseconds_of_small_calls(rng) | milliseconds_of_molecules(rng)


def moses() -> dict[str, float]:
    """One call for each of 20 drawn queries. Both sides must give the same checksum."""
    graphs = gk.read_collection(DATA / "benchmarks/moses-200k.txt.gz")
    queries = [graphs[at] for at in random.Random(18).sample(range(len(graphs)), 20)]
    gk.search(queries[0], graphs, k=1)
    figures, answers = {}, []
    for name, limit in (("the 10 nearest", {"k": 10}), ("within 7", {"max_distance": 7})):
        found, seconds = timed(
            lambda limit=limit: [gk.search(q, graphs, workers=1, **limit) for q in queries]
        )
        figures[f"MOSES, {name}, ms a query"] = 1e3 * seconds / len(queries)
        answers += [(hit.index, hit.distance.value) for hits in found for hit in hits]
    return figures | {"a checksum of the answers": zlib.crc32(repr(answers).encode())}


def largest() -> dict[str, float]:
    aids, figures = gk.read_collection(DATA / "molecules/aids.txt.gz"), {}
    for size in (80, 100):
        rng = random.Random(18)
        graphs = [graph for graph in aids if abs(graph.node_count - size) <= 1]
        results = [gk.distance(*rng.sample(graphs, 2), timeout=10, workers=2) for _ in range(8)]
        name = f"of 8 unrelated pairs of {size} atoms, unproved in 10 s on two threads"
        figures[name] = sum(not result.exact for result in results)
    return figures


SUBJECTS = {"small": (small, 3), "moses": (moses, 1), "largest": (largest, 1)}


def measured_by(python: str, subject: str) -> dict[str, float]:
    command = [python, "-m", "benchmarks.against_release", "--here", "--subject", subject]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", nargs="?", help="the interpreter of the other installation")
    parser.add_argument("--subject", choices=SUBJECTS, default="small")
    parser.add_argument("--here", action="store_true", help="measure this one, and print JSON")
    arguments = parser.parse_args()
    measure, rounds = SUBJECTS[arguments.subject]
    if arguments.here or not arguments.python:
        print(json.dumps(measure()))
        return
    pythons = sys.executable, arguments.python
    runs = [[measured_by(python, arguments.subject) for python in pythons] for _ in range(rounds)]
    rows = []
    for task in runs[0][0]:
        ours, theirs = (min(run[side][task] for run in runs) for side in (0, 1))
        rows.append((task, ours, theirs, theirs / ours if ours else ""))
    print_table("Against the other installation", ["task", "this", "other", "ratio"], rows)


if __name__ == "__main__":
    main()

"""The same NetworkX calls with and without the back end, and what it adds to `import networkx`.

The pairs are the first of the AIDS700 set (molecules of up to 10 atoms), with atoms compared by
`node_match`. Both sides must give the same distances and the same numbers of optimal paths.
"""

import argparse
import subprocess
import sys
from statistics import median

import networkx as nx

import graphkin as gk
from benchmarks.harness import DATA, print_table, timed

SAME_ATOM = nx.isomorphism.categorical_node_match("label", None)


def distance(g: nx.Graph, h: nx.Graph, backend: str) -> float:
    return nx.graph_edit_distance(g, h, SAME_ATOM, backend=backend)


def last_estimate(g: nx.Graph, h: nx.Graph, backend: str) -> float:
    return min(nx.optimize_graph_edit_distance(g, h, SAME_ATOM, backend=backend))


def path_count(g: nx.Graph, h: nx.Graph, backend: str) -> int:
    return len(nx.optimal_edit_paths(g, h, SAME_ATOM, backend=backend)[0])


def row(name, function, pairs):
    def run(backend):
        function(pairs[0][0], pairs[0][0], backend)
        return timed(lambda: [function(g, h, backend) for g, h in pairs])

    (theirs, slow), (ours, fast) = run("networkx"), run("graphkin")
    if ours != theirs:
        raise SystemExit(f"{name}: graphkin gives {ours}, NetworkX {theirs}")
    return f"`{name}`", 1000 * slow / len(pairs), 1000 * fast / len(pairs), slow / fast


def import_milliseconds() -> tuple[float, float]:
    """All of `import networkx`, and the part of it that is graphkin's."""
    # Python's own import timer does not see modules that an entry point loads.
    code = """
import importlib.metadata, time
start = time.perf_counter()
import graphkin.integrations._networkx_info
ours = time.perf_counter()
import networkx
print(time.perf_counter() - start, ours - start)
"""
    runs = [subprocess.check_output([sys.executable, "-c", code]).split() for _ in range(5)]
    whole, ours = (1000 * median(map(float, column)) for column in zip(*runs, strict=True))
    return whole, ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=10)
    count = parser.parse_args().pairs
    collection = gk.read_collection(DATA / "benchmarks" / "aids700.txt.gz")
    graphs = [graph.to_networkx() for graph in collection[: 2 * count]]
    pairs = list(zip(graphs[::2], graphs[1::2], strict=True))
    functions = {
        "graph_edit_distance": distance,
        "optimize_graph_edit_distance": last_estimate,
        "optimal_edit_paths": path_count,
    }
    print_table(
        f"NetworkX {nx.__version__}, mean of {count} pairs",
        ["function", "NetworkX, ms", "with graphkin, ms", "ratio"],
        (row(name, function, pairs) for name, function in functions.items()),
    )
    print(
        "\n`import networkx`: {:.0f} ms, of which graphkin {:.1f} ms".format(*import_milliseconds())
    )


if __name__ == "__main__":
    main()

"""The same NetworkX calls with and without the back end, and what it adds to `import networkx`.

The pairs are the first molecules of the AIDS700 set with the given number of atoms, which are
compared by `node_match`. Times are processor time. Both sides must give the same distances and the
same numbers of optimal paths.
"""

import argparse
import subprocess
import sys
import time
from statistics import median

import networkx as nx

import graphkin as gk
from benchmarks.harness import DATA, print_table

SAME_ATOM = nx.isomorphism.categorical_node_match("label", None)


def distance(g: nx.Graph, h: nx.Graph, backend: str) -> float:
    return nx.graph_edit_distance(g, h, SAME_ATOM, backend=backend)


def last_estimate(g: nx.Graph, h: nx.Graph, backend: str) -> float:
    return min(nx.optimize_graph_edit_distance(g, h, SAME_ATOM, backend=backend))


def path_count(g: nx.Graph, h: nx.Graph, backend: str) -> int:
    return len(nx.optimal_edit_paths(g, h, SAME_ATOM, backend=backend)[0])


def row(name, function, pairs):
    def run(backend):
        function(nx.path_graph(4), nx.star_graph(4), backend)
        start = time.process_time()
        return [function(g, h, backend) for g, h in pairs], time.process_time() - start

    (theirs, slow), (ours, fast) = run("networkx"), run("graphkin")
    if ours != theirs:
        raise SystemExit(f"{name}: graphkin gives {ours}, NetworkX {theirs}")
    return f"`{name}`", 1000 * slow / len(pairs), 1000 * fast / len(pairs), slow / fast


def import_milliseconds() -> tuple[float, float]:
    """All of `import networkx`, and the part of it that is graphkin's."""
    # Python's own import timer does not see modules that an entry point loads.
    code = """
import importlib.metadata, time
start = time.process_time()
import graphkin.integrations._networkx_info
ours = time.process_time()
import networkx
print(time.process_time() - start, ours - start)
"""
    runs = [subprocess.check_output([sys.executable, "-c", code]).split() for _ in range(5)]
    whole, ours = (1000 * median(map(float, column)) for column in zip(*runs, strict=True))
    return whole, ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=8)
    parser.add_argument("--atoms", type=int, default=7)
    count, atoms = vars(parser.parse_args()).values()
    collection = gk.read_collection(DATA / "benchmarks" / "aids700.txt.gz")
    graphs = [graph.to_networkx() for graph in collection if graph.node_count == atoms]
    pairs = list(zip(graphs[::2], graphs[1::2], strict=False))[:count]
    functions = {
        "graph_edit_distance": distance,
        "optimize_graph_edit_distance": last_estimate,
        "optimal_edit_paths": path_count,
    }
    print_table(
        f"NetworkX {nx.__version__}, mean of {len(pairs)} pairs of {atoms} atoms",
        ["function", "NetworkX, ms", "with graphkin, ms", "ratio"],
        (row(name, function, pairs) for name, function in functions.items()),
    )
    print(
        "\n`import networkx`: {:.0f} ms, of which graphkin {:.1f} ms".format(*import_milliseconds())
    )


if __name__ == "__main__":
    main()

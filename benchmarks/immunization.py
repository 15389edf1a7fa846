"""Immunization: quality against reference values, speed against peers, and a large network.

    python -m benchmarks.immunization quality     every row of networks/reference.tsv
    python -m benchmarks.immunization netshield   against graph-tiger (pip install graph-tiger)
    python -m benchmarks.immunization auto        against NetShield+ on SciPy's eigsh
    python -m benchmarks.immunization million     from a file of ten million edges to the answer
    python -m benchmarks.immunization stopping    how soon a timeout and Ctrl-C take effect

All but `million` use one thread.
"""

import argparse
import json
import math
import re
import signal
import statistics
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.sparse.linalg import eigsh

import graphkin as gk
from benchmarks.harness import DATA, print_table, read_table, run_process, timed
from graphkin.immunization._network import Network

NETWORKS = DATA / "networks"
PUBLISHED = [
    "degree",
    "adaptive_degree",
    "netshield",
    "netshield_plus_b10",
    "netshield_plus_b1",
    "walk6_sketch",
    "walk6_exact",
]


@cache
def network(name):
    """`name` is a file's stem, and after a colon the attribute that holds the weights."""
    if name == "karate":
        return gk.Graph.from_networkx(nx.karate_club_graph())
    stem, _, weight = name.partition(":")
    return gk.read(next(NETWORKS.glob(f"{stem}.*")), directed=False, weight=weight or None)


def per_cent_over(value, reference):
    return 100 * (value / float(reference) - 1)


def quality(options):
    misses, duels, proved = [], [], []

    def measured(row):
        graph, k = network(row["network"]), int(row["k"])
        result = gk.immunize(graph, k, seed=options.seed, workers=1)
        after = result.eigenvalue_after
        published = min(float(row[column]) for column in PUBLISHED if row[column] != "NA")
        gaps = (
            per_cent_over(after, row["best_known"]),
            per_cent_over(after, published),
            per_cent_over(result.lower_bound, row["lower_bound"]),
        )
        misses.append(gaps)
        proved.append(result.proved_percent)
        walk6, shield = (
            gk.immunize(graph, k, method=method, certify=False).eigenvalue_after
            for method in ("walk6", "netshield")
        )
        duels.append(np.sign(round(shield / walk6 - 1, 6)))
        values = (f"{value:.4f}" for value in (after, result.lower_bound, walk6, shield))
        return row["network"], k, *values, *(f"{gap:+.3f}" for gap in gaps)

    rows = [
        row
        for row in read_table(NETWORKS / "reference.tsv")
        if re.search(options.only, row["network"])
    ]
    print_table(
        "Eigenvalue after removing k nodes; the last columns are per cent over the reference",
        ["network", "k", "auto", "bound", "walk6", "netshield", "best known", "published", "bound"],
        map(measured, rows),
    )
    over_best, over_published, over_bound = zip(*misses, strict=True)
    print(f"\nauto over the best known: at most {max(over_best):+.3f} %")
    print(f"auto over the best published method: at most {max(over_published):+.3f} %")
    print(f"the bound over the reference bound: at least {min(over_bound):+.3f} %")
    print(f"proved share: least {min(proved):.1f} %, median {statistics.median(proved):.1f} %")
    wins, ties, losses = (duels.count(sign) for sign in (1, 0, -1))
    print(f"walk6 against netshield: {wins} wins, {ties} ties, {losses} losses")


def print_race(title, entries):
    """`entries` are (name, eigenvalue, seconds), with the peer first."""
    rows = [(name, f"{left:.4f}", took, entries[0][2] / took) for name, left, took in entries]
    print_table(title, ["", "eigenvalue left", "seconds", "times as fast"], rows)


def netshield(options):
    from graph_tiger.attacks import get_node_ns

    as_networkx = nx.Graph(network("soc-Epinions1").edges)
    graph = gk.Graph.from_networkx(as_networkx)
    matrix = nx.to_scipy_sparse_array(as_networkx, dtype=float)
    for form, theirs, ours in (
        ("a SciPy matrix, and a Graph", matrix, graph),
        ("a NetworkX graph", as_networkx, as_networkx),
    ):
        nodes, peer_seconds = timed(partial(get_node_ns, theirs, options.k), repeats=2)
        kept = ~np.isin(range(len(as_networkx)) if theirs is matrix else list(as_networkx), nodes)
        left = eigsh(matrix[kept][:, kept], 1, which="LA")[0][0]
        result, seconds = timed(
            partial(gk.immunize, ours, options.k, method="netshield", certify=False), repeats=5
        )
        print_race(
            f"NetShield on Epinions, k = {options.k}, given {form}",
            [("graph-tiger", left, peer_seconds), ("graphkin", result.eigenvalue_after, seconds)],
        )


def netshield_plus_on_eigsh(matrix, k, seconds):
    """NetShield+ with batch 1, which takes the node with the largest eigenvector entry.

    Each solve starts from the last eigenvector. Returns how many nodes it had taken when it
    finished or ran out of `seconds`, and the eigenvalue that they leave.
    """
    end = time.perf_counter() + seconds
    vector, taken = np.zeros(matrix.shape[0]), 0
    while True:
        values, vectors = eigsh(matrix, 1, which="LA", tol=1e-9, v0=vector + 1e-3)
        if taken == k or time.perf_counter() > end:
            return taken, values[0]
        vector = np.abs(vectors[:, 0])
        node = vector.argmax()
        matrix.data[matrix.indptr[node] : matrix.indptr[node + 1]] = 0
        matrix.data[matrix.indices == node] = 0
        matrix.eliminate_zeros()
        taken += 1


def auto(options):
    graph, k = network("web-NotreDame"), options.k
    matrix = Network.of(graph, None).matrix.to_scipy()
    result, seconds = timed(lambda: gk.immunize(graph, k, certify=False, workers=1))
    (taken, left), peer_seconds = timed(
        lambda: netshield_plus_on_eigsh(matrix, k, options.peer_seconds)
    )
    peer = "NetShield+, batch 1, eigsh" + f" (stopped after {taken} nodes)" * (taken < k)
    entries = [(peer, left, peer_seconds), ("auto", result.eigenvalue_after, seconds)]
    print_race(f"web-NotreDame, k = {k}", entries)


def write_power_law(path, nodes, edges, seed):
    """A Chung-Lu network whose degrees have the exponent 2.5, with ids and lines shuffled."""
    random = np.random.default_rng(seed)
    keys = np.zeros(0, np.int64)
    while len(keys) < edges:
        # Node i is drawn in proportion to i^(-2/3). Each node is also one end of the first draw.
        ends = (nodes * random.random((2, edges - len(keys))) ** 3).astype(np.int64)
        if not len(keys):
            ends[0, :nodes] = np.arange(nodes)
        low, high = ends.min(axis=0), ends.max(axis=0)
        keys = np.sort(np.concatenate([keys, (low * nodes + high)[low != high]]))
        keys = keys[np.diff(keys, prepend=-1) > 0]
    ids = random.permutation(nodes)
    with path.open("w") as file:
        for block in np.array_split(random.permutation(keys), 100):
            pairs = ids[np.stack(np.divmod(block, nodes), axis=1)]
            file.write("%d\t%d\n" * len(block) % tuple(pairs.ravel().tolist()))


def million(options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "power-law.txt")
        write_power_law(path, options.nodes, 10 * options.nodes, options.seed)
        command = [sys.executable, "-m", "graphkin", "immunize", path, "-k", options.k, "--json"]
        process = run_process(command)
    result = json.loads(process.stdout)
    fields = ["eigenvalue_before", "eigenvalue_after", "lower_bound", "proved_percent"]
    print_table(
        f"graphkin immunize on {options.nodes:,} nodes and ten times the edges, k = {options.k}",
        ["seconds", "peak MB", *fields],
        [[process.seconds, process.peak_megabytes, *(f"{result[name]:.2f}" for name in fields)]],
    )


def seconds_to_stop(call, timeout):
    """How late `call` returns, and the longest that a signal such as Ctrl-C would have waited."""
    heard = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: heard.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
    with suppress(gk.LimitError):
        call(timeout=timeout)
    signal.setitimer(signal.ITIMER_REAL, 0)
    heard.append(time.perf_counter())
    return max(0.0, heard[-1] - heard[0] - timeout), np.diff(heard).max()


def stopping(options):
    side = math.isqrt(options.nodes)
    ids = np.arange(side * side).reshape(side, side)
    grid = np.hstack([[rows[:-1].ravel(), rows[1:].ravel()] for rows in (ids, ids.T)])
    graphs = {"web-NotreDame": network("web-NotreDame")}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.txt")
        np.savetxt(path, grid.T, "%d")
        graphs["grid"] = gk.read(path, directed=False)
        write_power_law(path, options.nodes, 10 * options.nodes, options.seed)
        graphs["power law"] = gk.read(path, directed=False)

    def measured(name):
        graph = graphs[name]
        for call in (
            partial(gk.immunize, graph, options.k, workers=1),
            partial(gk.cut_edges, graph, options.k),
            partial(gk.simulate, graph, infection_rate=1, immune=graph.nodes[:9], workers=1),
        ):
            late, waits = zip(*map(partial(seconds_to_stop, call), options.timeouts), strict=True)
            yield name, call.func.__name__, *(f"{seconds:.2f}" for seconds in (*late, max(waits)))

    print_table(
        "Seconds past each timeout, and the longest wait of a signal",
        ["network", "call", *(f"{seconds:g} s" for seconds in options.timeouts), "signal"],
        (row for name in graphs for row in measured(name)),
    )


def main():
    subjects = {work.__name__: work for work in (quality, netshield, auto, million, stopping)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("subject", choices=subjects)
    parser.add_argument("-k", type=int, default=1000, help="nodes to remove, but for `quality`")
    parser.add_argument("--only", default="", help="quality: a pattern for the networks' names")
    parser.add_argument("--nodes", type=int, default=10**6, help="million, stopping: the size")
    parser.add_argument("--timeouts", type=float, nargs="+", default=[1, 5], help="for `stopping`")
    parser.add_argument(
        "--peer-seconds", type=float, default=math.inf, help="auto: stop the peer then"
    )
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore", gk.GraphkinWarning)
    subjects[options.subject](options)


if __name__ == "__main__":
    main()

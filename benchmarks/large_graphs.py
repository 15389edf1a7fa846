"""Edit distance past the reach of exact search: programs, molecules, yeast and a sparse graph.

    python -m benchmarks.large_graphs [programs] [molecules] [yeast] [sparse]

Unit costs and one thread. Each large pair has a process of its own, whose peak memory includes
the interpreter and the graphs. The seconds are those of the call to `distance`.
"""

import argparse
import json
import statistics
import sys
from functools import partial

import numpy as np

import graphkin as gk
from benchmarks.harness import DATA, print_table, read_table, run_process, timed

# With the seconds that each pair is given.
PROGRAMS = {
    "bash, bash-edit50-s1": 2,
    "bash, bash-edit50-s2": 2,
    "bash, bash-edit50-s3": 2,
    "cp, mv": 10,
    "dash, bash": 10,
    "bash, gdb": 29,
}
MOLECULES = {"mao": "mao-gxl", "pah": "pah-gxl", "mutagenicity": "mutagenicity"}
SPARSE = {"unlabelled": 1, "10 labels": 10}
EDITS = 100


def sparse_pair(labels, seed, nodes=100_000):
    """A random graph of mean degree 6, and a renumbered copy with EDITS edits."""
    rng = np.random.default_rng(seed)
    ends = np.sort(rng.integers(nodes, size=(3 * nodes, 2)))
    edges = rng.permutation(np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0))
    relabelled = EDITS // 3 if labels > 1 else 0
    deleted = (EDITS - relabelled) // 2
    inserted = EDITS - relabelled - deleted
    old_labels = rng.integers(labels, size=nodes)
    new_labels = old_labels.copy()
    chosen = rng.choice(nodes, relabelled, replace=False)
    new_labels[chosen] = (old_labels[chosen] + 1) % labels
    number = rng.permutation(nodes)

    def graph(labels, edges):
        return gk.Graph(dict(enumerate(labels.tolist())), edges.tolist())

    copy = graph(new_labels[np.argsort(number)], rng.permutation(number[edges[deleted:]]))
    return graph(old_labels, edges[:-inserted]), copy


def large_pair(case, seed):
    if case in SPARSE:
        return sparse_pair(SPARSE[case], seed)
    if case == "yeast":
        return [gk.read(DATA / "alignment" / f"yeast{noise}.edges") for noise in ("00", "25")]
    folder = DATA / "programs"
    return [
        gk.read(folder / f"{name}.callgraph.txt.gz", directed=True) for name in case.split(", ")
    ]


def measure(case, method, timeout, seed):
    g, h = large_pair(case, seed)
    options = {"method": method, "timeout": timeout, "workers": 1, "seed": seed}
    result, seconds = timed(partial(gk.distance, g, h, **options))
    figures = {"value": round(result.value), "bound": round(result.lower_bound), "s": seconds}
    if case == "yeast":
        truth = np.loadtxt(DATA / "alignment" / "yeast25.truth", int).tolist()
        correct = sum(result.mapping.get(a) == b for a, b in truth)
        lost = sum(edit.element == "edge" and edit.target is None for edit in result.path)
        figures = {"kept": g.edge_count - lost, "correct": 100 * correct / len(truth)} | figures
    return figures


def in_process(*call):
    """The figures of `measure`, and the peak megabytes."""
    command = [sys.executable, "-m", "benchmarks.large_graphs", "--measure", json.dumps(call)]
    process = run_process(command)
    return [*json.loads(process.stdout).values(), round(process.peak_megabytes)]


FIGURES = ["distance", "lower bound", "seconds", "MB"]


def programs(seed):
    print_table(
        "Call graphs",
        ["programs", "method", *FIGURES],
        (
            [case, method, *in_process(case, method, timeout, seed)]
            for case, timeout in PROGRAMS.items()
            for method in ("bipartite", "refine", "auto")
        ),
    )


def molecules(seed):
    def rows(name, archive):
        graphs = gk.read_collection(
            DATA / "iam" / f"{archive}.tar.gz", node_label="chem", edge_label="valence"
        )
        named = dict(zip(graphs.names, graphs, strict=True))
        listed = read_table(DATA / "iam" / f"gedlib-{name}.tsv")
        pairs = [[named[row[side].removesuffix(".gxl")] for side in "gh"] for row in listed]

        def mean(column):
            return statistics.fmean(float(row[column]) for row in listed)

        def row(method, value, bound, milliseconds):
            share = milliseconds / mean("ipfp_randpost_ms")
            return [name, method, f"{value:.2f}", f"{bound:.2f}", milliseconds, share]

        yield [name, "GEDLIB's best", f"{mean('best_ub'):.2f}", f"{mean('best_lb'):.2f}", "", ""]
        for method in ("bipartite", "refine"):
            distance = partial(gk.distance, method=method, workers=1, seed=seed)
            distance(*pairs[0])  # Brings in the code.
            results, seconds = zip(*(timed(partial(distance, *p)) for p in pairs), strict=True)
            yield row(
                method,
                statistics.fmean(result.value for result in results),
                statistics.fmean(result.lower_bound for result in results),
                1e3 * statistics.fmean(seconds),
            )

    print_table(
        "Means over 100 pairs of molecules",
        ["set", "method", "distance", "lower bound", "ms", "share of RANDPOST's listed time"],
        (row for name, archive in MOLECULES.items() for row in rows(name, archive)),
    )


def yeast(seed):
    print_table(
        "Yeast against its copy with 25% more edges",
        ["method", "seed", "edges conserved", "% of nodes correct", *FIGURES],
        (
            [method, run, *in_process("yeast", method, 19, run)]
            for method, runs in (("refine", 3), ("auto", 1))
            for run in range(seed, seed + runs)
        ),
    )


def sparse(seed):
    print_table(
        f"100,000 nodes against a renumbered copy with {EDITS} edits",
        ["graph", "method", *FIGURES],
        (
            [case, method, *in_process(case, method, timeout, seed)]
            for case in SPARSE
            # auto spends whatever time it has on the gap.
            for method, timeout in (("refine", 59), ("auto", 10))
        ),
    )


def main():
    subjects = {subject.__name__: subject for subject in (programs, molecules, yeast, sparse)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("subjects", nargs="*", metavar="SUBJECT", help=", ".join(subjects))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--measure", type=json.loads, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps(measure(*arguments.measure)))
        return
    if unknown := set(arguments.subjects) - subjects.keys():
        parser.error(f"no subject {min(unknown)!r}; choose from {', '.join(subjects)}")
    for name in arguments.subjects or subjects:
        subjects[name](arguments.seed)


if __name__ == "__main__":
    main()

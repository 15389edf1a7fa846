"""The eigendrop curves of Tariq et al. for Karate and Oregon, with every method."""

import argparse
import warnings
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

import graphkin as gk
from benchmarks.harness import print_table
from benchmarks.immunization import network
from graphkin.immunization._compare import compare

# Okabe and Ito's colours, with a marker each so that no line depends on its colour.
STYLES = {
    "auto": ("#000000", "o"),
    "greedy": ("#56B4E9", "x"),
    "netshield-plus": ("#0072B2", "s"),
    "netshield": ("#009E73", "D"),
    "walk4": ("#CC79A7", "P"),
    "walk6": ("#D55E00", "^"),
    "walk6-exact": ("#E69F00", "v"),
    "degree": ("#888888", "*"),
}
PANELS = {"karate": ("Karate", 10), "as-oregon1": ("Oregon", 100)}


def draw(axes, title, comparison):
    def percents(values):
        return [comparison.percent(value) for value in values]

    counts = comparison.counts
    axes.plot(counts, percents(comparison.lower_bounds), "k--", lw=1, label="proved ceiling")
    for method, (colour, marker) in STYLES.items():
        axes.plot(
            counts,
            percents(comparison.curves[method].eigenvalues),
            color=colour,
            marker=marker,
            markersize=9 if method == "auto" else 5,
            fillstyle="none" if method == "auto" else "full",
            linewidth=2 if method == "auto" else 1,
            label=method,
        )
    axes.set(title=title, xlabel="nodes removed, k", ylabel="eigendrop (%)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 10]))
    axes.grid(color="#EEEEEE")
    axes.spines[["top", "right"]].set_visible(False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("docs/images/eigendrop.png"))
    output = parser.parse_args().output
    warnings.simplefilter("ignore", gk.GraphkinWarning)
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    for axes, (name, (title, k)) in zip(figure.subplots(1, 2), PANELS.items(), strict=True):
        comparison = compare(network(name), k, methods=list(STYLES))
        draw(axes, title, comparison)
        columns = [
            *(curve.eigenvalues for curve in comparison.curves.values()),
            comparison.lower_bounds,
        ]
        rows = zip(comparison.counts, *(map(comparison.percent, c) for c in columns), strict=True)
        print_table(f"{title}: eigendrop in per cent", ["k", *STYLES, "ceiling"], rows)
    axes.legend(loc="lower right", frameon=False, ncols=2)
    output.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(output, dpi=100)
    # A palette makes the file a third of the size.
    Image.open(output).convert("RGB").quantize().save(output, optimize=True)


if __name__ == "__main__":
    main()

"""Where nodes lie, by Graphviz's neato, and how edges run between them."""

from collections import defaultdict
from typing import Any

import numpy as np

from graphkin.drawing._overlay import Rows
from graphkin.drawing._picture import require_graphviz
from graphkin.drawing._sketch import Points

_INCH = 72
# A layout longer than this stands upright, so that two fit side by side.
_LONGEST_LYING = 300
_STEPS = np.linspace(0, 1, 41)[:, None]
# How far the middle of an edge may leave the straight line, in order of preference.
_BENDS = np.array([0, 8, -8, 16, -16, 24, -24, 34, -34, 46, -46])
_BETWEEN_PARALLELS = 15


def positions(sizes: Points, ends: Rows, gap: float) -> Points:
    """The centres of boxes that do not overlap, with about `gap` between neighbours."""
    if len(sizes) < 2:
        return np.zeros((len(sizes), 2))
    graphviz = require_graphviz()
    reach = sizes.mean(1) / 2
    degrees = np.bincount(ends.ravel(), minlength=len(sizes))

    def boxes(**attributes: str) -> Any:
        graph = graphviz.AGraph(**attributes)
        graph.node_attr.update(shape="box", fixedsize="true", label="")
        for node, (width, height) in enumerate(sizes / _INCH):
            graph.add_node(node, width=f"{width:.3f}", height=f"{height:.3f}")
        return graph

    def placed(graph: Any, program: str) -> Points:
        graph.layout(program)
        found = [graph.get_node(node).attr["pos"].split(",") for node in range(len(sizes))]
        graph.close()
        return np.array(found, float)

    springs = boxes(pack="12", splines="none", start="1")
    for u, v in np.unique(np.sort(ends[ends[:, 0] != ends[:, 1]]), axis=0).tolist():
        # The neighbours of a hub need a wider circle.
        length = reach[u] + reach[v] + gap + 2 * min(max(degrees[u], degrees[v]), 24)
        springs.add_edge(u, v, len=f"{length / _INCH:.3f}")
    parted = boxes(overlap="vpsc", sep="+9")
    for node, (x, y) in enumerate(_turned(placed(springs, "neato"))):
        parted.get_node(node).attr["pos"] = f"{x:.2f},{y:.2f}"
    return placed(parted, "nop")


def _turned(points: Points) -> Points:
    """Rotated onto its main axes, with the first node towards the top left."""
    points = points - points.mean(0)
    points = points @ np.linalg.eigh(points.T @ points)[1]
    if np.ptp(points[:, 1]) <= _LONGEST_LYING:
        points = points[:, ::-1]
    return np.asarray(points * np.where(points[0] > 0, -1, 1))


def routes(centres: Points, sizes: Points, ends: Rows) -> list[Points]:
    """Per edge, points from the border of one box to the border of the other.

    Graphviz's router can put parallel edges on top of each other, which would hide an edit.
    """
    bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
    for edge, (u, v) in enumerate(ends.tolist()):
        bundles[min(u, v), max(u, v)].append(edge)
    found = {}
    for (u, v), edges in bundles.items():
        if u == v:
            others = ends[(ends == u).sum(1) == 1]
            curves = _loops(centres[u], sizes[u], centres[others[others != u]], len(edges))
        else:
            curves = _arcs(centres, sizes, u, v, len(edges))
        for edge, curve in zip(edges, curves, strict=True):
            curve = _from_border(curve, centres[u], sizes[u])[::-1]
            curve = _from_border(curve, centres[v], sizes[v])
            found[edge] = curve[::-1] if ends[edge, 0] == u else curve
    return [found[edge] for edge in range(len(ends))]


def _arcs(centres: Points, sizes: Points, u: int, v: int, count: int) -> Points:
    """Arcs side by side, bent as little as lets them pass the other boxes."""
    along = centres[v] - centres[u]
    across = np.array([-along[1], along[0]]) / max(float(np.hypot(*along)), 1e-9)
    straight, bulge = centres[u] + _STEPS * along, 4 * _STEPS * (1 - _STEPS) * across
    others = np.delete(np.arange(len(centres)), [u, v])
    tried = straight + _BENDS[:, None, None] * bulge
    within = np.abs(tried[:, :, None] - centres[others]) < sizes[others] / 2 + 2
    bend = _BENDS[(within.all(-1).any(1).sum(1) + np.abs(_BENDS) / 50).argmin()]
    spacing = min(_BETWEEN_PARALLELS, 120 / count)
    offsets = bend + spacing * (np.arange(count) - (count - 1) / 2)
    return np.asarray(straight + offsets[:, None, None] * bulge)


def _loops(centre: Points, size: Points, neighbours: Points, count: int) -> Points:
    """Loops within each other, on the side that faces away from the neighbours."""
    away = (centre - neighbours).sum(0)
    out = away / np.hypot(*away) if np.hypot(*away) > 1e-6 else np.array([0.0, -1.0])
    across = np.array([-out[1], out[0]])
    border = 1 / (np.abs(out) / (size / 2)).max()
    radii = 9 + min(6, 60 / count) * np.arange(count)[:, None, None]
    angles = 2 * np.pi * _STEPS
    circle = (1 - np.cos(angles)) * out + np.sin(angles) * across
    return np.asarray(centre + (border - 5) * out + radii * circle)


def _from_border(curve: Points, centre: Points, size: Points) -> Points:
    """Without the start of the curve that lies in a box with round corners."""
    radius = corner_radius(size)
    beyond = np.maximum(np.abs(curve - centre) - (size / 2 - radius), 0)
    height = np.hypot(*beyond.T) - radius - 1
    first = int((height > 0).argmax())
    if first == 0:
        return curve
    share = height[first] / (height[first] - height[first - 1])
    return np.vstack([curve[first] + share * (curve[first - 1] - curve[first]), curve[first:]])


def corner_radius(size: Points) -> float:
    return float(size.min() / 2)

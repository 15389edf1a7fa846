"""Graphs as boxes and lines."""

from collections.abc import Hashable

import numpy as np
from matplotlib.path import Path

from graphkin.drawing import _layout
from graphkin.drawing._overlay import FIRST, SECOND, Overlay
from graphkin.drawing._sketch import Points, Sketch, rounded_box, text_width
from graphkin.drawing._style import INK, MUTED, PAPER, TONES, Change, shown
from graphkin.graph import Graph

_MAIN_SIZE, _SMALL_SIZE, _EDGE_SIZE = 9, 6.5, 7
# With more edges than this, only the relabelled ones show their labels.
_MOST_LABELLED_EDGES = 40


class Diagram:
    """One layout for both graphs of an overlay."""

    def __init__(self, overlay: Overlay) -> None:
        self._overlay = overlay
        self._node_texts = [
            [_node_text(*side) for side in zip(overlay.graphs, rows, strict=True)]
            for rows in overlay.nodes.rows.tolist()
        ]
        self._edge_texts = _edge_texts(overlay)
        sizes = [np.maximum(*map(_box_size, texts)) for texts in self._node_texts]
        self._sizes = np.reshape(sizes, (-1, 2))
        labels = {text for texts in self._edge_texts for text in texts}
        crowding = min(len(overlay.ends) / max(len(sizes), 1), 6)
        gap = 12 + 12 * crowding + max((text_width(text, _EDGE_SIZE) for text in labels), default=0)
        self._centres = _layout.positions(self._sizes, overlay.ends, gap)
        self._routes = _layout.routes(self._centres, self._sizes, overlay.ends)

    def sketch(self, side: int, *, with_deleted: bool = False) -> Sketch:
        sketch, overlay = Sketch(), self._overlay

        def visible(rows: np.ndarray) -> list[tuple[int, int]]:
            """Each element, and the side whose text it bears."""
            present = rows[:, side] >= 0
            elements = np.flatnonzero(present | with_deleted).tolist()
            return [(element, side if present[element] else FIRST) for element in elements]

        # Changed edges lie on top.
        edges = sorted(visible(overlay.edges.rows), key=lambda e: overlay.edges.changes[e[0]])
        for edge, _ in edges:
            self._edge(sketch, edge)
        for edge, owner in edges:
            self._edge_label(sketch, edge, owner)
        for node, owner in visible(overlay.nodes.rows):
            self._node(sketch, node, owner)
        return sketch

    def _edge(self, sketch: Sketch, edge: int) -> None:
        change, route = Change(self._overlay.edges.changes[edge]), self._routes[edge]
        colour, width = TONES[change].line, 1.9 if change else 0.9
        if change == Change.RELABELLED:
            sketch.line(route, TONES[change].fill, 5.5)
        if self._overlay.graphs[FIRST].directed:
            route, head = _with_arrowhead(route, 7.5 if change else 6)
            sketch.shape(Path(head, closed=True), fill=colour, width=0)
        sketch.line(route, colour, width, dashed=change == Change.DELETED)

    def _edge_label(self, sketch: Sketch, edge: int, side: int) -> None:
        if text := self._edge_texts[edge][side]:
            change, route = Change(self._overlay.edges.changes[edge]), self._routes[edge]
            middle, size = route[len(route) // 2], (text_width(text, _EDGE_SIZE) + 5, 10)
            sketch.shape(rounded_box(middle, size, 3), TONES[change].fill if change else PAPER)
            sketch.text(middle, text, _EDGE_SIZE, INK if change else MUTED)

    def _node(self, sketch: Sketch, node: int, side: int) -> None:
        change = Change(self._overlay.nodes.changes[node])
        centre, size = self._centres[node], self._sizes[node]
        box = rounded_box(centre, size, _layout.corner_radius(size))
        sketch.shape(box, *TONES[change], 1.5 if change else 0.9, dashed=change == Change.DELETED)
        main, small = self._node_texts[node][side]
        sketch.text(np.add(centre, (0, -3.6 if small else 0)), main, _MAIN_SIZE)
        if small:
            sketch.text(np.add(centre, (0, 6.2)), small, _SMALL_SIZE, INK if change else MUTED)


def _node_text(graph: Graph, row: int) -> tuple[str, str]:
    """The main line and a smaller one: a name comes before the label, and a number after it."""
    if row < 0:
        return "", ""
    node, label = graph.nodes[row], graph._node_table.labels[row]
    # `graphkin diff` makes the name part of the label.
    if isinstance(label, tuple) and len(label) == 2 and label[0] == node and isinstance(node, str):
        label = label[1]
    if label is None or str(label) == str(node):
        return shown(node), ""
    name, words = shown(node), _label_text(label, 24)
    return (words, name) if name.isdecimal() else (name, words)


def _label_text(label: Hashable, most: int) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return shown(", ".join(f"{p:.4g}" if isinstance(p, float) else str(p) for p in parts), most)


def _edge_texts(overlay: Overlay) -> list[list[str]]:
    labels = [
        [
            None if row < 0 else overlay.graphs[side]._edge_table.labels[row]
            for side, row in zip((FIRST, SECOND), rows, strict=True)
        ]
        for rows in overlay.edges.rows.tolist()
    ]
    tell_apart = len({label for pair in labels for label in pair} - {None}) > 1
    all_shown = len(labels) <= _MOST_LABELLED_EDGES and (tell_apart or len(labels) <= 12)
    return [
        [
            _label_text(label, 14)
            if label is not None and (all_shown or change == Change.RELABELLED)
            else ""
            for label in pair
        ]
        for pair, change in zip(labels, overlay.edges.changes, strict=True)
    ]


def _box_size(texts: tuple[str, str]) -> Points:
    main, small = texts
    height = 28 if small else 20
    width = max(text_width(main, _MAIN_SIZE), text_width(small, _SMALL_SIZE) + 4) + 13
    return np.array([max(width, height), height], float)


def _with_arrowhead(route: Points, length: float) -> tuple[Points, Points]:
    """The route up to the head's base, and the head."""
    tip = route[-1]
    clear = np.flatnonzero(np.hypot(*(route - tip).T) >= length)
    last = clear[-1] if len(clear) else 0
    back = route[last] - tip
    back *= length / max(float(np.hypot(*back)), 1e-9)
    base, wing = tip + back, 0.38 * np.array([-back[1], back[0]])
    return np.vstack([route[: last + 1], base]), np.array([tip, base + wing, base - wing, tip])

"""Pen and lettering for one sheet. Lines are cut at the panel's edge, and labels are placed last."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import shapely

from linkstat.plane import Value, unit
from linkstat.plates.paper.lettering import ASCENT, DESCENT, LEADING, shortened, width_of, wrapped
from linkstat.plates.paper.placement import LEADER_FROM, Ink, Spots
from linkstat.plates.paper.scene import (
    GREY,
    INK,
    LINKS,
    POLES,
    ROUNDING,
    TEXT,
    WHITE,
    Box,
    Circle,
    Label,
    Shape,
    Sheet,
    Style,
    Vector,
    arc,
)
from linkstat.words import amount

SMALL, NORMAL, LARGE = 2.4, 2.9, 4.4
_WIDEST_LABEL = 40
_CIRCLE = arc(0j, 1, 0, math.tau)
_ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
# A value that passes a round number by this part, through rounding error, is still that number.
_STILL_ROUND = 1e-9


def round_up(value: float, steps: Sequence[float] = _ROUND) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - _STILL_ROUND))


def coordinates(points: Value) -> np.ndarray:
    return np.column_stack([np.real(points), np.imag(points)])


def points_of(geometry: Value) -> np.ndarray:
    return shapely.get_coordinates(geometry) @ [1, 1j]


def _cut(geometry: Value, box: Box) -> Value:
    return shapely.get_parts(shapely.clip_by_rect(geometry, *coordinates(box).ravel()))


def outlines_within(geometry: Value, box: Box) -> list[list[np.ndarray]]:
    polygons = (
        shapely.geometry.polygon.orient(part) for part in _cut(geometry, box) if isinstance(part, shapely.Polygon)
    )
    return [[points_of(ring)[:-1] for ring in shapely.get_rings(polygon)] for polygon in polygons]


class _PendingLabel(NamedTuple):
    label: Label
    anchors: Sequence[complex]
    within: Box
    towards: complex
    ringed: bool


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.sheet = Sheet(width, height)
        self.box, self.layer = self.sheet.box, LINKS
        self._ink, self._pending = Ink(self.box), list[_PendingLabel]()

    @contextmanager
    def panel(self, box: Box, layer: str) -> Iterator[None]:
        before, self.box, self.layer = (self.box, self.layer), box, layer
        yield
        self.box, self.layer = before

    def _add(self, paths: Sequence[np.ndarray], closed: bool, style: Style, force: str) -> None:
        shape = Shape([path.tolist() for path in paths], closed=closed, style=style, layer=self.layer, force=force)
        self.sheet.items.append(shape)
        for path in shape.paths:
            self._ink.mark([*path, path[0]] if closed else path, 0.25 + 2 * style.width)

    def lines(self, paths: Sequence[Value], style: Style, force: str = "") -> list[Value]:
        """Returns what is left of them inside the panel."""
        kept, arrays = [], [np.asarray(path, complex) for path in paths]
        all_inside = not arrays or self.box.holds(np.concatenate(arrays)).all()
        for path in arrays:
            inside = all_inside or self.box.holds(path).all()
            kept += [path] if inside else list(map(points_of, _cut(shapely.linestrings(coordinates(path)), self.box)))
        if kept:
            self._add(kept, False, style, force)
        return kept

    def line(self, path: Value, style: Style, force: str = "") -> list[Value]:
        return self.lines([path], style, force)

    def rings(self, rings: Sequence[np.ndarray], style: Style, force: str = "") -> None:
        """An outline and its holes, which lie inside the panel."""
        self._add(rings, True, style, force)

    def area(self, geometry: Value, style: Style, force: str = "") -> None:
        for rings in outlines_within(geometry, self.box):
            self.rings(rings, style, force)

    def polygon(self, corners: Value, style: Style, force: str = "") -> None:
        corners = np.asarray(corners, complex)
        if self.box.holds(corners).all():
            self.rings([corners], style, force)
        else:
            self.area(shapely.polygons(coordinates(corners)), style, force)

    def circle(self, centre: complex, radius: float, style: Style, force: str = "") -> None:
        outline = centre + radius * _CIRCLE
        if self.box.shrunk(radius).holds(complex(centre)):
            self.sheet.items.append(Circle(complex(centre), radius, style, self.layer, force))
            self._ink.mark(outline.tolist(), 3 if radius < 1.5 else 0.6)
            if radius < 1:  # a point, which no label may cover
                self._ink.take(complex(centre), radius * (1 + 1j))
        else:
            self.line(outline, style._replace(fill=None), force)

    def arrow(self, start: complex, end: complex, style: Style, force: str = "", name: str = "") -> None:
        if abs(end - start) > ROUNDING and self.box.holds(start) and self.box.holds(end):
            self.sheet.items.append(
                Vector(complex(start), complex(end), style, layer=self.layer, force=force, name=name)
            )
            self._ink.mark([start, end], 2.5)

    def curved_arrow(self, centre: complex, radius: float, sense: float, style: Style, force: str = "") -> None:
        path = arc(centre, radius, math.pi / 2 - math.copysign(1.9, sense), math.pi / 2 + math.copysign(1.3, sense))
        self.line(path, style, force)
        self.arrow(path[-1], path[-1] + 2.4 * unit(path[-1] - path[-2]), style, force)

    def hatching(self, start: complex, end: complex, side: complex) -> None:
        """A fixed edge, hatched on the side to which the unit vector `side` points."""
        self.line([start, end], Style(width=0.3))
        feet = np.linspace(start, end, 2 + min(int(abs(end - start) / 1.2), 300))
        self.lines([[foot, foot + side * (1.2 - 0.9j)] for foot in feet], Style(GREY, 0.13))

    def text(
        self, at: complex, text: str, size: float = NORMAL, colour: str = INK, *, bold: bool = False, align: float = 0
    ) -> float:
        """On the baseline through `at`; `align` is 0 for left and 1 for right. Returns its width."""
        room = [(at - self.box.low).real / align] if align else []
        room += [(self.box.high - at).real / (1 - align)] if align < 1 else []
        text = shortened(text, min(room), size, bold)
        width = width_of(text, size, bold)
        if text:
            self.sheet.items.append(Label(at - align * width, text, size=size, colour=colour, bold=bold))
            middle = at + complex((0.5 - align) * width, (ASCENT - DESCENT) / 2 * size)
            self._ink.take(middle, complex(width, (ASCENT + DESCENT) * size))
        return width

    def heading(self, panel: Box, letter: str, title: str) -> None:
        indent = self.text(panel.top_left + 2 - 4.4j, letter, bold=True) + 1.6 if letter else 0
        self.text(panel.top_left + 2 + indent - 4.4j, title, SMALL + 0.2)

    def paragraph(
        self, top_left: complex, text: str, width: float, most: int, size: float = SMALL, colour: str = INK
    ) -> float:
        """Returns its height."""
        lines = wrapped(text, width, size, most)
        for row, line in enumerate(lines):
            self.text(top_left - 1j * size * (1 + LEADING * row), line, size, colour)
        return size * LEADING * len(lines)

    def label(
        self,
        anchors: Sequence[complex],
        text: str,
        colour: str = INK,
        *,
        size: float = NORMAL,
        towards: complex = 0j,
        force: str = "",
        ringed: bool = False,
    ) -> None:
        anchors = [complex(anchor) for anchor in anchors if self.box.holds(anchor)]
        if anchors and text:
            label = Label(
                0j,
                shortened(text, _WIDEST_LABEL, size),
                size=size,
                colour=colour,
                bold=False,
                layer=self.layer,
                force=force,
            )
            self._pending.append(_PendingLabel(label, anchors, self.box, towards, ringed and len(text) <= 2))

    def scale_bar(self, at: complex, scale: float, unit_name: str, worth: float | None = None) -> None:
        """`scale` is in millimetres to the unit. A bar stays true at any size of print."""
        worth = worth or round_up(8 / scale, (1, 2, 5, 10))
        end = at + worth * scale
        self.lines([[at + 0.9j, end + 0.9j], [at + 0.2j, at + 1.6j], [end + 0.2j, end + 1.6j]], Style(GREY, 0.2))
        self._ink.take((at + end) / 2 + 0.9j, end - at + 2j)
        self.text(end + 1.2, amount(worth, unit_name), SMALL, GREY)

    def finish(self, spots: Spots | None = None) -> Sheet:
        """A label among `spots` keeps its side, so that it stays steady in a moving picture. Others are added."""
        spots, seen = {} if spots is None else spots, Counter[tuple[str, str]]()
        for label, anchors, within, towards, ringed in self._pending:
            size = complex(width_of(label.text, label.size), (ASCENT + DESCENT) * label.size)
            radius, name = max(size.real / 2 + 0.6, 1.9), (label.force, label.text.partition(" = ")[0])
            seen[name] += 1
            room, key = radius * (2 + 2j) if ringed else size, (*name, seen[name])
            spot = self._ink.keep(spots.get(key), anchors, room, within)
            if spot is None:
                spot = self._ink.find(anchors, room, within, towards)
            spots[key] = spot
            if spot is None:
                continue
            if spot.reach > LEADER_FROM or ringed:
                way = unit(spot.middle - spot.anchor)
                edge = radius if ringed else 0.3 + 1 / max(abs(way.real) / size.real, abs(way.imag) / size.imag) / 2
                leader = [spot.anchor, spot.middle - edge * way]
                self.sheet.items.append(
                    Shape(
                        [leader],
                        closed=False,
                        style=Style(label.colour, 0.1),
                        layer=self._layer_of(label),
                        force=label.force,
                    )
                )
            if ringed:
                self.sheet.items.append(Circle(spot.middle, radius, Style(label.colour, 0.15, fill=WHITE), TEXT))
            at = spot.middle - size.real / 2 - 1j * label.size * (0.36 if ringed else (ASCENT - DESCENT) / 2)
            self.sheet.items.append(label._replace(at=at, layer=self._layer_of(label)))
        self._pending.clear()
        return self.sheet

    @staticmethod
    def _layer_of(label: Label) -> str:
        return label.layer if label.layer == POLES else TEXT

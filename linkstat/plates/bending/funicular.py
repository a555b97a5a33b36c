"""The funicular polygon of a straight link, and the force polygon with its pole."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from linkstat.analysis.bending.result import MomentPolygon
from linkstat.model.linkage import Linkage
from linkstat.plates.bending.diagrams import INKS, LOAD_INK, steadied
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import CHAIN_DOTTED, DASHED, GREY, INK, WHITE, Box, Style, View
from linkstat.words import amount, roman

_STRING, _CLOSING = Style(INK, 0.25), Style(INKS["shear"], 0.4, DASHED)
# In mm on the sheet: a shorter string or arrow has no room for its name.
_LEAST_NAMED = 3.0
# In mm on the load line: rays that are nearer share a label.
_SAME_RAY = 1.0
# In mm on the sheet: an arrow that turns back along the load line stands so far beside the last one.
_BESIDE = 1.8
# One more than the moment has, so that a reader's product gives it.
_DEPTH_DIGITS = 5


def _strings(polygon: MomentPolygon) -> Iterator[tuple[complex, complex, float]]:
    """Each with the corner of its ray. Those outside the outer forces lie on the closing line."""
    for (before, after), corner in zip(pairwise(polygon.knots), polygon.corners[1:], strict=False):
        if after.load.place > before.load.place:
            yield before.leaves, after.arrives, corner


def height_of(polygon: MomentPolygon) -> float:
    return Box.around([0j, polygon.end, *(end for knot in polygon.knots for end in knot[1:])]).height


def draw_strings(canvas: Canvas, box: Box, polygon: MomentPolygon, left: float, scale: float, linkage: Linkage) -> None:
    """The link's start lies at `left` on the sheet, and `scale` is that of the link above."""
    outline = np.array([0j, *(end for knot in polygon.knots for end in knot[1:]), polygon.end])
    origin = complex(left, box.middle.imag - scale * Box.around(outline).middle.imag)
    ink, curve = INKS["moment"], origin + scale * np.array(polygon.curve)
    canvas.polygon(curve, Style(None, 0, fill=ink, opacity=0.12))
    for knot in polygon.knots:
        at = origin + scale * knot.arrives
        style = Style(LOAD_INK, 0.13, CHAIN_DOTTED) if knot.load.name else Style(GREY, 0.1, CHAIN_DOTTED)
        canvas.line([complex(at.real, box.high.imag), at - 2j], style)
    canvas.line(origin + scale * outline, _STRING)
    if any(not knot.load.name for knot in polygon.knots):
        canvas.line(curve, Style(ink, 0.18))
    closing = origin + scale * np.array([0j, polygon.end])
    canvas.line(closing, _CLOSING)

    peak = max(polygon.curve, key=lambda point: abs(polygon.moment(point)))
    outwards = -1j * np.sign(polygon.moment(peak))
    ends = origin + scale * np.array([peak, complex(peak.real, polygon.closing_height(peak.real))])
    canvas.line(ends, Style(ink, 0.5))
    inwards = 3 if peak.real < polygon.length / 2 else -3
    canvas.label(ends[0] + np.array([0.6, 0.75, 0.45]) * (ends[1] - ends[0]), "y", ink, towards=inwards)
    along = closing[0] + np.array([0.5, 0.7, 0.3]) * (closing[1] - closing[0])
    canvas.label(along, "closing line s", INKS["shear"], size=SMALL, towards=-2 * outwards)
    for number, (start, end, _) in enumerate(_strings(polygon), 1):
        if abs(end - start) * scale > _LEAST_NAMED:
            anchors = origin + scale * (start + np.array([0.5, 0.35, 0.65]) * (end - start))
            below = -1j * np.sign(polygon.moment((start + end) / 2))
            canvas.label(anchors, roman(number), size=SMALL, towards=2 * below)
    for knot in polygon.knots:
        canvas.circle(origin + scale * knot.arrives, 0.4, Style(INK, 0.15, fill=WHITE))


def reading_of(polygon: MomentPolygon, linkage: Linkage, moment_unit: str) -> str:
    """The peak moment as it is read off the polygon."""
    units, moment = linkage.units, max(abs(polygon.moment(point)) for point in polygon.curve)
    depth = amount(moment / polygon.pole_distance, units.length, _DEPTH_DIGITS)
    return (
        f"M = H · y = {amount(polygon.pole_distance, units.force)} · {depth} = {amount(steadied(moment), moment_unit)}"
    )


def _draw_load_line(canvas: Canvas, view: View, polygon: MomentPolygon) -> None:
    """Downward forces lie on the line, and upward ones beside it, so that none hides another."""
    columns: list[list[tuple[float, float]]] = []
    sides = [(knot.load, *ends) for knot, ends in zip(polygon.knots, pairwise(polygon.corners), strict=True)]
    for load, before, after in sorted(sides, key=lambda side: side[0].force > 0):
        if not load.force:
            continue
        low, high = sorted((before, after))
        free = (index for index, taken in enumerate(columns) if all(high <= a or low >= b for a, b in taken))
        column = next(free, len(columns))
        if column == len(columns):
            columns.append([])
        columns[column].append((low, high))
        start, end = view(1j * before) - _BESIDE * column, view(1j * after) - _BESIDE * column
        canvas.lines([[start, view(1j * before)], [end, view(1j * after)]] if column else [], Style(GREY, 0.1))
        canvas.arrow(start, end, Style(LOAD_INK if load.name else GREY, 0.3), name=load.name)
        if load.name or abs(end - start) > _LEAST_NAMED:
            anchors = start + np.array([0.5, 0.3, 0.7]) * (end - start)
            ink = LOAD_INK if load.name else GREY
            canvas.label(anchors, load.name or "ΔQ", ink, size=SMALL, towards=-4 if column else 4)


def draw_force_polygon(canvas: Canvas, box: Box, polygon: MomentPolygon, linkage: Linkage) -> None:
    room = box.inset(13, 12, 5, 2)
    bounds = Box.around([polygon.pole, *(1j * corner for corner in polygon.corners)])
    view = View(room, bounds.middle, room.scale_for(bounds))
    pole = view(polygon.pole)
    names: dict[complex, list[str]] = {}
    for number, (*_, corner) in enumerate(_strings(polygon), 1):
        start = view(1j * corner)
        canvas.line([start, pole], Style(INK, 0.15))
        shared = next((other for other in names if abs(other - start) < _SAME_RAY), start)
        names.setdefault(shared, []).append(f"{roman(number)}′")
    for start, own in names.items():
        off_closing = 3j * np.sign((start - view(0j)).imag)
        anchors = start + np.array([0.3, 0.45, 0.2]) * (pole - start)
        canvas.label(anchors, " ".join(own), size=SMALL, towards=off_closing)
    canvas.line([view(0j), pole], _CLOSING)
    canvas.label(view(0j) + np.array([0.45, 0.3, 0.6]) * (pole - view(0j)), "s′", INKS["shear"], size=SMALL)
    _draw_load_line(canvas, view, polygon)
    canvas.circle(pole, 0.6, Style(INK, 0.2, fill=WHITE))
    canvas.label([pole], "O", size=SMALL, towards=2)

    left = view(bounds.low) - 3j
    right = complex(pole.real, left.imag)
    canvas.lines([[left + 2.5j, left - 1j], [pole - 1j, right - 1j]], Style(GREY, 0.1))
    for end in (left, right):
        canvas.arrow((left + right) / 2, end, Style(INK, 0.13))
    canvas.text(
        (left + right) / 2 - 3.2j, f"H = {amount(polygon.pole_distance, linkage.units.force)}", SMALL, align=0.5
    )
    canvas.scale_bar(box.low + 2 + 1.5j, view.scale, linkage.units.force)

"""One link on its own shape: with its loads, or with the diagram of one inner force."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkstat.analysis.bending.result import Curves, Envelope, LinkForces, PointLoad, SpreadLoad
from linkstat.model.linkage import Linkage
from linkstat.plane import Value, dot, runs, unit
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import COLOURS, DASHED, GREY, INK, PALE, SAME_PLACE, WHITE, Box, Style
from linkstat.words import Unit, amount, figure, shown, symbol

TITLES = {"normal": "Normal force", "shear": "Shear", "moment": "Bending moment M"}
INKS = {"normal": COLOURS[2], "shear": COLOURS[0], "moment": COLOURS[1]}
LOAD_INK = COLOURS[3]
# In mm on the sheet: the length of a force's arrow, the height of a spread load, and the step of hatching.
ARROW, _SPREAD, _HATCH = 10.0, 4.5, 1.8
# In mm on the sheet: a smaller ordinate gets no figure, and a smaller one than the second no sign.
_LEAST_LETTERED, _LEAST_SIGNED = 0.25, 3.4
# A figure that differs from its neighbour's by a smaller part of the peak, within so many mm, would only repeat it.
_SAME_FIGURE, _NEIGHBOURS = 0.15, 6.0
_MOST_FIGURES = 12
# Peaks that differ by a smaller part look the same in four digits.
_SAME_PEAK = 2e-4
# A change of slope on the sheet that is seen as a corner.
_KINK = 0.05
# From this size on, a moment in N·mm is lettered in N·m, since long figures crowd a diagram.
_LONG_FIGURE = 1e5
# In mm on the sheet: places that the eye cannot part.
_SAME_SPOT = 0.3


@dataclass(frozen=True)
class LinkView:
    """Shows a link's drawn point `middle` at `centre` on the sheet, turned by the unit `turn`."""

    centre: complex
    middle: complex
    turn: complex
    scale: float

    def __call__(self, point: Value) -> Value:
        return self.centre + (point - self.middle) * self.turn * self.scale


class _Ordinate(NamedTuple):
    value: float
    tip: complex
    outwards: complex
    # Further places for its figure, along a level stretch.
    others: Sequence[complex] = ()


def steadied(value: float) -> float:
    """Without its last digits, so that a figure which ends in 5 is rounded alike wherever it is lettered."""
    return float(f"{value:.8g}")


def unit_of(linkage: Linkage, quantity: str) -> str:
    return linkage.units.moment if quantity == "moment" else linkage.units.force


def lettered_unit(linkage: Linkage, forces: LinkForces, quantity: str) -> str:
    """The file's, but metres stand for millimetres in a large moment unless the file names its unit."""
    units = linkage.units
    is_long = quantity == "moment" and largest_of(forces, quantity) >= _LONG_FIGURE
    if is_long and units.length == "mm" and not units.moment_shown:
        return Unit(f"{units.force}·m", worth=1000, bare=units.moment)
    return unit_of(linkage, quantity)


def draw_axis(canvas: Canvas, view: LinkView, forces: LinkForces) -> None:
    canvas.lines([view(curves.places[[0, -1]]) for curves in forces.curves], Style(INK, 0.6))


def _draw_spread(canvas: Canvas, view: LinkView, spread: SpreadLoad, mm_per_intensity: float) -> None:
    start, end = view(spread.start), view(spread.end)
    parts = np.linspace(0, 1, 2 + int(abs(end - start) / 4))
    heads = start + parts * (end - start)
    tails = heads - (spread.first + parts * (spread.last - spread.first)) * view.turn * mm_per_intensity
    style = Style(GREY, 0.13)
    canvas.line(tails, style)
    for tail, head in zip(tails, heads, strict=True):
        if abs(head - tail) > 1:
            canvas.arrow(tail, head, style)


def draw_spreads(canvas: Canvas, view: LinkView, spreads: Sequence[SpreadLoad], linkage: Linkage) -> None:
    """Each load has a height of its own, so that several on one link can be told apart."""
    by_name: dict[str, list[SpreadLoad]] = {}
    for spread in spreads:
        by_name.setdefault(spread.name, []).append(spread)
    for number, (name, pieces) in enumerate(by_name.items()):
        sizes = [abs(intensity) for piece in pieces for intensity in (piece.first, piece.last)]
        mm_per_intensity = _SPREAD * (1 + 0.5 * min(number, 2)) / max(sizes)
        for piece in pieces:
            _draw_spread(canvas, view, piece, mm_per_intensity)
        longest = max(pieces, key=lambda piece: abs(piece.end - piece.start))
        parts = np.array([0.6, 0.4, 0.75, 0.25])
        rises = -(longest.first + parts * (longest.last - longest.first)) * view.turn * mm_per_intensity
        anchors = view(longest.start + parts * (longest.end - longest.start)) + rises
        size = amount(max(sizes), f"{linkage.units.force}/{linkage.units.length}")
        relation = "=" if figure(min(sizes)) == figure(max(sizes)) else "≤"
        canvas.label(anchors, f"{name} {relation} {size}", GREY, size=SMALL, towards=rises[0] / _SPREAD)


def _lies_along_link(view: LinkView, forces: LinkForces, point: complex) -> bool:
    for curves in forces.curves:
        start, end = view(curves.places[[0, -1]])
        along = np.clip(dot(unit(end - start), point - start), 0, abs(end - start))
        if abs(start + along * unit(end - start) - point) < 2:
            return True
    return False


def _draw_point_load(canvas: Canvas, view: LinkView, forces: LinkForces, load: PointLoad, linkage: Linkage) -> None:
    at, style = view(load.at), Style(LOAD_INK, 0.35)
    if abs(at - view(load.foot)) > _SAME_SPOT:
        canvas.line([view(load.foot), at], Style(GREY, 0.45))
    if load.force:
        way = unit(load.force * view.turn)
        # The arrow points at its place, unless the link would hide it there.
        side = way if _lies_along_link(view, forces, at - 0.6 * ARROW * way) else -way
        near, far = at + 0.7 * side, at + ARROW * side
        canvas.arrow(*((near, far) if side == way else (far, near)), style, name=load.name)
        text = f"{load.name} = {amount(abs(load.force), linkage.units.force)}"
        canvas.label([far, (near + far) / 2], text, LOAD_INK, size=SMALL, towards=side)
    if load.couple:
        canvas.curved_arrow(at, 4, load.couple, style)
        size = amount(abs(load.couple), lettered_unit(linkage, forces, "moment"))
        text = size if load.force else f"{load.name} = {size}"
        canvas.label([at + 4j, at + 4, at - 4], text, LOAD_INK, size=SMALL)
    canvas.circle(at, 0.6, Style(INK, 0.2, fill=WHITE))


def draw_loads(canvas: Canvas, view: LinkView, forces: LinkForces, linkage: Linkage) -> None:
    """The link as a free body."""
    draw_axis(canvas, view, forces)
    for load in forces.points:
        _draw_point_load(canvas, view, forces, load, linkage)
    draw_spreads(canvas, view, forces.spreads, linkage)


def positive_side(view: LinkView, curves: Curves, quantity: str) -> complex:
    """A moment is drawn on the side that it stretches; a positive force above the link, or to its left."""
    direction = curves.direction * view.turn
    if quantity == "moment":
        return -1j * direction
    runs_forward = (round(direction.real, 6), direction.imag) > (0, 0)
    return 1j * direction if runs_forward else -1j * direction


def largest_of(forces: LinkForces, quantity: str) -> float:
    over_stroke = forces.envelope.extremes[quantity].value if forces.envelope else 0.0
    return float(max(abs(getattr(forces, quantity)), abs(over_stroke)))


def _turning_points(feet: np.ndarray, heights: np.ndarray) -> Iterator[int]:
    """The ends, both sides of each jump, the corners, and the hills and hollows."""
    steps = np.round(np.diff(heights), 6)
    yield from (0, len(heights) - 1)
    widths = abs(np.diff(feet))
    slopes = steps / np.maximum(widths, SAME_PLACE)
    for index in (np.flatnonzero(widths[1:-1] < SAME_PLACE) + 1).tolist():
        if abs(steps[index]) > _LEAST_LETTERED:
            yield from (index, index + 1)
        elif abs(slopes[index + 1] - slopes[index - 1]) > _KINK:
            yield index
    moving = np.flatnonzero(steps)
    yield from moving[1:][np.diff(np.sign(steps[moving])) != 0]


def _ordinates(feet: np.ndarray, values: np.ndarray, side: complex, mm_per_unit: float) -> Iterator[_Ordinate]:
    """Those that are worth a figure. A level stretch has one, at its middle."""
    heights = values * mm_per_unit
    tips = feet + side * heights
    lettered: set[int] = set()
    for first, last in runs(np.round(np.diff(heights), 6) == 0):
        if abs(feet[last] - feet[first]) > _SAME_SPOT:
            lettered |= set(range(first, last + 1))
            middle, *others = tips[first] + np.array([0.5, 0.3, 0.7]) * (tips[last] - tips[first])
            yield _Ordinate(values[first], middle, side * np.sign(values[first]), others)
    for index in sorted(set(_turning_points(feet, heights)) - lettered):
        yield _Ordinate(values[index], tips[index], side * np.sign(values[index]))


def _worth_lettering(ordinates: Sequence[_Ordinate], mm_per_unit: float) -> list[_Ordinate]:
    """The largest first."""
    kept: list[_Ordinate] = []
    for each in sorted(ordinates, key=lambda each: -abs(each.value)):
        repeats = any(
            abs(each.tip - other.tip) < _NEIGHBOURS
            and abs(each.value - other.value) < _SAME_FIGURE * abs(kept[0].value)
            for other in kept
        )
        if not repeats and (not kept or abs(each.value) * mm_per_unit > _LEAST_LETTERED) and each.value:
            kept.append(each)
    return kept[:_MOST_FIGURES]


def _hatch(canvas: Canvas, feet: np.ndarray, heights: np.ndarray, side: complex, ink: str) -> None:
    along = abs(feet - feet[0])
    stations = np.arange(_HATCH / 2, along[-1], _HATCH)
    bases = feet[0] + stations * unit(feet[-1] - feet[0])
    tips = bases + side * np.interp(stations, along, heights)
    canvas.lines(list(zip(bases, tips, strict=True)), Style(ink, 0.08))


def _signs(canvas: Canvas, feet: np.ndarray, heights: np.ndarray, side: complex, ink: str) -> None:
    """A ringed + or − in each field that has room for one."""
    along = abs(feet - feet[0])
    stations = np.arange(0, along[-1], 0.5)
    tall = np.interp(stations, along, heights)
    for sign in (1, -1):
        for first, after in runs(sign * tall > _LEAST_SIGNED):
            if stations[after - 1] - stations[first] > _LEAST_SIGNED:
                index = (first + after) // 2
                centre = feet[0] + stations[index] * unit(feet[-1] - feet[0]) + side * tall[index] / 2
                canvas.circle(centre, 1.25, Style(ink, 0.15, fill=WHITE))
                strokes = (0.75, 0.75j) if sign > 0 else (0.75,)
                canvas.lines([[centre - stroke, centre + stroke] for stroke in strokes], Style(ink, 0.22))


class Diagram:
    """One inner force along a link, at `mm_per_unit` of that force."""

    def __init__(self, canvas: Canvas, view: LinkView, quantity: str, unit_name: str, mm_per_unit: float) -> None:
        self._canvas, self._view, self._quantity = canvas, view, quantity
        self._unit_name, self._mm_per_unit = unit_name, mm_per_unit

    def _tips(self, curves: Curves) -> np.ndarray:
        side = positive_side(self._view, curves, self._quantity)
        return self._view(curves.places) + side * self._mm_per_unit * getattr(curves, self._quantity)

    def _ordinates(self, pieces: Sequence[Curves]) -> list[_Ordinate]:
        return [
            ordinate
            for curves in pieces
            for ordinate in _ordinates(
                self._view(curves.places),
                getattr(curves, self._quantity),
                positive_side(self._view, curves, self._quantity),
                self._mm_per_unit,
            )
        ]

    def figure(self, value: float) -> str:
        size = figure(steadied(abs(shown(value, self._unit_name))))
        if self._quantity == "moment" or not value:
            return size
        return f"−{size}" if value < 0 else f"+{size}"

    def _letter(self, ordinate: _Ordinate, text: str, ink: str) -> None:
        self._canvas.label([ordinate.tip, *ordinate.others], text, ink, size=SMALL, towards=2 * ordinate.outwards)

    def draw_envelope(self, envelope: Envelope, in_pose: Sequence[Curves]) -> None:
        """Its peak to each side is lettered, unless the pose's own diagram has that figure."""
        for low, high in zip(envelope.least, envelope.greatest, strict=True):
            outline = np.concatenate([self._tips(low), self._tips(high)[::-1]])
            self._canvas.polygon(outline, Style(None, 0, fill=PALE, opacity=0.45))
            self._canvas.lines([self._tips(low), self._tips(high)], Style(INK, 0.18, DASHED))
        ordinates = self._ordinates([*envelope.least, *envelope.greatest])
        searched = envelope.extremes[self._quantity].value
        own = np.concatenate([getattr(curves, self._quantity) for curves in in_pose])
        for sign in (1, -1):
            peak = max(ordinates, key=lambda each: sign * each.value)
            value = searched if sign * searched > 0 else peak.value
            beyond_own = sign * value - max((sign * own).max(), 0.0)
            if beyond_own > _SAME_PEAK * abs(searched):
                self._letter(peak, f"[{self.figure(value)}]", INK)

    def draw(self, pieces: Sequence[Curves], peak: float) -> None:
        """`peak` is exact, where the curves have only places near it."""
        canvas, ink = self._canvas, INKS[self._quantity]
        for curves in pieces:
            feet, side = self._view(curves.places), positive_side(self._view, curves, self._quantity)
            heights = self._mm_per_unit * getattr(curves, self._quantity)
            if not heights.any():
                continue
            outline = [feet[0], *self._tips(curves), feet[-1]]
            canvas.polygon(outline, Style(None, 0, fill=ink, opacity=0.1))
            _hatch(canvas, feet, heights, side, ink)
            canvas.line(outline, Style(ink, 0.35))
            if self._quantity != "moment":
                _signs(canvas, feet, heights, side, ink)
        for rank, ordinate in enumerate(_worth_lettering(self._ordinates(pieces), self._mm_per_unit)):
            value = ordinate.value
            if rank == 0:
                canvas.circle(ordinate.tip, 0.5, Style(None, 0, fill=ink))
                value = peak if peak * value > 0 else value
            self._letter(ordinate, self.figure(value), ink)


def draw_cuts(canvas: Canvas, view: LinkView, cuts: Mapping[str, complex], texts: Mapping[str, str]) -> None:
    """`cuts` are drawn places on the axis. A text follows the name of its cut."""
    for name, place in cuts.items():
        at = view(place)
        canvas.lines([[at - arm, at + arm] for arm in (0.9 + 0.9j, 0.9 - 0.9j)], Style(INK, 0.3))
        canvas.label([at], f"{symbol(name)}{texts.get(name, '')}", size=SMALL)


def reach_of(view: LinkView, pieces: Sequence[Curves], quantity: str, mm_per_unit: float) -> Box:
    """The box round a diagram and its link."""
    points: list[complex] = []
    for curves in pieces:
        feet = view(curves.places)
        points += [*feet, *(feet + positive_side(view, curves, quantity) * mm_per_unit * getattr(curves, quantity))]
    return Box.around(points)

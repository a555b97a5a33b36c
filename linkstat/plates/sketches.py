"""Sketches of the machine elements, beside their diagrams. They show the kind of part, and not its proportions."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from linkstat.plane import unit
from linkstat.plates.layout import symbols
from linkstat.plates.layout.pen import SHADES, STEEL
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import CHAIN_DOTTED, GREY, INK, LINKS, WHITE, Box, Style, View, arc
from linkstat.words import amount

_PART, _OTHER = Style(STEEL, 0.25, fill=SHADES[0]), Style(STEEL, 0.25, fill=SHADES[1])
_AXIS = Style(GREY, 0.15, CHAIN_DOTTED)


def _named_arrow(canvas: Canvas, start: complex, end: complex, name: str, text: str = "") -> None:
    canvas.arrow(start, end, Style(INK, 0.45), force=name, name=name)
    canvas.label([start + part * (end - start) for part in (0.2, 0.5)], text or name)


def clutch_sketch(canvas: Canvas, room: Box, flank: float, spring_force: str) -> None:
    """From the side: the spring presses one toothed disc into the other."""
    view = View(room, 8 + 0j, room.shrunk(3).scale_for(Box(-36 - 24j, 52 + 24j)))
    slope = 6 * math.tan(math.radians(min(flank, 50)))
    teeth = np.array(
        [
            -3 - 18j,
            complex(-3, -5 - slope / 2),
            complex(3, -5 + slope / 2),
            complex(3, 5 - slope / 2),
            complex(-3, 5 + slope / 2),
            -3 + 18j,
        ]
    )
    with canvas.panel(room, LINKS):
        symbols.block(canvas, view(8), 1, view.scale * (84 + 6j), Style(STEEL, 0.2, fill=WHITE))
        canvas.polygon(view(np.array([*teeth, -12 + 18j, -12 + 6j, -24 + 6j, -24 - 6j, -12 - 6j, -12 - 18j])), _PART)
        canvas.polygon(view(np.array([*(teeth + 0.5), 12 + 18j, 12 - 18j])), _OTHER)
        canvas.line(symbols.zigzag(view(12), view(40), 3 * view.scale, 11 * view.scale), Style(INK, 0.45))
        symbols.block(canvas, view(42), 1, view.scale * (4 + 26j), _PART)
        canvas.line(view(np.array([-36, 52 + 0j])), _AXIS)
        for at, text in ((-18 + 6j, "driving disc"), (8 - 18j, "sliding disc"), (42 - 13j, "nut")):
            canvas.label([view(at)], text, size=SMALL, towards=unit(1j * at.imag))
        _named_arrow(canvas, view(30 + 15j), view(12.5 + 15j), "K", f"K = {spring_force}")


def cardan_sketch(canvas: Canvas, room: Box, bends: Sequence[float]) -> None:
    """The shafts with their bends, laid out in one plane."""
    ways = np.exp(1j * np.radians(np.cumsum([0, *(bend * (-1) ** index for index, bend in enumerate(bends))])))
    corners = np.append(0, np.cumsum(ways))
    view = View(room, Box.around(corners).middle, room.shrunk(8).scale_for(Box.around(corners)))
    fork = min(5, view.scale / 4)
    with canvas.panel(room, LINKS):
        for index, (start, end) in enumerate(pairwise(view(corners))):
            # A shaft stops short of each joint, to leave room for the fork.
            first = start + ways[index] * fork if index > 0 else start
            last = end - ways[index] * fork if index < len(bends) else end
            style = _OTHER if index % 2 else _PART
            symbols.block(canvas, (first + last) / 2, ways[index], abs(last - first) + 2j, style)
        for at, before, after, bend in zip(view(corners[1:]), ways, ways[1:], bends, strict=False):
            canvas.line(at + before * fork * np.array([0.6j, -0.7 + 0.6j, -1, -0.7 - 0.6j, -0.6j]), Style(STEEL, 0.6))
            canvas.line([at - 0.6j * fork * before, at + 0.6j * fork * before], Style(INK, 0.35))
            canvas.line([at, at + fork * after], Style(STEEL, 0.9))
            symbols.pin(canvas, at)
            canvas.line([at, at + 3 * fork * before], _AXIS)
            start = cmath.phase(before)
            bow = arc(at, 2.5 * fork, start, start + cmath.phase(after / before))
            canvas.line(bow, Style(INK, 0.15))
            canvas.label([bow[len(bow) // 2]], amount(bend, "°"), size=SMALL, towards=before)
        canvas.label([view(0j)], "input", size=SMALL)
        canvas.label([view(corners[-1])], "output", size=SMALL)


def disc_sketch(canvas: Canvas, room: Box, radius: float, below: float, axle: tuple[float, float, float]) -> None:
    """From the side: the tilted disc in the soil, its axle, and the two bearings."""
    overhang, spacing, tilt = axle
    along = cmath.rect(1, -math.radians(tilt))
    rim = along * (0.22 * radius * (1 - np.linspace(-1, 1, 31) ** 2) + 1j * radius * np.linspace(-1, 1, 31))
    bearings = {"B": along * overhang, "A": along * (overhang + spacing)}
    bounds = Box.around([*rim, -0.7 * radius, 1.2 * bearings["A"]])
    view = View(room, bounds.middle, room.shrunk(4).scale_for(bounds))
    with canvas.panel(room, LINKS):
        canvas.hatching(view(-0.7 * radius - 0.3j * radius), view(-0.2 * radius - 0.3j * radius), -1j)
        canvas.line(view(rim[[0, -1]]), _AXIS)
        canvas.line(view(rim), Style(STEEL, 0.7))
        canvas.line([view(rim[15]), view(1.12 * bearings["A"])], Style(STEEL, 1.2))
        for name, at in bearings.items():
            for side in (1j, -1j):
                symbols.block(canvas, view(at) + 2 * side * along, along, 2.6 + 2.6j, _PART)
                canvas.circle(view(at) + 2 * side * along, 0.8, symbols.OUTLINED)
            canvas.label([view(at) + 3.4j * along], name, towards=1j)
        pierces = view(-1j * along * below)
        _named_arrow(canvas, pierces - 13 * along, pierces, "N")
        canvas.scale_bar(room.low + 1 + 1j, view.scale, "mm")

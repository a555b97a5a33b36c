"""The usual symbols of joints and springs, in sheet millimetres."""

from collections.abc import Sequence

import numpy as np

from linkstat.plane import unit
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.scene import GREY, INK, PALE, WHITE, Style

OUTLINED, THIN = Style(INK, 0.25, fill=WHITE), Style(INK, 0.2)
# Angles are compared to so many decimals, so that a tie falls alike on every processor.
_ANGLE_DECIMALS = 6


def block(canvas: Canvas, middle: complex, along: complex, size: complex, style: Style, force: str = "") -> None:
    corners = np.array([size, -size.conjugate(), -size, size.conjugate()]) / 2
    canvas.polygon(middle + along * corners, style, force)


def pin(canvas: Canvas, at: complex, force: str = "") -> None:
    canvas.circle(at, 0.85, Style(INK, 0.3, fill=WHITE), force)


def bearing(canvas: Canvas, at: complex, taken: Sequence[complex]) -> None:
    """A fixed pivot. It stands below, unless a link leaves it in such a direction; then where there is most room."""

    def room(way: complex) -> float:
        return min((abs(np.angle(each / way)) for each in taken), default=np.pi)

    side = -1j if room(-1j) > 0.9 else max((1j, -1, 1, -1j), key=lambda way: round(room(way), _ANGLE_DECIMALS))
    foot = at + 3 * side
    canvas.polygon([at, foot + 1.8j * side, foot - 1.8j * side], OUTLINED)
    canvas.hatching(foot - 2.6j * side, foot + 2.6j * side, side)


def wheel(canvas: Canvas, at: complex, radius: float, colour: str) -> None:
    canvas.circle(at, radius, Style(colour, 0.3))
    if radius > 4:
        canvas.circle(at, 0.78 * radius, Style(colour, 0.13))


def zigzag(start: complex, end: complex, pitch: float, height: float) -> np.ndarray:
    count = 2 * min(max(int(abs(end - start) / pitch), 2), 150)
    along = start + (end - start) * (np.arange(count) + 0.5) / count
    return np.array([start, *(along + 1j * unit(end - start) * height * (-1) ** np.arange(count)), end])


def spring(canvas: Canvas, start: complex, end: complex, style: Style, force: str) -> None:
    span = end - start
    canvas.line([start, *zigzag(start + 0.2 * span, end - 0.2 * span, abs(span) * 0.6 / 8.5, 1.3), end], style, force)


def cylinder(canvas: Canvas, start: complex, end: complex, barrel: float, width: float, force: str) -> None:
    along = unit(end - start)
    barrel = min(barrel, 0.85 * abs(end - start))
    canvas.line([start, end], Style(INK, width / 4), force)
    block(
        canvas,
        start + along * (0.55 * barrel),
        along=along,
        size=complex(0.9 * barrel, width),
        style=Style(INK, 0.25, fill=PALE),
        force=force,
    )


def telescope(canvas: Canvas, start: complex, end: complex, barrel: float, stages: Sequence[float], force: str) -> None:
    """`stages` are the lengths by which they stand out of the barrel. One that is in still shows its collar."""
    along, length = unit(end - start), abs(end - start)
    canvas.line([start, end], Style(INK, 0.7), force)
    shown = [barrel, *(max(each, 0.05 * barrel) for each in stages)]
    tips = np.cumsum(shown) * min(1.0, 0.92 * length / sum(shown))
    widths = np.linspace(min(2.2 + 0.7 * len(stages), 5.5), 1.3, len(shown))
    foot = min(0.1 * barrel, tips[0] / 2)
    for index in reversed(range(len(shown))):
        block(
            canvas,
            start + along * (foot + tips[index]) / 2,
            along=along,
            size=complex(tips[index] - foot, widths[index]),
            style=Style(INK, 0.25, fill=WHITE if index else PALE),
            force=force,
        )


def thread(canvas: Canvas, start: complex, end: complex, force: str) -> None:
    along = unit(end - start)
    block(
        canvas,
        (start + end) / 2,
        along=along,
        size=complex(abs(end - start), 1.2),
        style=Style(INK, 0.2, fill=WHITE),
        force=force,
    )
    feet = np.linspace(start + 0.3 * along, end - 0.3 * along, 2 + min(int(abs(end - start) / 0.9), 300))
    canvas.lines(
        [[foot - along * (0.25 + 0.6j), foot + along * (0.25 + 0.6j)] for foot in feet], Style(INK, 0.13), force
    )


def spindle(canvas: Canvas, start: complex, end: complex, cranked: bool, force: str) -> None:
    """It turns in a bearing at `start`, and carries its nut at `end`."""
    along = unit(end - start)
    canvas.line([start, end], Style(INK, 0.55), force)
    thread(canvas, end - along * 0.45 * abs(end - start), end + 4.5 * along, force)
    block(canvas, end, along=along, size=3.6 + 3j, style=Style(INK, 0.25, fill=PALE), force=force)
    if cranked:
        canvas.line(start + along * np.array([0, -4.5, -4.5 + 3.2j, -7 + 3.2j]), Style(INK, 0.45), force)


def slot(canvas: Canvas, path: np.ndarray, force: str) -> None:
    canvas.line(path, Style(INK, 2.5), force)
    canvas.line(path, Style(WHITE, 2.05), force)


def face(canvas: Canvas, ends: Sequence[complex], normal: complex, force: str) -> None:
    """A heavy line between two stops, which stand on the side that it pushes."""
    canvas.line(ends, Style(INK, 0.7), force)
    canvas.lines([[end, end + 1.8 * normal] for end in ends], Style(INK, 0.45), force)


def contact(canvas: Canvas, at: complex, normal: complex, fixed: bool, force: str) -> None:
    """A surface that presses on a point, along `normal`."""
    ends = at + 3.5j * normal, at - 3.5j * normal
    if fixed:
        canvas.hatching(*ends, -normal)
    else:
        canvas.line(ends, Style(INK, 0.45), force)
    canvas.circle(at, 0.45, Style(GREY, 0.1, fill=INK), force)

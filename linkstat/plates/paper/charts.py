"""Curves on axes, in the plates' lettering."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from linkstat.plane import Value
from linkstat.plates.paper.backend import default_settings, import_matplotlib
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.lettering import shortened, width_of
from linkstat.plates.paper.scene import COLOURS, FORCES, GREY, INK, LINES, WHITE, Box, Style
from linkstat.words import figure

# So that curves can be told apart in grey too.
_DASHES = ((), (2.4, 1), (0.4, 0.9), (3, 0.9, 0.4, 0.9), (1.2, 0.9))
# Values that differ by less than this part are a level line. Ticks between them would all read alike.
_LEVEL = 1e-6
# A tick within this part of the axis from zero is zero, with rounding error.
_ZERO_TICK = 1e-9


class Series(NamedTuple):
    """A curve, with a gap wherever `y` is NaN. `force` is the id of the force that it shows."""

    name: str
    x: Value
    y: Value
    colour: str | None = None
    force: str = ""


def _ticks(values: np.ndarray, most: int) -> np.ndarray:
    import_matplotlib()
    from matplotlib.ticker import MaxNLocator

    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    if high - low <= _LEVEL * max(abs(low), abs(high)):
        low, high = low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    steps = [1, 1.5, 3, 4.5, 6, 9, 10] if (high - low) % 90 == 0 else [1, 2, 2.5, 5, 10]
    with default_settings():
        ticks = np.array(MaxNLocator(max(most, 2), steps=steps).tick_values(low, high))
    return np.where(abs(ticks) < _ZERO_TICK * (high - low), 0, ticks)


def style_of(index: int, series: Series) -> Style:
    return Style(series.colour or COLOURS[index % len(COLOURS)], 0.4, _DASHES[index % len(_DASHES)])


def draw_legend(canvas: Canvas, box: Box, series: Sequence[Series]) -> float:
    """Along the bottom of the box. Returns its height."""
    entries, x, row = [], 0.0, 0
    for index, each in enumerate(series):
        if each.name:
            name = shortened(each.name, min(box.width - 12, 70), SMALL)
            width = 12 + width_of(name, SMALL)
            if x and x + width > box.width:
                x, row = 0.0, row + 1
            entries.append((x, row, name, style_of(index, each), each.force))
            x += width
    for x, own, name, style, force in entries:
        at = box.low + complex(x + 1, 1 + 3.8 * (row - own))
        canvas.line([at + 0.8j, at + 7 + 0.8j], style, force)
        canvas.text(at + 8, name, SMALL)
    return 3.8 * (row + 1) + 1 if entries else 0.0


def draw_chart(
    canvas: Canvas,
    box: Box,
    series: Sequence[Series],
    x_title: str,
    y_title: str,
    marks: Sequence[tuple[complex, str]] = (),
    *,
    from_zero: bool = True,
    cut_spikes: bool = False,
) -> Callable[[Value], Value]:
    """Returns the map from the data's x + iy to the sheet. `cut_spikes` lets a run to infinity leave the chart."""
    xs, ys = (
        np.concatenate([np.asarray(getattr(each, axis), float) for each in series] or [np.zeros(0)]) for axis in "xy"
    )
    ys = np.append(ys[np.isfinite(ys)], [mark.imag for mark, _ in marks])
    if cut_spikes and ys.size:
        most = 3 * np.percentile(abs(ys), 85)
        ys = ys.clip(-most, most)
    if from_zero:
        ys = np.append(ys, 0.0)
    with canvas.panel(box, LINES):
        legend = draw_legend(canvas, box, series)
        y_ticks = _ticks(ys, min(int((box.height - legend - 14) / 8), 8))
        x_ticks = _ticks(xs, min(int(box.width / 22), 10))
        indent = max(width_of(figure(tick, 6), SMALL) for tick in y_ticks) + 2.5
        plot = box.inset(indent, legend + 8.5, width_of(figure(x_ticks[-1], 6), SMALL) / 2 + 1, 6.5)

        def place(point: Value) -> Value:
            x = (point.real - x_ticks[0]) / (x_ticks[-1] - x_ticks[0])
            y = (point.imag - y_ticks[0]) / (y_ticks[-1] - y_ticks[0])
            return plot.low + x * plot.width + 1j * y * plot.height

        canvas.text(box.top_left + 1 - 3j, y_title, SMALL + 0.2)
        canvas.text(plot.low + plot.width / 2 - 7.2j, x_title, SMALL + 0.2, align=0.5)
        for x in x_ticks:
            foot = place(complex(x, y_ticks[0]))
            canvas.line([foot, foot + 1j * plot.height], Style("#e3e5e8", 0.13))
            canvas.text(foot - 3.6j, figure(x, 6), SMALL, GREY, align=0.5)
        for y in y_ticks:
            foot = place(complex(x_ticks[0], y))
            canvas.line([foot, foot + plot.width], Style(GREY, 0.2) if y == 0 else Style("#e3e5e8", 0.13))
            canvas.text(foot - 1.2 - 0.8j, figure(y, 6), SMALL, GREY, align=1)
        canvas.line([plot.top_left, plot.low, plot.low + plot.width], Style(GREY, 0.2))
    with canvas.panel(plot.shrunk(-0.7), FORCES):
        for index, each in enumerate(series):
            points = np.asarray(each.x) + 1j * np.asarray(each.y)
            runs = np.split(points, np.flatnonzero(~np.isfinite(points)))
            runs = [place(run[np.isfinite(run)]) for run in runs]
            canvas.lines([run for run in runs if len(run) > 1], style_of(index, each), each.force)
            for run in (run for run in runs if len(run) == 1):
                canvas.circle(run[0], 0.4, Style(None, 0, fill=style_of(index, each).colour), each.force)
        for point, text in marks:
            canvas.circle(place(point), 0.65, Style(INK, 0.25, fill=WHITE))
            canvas.label([place(point)], text, size=SMALL)
    return place

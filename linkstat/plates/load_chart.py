"""The load chart: the capacity along each stroke, and for two drives a map over the load's reach."""

import numpy as np
import shapely

from linkstat.analysis.capacity.result import Capacity, Chart
from linkstat.analysis.judge.conditions import Condition, Situation
from linkstat.analysis.judge.wording import as_limit
from linkstat.plates.captions import alarms_of
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.border import A4, titled
from linkstat.plates.paper.canvas import SMALL, Canvas, round_up
from linkstat.plates.paper.charts import Series, draw_chart
from linkstat.plates.paper.scene import ALARM, COLOURS, DASHED, GREY, INK, LINES, Box, Sheet, Style, View
from linkstat.words import amount, figure, shown

_TINTS = ("#9ec5f0", "#f7b98f", "#9fd8cf", "#dcb0e3", "#e6d08a", "#f3aecb")
# A capacity of more than so many times the least is off the chart.
_TALLEST = 4
# In mm: the map's cells overlap by the first, so that no seam shows; a bend below the second does not show in print.
_SEAM, _UNSEEN_BEND = 0.03, 0.05


def _curve(canvas: Canvas, box: Box, found: Capacity, drive: str, order: list[int]) -> None:
    chart, linkage = found.along(drive), found.mechanism.linkage
    values = shown(
        np.where(chart.capacity <= _TALLEST * (found.capacity or np.inf), chart.capacity, np.nan), found.unit
    )
    order += [index for index in dict.fromkeys(chart.bound[np.isfinite(values)]) if index not in order]
    series = []
    for rank, index in enumerate(order):
        own = (chart.bound == index) | np.append(False, chart.bound[:-1] == index)
        if (own & np.isfinite(values)).any():
            series.append(
                Series(
                    as_limit(found.bounds[index]),
                    chart.strokes,
                    np.where(own, values, np.nan),
                    COLOURS[rank % len(_TINTS)],
                )
            )
    mark = complex(found.at[drive], shown(found.capacity, found.unit)), amount(found.capacity, found.unit)
    marks = [mark]
    # With more drives, the curve does not run through the best pose.
    if len(found.situations.moving) == 1 and (greatest := found.greatest):
        best = complex(found.greatest_at[drive], shown(greatest, found.unit)), amount(greatest, found.unit)
        if greatest <= _TALLEST * (found.capacity or np.inf) and best[1] != mark[1]:
            marks.append(best)
    title = f"stroke of {drive} ({linkage.drives.stroke_unit(drive)})"
    draw_chart(canvas, box, series, x_title=title, y_title=f"capacity for {found.load} ({found.unit})", marks=marks)


def _contours(canvas: Canvas, view: View, chart: Chart, found: Capacity) -> None:
    import contourpy

    values = np.ma.masked_invalid(shown(chart.capacity, found.unit))
    least = float(values.min())
    step = round_up((min(float(values.max()), _TALLEST * least) - least) / 12 or 1.0, (1, 2, 5, 10))
    contours = contourpy.contour_generator(chart.places.real, chart.places.imag, values)
    for level in step * (np.ceil(least / step) + np.arange(13)):
        for path in (view(np.asarray(line) @ [1, 1j]) for line in contours.lines(level)):
            canvas.line(path, Style(INK, 0.2))
            if abs(np.diff(path)).sum() > 6:
                canvas.label([path[0], path[-1]], figure(level), size=SMALL)


def _map(canvas: Canvas, view: View, chart: Chart, order: list[int]) -> None:
    corners = np.stack(
        [chart.places[:-1, :-1], chart.places[:-1, 1:], chart.places[1:, 1:], chart.places[1:, :-1]], axis=-1
    )
    bounds, values = chart.bound[:-1, :-1], chart.capacity[:-1, :-1]
    # Where the reach folds over itself, the lesser capacity lies on top.
    for index in sorted(set(bounds[np.isfinite(values)]), key=lambda each: -np.nanmin(values[bounds == each])):
        if index not in order:
            order.append(index)
        cells = view(corners[(bounds == index) & np.isfinite(values)])
        tiles = shapely.convex_hull(shapely.multipoints(np.stack([cells.real, cells.imag], axis=-1)))
        area = shapely.union_all(shapely.buffer(tiles, _SEAM))
        canvas.area(
            area.simplify(_UNSEEN_BEND), Style(GREY, 0.1, fill=_TINTS[order.index(index) % len(_TINTS)], opacity=0.7)
        )


def _best_pose(canvas: Canvas, view: View, found: Capacity) -> None:
    """Marks where the load then acts."""
    poses = found.situations.poses_at(Situation(found.greatest_at, Condition()))
    if poses is None or found.greatest_at == found.at:
        return
    at = view(complex(np.ravel(next(load.at for load in poses.loads if load.id == found.load))[0]))
    size = "no bound" if found.greatest is None else amount(found.greatest, found.unit)
    canvas.circle(at, 0.8, Style(INK, 0.2, fill=INK))
    canvas.label([at + 1j**turn for turn in range(4)], f"best pose: {size}", size=SMALL)


def load_chart(found: Capacity) -> Sheet:
    solution, moving, order = found.solution, found.situations.moving, list[int]()
    linkage, frames = solution.linkage, solution.pose.frames
    if found.situations.linkage is not found.situations.given:  # its contacts were solved as if they were stuck
        linkage = found.situations.given.scaled([found.load], found.window.most.factor)
    canvas, box = titled(A4, linkage.name, found.message, alarms=alarms_of("", found.warnings))
    bodies, room = Bodies(linkage), box.inset(0, 6, 112 if moving else 0, 0)
    chart = found.over_reach() if len(moving) > 1 else None
    if chart:
        path = chart.places.ravel()
    elif moving:
        path = found.along(moving[0]).places
    else:
        path = np.zeros(0)
    view = fitted(room, [*bodies.extremes(frames), *path])
    Machine(canvas, view, bodies, frames).draw(solution.loads, point_names=False)
    with canvas.panel(room, LINES):
        if chart and np.isfinite(chart.capacity).any():
            _map(canvas, view, chart, order)
            _contours(canvas, view, chart, found)
        elif len(path):
            canvas.line(view(path), Style(GREY, 0.2, DASHED))
        _best_pose(canvas, view, found)
        at = view(found.binding.place(linkage, frames))
        canvas.circle(at, 2.6, Style(ALARM, 0.45))
        canvas.label([at + 2.6 * 1j**turn for turn in range(4)], as_limit(found.binding), ALARM, size=SMALL)
    left = box.low + 1 + 2j
    for rank, index in enumerate(order):
        canvas.polygon(
            left + np.array([0, 4, 4 + 2.4j, 2.4j]) - 0.3j, Style(GREY, 0.1, fill=_TINTS[rank % len(_TINTS)])
        )
        left += 9 + canvas.text(left + 5, as_limit(found.bounds[index]), SMALL)
    if order:
        canvas.text(left, f"lines: capacity in {found.unit}", SMALL, GREY)
    cells = box.inset(box.width - 108, 6, 0, 0).cells(1, len(moving[:3]) or 1)
    for drive, cell in zip(moving, cells, strict=False):
        _curve(canvas, cell.inset(0, 2, 0, 0), found, drive, order)
    return canvas.finish()

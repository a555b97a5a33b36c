"""The checks' utilisations over a parameter's range, beside the machine at the limit."""

import numpy as np

from linkstat.analysis.capacity.passing import PassingRange
from linkstat.analysis.judge.wording import subject
from linkstat.plates.captions import alarms_of
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.border import A4, titled
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.charts import Series, draw_chart
from linkstat.plates.paper.scene import GREY, LINES, Box, Sheet, Style
from linkstat.words import amount, shown

_MOST_CURVES = 5
# A greater utilisation is off the chart.
_TALLEST = 3
_PASSES = Style(None, 0, fill="#9fd8cf", opacity=0.35)


def _curves(found: PassingRange, values: np.ndarray) -> list[Series]:
    """Of the checks that set an end, and then of those that come nearest to their limits."""
    trials = found.trials.values()
    checks = {each.check.key: each.check for trial in trials for each in trial.findings}
    curves = {key: np.array([trial.utilisations.get(key, np.nan) for trial in trials]) for key in checks}
    ends = [trial.failed.check.key for trial in (found.below, found.above) if trial and trial.failed]
    used = [key for key in curves if (curves[key] > 0).any()]
    used.sort(key=lambda key: (key not in ends, -np.nanmax(curves[key])))
    return [
        Series(subject(checks[key]), values, np.where(curves[key] <= _TALLEST, curves[key], np.nan))
        for key in used[:_MOST_CURVES]
    ]


def _chart(canvas: Canvas, box: Box, found: PassingRange) -> None:
    unit, values = found.unit, shown(np.array(list(found.trials)), found.unit)
    limit = Series("limit", values[[0, -1]], np.ones(2), GREY)
    ends = [end for end in (found.least, found.capacity) if end is not None]
    marks = [(complex(shown(end, unit), found.trials[end].excess + 1), amount(end, unit)) for end in ends]
    place = draw_chart(
        canvas,
        box,
        [*_curves(found, values), limit],
        x_title=f"{found.parameter} ({unit})" if unit else found.parameter,
        y_title="utilisation in the worst situation; shaded where it passes",
        marks=marks,
    )
    with canvas.panel(box, LINES):
        for piece in found.pieces:
            low, high = shown(np.array(piece), unit)
            canvas.polygon(place(np.array([low, high, high + 1j, low + 1j])), _PASSES)


def passing_sheet(found: PassingRange) -> Sheet:
    solution = found.solution
    canvas, box = titled(A4, found.mechanism.name, found.message, alarms=alarms_of("", found.warnings))
    bodies, frames = Bodies(found.linkage), solution.pose.frames
    view = fitted(box.inset(0, 6, box.width / 2, 0), bodies.extremes(frames))
    Machine(canvas, view, bodies, frames).draw(solution.loads, point_names=False)
    canvas.text(box.low + 1 + 2j, f"drawn with {found.parameter} = {amount(found.shown, found.unit)}", SMALL, GREY)
    _chart(canvas, box.inset(box.width / 2 + 4, 6, 0, 0), found)
    return canvas.finish()

"""The figure of `check`: the machine in the pose that binds, and each check's utilisation over the stroke."""

from collections.abc import Mapping, Sequence

import numpy as np

from linkstat.analysis.check import Verdict
from linkstat.analysis.judge.checks import Check, PoseCheck
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.gaps import Gap
from linkstat.analysis.judge.wording import (
    as_limit,
    part_in_words,
    situation_in_words,
)
from linkstat.analysis.options import strokes_in_words
from linkstat.analysis.utilisations import Posed, binding_pose, curves_along
from linkstat.plates.captions import alarms_of
from linkstat.plates.gaps import dimension_gap
from linkstat.plates.paper.border import A4, titled
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.charts import Series, draw_chart
from linkstat.plates.paper.lettering import LEADING, shortened, width_of, wrapped
from linkstat.plates.paper.scene import ALARM, COLOURS, DASHED, GREY, INK, LINES, PALE, TEXT, Box, Sheet, Style
from linkstat.plates.situation import draw_pose
from linkstat.words import counted, figure

Rows = Sequence[Sequence[str]]
_MOST_CHARTS, _MOST_CURVES, _MOST_LINES = 3, 5, 4
# Curves and bars end at this utilisation, so that the limit stays in sight.
_TALLEST = 4.0
# In mm: the width of the charts, the greatest height of the lists, and that of a bar's row.
_CHARTS, _LISTS, _ROW = 118, 48, 3.9
_RING = 2.6
# None of them is like the red of a failure.
_CURVE_COLOURS = tuple(COLOURS[index] for index in (0, 2, 3, 4, 6))


def _name(check: Check) -> str:
    return f"{part_in_words(check)}: {check.by.value}"


def _utilisation(finding: Finding) -> str:
    if finding.utilisation is None:
        return ""
    return figure(finding.utilisation, 3) if finding.utilisation < 1000 else "over 1000"


def _binds(finding: Finding) -> bool:
    return finding.passed is False or bool(finding.utilisation)


def _draw_machine(canvas: Canvas, box: Box, verdict: Verdict, posed: Posed) -> None:
    linkage, binding = verdict.situations.given, verdict.binding
    situation = situation_in_words(verdict.situations, posed.situation)
    if not posed.is_reached:
        title = "Near the end of its reach" if situation else "As drawn"
    elif binding and _binds(binding) and binding.situation and situation:
        title = "The pose that binds"
    else:
        title = "The machine"
    with canvas.panel(box, TEXT):
        canvas.text(box.top_left - 3j, f"{title}: {situation}" if situation else title, SMALL + 0.2)
    room = box.inset(0, 0, 0, 5)
    view = draw_pose(canvas, room, linkage, posed, point_names=False)
    if binding is None or not _binds(binding):
        return
    if isinstance(binding.check, Gap):
        dimension_gap(canvas, view, posed.frames, binding)
        return
    with canvas.panel(room, LINES):
        at = view(binding.check.place(linkage, posed.frames))
        words = as_limit(binding.check) if binding.passed is False else _name(binding.check)
        colour = ALARM if binding.passed is False else INK
        canvas.circle(at, _RING, Style(colour, 0.45))
        canvas.label([at + _RING * 1j**turn for turn in range(4)], words, colour, size=SMALL)


def _draw_curves(
    canvas: Canvas, box: Box, verdict: Verdict, drive: str, at: Mapping[str, float], shown: Sequence[Finding]
) -> None:
    situations, binding = verdict.situations, verdict.binding
    keys = [finding.check.key for finding in shown]
    series, marks, title = [], [], "utilisation"
    for finding, strokes, utilisation in curves_along(verdict, drive, at):
        if finding.check.key not in keys:
            continue
        colour = _CURVE_COLOURS[keys.index(finding.check.key)]
        series.append(Series(_name(finding.check), strokes, np.minimum(utilisation, _TALLEST), colour))
        if (utilisation > _TALLEST).any():
            title = f"utilisation, cut off at {_TALLEST:g}"
        if finding is binding and finding.situation:
            peak = complex(finding.situation.at[drive], min(finding.utilisation or 0.0, _TALLEST))
            marks.append((peak, _utilisation(finding)))
    if held := {key: at[key] for key in situations.moving if key != drive}:
        title += f", with {strokes_in_words(situations.linkage, held)}"
    ends = np.array(situations.ranges[drive])
    # This keeps the limit on the chart, and is then drawn over with a full line.
    series.append(Series("", ends, np.ones(2), ALARM))
    stroke_title = f"stroke of {drive} ({situations.linkage.drives.stroke_unit(drive)})"
    place = draw_chart(canvas, box, series, x_title=stroke_title, y_title=title, marks=marks)
    with canvas.panel(box, LINES):
        canvas.line(place(ends + 1j), Style(ALARM, 0.4))
        canvas.label(place(np.linspace(ends[0], ends[1], 7)[1:-1] + 1j), "limit", ALARM, size=SMALL)
        if binding and binding.obstacle and binding.situation:
            foot = binding.situation.at[drive]
            canvas.line(place(foot + np.array([0, 1j])), Style(ALARM, 0.3, DASHED))
            canvas.label([place(foot + 0.5j)], f"{_name(binding.check)} fails", ALARM, size=SMALL)


def _fitting(count: int, room: int) -> int:
    """How many of so many rows are shown, if one may be needed to say that there are more."""
    return count if count <= room else max(room - 1, 0)


def _outcome(finding: Finding) -> str:
    word = {True: "", False: "FAILED", None: "in part"}[finding.passed]
    return f"{_utilisation(finding)} {word}".strip() or "passed"


def _draw_column(canvas: Canvas, box: Box, shown: Sequence[Finding], own: slice, indent: float) -> None:
    """Its `own` part of the bars, to the scale of all that are `shown`. A title takes `indent` mm above them."""
    names = max([0.3 * box.width, *(min(width_of(_name(each.check), SMALL) + 2, 0.4 * box.width) for each in shown)])
    figures = 4 + max((width_of(_outcome(each), SMALL) for each in shown), default=0)
    longest = min(max([1.0, *(each.utilisation or 0.0 for each in shown)]), _TALLEST)
    scale = (box.width - names - figures) / longest
    with canvas.panel(box, TEXT):
        start = box.top_left - 3.5j
        for finding in shown[own]:
            start -= 1j * _ROW
            colour = ALARM if finding.passed is False else INK
            canvas.text(start, shortened(_name(finding.check), names - 1, SMALL), SMALL, colour)
            if length := scale * min(finding.utilisation or 0.0, _TALLEST):
                corners = start + names + np.array([0, length, length + 2.2j, 2.2j]) - 0.3j
                canvas.polygon(corners, Style(GREY, 0.1, fill=ALARM if finding.passed is False else PALE))
            canvas.text(start + box.width - figures + 2, _outcome(finding), SMALL, colour)
        if any(each.utilisation is not None for each in shown[own]):
            limit = box.top_left + names + scale
            canvas.line([limit - 4j, complex(limit.real, start.imag - 1)], Style(ALARM, 0.3))
            if names + scale - width_of("limit", SMALL) / 2 > indent:
                canvas.text(limit - 3j, "limit", SMALL, ALARM, align=0.5)


def _draw_bars(canvas: Canvas, box: Box, findings: Sequence[Finding]) -> None:
    rows = max(int((box.height - 5) / _ROW), 1)
    columns = 2 if len(findings) > rows else 1
    shown = findings[: _fitting(len(findings), columns * rows)]
    cells = box.cells(columns, 1)
    title = "Checks, each at its worst"
    for index, cell in enumerate(cells):
        indent = 0 if index else width_of(title, SMALL, True) + 2
        _draw_column(canvas, cell, shown, slice(index * rows, (index + 1) * rows), indent)
    with canvas.panel(box, TEXT):
        canvas.text(box.top_left - 3j, title, SMALL, bold=True)
        if not findings:
            canvas.text(box.top_left - 1j * (3.5 + _ROW), "None could be made.", SMALL)
        if left_out := findings[len(shown) :]:
            failed = sum(each.passed is False for each in left_out)
            more = f"and {counted(len(left_out), 'more check')}" + (f"; {failed} FAILED" if failed else "")
            canvas.text(cells[-1].top_left - 1j * (3.5 + rows * _ROW), more, SMALL, ALARM if failed else GREY)


def _texts(rows: Rows) -> list[str]:
    return [": ".join(row) for row in rows] or ["Nothing."]


def _line_counts(texts: Sequence[str], width: float) -> list[int]:
    return [len(wrapped(text, width, SMALL, _MOST_LINES)) for text in texts]


def _draw_list(canvas: Canvas, box: Box, title: str, rows: Rows) -> None:
    texts = _texts(rows)
    room = int((box.height - 4.5) / (SMALL * LEADING))
    heights = np.cumsum(_line_counts(texts, box.width))
    count = int((heights <= _fitting(heights[-1], room)).sum())
    with canvas.panel(box, TEXT):
        canvas.text(box.top_left - 3j, title, SMALL, bold=True)
        top = box.top_left - 4.5j
        for text in texts[:count]:
            top -= 1j * canvas.paragraph(top, text, box.width, _MOST_LINES)
        if count < len(texts):
            canvas.paragraph(
                top,
                f"and {len(texts) - count} more, which linkstat check prints",
                width=box.width,
                most=1,
                size=SMALL,
                colour=GREY,
            )


def _list_widths(first: Rows, second: Rows, room: float) -> tuple[float, float]:
    """The longer list gets more of the room, up to two thirds."""
    letters = [sum(map(len, _texts(rows))) for rows in (first, second)]
    part = min(max(letters[0] / sum(letters), 1 / 3), 2 / 3)
    return part * room, (1 - part) * room


def _split(box: Box, height: float) -> tuple[Box, Box]:
    """What is left above, and a strip of this height at the foot."""
    return box.inset(0, height + 2, 0, 0), box.inset(0, 0, 0, box.height - height)


def verdict_sheet(verdict: Verdict, assumed: Rows, unchecked: Rows) -> Sheet:
    """`assumed` and `unchecked` are the rows of the tables that `check` prints."""
    situations, has_failed = verdict.situations, verdict.verdict == "failed"
    canvas, box = titled(
        A4,
        situations.given.name,
        "" if has_failed else verdict.message,
        alarms=alarms_of(verdict.message if has_failed else "", verdict.warnings),
    )
    made = [each for each in verdict.findings if each.passed is not None or each.utilisation is not None]
    made.sort(key=lambda each: (each.passed is not False, each is not verdict.binding, -(each.utilisation or 0.0)))
    curved = [each for each in made if isinstance(each.check, PoseCheck) and each.utilisation][:_MOST_CURVES]
    drives = situations.moving[:_MOST_CHARTS] if curved else []
    posed = binding_pose(verdict)
    left, right = box.inset(0, 0, _CHARTS + 4, 0), box.inset(box.width - _CHARTS, 0, 0, 0)
    width, other = _list_widths(assumed, unchecked, left.width - 6)
    lines = max(sum(_line_counts(_texts(assumed), width)), sum(_line_counts(_texts(unchecked), other)))
    layout, lists = _split(left, min(_LISTS, 5 + lines * SMALL * LEADING))
    _draw_list(canvas, lists.inset(0, 0, lists.width - width, 0), "Assumed", assumed)
    _draw_list(canvas, lists.inset(lists.width - other, 0, 0, 0), "Not checked", unchecked)
    height = 6 + _ROW * len(made)
    if len(drives) > 1:
        charts = right
        layout, bars = _split(layout, min(height, layout.height / 3))
    elif drives:
        charts, bars = _split(right, min(height, right.height / 2))
    else:
        charts = bars = right
    for drive, cell in zip(drives, charts.cells(1, len(drives) or 1), strict=False):
        _draw_curves(canvas, cell.inset(0, 2, 0, 0), verdict, drive=drive, at=posed.situation.at, shown=curved)
    _draw_bars(canvas, bars, made)
    _draw_machine(canvas, layout, verdict, posed)
    return canvas.finish()

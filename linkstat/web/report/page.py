"""`report`: one self-contained page. Python draws every picture and gives every number; the script only shows them."""

import json
from collections.abc import Callable
from contextlib import suppress
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from linkstat.analysis.bending import bending_of
from linkstat.analysis.check import check
from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.analysis.poles import poles
from linkstat.analysis.size import size
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep import default_range, sweep
from linkstat.analysis.sweep.result import Sweep
from linkstat.analysis.verify import verify
from linkstat.errors import LinkstatError
from linkstat.files import PathLike, check_target, suffix_of, write_text
from linkstat.mechanism import Mechanism
from linkstat.output import tables
from linkstat.output.markup import html_table, solution_html, svg
from linkstat.output.suffixes import PAGES
from linkstat.output.verdict import verdict_tables
from linkstat.plates import captions
from linkstat.plates.bending.sheets import SIGNS, draw_link
from linkstat.plates.connected import draw_alone, moving_figure, plan_of, result_layout
from linkstat.plates.curves import draw_effort
from linkstat.plates.film import Film
from linkstat.plates.legibility import check_legible
from linkstat.plates.paper.border import rule_off
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.scene import Box, View
from linkstat.plates.plate import Plate
from linkstat.plates.poles import draw_poles, pole_sheet
from linkstat.units import Quantity

POSES = 31
_MOST_LINKS_FOR_POLES = 16
# In mm.
_DIAGRAMS = 160, 160


class _Page:
    def __init__(self, solution: Solution, drive: str | None) -> None:
        self.solution, self.linkage, self.drive = solution, solution.linkage, drive
        self.plate = Plate(solution)
        bounds = Box.around(self.plate.extremes)
        height = 135 * bounds.height / (bounds.width or 1) + 15
        self.layout_size = 135, min(max(height, 90), 125)
        self._poles: dict[int, Any] = {}

    def poles(self, solution: Solution) -> Any:
        if id(solution) not in self._poles:
            self._poles[id(solution)] = None
            with suppress(LinkstatError):  # a structure has none
                if len(self.linkage.links) <= _MOST_LINKS_FOR_POLES:
                    self._poles[id(solution)] = poles(solution.mechanism, self.drive, at=solution.pose.strokes)
        return self._poles[id(solution)]

    def layout(self, solution: Solution, paint: Callable[[Canvas], View]) -> str:
        canvas = Canvas(*self.layout_size)
        view = paint(canvas)
        if found := self.poles(solution):
            draw_poles(canvas, view, found)
        return svg(canvas.finish(), "Layout")

    def steps(self) -> list[dict[str, str]]:
        """First the result, with its connected force plan; then each step."""
        plate, solution, steps = self.plate, self.solution, self.solution.steps
        plan, canvas = plan_of(solution), Canvas(120, 112)
        draw_alone(canvas, canvas.box, plate, moving_figure(plate, plan.seed if plan else 0))
        layout = self.layout(solution, lambda canvas: result_layout(canvas, canvas.box, plate))
        text = f"{captions.setting_of(solution)} {captions.efforts_of(solution)}"
        views = [{"title": "Result", "text": text, "layout": layout, "plans": svg(canvas.finish(), "Force plans")}]
        for number, step in enumerate(steps, 1):
            canvas = Canvas(100, 90)
            rule_off(canvas, canvas.box)
            plate.plans(canvas).draw(canvas.box, step, "", captions.step_title(self.linkage, step))
            layout = self.layout(solution, lambda canvas, own=step: plate.layout(canvas, canvas.box, [own], own.links))  # type: ignore[misc]
            title = f"Step {number} of {len(steps)}" + (f", load case {step.case}" if step.case else "")
            views.append(
                {"title": title, "text": step.text, "layout": layout, "plans": svg(canvas.finish(), "Force plan")}
            )
        return views

    def stroke(
        self, swept: Sweep, fine: Sweep, progress: Callable[[int, int], object]
    ) -> tuple[list[dict[str, Any]], str]:
        """The poses of the slider, and the effort curve with its cursor."""
        film, chart, views = Film(swept, POSES), Canvas(170, 62), []
        place = draw_effort(chart, chart.box, fine)
        for index, (stroke, plate) in enumerate(zip(film.strokes, film.plates, strict=True)):
            canvas = Canvas(120, 112)
            film.plans(canvas, canvas.box, index)
            views.append(
                {
                    "title": f"{swept.drive} = {swept.stroke_in_words(stroke)}",
                    "text": film.caption(index),
                    "layout": self.layout(plate.solution, lambda canvas, i=index: film.layout(canvas, canvas.box, i)),  # type: ignore[misc]
                    "plans": svg(canvas.finish(), "Force plans"),
                    "forces": solution_html(plate.solution),
                    "cursor": round(float(place(complex(stroke)).real), 2),
                    "distance": abs(float(stroke) - self.solution.pose.strokes.get(swept.drive, 0.0)),
                }
            )
            progress(index + 1, len(film.plates))
        cursor = '<path id="cursor" d="M0 5V52" stroke="#c00000" stroke-width="0.5"/>'
        return views, svg(chart.finish(), "Effort against stroke", cursor)


def _paragraphs(texts: Any, kind: str = "") -> str:
    return "".join(f'<p class="{kind}">{escape(text)}</p>' for text in dict.fromkeys(texts) if text)


def _sizing(solution: Solution, drive: str | None, ends: tuple[Any, Any], held: Strokes) -> str:
    try:
        sizing = size(solution.mechanism, drive, *ends, case=solution.case, at=held)
    except LinkstatError as error:
        return _paragraphs([str(error)], "alarm")
    parts = []
    for sheet in sizing.drives.values():
        found = "".join(map(html_table, tables.calculation_tables(sheet, solution.linkage.units.force)))
        parts.append(f'<h3>{escape(sheet.title)}</h3><div class="tables">{found}</div>{_paragraphs(sheet.notes)}')
    return "".join(parts) + _paragraphs(sizing.warnings, "alarm")


def _verdict(solution: Solution) -> str:
    """Over all the drives' ranges, whichever pose the page constructs."""
    try:
        verdict = check(solution.mechanism, case=solution.case)
    except LinkstatError as error:
        return _paragraphs([str(error)], "alarm")
    message = _paragraphs([verdict.message], "alarm" if verdict.verdict == "failed" else "")
    if verdict.situations.ranges:
        message += _paragraphs(["This holds for the drives' ranges in the file, whatever the slider shows."])
    found = "".join(map(html_table, verdict_tables(verdict)))
    return f'{message}<div class="tables">{found}</div>{_paragraphs(verdict.warnings, "alarm")}'


def _bending(solution: Solution) -> str:
    """In the pose of the construction."""
    try:
        found = bending_of(solution)
    except LinkstatError as error:
        return _paragraphs([str(error)], "alarm")
    figures = []
    for link, forces in found.links.items():
        canvas = Canvas(*_DIAGRAMS)
        draw_link(canvas, canvas.box, found, link)
        assumed = _paragraphs(f"Assumed: {each}." for each in forces.assumes)
        figures.append(f"<figure>{svg(canvas.finish(), f'The forces inside link {link}')}{assumed}</figure>")
    setting = f"{captions.setting_of(solution)} {SIGNS}" if figures else ""
    return f'{_paragraphs([setting, found.message])}<div class="diagrams">{"".join(figures)}</div>'


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def report(
    mechanism: MechanismLike,
    path: PathLike,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Solution:
    """Write one interactive page that works offline.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        path: ends in .html.
        drive, start, stop: what the page's slider moves, as for `sweep`; by default, the first drive.
        case, at: of the construction, as for `solve`.
        progress: called with the poses done, and their number.

    Returns the Solution that the page constructs.

    >>> linkstat.report("roof-truss", "truss.html").status
    'ok'
    """
    mechanism = mechanism_of(mechanism)
    check_target(path, source=mechanism.source)
    suffix_of(path, PAGES)
    html, solution = page_of(mechanism, drive, start=start, stop=stop, case=case, at=at, progress=progress)
    write_text(path, html, source=mechanism.source)
    return solution


def page_of(
    mechanism: Mechanism,
    drive: str | None,
    start: Quantity | None,
    stop: Quantity | None,
    case: str | None,
    at: Strokes | None,
    progress: Callable[[int, int], object] | None = None,
) -> tuple[str, Solution]:
    linkage = mechanism.linkage
    check_legible(linkage, in_motion=True)
    solution, leaders = solve(mechanism, case=case, at=at), linkage.drives.leaders
    if drive is None and leaders:
        drive = leaders[0]
    if drive is not None or (start, stop) != (None, None):
        drive = linkage.drives.pick(drive)
    page, alarms = _Page(solution, drive), [solution.message, *solution.warnings]
    poses, parts = list[dict[str, Any]](), dict.fromkeys(("curve", "peaks", "sizing"), "")
    if drive is not None and solution.status != "no-equilibrium":
        held = {
            key: stroke for key, stroke in solution.pose.strokes.items() if key not in linkage.drives.coupled(drive)
        }
        if stop is not None or start is not None or default_range(linkage, drive):
            swept, fine = (sweep(mechanism, drive, start, stop, steps, case=case, at=held) for steps in (POSES, 301))
            alarms += [swept.message, *swept.warnings]
            if len(swept.stroke):
                poses, parts["curve"] = page.stroke(swept, fine, progress or (lambda *_: None))
                parts["peaks"] = html_table(tables.peak_table(swept))
        alone = (start, stop) != (None, None) or held
        parts["sizing"] = _sizing(solution, drive if alone else None, (start, stop), held)
    steps, found = page.steps(), page.poles(solution)
    closure = _paragraphs([captions.closure_of(solution)])
    if solution.polygons:
        closure += html_table(tables.verification_table(verify(solution)))
    data = {"steps": steps, "poses": poses, "forces": solution_html(solution)}
    html = Template(_asset("page.html")).substitute(
        parts | {key: steps[0][key] for key in ("layout", "plans")},
        style=_asset("page.css"),
        script=_asset("page.js"),
        data=json.dumps(data, ensure_ascii=False).replace("<", "\\u003c"),
        name=escape(mechanism.name),
        description=escape(mechanism.description),
        alarms=_paragraphs(alarms, "alarm"),
        text=escape(steps[0]["text"]),
        forces=data["forces"],
        steps="".join(f"<li>{escape(step.text)}</li>" for step in solution.steps),
        poles=svg(pole_sheet(found), "Poles") + html_table(tables.pole_table(found)) if found else "",
        closure=closure,
        verdict=_verdict(solution),
        bending=_bending(solution),
    )
    return html, solution

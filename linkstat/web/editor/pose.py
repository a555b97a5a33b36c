"""What the page shows of one pose: the layout, the force plan, the forces, and what is wrong."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import Any

from linkstat.analysis.poles import poles
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.errors import InputError, LinkstatError
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.output.markup import solution_html, svg
from linkstat.plane import xy
from linkstat.plates import captions
from linkstat.plates.connected import draw_alone, moving_figure, plan_of, result_layout
from linkstat.plates.layout import symbols
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.layout.marks import draw_motions
from linkstat.plates.legibility import check_legible
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.placement import Spots
from linkstat.plates.paper.scene import COLOURS, Box, View
from linkstat.plates.plate import Plate
from linkstat.plates.poles import draw_poles
from linkstat.reading.formulas import Parameters
from linkstat.reading.tokens import parameters_in
from linkstat.reading.validation import Checked, salvage, validate
from linkstat.units import METRES
from linkstat.web.editor.handles import part_handles, point_handles
from linkstat.words import figure, listed

# Screen pixels to a millimetre of the sheet.
PIXELS = 4.6
_PLACE = re.compile(r'(links|joints|loads)\[(\d+)\]\S*(?: \(\w+ ".*?"\))?: |(points|parameters)\.([^.: ]+)')


def canvas_for(size: Any) -> Canvas:
    width, height = (min(max(float(side), 150), 5000) / PIXELS for side in size or (600, 500))
    return Canvas(width, height)


def _view(canvas: Canvas, bodies: Bodies, given: Any) -> View:
    """As the page asks; or else the whole machine, with room round it."""
    if given:
        return View(canvas.box, complex(*given["middle"]), given["scale"] / PIXELS)
    linkage = bodies.linkage
    points = [*bodies.extremes(linkage.drawn.frames), *linkage.places.values()]
    if len(set(points)) < 2:
        metre = 1 / METRES[linkage.units.length]
        points = [each + sum(points[:1]) for each in (-0.1 * metre * (1 + 3j), metre * (1.1 + 0.6j))]
    return View(canvas.box, Box.around(points).middle, 0.86 * fitted(canvas.box, points).scale)


def _note(text: str, kind: str = "fault") -> dict[str, Any]:
    text = re.sub(r'add "drive": \{\} to joint', "put a Drive on joint", text)
    return {"text": text[0].upper() + text[1:], "kind": kind}


def _fault(text: str, data: dict[str, Any]) -> dict[str, Any]:
    """With the part that it is about, which the page then marks."""
    if not (place := _PLACE.match(text)):
        return _note(text)
    if place[3]:
        return {"text": text, "kind": "fault", "about": {"kind": place[3], "id": place[4]}}
    about = {"kind": place[1], "id": str(data[place[1]][int(place[2])].get("id"))}
    key = re.match(r"\w+\[\d+\]\.?([^\s:]*)", text)
    cause, own = text[place.end() :], f'{place[1][:-1]} "{about["id"]}"'
    if data[place[1]][int(place[2])].get("ground") and "joined to nothing" in cause:
        return _note("Nothing is fixed to the ground; choose Ground, and click a point of a link.")
    return _note(cause if cause.startswith(own) else f"{own}{f', {key[1]}' if key and key[1] else ''}: {cause}") | {
        "about": about
    }


def _sliders(written: dict[str, Any], parameters: Parameters) -> list[dict[str, Any]]:
    found = []
    for key, amount in parameters.amounts.items():
        keys = given if isinstance(given := written["parameters"][key], dict) else {"value": given}
        value, ends = parameters.bare(key), None
        with suppress(InputError, LookupError, TypeError):
            ends = parameters.span(key, keys["range"])
        found.append(
            {"id": key, "value": value, "text": figure(value), "range": ends, "unit": parameters.unit(amount.powers)}
            | {"formula": bool(parameters_in(keys["value"], parameters.amounts))}
        )
    return found


def _free(canvas: Canvas, view: View, solution: Solution) -> list[dict[str, Any]]:
    """A motion that the loads do not set going: the machine may be meant so, or be unfinished."""
    linkage = solution.linkage
    free = {
        link: twist
        for link, twist in solution.idle.items()
        if (link not in linkage.spinning or len(set(linkage.links[link].outline)) > 1) and not solution.motion
    }
    draw_motions(canvas, view, linkage.size, free.values(), "free", COLOURS[4])
    text = (
        f"{listed(free, 'link')} can move freely, though no load makes it; if that is not meant, "
        "add a rod, an actuator or a support, or drive a pin."
    )
    return [_note(text, "note")] if free else []


def _poles(canvas: Canvas, view: View, solution: Solution, drive: str | None) -> list[dict[str, Any]]:
    try:
        draw_poles(canvas, view, poles(solution.mechanism, drive, at=solution.pose.strokes))
    except LinkstatError as error:
        return [_note(f"no poles: {error}", "note")]
    return []


class PoseAnswers:
    """While something is `moving`, labels keep their sides and the force plan its form: steadier, and faster."""

    def __init__(self) -> None:
        self._spots: defaultdict[str, Spots] = defaultdict(dict)
        self._seed: int | None = None

    def answer(self, asked: dict[str, Any]) -> dict[str, Any]:
        if not asked.get("moving"):
            self._spots.clear()
            self._seed = None
        try:
            checked = validate(asked["data"])
        except InputError as error:
            return self._unsolved(asked, salvage(asked["data"]), error.faults)
        mechanism = Mechanism(Linkage(checked.document, checked.warnings))
        check_legible(mechanism.linkage)
        linkage, notes = mechanism.linkage, list[dict[str, Any]]()
        case = asked.get("case") if asked.get("case") in linkage.cases else None
        strokes = {key: each for key, each in asked.get("at", {}).items() if key in linkage.drives.leaders}
        for at in (strokes, {}):
            try:
                found = self._solved(asked, checked, solve(mechanism, case=case, at=at, method="numeric"))
                return found | {"notes": notes + found["notes"], "at": at}
            except LinkstatError as error:
                notes = [_note(f"{error}. This is the drawn pose.", "note")]
                faults = getattr(error, "faults", [str(error)])
        return self._unsolved(asked, checked, faults)

    def _common(self, checked: Checked, canvas: Canvas, view: View, bodies: Bodies, frames: Any) -> dict[str, Any]:
        linkage, drawn = bodies.linkage, len(canvas.sheet.items)
        for corner, *others in filter(None, linkage.links[linkage.ground].parts):
            if not others:  # a fixed point that waits for its link
                symbols.bearing(canvas, view(bodies.place(corner)), [])
        sheet = canvas.finish(self._spots["layout"])
        return {
            "layout": svg(sheet, "Layout"),
            "view": {"middle": xy(view.middle), "scale": view.scale * PIXELS},
            "size": [PIXELS * sheet.width, PIXELS * sheet.height],
            "points": point_handles(linkage, frames),
            "handles": part_handles(bodies, frames, sheet, drawn),
            "parameters": _sliders(checked.written, checked.parameters),
            "units": linkage.units.to_dict(),
            "metres": linkage.units.metres,
        }

    def _unsolved(self, asked: dict[str, Any], checked: Checked, faults: Any) -> dict[str, Any]:
        canvas, bodies = canvas_for(asked.get("size")), Bodies(linkage := Linkage(checked.document))
        view, frames = _view(canvas, bodies, asked.get("view")), linkage.drawn.frames
        Machine(canvas, view, bodies, frames).draw(linkage.applied(frames))
        notes = [_fault(fault, asked["data"]) for fault in faults]
        return self._common(checked, canvas, view, bodies, frames) | {"status": "unfinished", "notes": notes, "at": {}}

    def _solved(self, asked: dict[str, Any], checked: Checked, solution: Solution) -> dict[str, Any]:
        canvas, plate, linkage = canvas_for(asked.get("size")), Plate(solution), solution.linkage
        view = result_layout(canvas, canvas.box, plate, _view(canvas, plate.bodies, asked.get("view")))
        notes = [_note(solution.message)] if solution.message else []
        notes += [_note(text, "warning") for text in solution.warnings] + _free(canvas, view, solution)
        drive = asked.get("drive") if asked.get("drive") in linkage.drives.leaders else None
        if asked.get("poles"):
            notes += _poles(canvas, view, solution, drive or next(iter(linkage.drives.leaders), None))
        found = self._common(checked, canvas, view, plate.bodies, solution.pose.frames)
        drives = [{"id": key, "unit": linkage.drives.stroke_unit(key)} for key in linkage.drives.leaders]
        found |= {"status": solution.status, "notes": notes, "drives": drives, "cases": linkage.cases}
        if solution.status == "no-equilibrium" or not solution.loads:
            return found
        if self._seed is None:
            self._seed = plan.seed if (plan := plan_of(solution)) else 0
        if polygons := moving_figure(plate, self._seed):
            draw_alone(paper := canvas_for(asked.get("planSize")), paper.box, plate, polygons)
            found["plan"] = svg(paper.finish(self._spots["plan"]), "Force plan")
        return found | {
            "efforts": captions.efforts_of(solution),
            "forces": solution_html(solution),
            "closure": captions.closure_of(solution),
        }

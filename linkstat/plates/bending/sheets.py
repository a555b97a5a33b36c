"""A sheet for each link: its loads, its three diagrams, its funicular polygon, and where it sits in the machine."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from linkstat.analysis.bending.result import QUANTITIES, Bending, Curves, LinkForces
from linkstat.plates.bending import funicular
from linkstat.plates.bending.diagrams import (
    ARROW,
    INKS,
    TITLES,
    Diagram,
    LinkView,
    draw_axis,
    draw_cuts,
    draw_loads,
    largest_of,
    lettered_unit,
    reach_of,
)
from linkstat.plates.captions import alarms_of, efforts_of, setting_of
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.border import A4, rule_off, titled
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.lettering import LEADING
from linkstat.plates.paper.scene import FORCES, Box, Sheet, Style
from linkstat.words import amount

_PORTRAIT = A4[::-1]
# In mm: a panel's heading, the room for figures round a diagram, and the highest ordinate.
_HEADING, _FIGURES, _HIGHEST = 5.5, 4.5, 24.0
# In mm: beside a link for its arrows and their names.
_BESIDE = ARROW + 6
# The part of a box's width that the force polygon takes, and the height in mm of the strip for the machine.
_SIDE, _STRIP = 0.31, 58.0
# A bent link's ordinates, over its size on the sheet.
_ORDINATE = 0.2
SIGNS = "Tension is positive, and so is shear that turns a piece clockwise. M is drawn on the side that it stretches."


def _turn(result: Bending, forces: LinkForces) -> complex:
    """A straight link is laid level by the shorter way. Any other stands as in the pose."""
    turn = complex(result.solution.pose.frames[forces.link].turn)
    if not forces.is_straight:
        return turn
    if forces.funicular:
        return forces.funicular.direction.conjugate()
    direction = forces.curves[0].direction
    return direction.conjugate() if (direction * turn).real >= 0 else -direction.conjugate()


def _outline(forces: LinkForces, turn: complex) -> Box:
    return Box.around(turn * end for curves in forces.curves for end in curves.places[[0, -1]])


def _with_lugs(forces: LinkForces, turn: complex) -> Box:
    return Box.around([*_outline(forces, turn), *(turn * load.at for load in forces.points)])


def _cuts(result: Bending, link: str) -> dict[str, complex]:
    frame = result.solution.pose.frames[link]
    return {name: frame.local(complex(*cut.at)) for name, cut in result.cuts.items() if cut.link == link}


def _loads_panel(canvas: Canvas, cell: Box, view: LinkView, result: Bending, forces: LinkForces) -> None:
    linkage = result.solution.linkage
    slope = math.degrees(cmath.phase(result.solution.pose.frames[forces.link].turn / view.turn))
    laid = f", laid level from {amount(round(slope, 1), '°')}" if round(slope, 1) else ""
    rule_off(canvas, cell)
    with canvas.panel(cell.shrunk(0.7), FORCES):
        canvas.heading(cell, "", f"Link {forces.link} with its loads{laid}")
        draw_loads(canvas, view, forces, linkage)
        draw_cuts(canvas, view, _cuts(result, forces.link), {})
        canvas.scale_bar(cell.low + 2 + 1.5j, view.scale, linkage.units.length)


def _all_curves(forces: LinkForces) -> Sequence[Curves]:
    envelope = forces.envelope
    return [*forces.curves, *envelope.least, *envelope.greatest] if envelope else forces.curves


def _highest(forces: LinkForces, view: LinkView) -> float:
    """The largest ordinate, in mm."""
    outline = _outline(forces, view.turn)
    return _HIGHEST if forces.is_straight else _ORDINATE * view.scale * max(outline.width, outline.height)


def _fitted_diagram(cell: Box, view: LinkView, forces: LinkForces, quantity: str) -> tuple[LinkView, float]:
    """The link's place in the cell, and the millimetres for a unit of the inner force."""
    room, largest = cell.inset(_FIGURES, _FIGURES, _FIGURES, _HEADING + _FIGURES), largest_of(forces, quantity)
    if not largest:
        return replace(view, centre=complex(view.centre.real, room.middle.imag)), 0.0
    pieces, mm_per_unit = _all_curves(forces), _highest(forces, view) / largest
    reach = reach_of(view, pieces, quantity, mm_per_unit)
    if forces.is_straight and reach.height > room.height:
        mm_per_unit *= max(room.height, 1) / reach.height
        reach = reach_of(view, pieces, quantity, mm_per_unit)
    shift = room.middle - reach.middle
    return replace(view, centre=view.centre + (1j * shift.imag if forces.is_straight else shift)), mm_per_unit


def _diagram_panel(
    canvas: Canvas, cell: Box, view: LinkView, result: Bending, forces: LinkForces, quantity: str
) -> None:
    unit_name = lettered_unit(result.solution.linkage, forces, quantity)
    view, mm_per_unit = _fitted_diagram(cell, view, forces, quantity)
    diagram = Diagram(canvas, view, quantity, unit_name, mm_per_unit)
    rule_off(canvas, cell)
    with canvas.panel(cell.shrunk(0.7), FORCES):
        none = "" if getattr(forces, quantity) else ": none in this pose"
        canvas.heading(cell, "", f"{TITLES[quantity]}, in {unit_name}{none}")
        if forces.envelope and mm_per_unit:
            diagram.draw_envelope(forces.envelope, forces.curves)
        diagram.draw(forces.curves, getattr(forces, quantity))
        draw_axis(canvas, view, forces)
        texts = {name: f": {diagram.figure(getattr(cut, quantity))}" for name, cut in result.cuts.items()}
        draw_cuts(canvas, view, _cuts(result, forces.link), texts)


def _rows(box: Box, shares: Sequence[float]) -> Iterator[Box]:
    """From the top."""
    top = box.high.imag
    for share in shares:
        bottom = top - box.height * share / sum(shares)
        yield Box(complex(box.low.real, bottom), complex(box.high.real, top))
        top = bottom


def _construction_panels(
    canvas: Canvas, cell: Box, side: Box, view: LinkView, result: Bending, forces: LinkForces
) -> None:
    assert forces.funicular
    polygon, linkage = forces.funicular.polygon, result.solution.linkage
    rule_off(canvas, cell)
    with canvas.panel(cell.shrunk(0.7), FORCES):
        reading = funicular.reading_of(polygon, linkage, lettered_unit(linkage, forces, "moment"))
        canvas.text(cell.low + 2 + 2j, f"Funicular polygon: {reading}", SMALL + 0.2)
        left = view(forces.funicular.start).real
        funicular.draw_strings(canvas, cell.inset(0, _HEADING, 0, 0), polygon, left, view.scale, linkage)
    rule_off(canvas, side)
    with canvas.panel(side.shrunk(0.7), FORCES):
        canvas.heading(side, "", "Forces across the link (⊥)")
        funicular.draw_force_polygon(canvas, side.inset(0, 0, 0, _HEADING), polygon, linkage)


def _draw_straight(canvas: Canvas, box: Box, result: Bending, forces: LinkForces) -> Box | None:
    """The panels stand below one another, so that a place on the link is one vertical through all."""
    column = box.inset(0, 0, _SIDE * box.width, 0) if forces.funicular else box
    turn = _turn(result, forces)
    bounds = _with_lugs(forces, turn)
    shares = [1.25, *(1.0 if largest_of(forces, quantity) else 0.4 for quantity in QUANTITIES)]
    if forces.funicular:
        shares.insert(1, 1.35)
    first, *cells = _rows(column, shares)
    room = first.inset(_BESIDE, min(ARROW, first.height / 4), _BESIDE, min(ARROW, first.height / 4) + _HEADING)
    scale = room.scale_for(bounds)
    if forces.funicular:
        height = funicular.height_of(forces.funicular.polygon)
        scale = min(scale, max(cells[0].height - _HEADING - _FIGURES, 1) / height)
    view = LinkView(room.middle, bounds.middle / turn, turn, scale)
    _loads_panel(canvas, first, view, result, forces)
    on_axis = replace(view, middle=complex(bounds.middle.real, _outline(forces, turn).middle.imag) / turn)
    for cell, quantity in zip(cells[-3:], QUANTITIES, strict=True):
        _diagram_panel(canvas, cell, on_axis, result, forces, quantity)
    if not forces.funicular:
        return None
    corner = complex(column.high.real, cells[0].low.imag)
    _construction_panels(canvas, cells[0], Box(corner, box.high), view, result, forces)
    return Box(complex(corner.real, box.low.imag), complex(box.high.real, corner.imag))


def _bent_scale(cell: Box, forces: LinkForces, turn: complex) -> float:
    """The largest at which each of the three diagrams fits the cell."""
    room = cell.inset(2 * _FIGURES, _FIGURES, 2 * _FIGURES, _HEADING + _FIGURES)
    view, scales = LinkView(centre=0j, middle=0j, turn=turn, scale=1.0), []
    for quantity in QUANTITIES:
        per_unit = _highest(forces, view) / (largest_of(forces, quantity) or math.inf)
        scales.append(room.scale_for(reach_of(view, _all_curves(forces), quantity, per_unit)))
    return min(scales)


def _draw_bent(canvas: Canvas, box: Box, result: Bending, forces: LinkForces) -> None:
    turn = _turn(result, forces)
    bounds = _with_lugs(forces, turn)
    grids = (box.cells(2, 2), box.cells(1, 4))
    first, *cells = max(grids, key=lambda grid: _bent_scale(grid[0], forces, turn))
    scale = _bent_scale(first, forces, turn)
    clear = min(_BESIDE, first.height / 4)
    room = first.inset(_BESIDE, clear, _BESIDE, clear + _HEADING)
    view = LinkView(room.middle, bounds.middle / turn, turn, min(scale, room.scale_for(bounds)))
    _loads_panel(canvas, first, view, result, forces)
    for cell, quantity in zip(cells, QUANTITIES, strict=True):
        _diagram_panel(canvas, cell, replace(view, centre=cell.middle, scale=scale), result, forces, quantity)


def draw_link(canvas: Canvas, box: Box, result: Bending, link: str) -> Box | None:
    """One link's loads, diagrams and construction, in a box of at least 120 by 130 mm. Returns any spare room."""
    forces = result.links[link]
    if forces.is_straight:
        return _draw_straight(canvas, box, result, forces)
    _draw_bent(canvas, box, result, forces)
    return None


def _machine_panel(canvas: Canvas, cell: Box, result: Bending, link: str) -> None:
    solution, forces = result.solution, result.links[link]
    bodies, frames = Bodies(solution.linkage), solution.pose.frames
    axis = [[frames[link](complex(end)) for end in curves.places[[0, -1]]] for curves in forces.curves]
    extremes = [*bodies.extremes(frames), *(end for ends in axis for end in ends)]
    view = replace(fitted(cell.shrunk(-2).inset(0, 0, 0, _HEADING), extremes), box=cell.inset(1, 1, 1, _HEADING))
    rule_off(canvas, cell)
    Machine(canvas, view, bodies, frames).draw([], point_names=False)
    with canvas.panel(cell, FORCES):
        canvas.heading(cell, "", f"Link {link} in the machine")
        canvas.lines([[view(end) for end in ends] for ends in axis], Style(INKS["moment"], 0.6))


def _notes(result: Bending, forces: LinkForces) -> Iterator[str]:
    yield from (f"Assumed: {assumption}." for assumption in forces.assumes)
    if forces.envelope:
        yield "The grey band is the envelope of all situations, with any friction. Peaks beyond this pose stand in [ ]."
        peak = forces.envelope.extremes["moment"]
        if peak.value and peak.situation:
            size = amount(abs(peak.value), lettered_unit(result.solution.linkage, forces, "moment"))
            yield f"M reaches {size}, with {peak.situation}."
    if forces.funicular and any(not knot.load.name for knot in forces.funicular.polygon.knots):
        yield "Spread loads are cut into strips ΔQ. The curve touches the strings at their borders."
    if forces.funicular and any(knot.load.couple for knot in forces.funicular.polygon.knots):
        yield "A couple shifts the string by its moment ÷ H."
    if forces.is_straight and forces.moment and not forces.funicular:
        yield "There is no funicular polygon, since the joint forces come from the equations."
    if forces.funicular:
        yield "The closing line s is parallel to the ray s′, and the equations give the same moments."


def _notes_panel(canvas: Canvas, cell: Box, notes: Iterator[str]) -> None:
    room = cell.inset(2.5, 1, 1.5, 2)
    top = room.top_left
    with canvas.panel(cell, FORCES):
        for note in notes:
            lines = int((top - room.low).imag / (SMALL * LEADING))
            if lines > 0:
                top -= 1j * (canvas.paragraph(top, note, room.width, lines) + 1.2)


def _link_sheet(result: Bending, link: str) -> Sheet:
    solution, forces = result.solution, result.links[link]
    canvas, box = titled(
        _PORTRAIT,
        f"{solution.linkage.name}: link {link}",
        f"{setting_of(solution)} {efforts_of(solution)}".strip(),
        footers=[SIGNS],
        alarms=alarms_of(result.message, result.warnings),
    )
    spare = draw_link(canvas, box if forces.funicular else box.inset(0, _STRIP, 0, 0), result, link)
    if spare:
        machine, notes = _rows(spare, (1, 1.2))
    else:
        machine, notes = box.inset(0, 0, 0, box.height - _STRIP).cells(2, 1)
    _machine_panel(canvas, machine, result, link)
    _notes_panel(canvas, notes, _notes(result, forces))
    return canvas.finish()


def _bare_sheet(result: Bending) -> Sheet:
    solution = result.solution
    alarms = alarms_of(result.message, result.warnings)
    canvas, box = titled(_PORTRAIT, solution.linkage.name, setting_of(solution), alarms=alarms)
    bodies, frames = Bodies(solution.linkage), solution.pose.frames
    Machine(canvas, fitted(box, bodies.extremes(frames)), bodies, frames).draw(solution.loads)
    return canvas.finish()


def bending_sheets(result: Bending, progress: Callable[[int, int], object] = lambda *_: None) -> list[Sheet]:
    """Without any link's figures, one sheet shows the machine and says why."""
    sheets = []
    for link in result.links:
        sheets.append(_link_sheet(result, link))
        progress(len(sheets), len(result.links))
    return sheets or [_bare_sheet(result)]

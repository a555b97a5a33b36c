"""The links pulled apart, each with the forces that act on it."""

import math
from collections.abc import Callable

from linkstat.plane import dot, unit
from linkstat.plates import captions
from linkstat.plates.layout.outer import force_arrow
from linkstat.plates.paper.border import A4, rule_off
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import ALARM, FORCES, INK, Box, Sheet, Style, View
from linkstat.plates.plate import Plate
from linkstat.words import amount

_LINKS_A_SHEET, _ROOM = 6, 17


def _free_body(canvas: Canvas, view: View, plate: Plate, link: str) -> None:
    solution, linkage = plate.solution, plate.linkage
    plate.machine(canvas, view).alone(link)
    polygon = next((each for each in solution.polygons if each.links == (link,)), None)
    with canvas.panel(view.box, FORCES):
        if polygon is None:
            canvas.text(view.box.low + 2 + 6j, "its forces are not known", SMALL, ALARM)
        for side in polygon.forces if polygon else ():
            at, force = view(complex(*side.at)), complex(*side.vector)
            colour = INK if side.key.startswith("load") else plate.colours[side.id]
            size = captions.tidied(solution, abs(force))
            text = f"{side.label} = {amount(size, linkage.units.force)}"
            if size:
                pulls = dot(force, at - view.box.middle) > 0
                force_arrow(
                    canvas, at, unit(force), pulls=pulls, colour=colour, force=side.id, name=side.label, text=text
                )
            elif not side.moment:
                canvas.label([at], text, colour, force=side.id)
            if captions.tidied(solution, side.moment, moment=True):
                name = side.label if side.key.startswith("load") else linkage.notation.moment_symbol(side.id, link)
                canvas.curved_arrow(at, radius=5, sense=side.moment, style=Style(colour, 0.4), force=side.id)
                canvas.label(
                    [at + 5.2j, at - 5.2j],
                    f"{name} = {amount(abs(side.moment), linkage.units.moment)}",
                    colour,
                    force=side.id,
                )


def free_body_sheets(plate: Plate, progress: Callable[[int, int], object]) -> list[Sheet]:
    """All at one scale, and in the attitude that they have in the machine."""
    links, solution = plate.linkage.moving, plate.solution
    count = math.ceil(len(links) / _LINKS_A_SHEET)
    each, sheets = math.ceil(len(links) / count), []
    places = {link: plate.bodies.extremes(plate.frames, [link]) for link in links}
    for polygon in solution.polygons[: len(links)]:
        places[polygon.links[0]] += [complex(*side.at) for side in polygon.forces if len(polygon.links) == 1]
    bounds = {link: Box.around(points) for link, points in places.items()}
    subtitle = f"{captions.setting_of(solution)} Each link is a free body, with all that acts on it."
    for number in range(count):
        corner = f"sheet {number + 1} of {count}" if count > 1 else ""
        canvas, box = plate.start(A4, subtitle, corner, [captions.closure_of(solution)])

        def scale(cell: Box) -> float:
            scales = (cell.shrunk(_ROOM).scale_for(own) for own in bounds.values() if own.width + own.height)
            return min(scales, default=1.0)

        cells = max(
            (box.cells(columns, math.ceil(each / columns)) for columns in range(1, each + 1)),
            key=lambda own: scale(own[0]),
        )
        for link, cell in zip(links[number * each : (number + 1) * each], cells, strict=False):
            rule_off(canvas, cell)
            name, view = plate.linkage.links[link].name, View(cell.shrunk(1), bounds[link].middle, scale(cell))
            with canvas.panel(view.box, FORCES):
                canvas.heading(cell, "", f"Link {link}" + (f": {name}" if name else ""))
                canvas.scale_bar(cell.low + 2 + 2j, view.scale, plate.linkage.units.length)
            canvas.sheet.view = canvas.sheet.view or view
            _free_body(canvas, view, plate, link)
        sheets.append(canvas.finish())
        progress(number + 1, count)
    return sheets

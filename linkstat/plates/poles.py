"""The poles with their Kennedy lines, and the circle diagram that orders their finding."""

import cmath

from linkstat.analysis.poles import Poles
from linkstat.plates import captions
from linkstat.plates.captions import how_found
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.lines import draw_construction, edge_arrow, mark_point
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.border import A4, rule_off, titled
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.lettering import LEADING
from linkstat.plates.paper.scene import COLOURS, DASHED, GREY, INK, LINES, PALE, POLES, Box, Sheet, Style, View
from linkstat.steps import Step, StepLine

FOUND = COLOURS[0]
# Poles share a label if the eye cannot part them: in mm on the sheet, and in radians for those at infinity.
_SAME_PLACE, _SAME_DIRECTION = 0.05, 1e-6


def draw_poles(canvas: Canvas, view: View, poles: Poles) -> None:
    """Poles at one place share a label."""
    places: dict[tuple[complex, bool], list[str]] = {}
    colours: dict[tuple[complex, bool], str] = {}
    for pole in poles:
        if (where := pole.at or pole.direction) is not None:
            point = complex(*where)
            close = _SAME_PLACE / view.scale if pole.at else _SAME_DIRECTION
            key = next(
                (k for k in places if abs(k[0] - point) < close and k[1] == bool(pole.at)), (point, bool(pole.at))
            )
            places.setdefault(key, []).append(pole.name)
            colours.setdefault(key, INK if pole.by == "joint" else FOUND)
    with canvas.panel(view.box, POLES):
        for (point, near), names in places.items():
            text = " ".join(names[:3])
            if len(names) > 3:
                text += " …"
            if near:
                mark_point(canvas, view, point, text, colours[point, near])
            else:
                edge_arrow(canvas, view, point, f"{text} ∞", colours[point, near])


def _kennedy_lines(canvas: Canvas, view: View, poles: Poles) -> None:
    places = {pole.name: complex(*pole.at) for pole in poles if pole.at}
    steps = []
    for pole in poles:
        for line in pole.lines:
            if line.through and line.direction and pole.by != "joint":
                on_it = {name: places[name] for name in (pole.name, *line.name.split("–")) if name in places}
                joint = poles.linkage.parts.get(line.name)
                start = (
                    joint[0].place(poles.pose.frames) if joint else next(iter(on_it.values()), complex(*line.through))
                )
                drawn = StepLine("", start, complex(*line.direction), "kennedy")
                steps.append(Step("pole-force", "", points=on_it | {"": start}, lines=[drawn]))
    draw_construction(canvas, view, steps, {}, marked=False)


def _circle_diagram(canvas: Canvas, box: Box, poles: Poles) -> None:
    links, radius = list(poles.linkage.links), min(box.width, box.height - 14) / 2 - 8
    ways = {link: cmath.rect(1, cmath.pi / 2 - cmath.tau * index / len(links)) for index, link in enumerate(links)}
    with canvas.panel(box.shrunk(1), LINES):
        canvas.heading(box, "", "Circle diagram: a chord for each pole")
        canvas.circle(box.middle, radius, Style(PALE, 0.2))
        for pole in poles:
            style = Style(INK, 0.4) if pole.by == "joint" else Style(FOUND, 0.2, DASHED)
            canvas.line([box.middle + radius * ways[link] for link in pole.links], style)
        for link, way in ways.items():
            canvas.circle(box.middle + radius * way, 0.6, Style(None, 0, fill=INK))
            canvas.label([box.middle + radius * way], link, size=SMALL, towards=3 * way, ringed=True)
        canvas.text(box.low + 1.5 + 2.4j, "solid: given by a joint; dashed: constructed", SMALL, GREY)


def _order(canvas: Canvas, box: Box, poles: Poles) -> None:
    found = [f"{pole.name}: {how_found(pole)}" for pole in poles if pole.by not in ("joint", "rigid")]
    most = int((box.height - 8) / (SMALL * LEADING))
    if len(found) > most:
        found = [*found[: most - 1], f"and {len(found) - most + 1} more"]
    with canvas.panel(box.shrunk(1), LINES):
        canvas.heading(box, "", "In the order of their finding")
        for row, text in enumerate(found):
            canvas.text(box.top_left + 1.5 - 1j * (9 + row * SMALL * LEADING), text, SMALL)


def pole_sheet(poles: Poles) -> Sheet:
    linkage, frames = poles.linkage, poles.pose.frames
    freed = f", with {poles.release} set free" if poles.release else ""
    subtitle = f"Poles {captions.pose_name(linkage, poles.pose)}{freed}. Any three links have their poles in line."
    canvas, box = titled(A4, linkage.name, subtitle, footers=[f"Note: {warning}." for warning in poles.warnings])
    bodies, side = Bodies(linkage), box.inset(box.width - 76, 0, 0, 0)
    view = fitted(
        box.inset(0, 0, 77, 0), bodies.extremes(frames), [complex(*pole.at) for pole in poles if pole.at], 0.5
    )
    Machine(canvas, view, bodies, frames).draw([], point_names=False)
    _kennedy_lines(canvas, view, poles)
    draw_poles(canvas, view, poles)
    for cell, part in ((side.inset(0, side.height - 78, 0, 0), _circle_diagram), (side.inset(0, 0, 0, 78), _order)):
        rule_off(canvas, cell)
        part(canvas, cell, poles)
    return canvas.finish()

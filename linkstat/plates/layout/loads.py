"""Loads and springs in the layout."""

import math

import numpy as np

from linkstat.model.joints import Pin
from linkstat.model.loads import Applied, Distributed, Load, Spring, TorsionSpring
from linkstat.model.notation import load_symbol
from linkstat.plane import unit
from linkstat.plates.layout import symbols
from linkstat.plates.layout.pen import Pen
from linkstat.plates.paper.scene import GREY, INK, SAME_PLACE, Style
from linkstat.words import amount, figure, symbol

_ARROW = 11
# In parts of a loaded stretch: another so near its line lies on it, and one that shares so little only meets it.
_IN_LINE, _END_TO_END = 0.02, 0.01


def _is_gas_spring(spring: Spring) -> bool:
    """It pushes at every length."""
    if spring.curve:
        return all(tension < 0 for _, tension in spring.curve)
    return (spring.tension or 0) < 0


def draw_spring(pen: Pen, spring: Spring | TorsionSpring) -> None:
    if isinstance(spring, TorsionSpring):
        _spiral(pen, spring)
        return
    start, end = (pen.at(link, pen.bodies.place(name)) for link, name in spring.uses())
    if abs(end - start) < SAME_PLACE:
        return
    if _is_gas_spring(spring):
        symbols.cylinder(pen.canvas, start, end, barrel=0.5 * abs(end - start), width=1.7, force=spring.id)
    else:
        symbols.spring(pen.canvas, start, end, Style(INK, 0.25), spring.id)
    force = abs(spring.state(pen.linkage.site, pen.frames)["tension"])
    size = amount(force / spring.count, pen.linkage.units.force)
    if spring.count > 1 and force:
        size = f"{spring.count} × {size}"
    text = f"{symbol(spring.id)} = {size}"
    pen.canvas.label([start + part * (end - start) for part in (0.5, 0.35, 0.65)], text, force=spring.id)


def _spiral(pen: Pen, spring: TorsionSpring) -> None:
    linkage, links = pen.linkage, {spring.source, spring.target}
    pins = (
        joint.at
        for joint in linkage.joints.values()
        if isinstance(joint, Pin) and {joint.source, joint.target} == links
    )
    name = spring.at or next(pins, None)
    centre = pen.at(spring.target, linkage.places[name] if name else linkage.anchors[spring.target])
    held = [pen.at(spring.target, point) - centre for point in pen.bodies.held[spring.target]]
    parts = np.linspace(0, 1, 90)
    path = centre + (1.1 + 4.4 * parts) * np.exp(1j * (np.angle(max(held, key=abs)) + 3 * math.tau * (parts - 1)))
    pen.canvas.line(path, Style(INK, 0.22), spring.id)
    text = f"{symbol(spring.id)} = {amount(spring.state(linkage.site, pen.frames)['moment'], linkage.units.moment)}"
    pen.canvas.label(list(path[-25::6]), text, force=spring.id)


def _row_of_arrows(pen: Pen, given: Distributed, name: str) -> None:
    linkage = pen.linkage
    start, end = (pen.at(given.link, linkage.places[each]) for each in given.along)
    spread = [load.as_in(linkage.site, pen.frames) for load in linkage.loads.values() if isinstance(load, Distributed)]
    most = max(abs(each) for load in spread for each in load.intensities) or 1.0
    way = complex(given.way(linkage.site, pen.frames))
    count = min(max(int(abs(end - start) / 5), 3), 40)
    parts = np.linspace(0, 1, count)
    # Loads on one stretch stand on one another.
    below = [load for load in spread[: spread.index(given)] if load.link == given.link and _overlap(pen, load, given)]
    lift = 1 + sum(
        8 * max(map(abs, load.intensities)) / most + 0.8 for load in below if load.direction == given.direction
    )
    sizes = 8 * np.interp(parts, (0, 1), given.intensities) / most
    tips = start + parts * (end - start) - lift * way * (1 if sum(given.intensities) >= 0 else -1)
    tails, style = tips - sizes * way, Style(INK, 0.18)
    pen.canvas.line(tails, style, given.id)
    for tail, tip in zip(tails, tips, strict=True):
        if abs(tip - tail) > 1.2:
            pen.canvas.arrow(tail, tip, style, given.id)
    pen.canvas.label(
        [tails[int(part * (len(tails) - 1))] for part in (0.5, 0.7, 0.3, 0.9)], name, force=given.id, towards=-way
    )


def _overlap(pen: Pen, one: Distributed, other: Distributed) -> bool:
    start, end = (pen.linkage.places[each] for each in other.along)
    ends = [(pen.linkage.places[each] - start) / (end - start) for each in one.along]
    return (
        max(abs(each.imag) for each in ends) < _IN_LINE
        and min(e.real for e in ends) < 1 - _END_TO_END
        and max(e.real for e in ends) > _END_TO_END
    )


def draw_load(pen: Pen, load: Applied) -> None:
    units, name = pen.linkage.units, load_symbol(load)
    if isinstance(given := pen.linkage.loads.get(load.id), Distributed):
        given = given.as_in(pen.linkage.site, pen.frames)
        sizes = " to ".join(dict.fromkeys(figure(abs(each)) for each in given.intensities))
        _row_of_arrows(pen, given, f"{name} = {sizes} {units.force}/{units.length}")
        return
    parts = ((load.force, units.force), (load.moment, units.moment))
    name += " = " + (", ".join(amount(abs(size), unit_name) for size, unit_name in parts if size) or "0")
    canvas, box, at, style = pen.canvas, pen.view.box, pen.view(load.at), Style(INK, 0.5)
    anchors = [at + 6.2j, at + 4.4 + 4.4j, at - 4.4 + 4.4j]
    if isinstance(given, Load) and given.about:
        centre = pen.at(given.link, pen.linkage.places[given.about])
        canvas.line([centre, at], Style(GREY, 0.18), load.id)
    if load.moment:
        canvas.curved_arrow(at, radius=6, sense=load.moment, style=style._replace(width=0.4), force=load.id)
    if load.force:
        along = unit(load.force)
        tail = at if load.kind in ("weight", "inertia") or not box.holds(at - _ARROW * along) else at - _ARROW * along
        reach = next((part for part in (1, 0.8) if box.holds(tail + part * _ARROW * along)), 0.5)
        canvas.arrow(tail, tail + reach * _ARROW * along, style, force=load.id, name=load_symbol(load))
        canvas.circle(at, 0.45, Style(None, 0, fill=INK), load.id)
        anchors = [tail + part * _ARROW * along for part in ((0.7, 0.45) if tail == at else (0.15, 0.45))]
    canvas.label(anchors, name, force=load.id)

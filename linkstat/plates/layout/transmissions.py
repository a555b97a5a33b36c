"""Gears, racks, rolling wheels and ropes, as a textbook draws them."""

import math

import numpy as np
import shapely

from linkstat.model.constraints import Touch
from linkstat.model.ropes import Rope
from linkstat.model.wheels import Mesh, Roll
from linkstat.plane import dot, unit
from linkstat.plates.layout.pen import STEEL, Pen
from linkstat.plates.paper.canvas import SMALL, coordinates
from linkstat.plates.paper.scene import CHAIN_DOTTED, GREY, WHITE, Style, arc

_PITCH_LINE = Style(GREY, 0.15, CHAIN_DOTTED)
_ROPE = Style("#7a4a12", 0.45)
_PINION = 24
_TOOTH = np.array([0, 0.14, 0.36, 0.5]), np.array([-1, 1, 1, -1])


def _teeth(count: int) -> tuple[np.ndarray, np.ndarray]:
    """The corners of a row of teeth: along it in pitches, from the middle of a tooth; and out of it, ±1."""
    return (np.arange(count)[:, None] + _TOOTH[0] - 0.25).ravel(), np.tile(_TOOTH[1], count)


def _count(radius: float, pitch: float) -> int:
    return min(max(round(math.tau * radius / pitch), 6), 240)


def _gear(pen: Pen, touch: Touch, towards: complex, count: int, *, ring: bool, gap: bool) -> None:
    """As drawn, a tooth points `towards` its partner; or, with `gap`, the space between two."""
    centre, radius = pen.at(touch.link, touch.at), touch.radius * pen.view.scale
    height, (along, out) = 1.7 * radius / count, _teeth(count)
    if gap:
        along = along + 0.5
    turn = pen.frames[touch.link].turn * towards * np.exp(1j * math.tau * along / count)
    outline = shapely.polygons(coordinates(centre + turn * (radius + height * out * (-1 if ring else 1))))
    body = (
        shapely.difference(shapely.Point(centre.real, centre.imag).buffer(radius + height + 2.5, 24), outline)
        if ring
        else outline
    )
    pen.canvas.area(body, Style(STEEL, 0.18, fill=pen.shade(touch.link), opacity=0.7))
    pen.canvas.circle(centre, radius, _PITCH_LINE)


def wheels(pen: Pen) -> None:
    """Their discs lie under the links."""
    linkage = pen.linkage
    for first, *_ in linkage.parts.values():
        joint = linkage.joints[first.joint]
        if isinstance(first, Mesh):
            touches, towards, given = first.touches(), unit(first.at - first.start), getattr(joint, "teeth", None)
            pitch = math.tau * min(each.radius for each in touches) / 16
            if given and 8 <= min(given) <= max(given) <= 240:
                pitch = math.tau * touches[0].radius / given[0]
            ring = first.radius > first.distance
            _gear(pen, touches[0], towards, _count(touches[0].radius, pitch), ring=ring, gap=False)
            _gear(
                pen, touches[1], towards if ring else -towards, _count(touches[1].radius, pitch), ring=False, gap=True
            )
        elif isinstance(first, Roll) and joint.type == "rack":
            _gear(pen, first.touches()[1], unit(first.contact - first.at), _PINION, ring=False, gap=True)
        elif isinstance(first, Roll):
            centre, radius = pen.at(first.target, first.at), first.radius * pen.view.scale
            pen.canvas.circle(centre, radius, Style(STEEL, 0.35, fill=pen.shade(first.target), opacity=0.7))
            pen.canvas.line([centre, pen.at(first.target, first.contact)], Style(GREY, 0.13))
        elif isinstance(first, Rope):
            for index, station in enumerate(first.stations):
                idle = 0 < index < len(first.stations) - 1 and not station.friction
                centre, radius = pen.at(station.link, station.at), abs(station.radius) * pen.view.scale
                if radius:
                    pen.canvas.circle(
                        centre, radius, Style(STEEL, 0.2, fill=WHITE if idle else pen.shade(station.link), opacity=0.8)
                    )


def track(pen: Pen, roll: Roll) -> None:
    """The rack or the rail, long enough for the way that the wheel has come."""
    canvas, out = pen.canvas, complex(roll.apart(pen.frames))
    drawn, radius, along = pen.at(roll.source, roll.contact), roll.radius * pen.view.scale, -1j * out
    travel = dot(along, pen.view(roll.place(pen.frames)) - drawn)
    low, high = min(travel, 0) - 1.3 * radius, max(travel, 0) + 1.3 * radius
    if pen.linkage.joints[roll.joint].type == "rolling":
        if pen.fixed(roll):
            canvas.hatching(drawn + low * along, drawn + high * along, -out)
        else:
            canvas.line([drawn + low * along, drawn + high * along], Style(STEEL, 0.6), roll.joint)
        return
    pitch, height = math.tau * radius / _PINION, 1.7 * radius / _PINION
    first = max(math.floor(low / pitch), round(travel / pitch) - 150)
    last = min(math.ceil(high / pitch), round(travel / pitch) + 150)
    steps, rises = _teeth(last - first + 1)
    edge = (first + steps) * pitch + 1j * height * rises
    outline = [*edge, edge[-1] - 2j, edge[0] - 2j]
    canvas.polygon(drawn + along * np.array(outline), Style(STEEL, 0.18, fill=pen.shade(roll.source)), roll.joint)
    canvas.line([drawn + first * pitch * along, drawn + last * pitch * along], _PITCH_LINE)


def rope(pen: Pen, constraint: Rope) -> None:
    strands, view = constraint.strands(pen.frames), pen.view
    wraps, path = [2.5, *constraint.wraps(strands), 2.5], list[complex]()
    for index, (station, wrap) in enumerate(zip(constraint.stations, wraps, strict=True)):
        centre, sense = pen.frames[station.link](station.at), np.sign(station.radius)
        tangent = strands[index - 1].end if index else strands[0].start
        angle = np.angle(tangent - centre) - (0 if index else sense * wrap)
        path += list(arc(centre, abs(station.radius), angle, angle + sense * wrap)) if station.radius else [centre]
    pen.canvas.line(view(np.array(path)), _ROPE, constraint.joint)
    if constraint.driven:
        strand = strands[0]
        pen.canvas.label([view(strand.start + 0.1 * (strand.end - strand.start))], "winch", GREY, size=SMALL)

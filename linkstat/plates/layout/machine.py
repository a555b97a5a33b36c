"""The layout (Lageplan): links, joints and loads in one pose."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from linkstat.analysis.stages import telescope_of
from linkstat.model.constraints import Constraint, Contact, Distance
from linkstat.model.fields import heading
from linkstat.model.joints import Flat, Joint
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied, Distributed, Spring, TorsionSpring
from linkstat.model.ropes import Rope
from linkstat.model.wheels import Roll
from linkstat.plane import cross, dot, unit
from linkstat.plates.layout import symbols, transmissions
from linkstat.plates.layout.loads import draw_load, draw_spring
from linkstat.plates.layout.pen import SHADES, STEEL, Pen
from linkstat.plates.paper.canvas import SMALL, coordinates, outlines_within, points_of
from linkstat.plates.paper.scene import (
    BARS,
    COLOURS,
    FORCES,
    GREY,
    INK,
    LINKS,
    SAME_PLACE,
    SHORTEST_ARM,
    WHITE,
    Box,
    Style,
    View,
    arc,
)
from linkstat.words import amount, symbol

_MARGIN = 10
# The machine may shrink to this part of its size so that a point of the construction comes on the sheet.
_LEAST_SHARE = 0.58
# In mm, both below a pen's width: a bend that an outline may lose, and how far a nut may lie off its spindle.
_UNSEEN_BEND, _ON_SPINDLE = 0.03, 0.1
# A wheel is the lowest part if nothing lies more than so many radii below its hub; its own rim is at 1.
_LOWEST = 1.02


def _rounded(at: complex) -> complex:
    return complex(round(at.real, 2), round(at.imag, 2))


def colours_of(linkage: Linkage) -> dict[str, str]:
    """A colour for each joint's force. Loads are black."""
    return {key: COLOURS[index % len(COLOURS)] for index, key in enumerate(linkage.joints)}


def fitted(box: Box, machine: Sequence[complex], wanted: Sequence[complex] = (), share: float = _LEAST_SHARE) -> View:
    """Shows the whole machine, and as many of the `wanted` points as it can."""
    inner, bounds = box.shrunk(_MARGIN), Box.around(machine)
    least = share * inner.scale_for(bounds)
    for point in sorted(wanted, key=lambda point: abs(point - bounds.middle)):
        if inner.scale_for(larger := Box.around([*bounds, point])) >= least:
            bounds = larger
    return View(box, bounds.middle, inner.scale_for(bounds))


@lru_cache(maxsize=256)
def _outlines_of(
    skeleton: Any, origin: complex, stretch: complex, width: float, box: Box
) -> tuple[list[Any], np.ndarray]:
    """A link's outlines on the sheet, and places along its edge."""
    skeleton = shapely.transform(skeleton, lambda xy: coordinates(origin + stretch * (xy @ [1, 1j])))
    if not skeleton.intersects(shapely.box(*coordinates(box).ravel())):
        return [], np.zeros(0)
    body = skeleton.buffer(width, quad_segs=3)
    edge = max(shapely.get_parts(body.boundary), key=shapely.length)
    spots = points_of(shapely.line_interpolate_point(edge, np.arange(16) / 16, normalized=True))
    return outlines_within(body.simplify(_UNSEEN_BEND), box), spots


class Machine(Pen):
    """Each joint type has a method of its name, which draws its symbol."""

    def draw(self, loads: Sequence[Applied], *, point_names: bool = True) -> None:
        linkage, canvas = self.linkage, self.canvas
        canvas.sheet.view = self.view
        with canvas.panel(self.view.box, LINKS):
            transmissions.wheels(self)
            areas = {key: (key != linkage.ground, -skeleton.area) for key, skeleton in self.bodies.skeletons.items()}
            for key in sorted(areas, key=areas.__getitem__):
                middle, radius = self.bodies.discs[key]
                if self.sees([self.at(key, middle)], radius):
                    self._link(key)
            for first, *_ in linkage.parts.values():
                # Only a plain pin's or bar's picture is known to stay between its points.
                is_plain = linkage.joints[first.joint].type in ("pin", "rod")
                if not is_plain or self.sees([self.at(link, first.point_on(link)) for link in first.links]):
                    getattr(self, f"_{linkage.joints[first.joint].type}")(first)
            for spring in linkage.springs.values():
                draw_spring(self, spring)
            self._spindles()
            self._pins()
            canvas.scale_bar(self.view.box.low + 1 + 1j, self.view.scale, linkage.units.length)
        with canvas.panel(self.view.box, FORCES):
            for load in loads:
                is_spread = isinstance(linkage.loads.get(load.id), Distributed)
                if load.kind != "spring" and (is_spread or self.sees([self.view(load.at)])):
                    draw_load(self, load)
            if point_names:
                self._point_names()

    def alone(self, link: str) -> None:
        """One link as a free body."""
        with self.canvas.panel(self.view.box, LINKS):
            for _, at, radius in self.bodies.wheels.get(link, ()):
                self.canvas.circle(
                    self.at(link, at), radius * self.view.scale, Style(STEEL, 0.2, fill=self.shade(link), opacity=0.7)
                )
            self._link(link)
            for key, (first, *_) in self.linkage.parts.items():
                if not isinstance(self.linkage.joints[key], Flat):
                    for touch in (each for each in first.touches() if each.link == link):
                        symbols.pin(self.canvas, self.at(link, touch.at))

    def _link(self, key: str) -> None:
        link, canvas = self.linkage.links[key], self.canvas
        skeleton, frame = self.bodies.skeletons[key], self.frames[key]
        for wheel in link.wheels:
            centre = self.at(key, self.bodies.place(wheel.at))
            symbols.wheel(canvas, centre, wheel.radius * self.view.scale, "#9aa0a6" if link.ground else GREY)
        if link.ground:
            width = 0.2
        elif skeleton.length:
            width = 0.75
        else:
            width = 1.6  # a link that is a single point
        outlines, spots = _outlines_of(skeleton, self.at(key, 0j), self.view.scale * frame.turn, width, self.view.box)
        if not outlines:
            return
        shade = self.shade(key)
        style = Style("#9aa0a6", 0.2, fill="#f3f4f5") if link.ground else Style(STEEL, 0.22, fill=shade, opacity=0.85)
        if sense := self.bars.get(key):
            colour, bar_width = BARS[sense]
            style = Style(colour, bar_width / 2, fill=colour, opacity=0.62 if sense == "compression" else 0.12)
        for rings in outlines:
            canvas.rings(rings, style)
        # Beside a joint, a number could mean either link.
        joints = self.at(key, np.array([each.at for each in self.linkage.touches[key]] or [0j]))
        if not skeleton.length and (wheels := self.bodies.wheels.get(key)):
            spots = joints[0] + 0.6 * self.view.scale * max(each.radius for each in wheels) * 1j ** np.arange(0.5, 4)
        clear = np.argsort(-abs(spots[:, None] - joints).min(axis=1).round(3), kind="stable")
        canvas.label(spots[clear[:8]].tolist(), key, GREY if link.ground else INK, size=SMALL, ringed=True)

    def _pin(self, constraint: Constraint) -> None:
        """A drive's arrow turns as its torque does; where that is not known, as its stroke."""
        if (key := constraint.joint) not in self.linkage.drives:
            return
        at, effort = self.at(constraint.target, constraint.at), self.efforts.get(key)
        colour, name = (INK if effort else GREY), self.linkage.notation.moment_symbol(key)
        self.canvas.curved_arrow(
            at, radius=4.6, sense=effort or 1, style=Style(colour, 0.4 if effort else 0.25), force=key
        )
        text = name if effort is None else f"{name} = {amount(abs(effort), self.linkage.units.moment)}"
        self.canvas.label([at + 4.8 * 1j ** (turn / 2) for turn in (2, 1, 3, 0, 4)], text, colour, force=key)

    def _spindles(self) -> None:
        """Nuts that follow one another along one line run on one spindle."""
        drives = self.linkage.drives
        for leader in drives.leaders:
            nuts = [
                self.linkage.parts[key][0]
                for key in drives.coupled(leader)
                if key in drives.sliders and drives.screw(key)
            ]
            if len(nuts) < 2:
                continue
            way, places = 1j * complex(nuts[0].measure(self.frames)[1]), [self.at(nut.target, nut.at) for nut in nuts]
            if all(abs(cross(way, at - places[0])) < _ON_SPINDLE for at in places):
                first, *_, last = sorted(places, key=lambda at: dot(way, at))
                start, end = first - 12 * way, last + 12 * way
                symbols.thread(self.canvas, start, end, leader)
                self.canvas.line(end + way * np.array([0, 3, 3 + 3.2j, 5.5 + 3.2j]), Style(INK, 0.45), leader)
                for at in places:
                    symbols.block(
                        self.canvas, at, along=way, size=5.4 + 3j, style=Style(INK, 0.25, fill=SHADES[0]), force=leader
                    )
                    symbols.pin(self.canvas, at)

    def _guide(self, constraint: Constraint, beyond: float) -> tuple[complex, complex, complex, complex]:
        """The target's point, the unit normal, and the two ends of a guide that covers its travel."""
        at, normal = self.at(constraint.target, constraint.at), complex(constraint.measure(self.frames)[1])
        along = [0.0, dot(1j * normal, self.at(constraint.source, constraint.at) - at)]
        return at, normal, at + 1j * normal * (min(along) - beyond), at + 1j * normal * (max(along) + beyond)

    def _slider(self, constraint: Constraint) -> None:
        (at, normal, start, end), key = self._guide(constraint, 9), constraint.joint
        drive = self.linkage.drives.get(key)
        if drive and self.linkage.drives[self.linkage.drives.leader(key)[0]].screw:
            symbols.thread(self.canvas, start, end, key)
        else:
            self.canvas.line([start, end], symbols.THIN, key)
        if self.fixed(constraint):
            side = normal if normal.imag < 0 else -normal
            self.canvas.hatching(start + 1.5 * side, end + 1.5 * side, side)
        symbols.block(
            self.canvas,
            at,
            along=1j * normal,
            size=5.4 + 3j,
            style=Style(INK, 0.25, fill=self.pick if constraint.target in self.picked else SHADES[0]),
            force=key,
        )

    def _slot(self, constraint: Constraint) -> None:
        key, radius = constraint.joint, self.bodies.wheel_at(constraint.target, constraint.at) * self.view.scale
        at, normal, start, end = self._guide(constraint, max(radius, 2.5))
        side = normal if dot(normal, self.forces.get(key) or 1j) < 0 else -normal
        if isinstance(constraint, Distance):
            centre = self.at(constraint.source, constraint.start)
            angle, reach = np.angle(normal), abs(at - centre)
            turns = [0, np.angle((self.at(constraint.source, constraint.at) - centre) / normal)]
            more = min(3 / reach, 0.6)
            symbols.slot(self.canvas, arc(centre, reach, angle + min(turns) - more, angle + max(turns) + more), key)
        elif getattr(self.linkage.joints[key], "normal", None) is not None and not radius:
            symbols.contact(self.canvas, at, normal, fixed=self.fixed(constraint), force=key)
            return
        elif self.fixed(constraint):
            if not radius:
                radius = 1.7
                self.canvas.circle(at, radius, symbols.OUTLINED, key)
                start, end = start - 2j * normal, end + 2j * normal
            self.canvas.hatching(start + radius * side, end + radius * side, side)
        else:
            symbols.slot(self.canvas, np.array([start, end]), key)
        symbols.pin(self.canvas, at, key)

    def _face(self, constraint: Constraint) -> None:
        """On the source's surface, which reaches as far as the face has slid."""
        key, joint = constraint.joint, self.linkage.joints[constraint.joint]
        assert isinstance(joint, Flat)
        normal = complex(self.frames[joint.source].turn) * heading(joint.normal, self.linkage.places)
        ends = [self.at(joint.target, self.bodies.place(name)) for name in joint.ends]
        if joint.source == self.linkage.ground:
            drawn = [self.at(joint.source, self.bodies.place(name)) for name in joint.ends]
            first, *_, last = sorted([*ends, *drawn], key=lambda at: dot(1j * normal, at))
            self.canvas.hatching(first - 4j * normal - 0.75 * normal, last + 4j * normal - 0.75 * normal, -normal)
        symbols.face(self.canvas, ends, normal, key)

    def _cam(self, constraint: Constraint) -> None:
        assert isinstance(constraint, Contact)
        at, key = self.at(constraint.target, constraint.at), constraint.joint
        outline = constraint.profile.outline
        surface = self.at(constraint.source, outline[np.linspace(0, len(outline) - 1, 101).astype(int)])
        self.canvas.line(surface, Style(INK, 0.45), key)
        self.canvas.circle(at, abs(constraint.offset) * self.view.scale, Style(INK, 0.25), key)
        symbols.pin(self.canvas, at, key)

    def _ends(self, constraint: Constraint) -> tuple[complex, complex]:
        start, end = (self.at(link, constraint.point_on(link)) for link in (constraint.source, constraint.target))
        if constraint.joint.isdecimal():  # a rod that is numbered like a link
            anchors = [start + part * (end - start) for part in (0.5, 0.35, 0.65)]
            self.canvas.label(anchors, constraint.joint, size=SMALL, ringed=True)
        if abs(end - start) <= SAME_PLACE:
            end = start + SAME_PLACE
        return start, end

    def _rod(self, constraint: Constraint) -> None:
        colour, width = BARS.get(self.senses.get(constraint.joint, ""), (STEEL, 0.55))
        self.canvas.line(self._ends(constraint), Style(colour, 1.3 * width), constraint.joint)

    def _cable(self, constraint: Constraint) -> None:
        if isinstance(constraint, Rope):
            transmissions.rope(self, constraint)
        else:
            self.canvas.line(self._ends(constraint), Style(STEEL, 0.5, (0.7, 0.7)), constraint.joint)

    def _fixed(self, constraint: Constraint) -> None:
        """A hatched wall on the ground; a weld between two links."""
        if isinstance(self.linkage.joints[constraint.joint], Flat):
            self._face(constraint)
            return
        at, link = self.at(constraint.target, constraint.at), constraint.other(self.linkage.ground)
        if self.linkage.ground not in constraint.links:
            symbols.block(
                self.canvas, at, along=1, size=2.6 + 2.6j, style=Style(INK, 0.2, fill=INK), force=constraint.joint
            )
            return
        ways = sorted((self.at(link, point) - at for point in self.bodies.held[link]), key=abs)
        out = next((unit(way) for way in ways if abs(way) > SHORTEST_ARM), 1j)
        if abs(np.sin(2 * np.angle(out))) < 0.5:  # within 15° of an axis, the wall is drawn square
            out = max((1, 1j, -1, -1j), key=lambda axis: dot(axis, out))
        symbols.block(self.canvas, at - 0.7 * out, out, 1.4 + 3j, Style(WHITE, 0.01, fill=WHITE))
        self.canvas.hatching(at - 7j * out, at + 7j * out, -out)

    def _gear(self, constraint: Constraint) -> None:
        self.canvas.circle(self.view(constraint.place(self.frames)), 0.5, Style(None, 0, fill=INK), constraint.joint)

    def _rack(self, constraint: Constraint) -> None:
        assert isinstance(constraint, Roll)
        transmissions.track(self, constraint)
        self._gear(constraint)

    _rolling = _rack

    def _actuator(self, constraint: Constraint) -> None:
        assert isinstance(constraint, Distance)
        keys = self.linkage.drives[constraint.joint]
        if keys.screw:
            symbols.spindle(self.canvas, *self._ends(constraint), bool(keys.screw.crank_radius), constraint.joint)
        elif telescope := telescope_of(self.linkage, constraint.joint):
            start, end = self._ends(constraint)
            stroke = float(constraint.measure(self.frames)[0])
            out = [min(max(stroke, first), last) - first for first, last in pairwise(telescope.ends)]
            stages = [each * self.view.scale for each in out] or [0.0] * len(telescope.pistons)
            barrel = 0.8 * max(abs(end - start) - sum(stages), 2)
            symbols.telescope(self.canvas, start, end, barrel=barrel, stages=stages, force=constraint.joint)
        else:
            strokes = keys.range if isinstance(keys.range, tuple) else (-0.2 * constraint.length,)
            closed = (constraint.length + min(0, *strokes)) * self.view.scale
            start, end = self._ends(constraint)
            symbols.cylinder(self.canvas, start, end, barrel=0.75 * max(closed, 2), width=2.8, force=constraint.joint)

    def _pins(self) -> None:
        linkage, places = self.linkage, dict[complex, str]()
        for each in (*linkage.joints.values(), *linkage.springs.values()):
            ends = [(link, self.at(link, self.bodies.place(name))) for link, name in self._pinned(each)]
            if not ends or not self.sees([at for _, at in ends]):
                continue
            for index, (link, at) in enumerate(ends):
                if link == linkage.ground and _rounded(at) not in places:
                    other, towards = ends[index - 1] if index else ends[min(1, len(ends) - 1)]
                    self._stand(at, towards, other)
            places |= {_rounded(at): each.id for _, at in ends}
        for at, key in places.items():
            symbols.pin(self.canvas, at, key)

    def _pinned(self, part: Joint | Spring | TorsionSpring) -> list[tuple[str, str]]:
        """The points where it has a pin. A drum's axle is a joint of its own, and a rough surface has none."""
        if isinstance(part, Joint) and (rope := self.linkage.ropes.get(part.id)):
            ends = (rope.stations[0], rope.stations[-1])
            return [
                (each.link, each.name)
                for each in rope.stations
                if not (each.radius and (each.friction or each in ends))
            ]
        if isinstance(part, Flat):
            return []
        return part.uses() if part.type != "gear" and len(part.uses()) == 2 else []

    def _stand(self, at: complex, towards: complex, link: str) -> None:
        """A link pinned to the ground at its wheel's hub stands on that wheel, if nothing of the machine lies lower."""
        hub = self.view.middle + (at - self.view.box.middle) / self.view.scale
        if radius := self.bodies.wheel_at(link, hub):
            others = [point.imag for point in self.bodies.extremes(self.frames)]
            if min(others) > hub.imag - _LOWEST * radius and any(
                joint.type in ("slot", "rolling") for joint in self.linkage.joints.values()
            ):
                radius *= self.view.scale
                self.canvas.hatching(at - radius * (1 + 1j), at + radius * (1 - 1j), -1j)
        ends = (
            [towards] if abs(towards - at) > SAME_PLACE else [self.at(link, point) for point in self.bodies.held[link]]
        )
        for each in self.linkage.constraints if len(self.linkage.constraints) < 300 else ():
            if (
                isinstance(each, Distance)
                and link in each.links
                and abs(self.at(link, each.point_on(link)) - at) < SAME_PLACE
            ):
                ends.append(self.at(each.other(link), each.point_on(each.other(link))))
        symbols.bearing(self.canvas, at, [end - at for end in ends if abs(end - at) > SHORTEST_ARM])

    def _point_names(self) -> None:
        used = {name: link for joint in self.linkage.joints.values() for link, name in joint.uses()}
        for name, link in used.items():
            if name not in self.linkage.links:  # a truss's node has its link's label
                self.canvas.label([self.at(link, self.bodies.place(name))], symbol(name), GREY, size=SMALL)

"""The layout (Lageplan): links, joints and loads in one pose."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from linkstat.model.constraints import Constraint, Contact, Distance
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied, Spring
from linkstat.plane import Value, dot, unit
from linkstat.plates.layout import symbols
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.paper.canvas import SMALL, Canvas, coordinates, points_of
from linkstat.plates.paper.scene import COLOURS, FORCES, GREY, INK, LINKS, Box, Style, View, arc
from linkstat.words import symbol

_SHADES = ("#dde2e8", "#e9e3d6", "#dbe5dc", "#e6dde3")
PICKED = "#ffd966"
_LOAD_ARROW = 11
_MARGIN = 10
# The machine may shrink to this part of its size so that a point of the construction comes on the sheet.
_LEAST_SHARE = 0.58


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


@dataclass
class Machine:
    """The `picked` links stand out in the colour `pick`. Known `forces` show which side a rail is on."""

    canvas: Canvas
    view: View
    bodies: Bodies
    frames: Frames
    picked: Collection[str] = ()
    pick: str = PICKED
    forces: Mapping[str, complex] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.linkage = self.bodies.linkage

    def _at(self, link: str, point: Value) -> Value:
        frame = self.frames[link]
        return self.view(frame.position + frame.turn * (point - frame.anchor))

    def draw(self, loads: Sequence[Applied], *, point_names: bool = True) -> None:
        linkage, canvas = self.linkage, self.canvas
        canvas.sheet.view = self.view
        with canvas.panel(self.view.box, LINKS):
            areas = {key: (key != linkage.ground, -skeleton.area) for key, skeleton in self.bodies.skeletons.items()}
            for key in sorted(areas, key=areas.__getitem__):
                self._link(key)
            for first, *_ in linkage.parts.values():
                getattr(self, f"_{linkage.joints[first.joint].type}")(first)
            for spring in linkage.loads.values():
                if isinstance(spring, Spring):
                    self._spring(spring)
            self._pins()
            canvas.scale_bar(self.view.box.low + 1 + 1j, self.view.scale, linkage.units.length)
        with canvas.panel(self.view.box, FORCES):
            for load in loads:
                self._load(load)
            if point_names:
                self._point_names()

    def _link(self, key: str) -> None:
        link, canvas = self.linkage.links[key], self.canvas
        skeleton = shapely.transform(self.bodies.skeletons[key], lambda xy: coordinates(self._at(key, xy @ [1, 1j])))
        for wheel in link.wheels:
            centre = self._at(key, self.bodies.place(wheel.at))
            symbols.wheel(canvas, centre, wheel.radius * self.view.scale, "#9aa0a6" if link.ground else GREY)
        if skeleton.is_empty or not skeleton.intersects(shapely.box(*coordinates(self.view.box).ravel())):
            return
        shade = self.pick if key in self.picked else _SHADES[list(self.linkage.links).index(key) % len(_SHADES)]
        style = (
            Style("#9aa0a6", 0.2, fill="#f3f4f5") if link.ground else Style("#3c4043", 0.22, fill=shade, opacity=0.85)
        )
        body = skeleton.buffer(0.2 if link.ground else 0.75 if skeleton.length else 1.6, quad_segs=3)
        canvas.area(body.simplify(0.03), style)
        edge = max(shapely.get_parts(body.boundary), key=shapely.length)
        spots = points_of(shapely.line_interpolate_point(edge, np.arange(16) / 16, normalized=True))
        # Beside a joint, a number could mean either link.
        joints = self._at(key, np.array(self.linkage.joint_points[key]))
        clear = np.argsort(-abs(spots[:, None] - joints).min(axis=1).round(3), kind="stable")
        canvas.label(list(spots[clear[:8]]), key, GREY if link.ground else INK, size=SMALL, ringed=True)

    def _fixed(self, constraint: Constraint) -> bool:
        return constraint.source == self.linkage.ground

    def _pin(self, constraint: Constraint) -> None:
        if constraint.joint in self.linkage.drives:
            self.canvas.curved_arrow(
                self._at(constraint.target, constraint.at), 4.6, 1, Style(GREY, 0.25), constraint.joint
            )

    def _guide(self, constraint: Constraint, beyond: float) -> tuple[complex, complex, complex, complex]:
        """The target's point, the unit normal, and the two ends of a guide that covers its travel."""
        at, normal = self._at(constraint.target, constraint.at), complex(constraint.measure(self.frames)[1])
        along = [0.0, dot(1j * normal, self._at(constraint.source, constraint.at) - at)]
        return at, normal, at + 1j * normal * (min(along) - beyond), at + 1j * normal * (max(along) + beyond)

    def _slider(self, constraint: Constraint) -> None:
        (at, normal, start, end), key = self._guide(constraint, 9), constraint.joint
        drive = self.linkage.drives.get(key)
        if drive and self.linkage.drives[self.linkage.drives.leader(key)[0]].screw:
            symbols.thread(self.canvas, start, end, key)
        else:
            self.canvas.line([start, end], symbols.THIN, key)
        if self._fixed(constraint):
            side = normal if normal.imag < 0 else -normal
            self.canvas.hatching(start + 1.5 * side, end + 1.5 * side, side)
        symbols.block(
            self.canvas,
            at,
            1j * normal,
            5.4 + 3j,
            Style(INK, 0.25, fill=self.pick if constraint.target in self.picked else _SHADES[0]),
            key,
        )

    def _slot(self, constraint: Constraint) -> None:
        key, radius = constraint.joint, self.bodies.wheel_at(constraint.target, constraint.at) * self.view.scale
        at, normal, start, end = self._guide(constraint, max(radius, 2.5))
        side = normal if dot(normal, self.forces.get(key) or 1j) < 0 else -normal
        if isinstance(constraint, Distance):
            centre = self._at(constraint.source, constraint.start)
            angle, reach = np.angle(normal), abs(at - centre)
            turns = [0, np.angle((self._at(constraint.source, constraint.at) - centre) / normal)]
            more = min(3 / reach, 0.6)
            symbols.slot(self.canvas, arc(centre, reach, angle + min(turns) - more, angle + max(turns) + more), key)
        elif getattr(self.linkage.joints[key], "normal", None) is not None and not radius:
            symbols.contact(self.canvas, at, normal, self._fixed(constraint), key)
            return
        elif self._fixed(constraint):
            if not radius:
                self.canvas.circle(at, radius := 1.7, symbols.OUTLINED, key)
                start, end = start - 2j * normal, end + 2j * normal
            self.canvas.hatching(start + radius * side, end + radius * side, side)
        else:
            symbols.slot(self.canvas, np.array([start, end]), key)
        symbols.pin(self.canvas, at, key)

    def _cam(self, constraint: Constraint) -> None:
        assert isinstance(constraint, Contact)
        at, key = self._at(constraint.target, constraint.at), constraint.joint
        outline = constraint.profile.outline
        surface = self._at(constraint.source, outline[np.linspace(0, len(outline) - 1, 101).astype(int)])
        self.canvas.line(surface, Style(INK, 0.45), key)
        self.canvas.circle(at, abs(constraint.offset) * self.view.scale, Style(INK, 0.25), key)
        symbols.pin(self.canvas, at, key)

    def _ends(self, constraint: Constraint) -> tuple[complex, complex]:
        start, end = (self._at(link, constraint.point_on(link)) for link in (constraint.source, constraint.target))
        if constraint.joint.isdecimal():  # a rod that is numbered like a link
            anchors = [start + part * (end - start) for part in (0.5, 0.35, 0.65)]
            self.canvas.label(anchors, constraint.joint, size=SMALL, ringed=True)
        return start, end if abs(end - start) > 1e-6 else start + 1e-6

    def _rod(self, constraint: Constraint) -> None:
        self.canvas.line(self._ends(constraint), Style("#3c4043", 0.7), constraint.joint)

    def _cable(self, constraint: Constraint) -> None:
        self.canvas.line(self._ends(constraint), Style("#3c4043", 0.5, (0.7, 0.7)), constraint.joint)

    def _actuator(self, constraint: Constraint) -> None:
        assert isinstance(constraint, Distance)
        keys = self.linkage.drives[constraint.joint]
        if keys.screw:
            symbols.spindle(self.canvas, *self._ends(constraint), bool(keys.screw.crank_radius), constraint.joint)
        else:
            closed = (constraint.length + min(0, *(keys.range or (0, 0)))) * self.view.scale
            symbols.cylinder(self.canvas, *self._ends(constraint), 0.75 * max(closed, 2), 2.8, constraint.joint)

    def _spring(self, spring: Spring) -> None:
        start, end = (self._at(link, self.bodies.place(name)) for link, name in spring.uses())
        if abs(end - start) < 1e-6:
            return
        if (spring.tension or 0) < 0:
            symbols.cylinder(self.canvas, start, end, 0.5 * abs(end - start), 1.7, spring.id)
        else:
            symbols.spring(self.canvas, start, end, Style(INK, 0.25), spring.id)
        self.canvas.label(
            [start + part * (end - start) for part in (0.5, 0.35, 0.65)], symbol(spring.id), force=spring.id
        )

    def _pins(self) -> None:
        linkage, ground = self.linkage, self.linkage.ground
        hinged = [each for each in (*linkage.joints.values(), *linkage.loads.values()) if len(each.uses()) == 2]
        places: dict[complex, str] = {}
        for each in hinged:
            ends = {link: self._at(link, self.bodies.place(name)) for link, name in each.uses()}
            for link, at in ends.items():
                if link == ground and np.round(at, 2) not in places:
                    other = next(key for key in ends if key != ground)
                    towards = ends[other] if abs(ends[other] - at) > 1e-6 else self._at(other, linkage.anchors[other])
                    self._stand(at, towards, other)
            places |= {np.round(at, 2): each.id for at in ends.values()}
        for at, key in places.items():
            symbols.pin(self.canvas, at, key)

    def _stand(self, at: complex, towards: complex, link: str) -> None:
        """A link pinned to the ground at its wheel's hub stands on that wheel."""
        radius = (
            self.bodies.wheel_at(link, self.view.middle + (at - self.view.box.middle) / self.view.scale)
            * self.view.scale
        )
        if radius:
            self.canvas.hatching(at - radius * (1 + 1j), at + radius * (1 - 1j), -1j)
        symbols.bearing(self.canvas, at, unit(at - towards) if abs(at - towards) > 1e-6 else -1j)

    def _load(self, load: Applied) -> None:
        if load.kind == "spring":
            return
        at, style, name = self.view(load.at), Style(INK, 0.5), symbol(load.id)
        anchors = [at + 4.2j, at + 3 + 3j, at - 3 + 3j]
        if load.moment:
            self.canvas.curved_arrow(at, 4, load.moment, style._replace(width=0.4), load.id)
        if load.force:
            along = unit(load.force)
            tail = (
                at
                if load.kind in ("weight", "inertia") or not self.view.box.holds(at - _LOAD_ARROW * along)
                else at - _LOAD_ARROW * along
            )
            reach = next((part for part in (1, 0.8) if self.view.box.holds(tail + part * _LOAD_ARROW * along)), 0.5)
            self.canvas.arrow(tail, tail + reach * _LOAD_ARROW * along, style, load.id, name)
            self.canvas.circle(at, 0.45, Style(None, 0, fill=INK), load.id)
            anchors = [tail + part * _LOAD_ARROW * along for part in ((0.7, 0.45) if tail == at else (0.15, 0.45))]
        self.canvas.label(anchors, name, force=load.id)

    def _point_names(self) -> None:
        used = {name: link for joint in self.linkage.joints.values() for link, name in joint.uses()}
        for name, link in used.items():
            if name not in self.linkage.links:  # a truss's node has its link's label
                self.canvas.label([self._at(link, self.bodies.place(name))], symbol(name), GREY, size=SMALL)

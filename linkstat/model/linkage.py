"""A document compiled for the solvers: its constraints, its sizes, and its loads in any pose."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

from linkstat.errors import InputError
from linkstat.model.axis_key import paths_of
from linkstat.model.constraints import Constraint, Distance, Touch
from linkstat.model.coupling import Drives
from linkstat.model.document import Document, Link
from linkstat.model.drives import Job
from linkstat.model.fields import heading
from linkstat.model.frames import Frame, Frames, Pose
from linkstat.model.joints import Joint, Pin, Points
from linkstat.model.kinks import Kink
from linkstat.model.loads import MAIN_CASE, AnyLoad, Applied, Site, Spring, TorsionSpring
from linkstat.model.notation import Notation
from linkstat.model.ropes import Rope
from linkstat.model.wheels import Pitch
from linkstat.plane import XY, Value, extent
from linkstat.units import GRAVITY
from linkstat.words import suggestion

# Coordinates with fewer digits than this part of the size are taken as round figures, and so as meant.
_COARSEST_ROUNDING = 1e-4
# Against yield, where the file names none.
_USUAL_SAFETY = 1.5


class Linkage:
    """Points are complex numbers. `warnings` say what may have been misread in the file."""

    def __init__(self, document: Document, warnings: Sequence[str] = ()) -> None:
        self.document, self.warnings = document, warnings
        self.name, self.units = document.name or "Mechanism", document.units
        self.safety = document.safety or _USUAL_SAFETY
        self.ground = next(link.id for link in document.links if link.ground)
        self.places = Points(
            {label: complex(*place) for label, place in document.points.items()}, document.joints, self.ground
        )
        self.gravity = 0j if document.gravity is False else heading(document.gravity, self.places)
        self.links: Mapping[str, Link] = {link.id: link for link in document.links}
        self.joints: Mapping[str, Joint] = {joint.id: joint for joint in document.joints}
        self.loads: Mapping[str, AnyLoad] = {load.id: load for load in document.loads}
        self.springs = {key: load for key, load in self.loads.items() if isinstance(load, Spring | TorsionSpring)}
        self.drives = Drives(self.joints, self.units)
        self.notation = Notation(self.joints, self.loads, self.drives)
        self.moving = [link for link in self.links if link != self.ground]
        self.drawn = Pose(dict.fromkeys(self.links, Frame()))
        # The strokes of the drives whose range names a job, once they have been found.
        self.job_strokes: dict[str, XY] = {}

    @cached_property
    def parts(self) -> dict[str, list[Constraint]]:
        """Each joint's constraints. A drive's own comes last."""
        return {key: joint.constraints(self.places) for key, joint in self.joints.items()}

    @cached_property
    def constraints(self) -> list[Constraint]:
        return [constraint for parts in self.parts.values() for constraint in parts]

    @cached_property
    def extent(self) -> tuple[complex, float]:
        """Measured on the joints alone, so that a stray point or a far load cannot loosen a tolerance."""
        met = {at + radius * side for each in self.constraints for _, at, radius in each.touches() for side in (1, -1)}
        return extent(list(met) if len(met) > 1 else list(self.places.values()))

    @property
    def size(self) -> float:
        return self.extent[1]

    @property
    def millimetres(self) -> float:
        """In a unit of length."""
        return 1000 * self.units.metres

    def lever(self, drive: str) -> float:
        """Divides a drive's effort, so that it can be compared with forces."""
        return self.size if self.drives.turns(drive) else 1.0

    @cached_property
    def rounding(self) -> float:
        """One unit in the coordinates' last digit, over the size. Round figures are no sign of a coarse drawing."""
        parts = [part for place in self.document.points.values() for part in place]
        digits = next((count for count in range(12) if all(round(part, count) == part for part in parts)), 12)
        return min(10.0**-digits / self.size, _COARSEST_ROUNDING)

    @cached_property
    def touches(self) -> dict[str, list[Touch]]:
        """Where the joints meet each link."""
        found: dict[str, list[Touch]] = {link: [] for link in self.links}
        for first, *_ in self.parts.values():
            for touch in first.touches():
                found[touch.link].append(touch)
        return found

    @cached_property
    def anchors(self) -> dict[str, complex]:
        return {link: extent([each.at for each in touches])[0] for link, touches in self.touches.items()}

    @cached_property
    def site(self) -> Site:
        return Site(self.places, self.anchors, self.gravity or -1j, self.stroke)

    def stroke(self, drive: str, frames: Frames) -> Value:
        """In length units, or in degrees with all whole turns."""
        own = self.parts[drive][-1]
        if self.drives.turns(drive):
            return (frames[own.target].angle - frames[own.source].angle) / self.drives.opening(drive)
        return own.measure(frames)[0]

    @cached_property
    def _turns_read(self) -> set[str]:
        """The links whose angle the table of some load follows."""
        links = set()
        for varies in filter(None, (load.varies for load in self.loads.values())):
            if varies.link and varies.turn:
                links.add(varies.link)
            elif varies.drive and self.drives.turns(varies.drive):
                links |= {self.joints[varies.drive].source, self.joints[varies.drive].target}
        return links

    @cached_property
    def as_written(self) -> "Linkage":
        """With each load at its written size in every pose."""
        if not any(load.varies for load in self.loads.values()):
            return self
        loads = tuple(load.model_copy(update={"varies": None}) for load in self.loads.values())
        return Linkage(self.document.model_copy(update={"loads": loads}), self.warnings)

    @cached_property
    def ropes(self) -> dict[str, Rope]:
        """The cables that are more than one straight strand between two points."""
        return {each.joint: each for each in self.constraints if isinstance(each, Rope)}

    @cached_property
    def teeth(self) -> list[Pitch]:
        return [each for each in self.constraints if isinstance(each, Pitch) and each.flank]

    @cached_property
    def winds(self) -> bool:
        """Whether its poses or forces depend on how many whole turns a link has made."""
        if self._turns_read:
            return True
        return any(each.winds for each in self.constraints) or any(
            isinstance(each, TorsionSpring) for each in self.springs.values()
        )

    @cached_property
    def kinks(self) -> list[Kink]:
        """Of the loads' tables and curves."""
        return [kink for load in self.loads.values() if hasattr(load, "kinks") for kink in load.kinks(self)]

    @cached_property
    def spinning(self) -> set[str]:
        """The links that are touched at one point alone, and by no couple: their turning means nothing."""
        touched: dict[str, set[complex | None]] = {link: set() for link in self.links}
        for each in self.constraints:
            guides = not isinstance(each, Distance | Rope) and not isinstance(self.joints[each.joint], Pin)
            touches = each.touches()
            for index, (link, at, radius) in enumerate(touches):
                idle = isinstance(each, Rope) and 0 < index < len(touches) - 1
                turns = each.is_couple or (guides and link == each.source) or (radius and not idle)
                touched[link].add(None if turns else at)
        for load in self.as_written.applied(self.drawn.frames):
            given = self.loads.get(load.id)
            turns = load.moment or getattr(given, "turns", False) or isinstance(given, TorsionSpring)
            touched[load.link].add(None if turns or getattr(given, "about", None) else load.at)
        for link in self._turns_read:
            touched[link].add(None)
        for link, point in (each for given in self.loads.values() for each in given.watched()):
            touched[link].add(self.places[point])
        return {link for link in self.moving if len(touched[link]) == 1 and None not in touched[link]}

    @cached_property
    def carried(self) -> list[tuple[str, str]]:
        """Each named point that matters, with each link that carries a copy of it."""
        users: list[Joint | AnyLoad] = [*self.joints.values(), *self.loads.values()]
        uses = [use for user in users for use in user.uses()]
        uses += [use for load in self.loads.values() for use in load.watched()]
        uses += [
            (job.link, job.point) for each in self.drives.values() if isinstance(job := each.range, Job) and job.point
        ]
        for link in self.links.values():
            corners = [corner for path in (link.outline, *paths_of(link.axis)) for corner in path]
            uses += [(link.id, label) for label in (link.centre, *corners) if isinstance(label, str)]
        return list(dict.fromkeys(uses))

    @cached_property
    def cases(self) -> tuple[str, ...]:
        weights = [MAIN_CASE for link in self.moving if self.links[link].mass or self.links[link].inertia]
        return tuple(dict.fromkeys([*weights, *(load.case for load in self.loads.values())]))

    def pick_case(self, case: object) -> str | None:
        if case is not None and str(case) not in self.cases:
            raise InputError(f'there is no load case "{case}"; {suggestion(str(case), self.cases)}')
        return None if case is None else str(case)

    def applied(self, frames: Frames, case: str | None = None) -> list[Applied]:
        """The weights and loads on the moving links, of one case or of all."""
        found = [
            Applied(
                f"m{link.id}g",
                link.id,
                at=frames[link.id](self.places[link.centre]),
                force=self._weight(link),
                moment=0,
                kind="weight",
            )
            for link in self.links.values()
            if link.mass and link.centre and self.gravity
        ]
        for load in self.loads.values():
            found += load.applied(self.site, frames)
        return [load for load in found if load.link != self.ground and case in (None, load.case)]

    def spring_states(self, frames: Frames, case: str | None) -> dict[str, dict[str, Value]]:
        return {key: each.state(self.site, frames) for key, each in self.springs.items() if case in (None, each.case)}

    def _weight(self, link: Link) -> complex:
        return self.gravity * (link.mass or 0) * GRAVITY / self.units.newtons

    def scaled(self, ids: Collection[str], factor: float) -> "Linkage":
        """With these loads, weights among them, multiplied."""
        links = [
            link.model_copy(update={key: factor * size for key in ("mass", "inertia") if (size := getattr(link, key))})
            if f"m{link.id}g" in ids
            else link
            for link in self.links.values()
        ]
        loads = [load.scaled(factor) if key in ids else load for key, load in self.loads.items()]
        return Linkage(self.document.model_copy(update={"links": tuple(links), "loads": tuple(loads)}), self.warnings)

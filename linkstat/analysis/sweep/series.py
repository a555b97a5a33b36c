"""A sweep's figures pose by pose: for all its strokes, or for a part of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from linkstat.analysis.noise import denoised, usual_force
from linkstat.analysis.solve.solution import LinkTurn, SpringState
from linkstat.analysis.sweep.ratios import ratio_of
from linkstat.analysis.sweep.sought import FindingRun
from linkstat.files import json_rows
from linkstat.model.constraints import Constraint, Distance
from linkstat.model.drives import Job
from linkstat.numeric.forces.run import Poses, Run, Slip, blocks
from linkstat.numeric.poses.jobs import done
from linkstat.numeric.poses.motion import Motion
from linkstat.plane import Value

# Poses times (links + joints + points) in one part: as Python's objects, they take about 100 MB.
_VALUES_A_PART = 150_000
Progress = Callable[[int], object]

# Points that stay within this part of the mechanism's size of each other have one path.
_SAME_PATH = 1e-9


def _columns(values: Value, count: int) -> np.ndarray:
    return np.ascontiguousarray(np.broadcast_to(values, (count,)), complex).view(float).reshape(count, 2)


class JointSeries:
    """One joint's `force` (n × 2), `moment`, `magnitude` and place `at`, in each pose."""

    def __init__(self, poses: Poses, constraint: Constraint) -> None:
        self.poses, self._constraint = poses, constraint
        self.force = poses.forces[constraint.joint].view(float).reshape(-1, 2)
        self.moment = poses.moments[constraint.joint]

    @property
    def magnitude(self) -> np.ndarray:
        return abs(self.poses.forces[self._constraint.joint])

    @property
    def tension(self) -> np.ndarray | None:
        """Of a cable."""
        is_cable = self.poses.run.linkage.joints[self._constraint.joint].type == "cable"
        return -self.poses.along(self._constraint.joint) + 0.0 if is_cable else None

    @property
    def at(self) -> np.ndarray:
        return _columns(self._constraint.place(self.poses.frames), len(self.moment))


@dataclass(frozen=True)
class DriveSeries:
    """`length` is an actuator's, from end to end."""

    effort: np.ndarray
    stroke: np.ndarray
    length: np.ndarray | None


@dataclass(frozen=True)
class FrictionSeries:
    """The combined effort while the stroke grows (`forward`) and shrinks; NaN where friction has `jammed` it.

    `efficiency` is for moving against the load. Where it is `self_locking`, the load cannot drive it back.
    """

    forward: np.ndarray
    backward: np.ndarray
    efficiency: np.ndarray
    self_locking: np.ndarray
    jammed: np.ndarray


def friction_series(ideal: Poses, drive: str, progress: Callable[[int], object] | None = None) -> FrictionSeries:
    scale = usual_force(ideal.run) * ideal.run.linkage.lever(drive)
    count, smooth = len(ideal.stroke), denoised(ideal.combined_at(drive), scale)
    (ahead, back), jammed, rising = (efforts := np.empty((2, count))), np.empty((2, count), bool), smooth >= 0
    for block in blocks(count, ideal.run.poses_at_once):
        for row, sense in enumerate((1, -1)):
            poses = ideal.run.evaluate(ideal.stroke[block], Slip(drive, sense), progress)
            efforts[row, block], jammed[row, block] = denoised(poses.combined_at(drive), scale), poses.jammed
    working, yielding = np.where(rising, ahead, back), np.where(rising, back, ahead)
    stuck, held = np.where(rising, *jammed), np.where(rising, *jammed[::-1])
    with np.errstate(all="ignore"):
        efficiency = np.where(stuck | (working == 0), 0.0, smooth / working)
    locking = held | (np.where(rising, yielding, -yielding) <= 0)
    return FrictionSeries(ahead, back, efficiency, locking, jammed[0] | jammed[1])


class Series:
    """Each figure is worked out when it is first asked for."""

    def __init__(self, run: Run, drive: str, strokes: np.ndarray, rough: bool, whole: "Series | None" = None) -> None:
        self.run, self.travel, self.linkage = run, run.travel, run.linkage
        self.drive, self.stroke, self.is_rough = drive, strokes, rough
        self._whole = whole
        self.finding = run if isinstance(run, FindingRun) else None
        self.ratio_points: Sequence[str] = whole.ratio_points if whole else ()
        self._progress: Progress | None = None

    def work_out(self, progress: Progress | None) -> None:
        """All forces, now."""
        self._progress = progress
        _ = self.poses, self.friction, self.found_with_friction
        self._progress = None

    def part(self, rows: slice | np.ndarray) -> "Series":
        return Series(self.run, self.drive, self.stroke[rows], self.is_rough, self)

    def thinned(self, most: int) -> "Series":
        """No more poses than this, evenly spread."""
        count = len(self.stroke)
        return self if count <= most else self.part(np.linspace(0, count - 1, most).round().astype(int))

    def parts(self) -> Iterator["Series"]:
        linkage = self.linkage
        self.travel.expect(len(self.stroke))
        size = max(1, _VALUES_A_PART // (len(linkage.links) + len(linkage.joints) + len(linkage.carried)))
        return map(self.part, blocks(len(self.stroke), size))

    @cached_property
    def poses(self) -> Poses:
        return self.run.evaluate(self.stroke, None, self._progress)

    @property
    def singular(self) -> np.ndarray:
        return self.poses.singular

    @cached_property
    def force_scale(self) -> float:
        """What a force is compared with, to tell it from rounding error."""
        return self._whole.force_scale if self._whole else usual_force(self.run)

    def effort_scale(self, drive: str) -> float:
        return self.force_scale * self.linkage.lever(drive)

    @cached_property
    def effort(self) -> np.ndarray:
        return denoised(self.poses.combined_at(self.drive), self.effort_scale(self.drive))

    @cached_property
    def joints(self) -> Mapping[str, JointSeries]:
        return {key: JointSeries(self.poses, parts[0]) for key, parts in self.linkage.parts.items()}

    @cached_property
    def friction(self) -> FrictionSeries | None:
        if self.finding or not self.is_rough:
            return None
        return friction_series(self.poses, self.drive, self._progress)

    @cached_property
    def found(self) -> Mapping[str, np.ndarray]:
        """By the id of the load to `find`: its size without friction. It is infinite where the load does no work."""
        if not self.finding:
            return {}
        return {self.finding.sought.id: denoised(self.finding.found(self.poses), self.found_scale)}

    @property
    def found_scale(self) -> float:
        """The size at which the sought load is a usual force."""
        assert self.finding
        return self.force_scale / self.finding.sought.unit_force

    @cached_property
    def found_with_friction(self) -> Mapping[str, Mapping[str, np.ndarray]]:
        """`found` while the load moves the mechanism its own way (forward), and while it gives way (backward)."""
        if not (self.finding and self.is_rough):
            return {}
        ways = self.finding.found_with_friction(self.poses, self._progress)
        return {way: {self.finding.sought.id: denoised(sizes, self.found_scale)} for way, sizes in ways.items()}

    @cached_property
    def ratios(self) -> Mapping[str, np.ndarray]:
        """By point: its travel (n × 2) for a unit of stroke."""
        return {key: _columns(ratio_of(self.poses, self.copies[key]), len(self.stroke)) for key in self.ratio_points}

    @property
    def ratio_unit(self) -> str:
        return f"{self.linkage.units.length}/{self.linkage.drives.stroke_unit(self.drive)}"

    @cached_property
    def drives(self) -> Mapping[str, DriveSeries]:
        found = {}
        for key, effort in self.poses.efforts.items():
            stroke = self.travel.start.strokes.get(key, 0.0) + self.travel.ratios.get(key, 0.0) * self.stroke
            own = self.linkage.parts[key][-1]
            length = own.length + stroke if isinstance(own, Distance) else None
            found[key] = DriveSeries(denoised(effort, self.effort_scale(key)), stroke, length)
        return found

    @cached_property
    def links(self) -> Mapping[str, LinkTurn]:
        frames = self.travel.wound(self.poses.frames, self.stroke)
        return {key: self._link(key, frames[key].angle) for key in self.linkage.links}

    def _link(self, key: str, angle: Value) -> LinkTurn:
        turn = self._for_each_pose(np.degrees(angle))
        if self._motion is None:
            return LinkTurn(turn)
        omega, alpha = (np.where(self.singular, np.nan, each) + 0.0 for each in self._motion.known_turning(key))
        return LinkTurn(turn, omega=omega, alpha=alpha)

    @cached_property
    def _motion(self) -> Motion | None:
        with np.errstate(all="ignore"):
            return self.run.motion(self.poses.frames, self.stroke.shape) if self.run.moves else None

    def _for_each_pose(self, value: Value) -> np.ndarray:
        """What does not change comes as one number. Adding 0.0 makes a copy, and turns -0.0 into 0.0."""
        return np.broadcast_to(value, self.stroke.shape) + 0.0

    def job_done(self, job: Job) -> np.ndarray:
        return done(self.linkage, job, self.travel.wound(self.poses.frames, self.stroke))

    @cached_property
    def springs(self) -> Mapping[str, SpringState]:
        states = self.linkage.spring_states(self.poses.frames, self.run.case)
        if self.finding and (key := self.finding.sought.id) in states:
            state = self.finding.sought.linkage.spring_states(self.poses.frames, self.run.case)[key]
            states[key] |= {name: state[name] * self.poses.factors[key] for name in {"tension", "moment"} & set(state)}
        return {
            key: SpringState(**{name: self._for_each_pose(value) for name, value in state.items()})
            for key, state in states.items()
        }

    @cached_property
    def copies(self) -> dict[str, tuple[str, complex]]:
        """A point by its name; a further link's copy, if it goes another way, as "name@link"."""
        if self._whole:
            return self._whole.copies
        found: dict[str, tuple[str, complex]] = {}
        frames, near = self.thinned(997).poses.frames, _SAME_PATH * self.linkage.size
        for link, name in self.linkage.carried:
            point = self.linkage.places[name]
            first = found.setdefault(name, (link, point))[0]
            if np.any(abs(frames[link](point) - frames[first](point)) > near):
                found[f"{name}@{link}"] = link, point
        return found

    def _of_points(self, value: Callable[[str, complex], Value]) -> dict[str, np.ndarray]:
        return {name: _columns(value(*copy), len(self.stroke)) for name, copy in self.copies.items()}

    @cached_property
    def paths(self) -> Mapping[str, np.ndarray]:
        return self._of_points(lambda link, point: self.poses.frames[link](point))

    def _moving(self, order: int) -> dict[str, np.ndarray] | None:
        motion = self._motion
        if motion is None:
            return None
        with np.errstate(all="ignore"):
            return self._of_points(lambda *copy: np.where(self.singular, np.nan * 1j, motion.of_point(*copy)[order]))

    @cached_property
    def velocities(self) -> Mapping[str, np.ndarray] | None:
        """Of the points, in length units a second; None unless the drive moves."""
        return self._moving(0)

    @cached_property
    def accelerations(self) -> Mapping[str, np.ndarray] | None:
        return self._moving(1)

    @cached_property
    def advantage(self) -> np.ndarray:
        """The sizes of all forces and weights applied, over the size of `effort`; infinite where that is zero."""
        is_steady = self.linkage.as_written is self.linkage
        loads = self.linkage.applied(self.linkage.drawn.frames if is_steady else self.poses.frames, self.run.case)
        with np.errstate(all="ignore"):
            applied = sum(abs(load.force) for load in loads if load.kind != "spring")
            return np.where(self.effort == 0, np.inf, applied / abs(self.effort))

    def figures(self) -> dict[str, Any]:
        """Laid out as one pose's JSON, with an array for each value; None for what it does not have."""
        return {
            "stroke": self.stroke,
            "singular": self.singular,
            "joints": {
                key: {"force": j.force, "at": j.at, "moment": j.moment, "tension": j.tension}
                for key, j in self.joints.items()
            },
            "drives": {key: vars(drive) for key, drive in self.drives.items()},
            "links": {key: vars(link) for key, link in self.links.items()},
            "springs": {key: vars(spring) for key, spring in self.springs.items()},
            "combined_effort": self.effort,
            "advantage": self.advantage,
            "found": self.found or None,
            "found_with_friction": self.found_with_friction or None,
            "ratios": self.ratios or None,
            "points": self.paths,
            "velocities": self.velocities,
            "accelerations": self.accelerations,
            "friction": vars(self.friction) if self.friction else None,
        }

    def json_poses(self) -> str:
        """The poses' objects, with commas between them."""
        return json_rows(self.figures()) if len(self.stroke) else ""

"""The forces over a stroke."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np

from linkstat.analysis.options import FRICTION_UPSETS, SENSES, file_warnings, past_rating, speed_warnings, wrong_sense
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import LinkTurn, Solution, SpringState
from linkstat.analysis.sweep.survey import Measure, Peak, Survey, Zero
from linkstat.errors import NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint, Distance
from linkstat.model.drives import Job
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.diagnosis import WITHIN_ROUNDING, drawn_at_dead_centre, redundant
from linkstat.numeric.jobs import done
from linkstat.numeric.motion import Motion
from linkstat.numeric.run import SWINGS, Poses, Run, Slip
from linkstat.numeric.travel import settling
from linkstat.plane import Value
from linkstat.words import amount, listed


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


def _friction_series(ideal: Poses, drive: str, progress: Callable[[int], object] | None = None) -> FrictionSeries:
    forward, backward = (ideal.run.evaluate(ideal.stroke, Slip(drive, sense), progress) for sense in (1, -1))
    smooth, ahead, back = (poses.combined_at(drive) for poses in (ideal, forward, backward))
    rising = smooth >= 0
    working, yielding = np.where(rising, ahead, back), np.where(rising, back, ahead)
    stuck, held = np.where(rising, forward.jammed, backward.jammed), np.where(rising, backward.jammed, forward.jammed)
    with np.errstate(all="ignore"):
        efficiency = np.where(stuck | (working == 0), 0.0, smooth / working)
    locking = held | (np.where(rising, yielding, -yielding) <= 0)
    return FrictionSeries(ahead, back, efficiency, locking, forward.jammed | backward.jammed)


class Sweep:
    """What `sweep` returns: arrays with one entry for each pose reached, in the file's units.

    Attributes:
        status: ok, limit, indeterminate or no-equilibrium; `message` then says why.
        stroke, effort: of the swept drive; the effort is that of all coupled drives combined.
        joints, drives, links, springs, paths: by id or by a point's name.
        singular: set at a dead centre or change point. Forces are NaN only there, or where `status` gives the reason.

    >>> linkstat.sweep("four-bar", steps=5).stroke.tolist()
    [0.0, 90.0, 180.0, 270.0, 360.0]
    """

    def __init__(
        self,
        mechanism: Mechanism,
        run: Run,
        drive: str,
        strokes: np.ndarray,
        friction: bool,
        progress: Callable[[int], object] | None,
    ) -> None:
        self.run, self.travel, self._rough = run, run.travel, friction
        self.mechanism, self.linkage, self.drive = mechanism, run.linkage, drive
        self._surveys: dict[Slip | None, Survey | None] = {}
        self.asked = float(strokes[0]), float(strokes[-1])
        ends = self.asked[::-1]
        self._limits = [
            self.travel.limits[1 if end > 0 else -1] for end in ends if not self.travel.reaches(np.array([end]))[0]
        ]
        self.stroke = strokes[self.travel.reaches(strokes)] if self._limits else strokes
        self.poses = run.evaluate(self.stroke, None, progress)
        self.singular, self.effort = self.poses.singular, self.poses.combined_at(drive)
        self.joints: Mapping[str, JointSeries] = {
            key: JointSeries(self.poses, parts[0]) for key, parts in self.linkage.parts.items()
        }
        self.limit = self._limits[0].stroke if self._limits else None
        self.friction = _friction_series(self.poses, drive, progress) if friction else None

    def __repr__(self) -> str:
        return f"<Sweep of {self.mechanism.name!r}, drive {self.drive}: {self.status}, {len(self.stroke)} poses>"

    def stroke_in_words(self, stroke: float) -> str:
        return amount(round(stroke, 9), self.linkage.drives.stroke_unit(self.drive), 5)

    def _where(self, stretches: list[tuple[float, float]]) -> str:
        return listed(
            (f"from {self.stroke_in_words(low)} to {self.stroke_in_words(high)}" for low, high in stretches), most=4
        )

    @cached_property
    def faults(self) -> dict[str, str]:
        faults, ranks = {}, self.run.ranks
        if ranks and (dead_centre := drawn_at_dead_centre(ranks[0])):
            return {"limit" if self._limits else "indeterminate": dead_centre}
        if self._limits:
            ends = dict.fromkeys(f"at {self.stroke_in_words(limit.stroke)} ({limit.cause})" for limit in self._limits)
            faults["limit"] = f"The stroke of {self.drive} ends {listed(ends)}."
        if self.run.assembly.steadying and self.survey and self.survey.poses.unheld.any():
            links = listed(dict.fromkeys(each.target for each in self.run.assembly.steadying), "link")
            where = self._where(self.survey.stretches(self.survey.poses.unheld - 0.5))
            faults["no-equilibrium"] = f"Nothing holds {links} against the loads {where}; add a support or a drive."
            faults["no-equilibrium"] += f" Note that {SWINGS}." * bool(self.run.speeds)
        elif any(survey.poses.unheld.any() for survey in self._rough_surveys.values()):
            faults["no-equilibrium"] = FRICTION_UPSETS
        if ranks:
            faults["indeterminate"] = redundant(ranks[0])
        return faults

    @property
    def status(self) -> str:
        return next(iter(self.faults), "ok")

    @property
    def message(self) -> str:
        return " ".join(self.faults.values())

    @cached_property
    def drives(self) -> Mapping[str, DriveSeries]:
        found = {}
        for key, effort in self.poses.efforts.items():
            stroke = self.travel.start.strokes.get(key, 0.0) + self.travel.ratios.get(key, 0.0) * self.stroke
            own = self.linkage.parts[key][-1]
            found[key] = DriveSeries(effort, stroke, own.length + stroke if isinstance(own, Distance) else None)
        return found

    @cached_property
    def links(self) -> Mapping[str, LinkTurn]:
        frames = self.travel.wound(self.poses.frames, self.stroke)
        return {key: LinkTurn(np.degrees(frames[key].angle) + 0 * self.stroke) for key in self.linkage.links}

    def job_done(self, job: Job) -> np.ndarray:
        return done(self.linkage, job, self.travel.wound(self.poses.frames, self.stroke))

    @cached_property
    def springs(self) -> Mapping[str, SpringState]:
        states = self.linkage.spring_states(self.poses.frames, self.run.case)
        return {
            key: SpringState(**{name: value + 0 * self.stroke for name, value in state.items()})
            for key, state in states.items()
        }

    @cached_property
    def _copies(self) -> dict[str, tuple[str, complex]]:
        """A point by its name; a further link's copy, if it goes another way, as "name@link"."""
        found: dict[str, tuple[str, complex]] = {}
        frames, near = self.poses.frames, 1e-9 * self.linkage.size
        for link, name in self.linkage.carried:
            point = self.linkage.places[name]
            first = found.setdefault(name, (link, point))[0]
            if np.any(abs(frames[link](point) - frames[first](point)) > near):
                found[f"{name}@{link}"] = link, point
        return found

    def _of_points(self, value: Callable[[str, complex], Value]) -> dict[str, np.ndarray]:
        return {name: _columns(value(*copy), len(self.stroke)) for name, copy in self._copies.items()}

    @cached_property
    def paths(self) -> Mapping[str, np.ndarray]:
        return self._of_points(lambda link, point: self.poses.frames[link](point))

    def _moving(self, order: int) -> dict[str, np.ndarray] | None:
        if not self.run.speeds:
            return None
        with np.errstate(all="ignore"):
            motion = Motion(self.run.assembly, self.poses.frames, self.run.speeds, self.stroke.shape)
            return self._of_points(lambda *copy: np.where(self.singular, np.nan * 1j, motion.of_point(*copy)[order]))

    @cached_property
    def velocities(self) -> Mapping[str, np.ndarray] | None:
        """Of the points, in length units a second; None without a speed."""
        return self._moving(0)

    @cached_property
    def accelerations(self) -> Mapping[str, np.ndarray] | None:
        return self._moving(1)

    @cached_property
    def advantage(self) -> np.ndarray:
        """The sizes of all forces and weights applied, over the size of `effort`; infinite where that is zero."""
        loads = self.linkage.applied(self.poses.frames, self.run.case)
        with np.errstate(all="ignore"):
            applied = sum(abs(load.force) for load in loads if load.kind != "spring")
            return np.where(self.effort == 0, np.inf, applied / abs(self.effort))

    def surveyed(self, slip: Slip | None = None) -> Survey | None:
        if slip not in self._surveys:
            low, high = self.travel.within(*sorted(self.asked))
            self._surveys[slip] = Survey(self.run, low, high, slip) if low <= high else None
        return self._surveys[slip]

    @property
    def _rough_surveys(self) -> dict[str, Survey]:
        surveys = {way: self.surveyed(Slip(self.drive, sense)) for way, sense in SENSES.items() if self._rough}
        return {way: survey for way, survey in surveys.items() if survey}

    def jams(self, way: str) -> bool:
        return way in self._rough_surveys and bool(self._rough_surveys[way].poses.jammed.any())

    @cached_property
    def survey(self) -> Survey | None:
        return self.surveyed()

    @cached_property
    def _peaks(self) -> dict[tuple[str, str], Peak]:
        def of(kind: str, key: str) -> Measure:
            return lambda poses: abs(poses.forces[key]) if kind == "joints" else poses.efforts[key]

        measures: dict[tuple[str, str], Measure] = {("effort", ""): lambda poses: poses.combined_at(self.drive)}
        measures |= {("joints", key): of("joints", key) for key in self.joints}
        measures |= {("drives", key): of("drives", key) for key in self.linkage.drives}
        return self.survey.peaks(measures) if self.survey else dict.fromkeys(measures, Peak(None, None))

    @property
    def peak(self) -> Peak:
        """Of `effort`, found between the samples too."""
        return self._peaks["effort", ""]

    @cached_property
    def zeros(self) -> list[Zero]:
        if self.survey is None:
            return []
        largest = np.median(self.survey.poses.largest) * (
            self.linkage.size if self.linkage.drives.turns(self.drive) else 1
        )
        return self.survey.zeros(lambda poses: poses.combined_at(self.drive), 1e-9 * largest)

    @property
    def sign_changes(self) -> tuple[float, ...]:
        """The strokes, inside the range, at which `effort` passes through zero."""
        return tuple(zero.stroke for zero in self.zeros if zero.slope and zero.stroke not in self.asked)

    @property
    def joint_peaks(self) -> Mapping[str, Peak]:
        return {key: self._peaks["joints", key] for key in self.joints}

    @property
    def drive_peaks(self) -> Mapping[str, Peak]:
        return {key: self._peaks["drives", key] for key in self.linkage.drives}

    @cached_property
    def friction_peaks(self) -> dict[str, Peak]:
        effort = {0: lambda poses: poses.combined_at(self.drive)}
        return {way: survey.peaks(effort)[0] for way, survey in self._rough_surveys.items()}

    def _past_rating(self, surveys: list[Survey]) -> list[str]:
        def greatest(measure: Measure) -> float:
            peaks = [survey.peaks({0: measure})[0] for survey in surveys]
            return max(np.inf if peak.unbounded else abs(peak.value or 0) for peak in peaks)

        joints, drives = self.linkage.joints, self.linkage.drives
        return past_rating(
            self.linkage,
            {key: greatest(partial(Poses.carried, joint=key)) for key in joints if joints[key].rating},
            {key: greatest(partial(Poses.effort_size, drive=key)) for key in drives if drives[key].rating},
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        warnings, survey = file_warnings(self.linkage, friction=self._rough), self.survey
        if survey is None:
            return tuple(warnings)
        warnings += settling(self.linkage, self.run.case)
        if survey.singular:
            where = listed((self.stroke_in_words(stroke) for stroke, _ in sorted(survey.singular)), most=6)
            warnings.append(
                f"statics fixes no forces at {where}, a dead centre or change point; such poses are flagged"
            )
        low, high = sorted(self.asked)
        if near := [
            self.stroke_in_words(round(each, 1)) for each in self.travel.near_change_points if low <= each <= high
        ]:
            warnings.append(
                f"near {listed(near, most=6)} it passes close to a change point, where a hair's error in a length "
                "decides which way it goes on; if it is meant to be a parallelogram or the like, give exact points"
            )
        if self.travel.misfit > 1e-9 * self.linkage.size and not self._limits:
            warnings.append(WITHIN_ROUNDING)
        if self.run.speeds and self.run.case not in (None, MAIN_CASE):
            warnings += speed_warnings(self.linkage, self.run.case)
        noise = 1e-9 * survey.poses.largest.max()
        for key, joint in self.linkage.joints.items():
            if joint.only_sense:
                every = [each.poses for each in (survey, *self._rough_surveys.values())]
                wrong = reduce(np.fmax, (-joint.only_sense * poses.along(key) for poses in every))
                if stretches := survey.stretches(wrong - noise):
                    warnings.append(wrong_sense(self.linkage, key, f" {self._where(stretches)}"))
        warnings += self._past_rating([survey, *self._rough_surveys.values()])
        if self._rough:
            rough = _friction_series(survey.poses, self.drive)
            spare = np.where(survey.poses.combined_at(self.drive) >= 0, rough.backward, rough.forward)
            locking = np.where(rough.self_locking, 1, -1) * (np.nan_to_num(abs(spare)) + 1e-300)
            for values, what in ((rough.jammed - 0.5, "friction jams it, roughly"), (locking, "it is self-locking")):
                if stretches := survey.stretches(values):
                    warnings.append(f"{what} {self._where(stretches)}")
        return tuple(warnings)

    def solution(self, stroke: float, **options: Any) -> Solution:
        """The construction at one stroke, under this sweep's case and speed. Takes the options of `solve`."""
        at = {key: value for key, value in self.travel.start.strokes.items() if key not in self.travel.ratios}
        speed = self.run.speeds.get(self.drive, 0.0) / (6 if self.linkage.drives.turns(self.drive) else 1)
        at[self.drive] = stroke
        return solve(self.mechanism, case=self.run.case, at=at, drive=self.drive, speed=speed, **options)

    def worst(self, **options: Any) -> Solution:
        """The construction where the effort peaks."""
        peak = self.friction_peaks.get(options.get("friction", ""), self.peak)
        if self.jams(way := options.get("friction") or ""):
            where = self._where((survey := self._rough_surveys[way]).stretches(survey.poses.jammed - 0.5))
            raise NoAnswerError(
                f"friction jams {self.drive} going {way}, roughly {where}, so its effort has no peak; "
                "lessen the friction, or shorten the range"
            )
        if peak.stroke is None:
            raise NoAnswerError(f"there is no worst pose, since the effort of {self.drive} is unknown. {self.message}")
        if peak.unbounded:
            raise NoAnswerError(
                f"the effort of {self.drive} grows without bound towards {self.stroke_in_words(peak.stroke)}; "
                f"shorten the range"
            )
        return self.solution(peak.stroke, **options)

    def _pose_dicts(self) -> list[dict[str, Any]]:
        def rows(values: Mapping[str, Any]) -> list[dict[str, Any]]:
            columns = {
                key: rows(each) if isinstance(each, Mapping) else _nulled(each)
                for key, each in values.items()
                if each is not None
            }
            found = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
            return found or [{} for _ in self.stroke]

        return rows(
            {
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
                "points": self.paths,
                "velocities": self.velocities,
                "accelerations": self.accelerations,
                "friction": vars(self.friction) if self.friction else None,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat sweep --json` prints."""
        peaks = {
            "combined_effort": vars(self.peak),
            "drives": {key: vars(peak) for key, peak in self.drive_peaks.items()},
            "joints": {key: vars(peak) for key, peak in self.joint_peaks.items()},
        } | {name: vars(peak) for name, peak in self.friction_peaks.items()}
        found: dict[str, Any] = {
            "status": self.status,
            "message": self.message or None,
            "drive": self.drive,
            "limit": self.limit,
        }
        found |= {"units": self.linkage.units.to_dict(), "warnings": self.warnings, "peaks": peaks}
        found |= {"sign_changes": self.sign_changes}
        return {**as_json(found), "poses": self._pose_dicts()}


def _nulled(values: np.ndarray) -> list[Any]:
    known = np.isfinite(values).all(axis=tuple(range(1, values.ndim)))
    return [value if ok else None for value, ok in zip(values.tolist(), known.tolist(), strict=True)]

"""The forces over a stroke."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np

from linkstat.analysis.noise import denoised
from linkstat.analysis.options import (
    FRICTION_UPSETS,
    SENSES,
    file_warnings,
    near_change_point,
    past_rating,
    speed_warnings,
    still_warnings,
    wrong_sense,
)
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.springs import length_warnings, reversing_springs, spring_reverses
from linkstat.analysis.sweep.ratios import Extremes, extremes_of, pick_points
from linkstat.analysis.sweep.series import Series, friction_series
from linkstat.analysis.sweep.sought_peaks import SoughtPeaks
from linkstat.analysis.sweep.survey import Measure, Peak, Survey
from linkstat.analysis.sweep.zeros import Zero
from linkstat.errors import NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.forces.diagnosis import WITHIN_ROUNDING, drawn_at_dead_centre, redundant
from linkstat.numeric.forces.run import SWINGS, Poses, Run, Slip
from linkstat.numeric.poses.travel import settling
from linkstat.words import amount, listed

# An effort below this part of the usual forces holds nothing.
_NO_EFFORT = 1e-9
# A peak is flat, so its stroke is found only to this part of the range.
_STROKE_FOUND_TO = 1e-5
# Added to a size, so that even 0 can carry a sign.
_KEEPS_SIGN = 1e-300
# Joints that miss by less than this part of the mechanism's size fit exactly, but for the solver's rounding.
_EXACT_FIT = 1e-9


class Sweep(Series):
    """What `sweep` returns: arrays with one entry for each pose reached, in the file's units.

    Attributes:
        status: ok, limit, indeterminate or no-equilibrium; `message` then says why.
        stroke, effort: of the swept drive; the effort is that of all coupled drives combined.
        joints, drives, links, springs, paths: by id or by a point's name.
        found, found_peak: with `find`, the load's size. The drive is let go, and all forces are under that size.
        ratios, ratio_extremes: with `ratio`, each point's travel for a unit of stroke.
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
        points: Sequence[str] = (),
    ) -> None:
        travel, self.mechanism = run.travel, mechanism
        self._surveys: dict[Slip | None, Survey | None] = {}
        self.asked = float(strokes[0]), float(strokes[-1])
        self._limits = [
            travel.limits[1 if end > 0 else -1] for end in self.asked[::-1] if not travel.reaches(np.array([end]))[0]
        ]
        self.limit = self._limits[0].stroke if self._limits else None
        super().__init__(run, drive, strokes[travel.reaches(strokes)] if self._limits else strokes, friction)
        if points and len(self.stroke):
            self.ratio_points = pick_points(self.linkage, points, self.copies)

    def __repr__(self) -> str:
        return f"<Sweep of {self.mechanism.name!r}, drive {self.drive}: {self.status}, {len(self.stroke)} poses>"

    def stroke_in_words(self, stroke: float) -> str:
        span = min(abs(self.asked[1] - self.asked[0]), self.travel.scale)
        if abs(stroke) < _STROKE_FOUND_TO * span:
            stroke = 0.0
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
            if self.run.moves:
                faults["no-equilibrium"] += f" Note that {SWINGS}."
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

    def surveyed(self, slip: Slip | None = None) -> Survey | None:
        if slip not in self._surveys:
            low, high = self.travel.within(*sorted(self.asked))
            self._surveys[slip] = Survey(self.run, low, high, slip) if low <= high else None
        return self._surveys[slip]

    @property
    def _rough_surveys(self) -> dict[str, Survey]:
        surveys = {way: self.surveyed(Slip(self.drive, sense)) for way, sense in SENSES.items() if self.is_rough}
        return {way: survey for way, survey in surveys.items() if survey}

    def stop_in_words(self, way: str) -> str:
        """What keeps it from going that way against friction in some poses; or nothing."""
        poses = self._rough_surveys[way].poses if way in self._rough_surveys else None
        if poses is None or not poses.jammed.any():
            return ""
        return "it jams" if poses.truly_jammed.any() else "it tips"

    def _friction_warnings(self, survey: Survey) -> Iterator[str]:
        both = [each.poses for each in self._rough_surveys.values()]
        if stretches := survey.stretches(np.logical_or(*(poses.truly_jammed for poses in both)) - 0.5):
            yield f"friction jams it, roughly {self._where(stretches)}"
        for joint, tips in (item for poses in both for item in poses.tipping.items()):
            yield f"friction makes it tip: {joint} lets go, roughly {self._where(survey.stretches(tips - 0.5))}"
        rough = friction_series(survey.poses, self.drive)
        spare = np.where(survey.poses.combined_at(self.drive) >= 0, rough.backward, rough.forward)
        locking = np.where(rough.self_locking, 1, -1) * (np.nan_to_num(abs(spare)) + _KEEPS_SIGN)
        if stretches := survey.stretches(locking):
            yield f"it is self-locking {self._where(stretches)}"

    @cached_property
    def survey(self) -> Survey | None:
        return self.surveyed()

    @cached_property
    def _peaks(self) -> dict[tuple[str, str], Peak]:
        def of(kind: str, key: str) -> Measure:
            return lambda poses: abs(poses.forces[key]) if kind == "joints" else poses.efforts[key]

        measures: dict[tuple[str, str], Measure] = {("effort", ""): lambda poses: poses.combined_at(self.drive)}
        measures |= {("joints", key): of("joints", key) for key in self.linkage.joints}
        measures |= {("drives", key): of("drives", key) for key in self.linkage.drives}
        if self.survey is None:
            return dict.fromkeys(measures, Peak(None, None))
        peaks = self.survey.peaks(measures)
        for (kind, key), measure in measures.items():
            scale = self.force_scale if kind == "joints" else self.effort_scale(key or self.drive)
            peaks[kind, key] = self.survey.unless_noise(peaks[kind, key], measure, scale)
        return self._sought.where_bounded(peaks, measures) if self._sought else peaks

    @cached_property
    def _sought(self) -> SoughtPeaks | None:
        return SoughtPeaks(self.finding, self.survey) if self.finding and self.survey else None

    @cached_property
    def found_peak(self) -> Peak:
        """Of `found`, between the samples too."""
        return self._sought.peak(self.found_scale) if self._sought else Peak(None, None)

    @cached_property
    def found_friction_peaks(self) -> dict[str, Peak]:
        """Of `found_with_friction`."""
        if not (self._sought and self.is_rough):
            return {}
        return self._sought.with_friction(self._rough_surveys)

    @cached_property
    def ratio_extremes(self) -> Mapping[str, Extremes]:
        """The `least` and the `greatest` size of each of the `ratios`, between the samples too."""
        return {key: extremes_of(self.survey, self.copies[key]) for key in self.ratio_points}

    def _found_warnings(self, sought: SoughtPeaks) -> Iterator[str]:
        key, survey = sought.run.sought.id, sought.survey
        yield f"drive {self.drive} is let go: all forces are those under the size of {key} that is found in each pose"
        if places := [
            f"at {self.stroke_in_words(zero.stroke)}"
            if zero.end == zero.stroke
            else self._where([(zero.stroke, zero.end)])
            for zero in sought.idle
        ]:
            where = listed(places, most=4)
            yield f"{key} does no work {where}, so its size is unbounded there; change its line or the range"
        sizes = denoised(sought.run.found(survey.poses), self.found_scale)
        if stretches := survey.stretches(-sizes):
            acts = getattr(self.linkage.loads.get(key), "acts", None)
            cannot = f"; but it can only {acts}, so no size holds there" if acts else ""
            yield f"{key} must act against the direction that the file gives it {self._where(stretches)}{cannot}"
        if self.is_rough and any(zero.end > zero.stroke for zero in sought.idle):
            yield f"if {key} only presses, like a brake's hand force, ask `solve --find --friction` in one pose"
        rough = [each.poses for each in self._rough_surveys.values()]
        for joint, tips in {joint: tips for poses in rough for joint, tips in poses.tipping.items()}.items():
            yield (
                f"with friction, {joint} lets go roughly {self._where(survey.stretches(tips - 0.5))}, so no size is "
                "given there; `solve --find --friction` tells more of one pose"
            )
        jams = [each.poses.truly_jammed for each in self._rough_surveys.values()]
        if jams and (stretches := survey.stretches(np.logical_or(*jams) - 0.5)):
            yield (
                f"friction jams {key} or {self.drive} one way, roughly {self._where(stretches)}, so no size is given "
                "there; `solve --find --friction` tells more of one pose"
            )

    @property
    def peak(self) -> Peak:
        """Of `effort`, found between the samples too."""
        return self._peaks["effort", ""]

    @cached_property
    def zeros(self) -> list[Zero]:
        if self.survey is None or self.finding:
            return []
        noise = _NO_EFFORT * self.effort_scale(self.drive)
        return self.survey.zeros(lambda poses: poses.combined_at(self.drive), noise)

    @property
    def sign_changes(self) -> tuple[float, ...]:
        """The strokes, inside the range, at which `effort` passes through zero."""
        return tuple(zero.stroke for zero in self.zeros if zero.slope and zero.stroke not in self.asked)

    @property
    def joint_peaks(self) -> Mapping[str, Peak]:
        return {key: self._peaks["joints", key] for key in self.linkage.joints}

    @property
    def drive_peaks(self) -> Mapping[str, Peak]:
        return {key: self._peaks["drives", key] for key in self.linkage.drives}

    @cached_property
    def friction_peaks(self) -> dict[str, Peak]:
        if self.finding:
            return {}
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
        warnings, survey = file_warnings(self.linkage, friction=self.is_rough), self.survey
        if survey is None:
            return tuple(warnings)
        warnings += settling(self.linkage, self.run.case)
        warnings += still_warnings(self.linkage, self.run.speeds, self.drive)
        if survey.singular:
            where = listed((self.stroke_in_words(stroke) for stroke, _ in sorted(survey.singular)), most=6)
            warnings.append(
                f"statics fixes no forces at {where}, a dead centre or change point; such poses are flagged"
            )
        low, high = sorted(self.asked)
        if near := [
            self.stroke_in_words(round(each, 1)) for each in self.travel.near_change_points if low <= each <= high
        ]:
            warnings.append(near_change_point(listed(near, most=6)))
        if self.travel.misfit > _EXACT_FIT * self.linkage.size and not self._limits:
            warnings.append(WITHIN_ROUNDING)
        if self.run.moves and self.run.case not in (None, MAIN_CASE):
            warnings += speed_warnings(self.linkage, self.run.case, has_speed=bool(self.run.speeds))
        noise = _NO_EFFORT * max(survey.poses.largest.max(), self.force_scale)
        for key, joint in self.linkage.joints.items():
            if joint.only_sense:
                every = [each.poses for each in (survey, *self._rough_surveys.values())]
                places = self.linkage.places
                pushes = (joint.least_push(places, poses.along(key), poses.moments[key]) for poses in every)
                wrong = reduce(np.fmax, (-push for push in pushes))
                if stretches := survey.stretches(wrong - noise):
                    warnings.append(wrong_sense(self.linkage, key, f" {self._where(stretches)}"))
        for key, pushing in reversing_springs(self.linkage, survey.poses.frames, self.run.case).items():
            warnings.append(spring_reverses(self.linkage, key, f" {self._where(survey.stretches(pushing))}"))
        warnings += length_warnings(self.linkage, survey.poses.frames, self.run.case)
        warnings += self._past_rating([survey, *self._rough_surveys.values()])
        if self._sought:
            warnings += self._found_warnings(self._sought)
        elif self.is_rough:
            warnings += self._friction_warnings(survey)
        return tuple(warnings)

    def solution(self, stroke: float, **options: Any) -> Solution:
        """The construction at one stroke, under this sweep's case and motion. Takes the options of `solve`."""
        at = {key: value for key, value in self.travel.start.strokes.items() if key not in self.travel.ratios}
        speed = self.run.speeds.get(self.drive, 0.0) / self.linkage.drives.stroke_rate(self.drive)
        acceleration = self.run.accelerations.get(self.drive, 0.0) * self.linkage.drives.opening(self.drive)
        at[self.drive] = stroke
        if self.finding:
            options = {"find": self.finding.sought.id} | options
        return solve(
            self.mechanism,
            case=self.run.case,
            at=at,
            drive=self.drive,
            speed=speed,
            acceleration=acceleration,
            **options,
        )

    def worst(self, **options: Any) -> Solution:
        """The construction where the effort peaks, or the load that is found."""
        if self.finding:
            peak = self.found_friction_peaks.get(options.get("friction", ""), self.found_peak)
            if peak.value is None or peak.stroke is None:
                raise NoAnswerError(f"the size of {self.finding.sought.id} has no peak; shorten the range")
            return self.solution(peak.stroke, **options)
        peak = self.friction_peaks.get(options.get("friction", ""), self.peak)
        if stop := self.stop_in_words(way := options.get("friction") or ""):
            where = self._where((survey := self._rough_surveys[way]).stretches(survey.poses.jammed - 0.5))
            raise NoAnswerError(
                f"with {self.drive} going {way} against friction {stop}, roughly {where}, so its effort has no peak; "
                "lessen the friction, or shorten the range"
            )
        if peak.stroke is None:
            raise NoAnswerError(f"there is no worst pose, since the effort of {self.drive} is unknown. {self.message}")
        if peak.unbounded:
            raise NoAnswerError(
                f"the effort of {self.drive} grows without bound towards {self.stroke_in_words(peak.stroke)}; "
                "shorten the range"
            )
        return self.solution(peak.stroke, **options)

    def summary(self) -> dict[str, Any]:
        peaks: dict[str, Any] = {
            "combined_effort": vars(self.peak),
            "drives": {key: vars(peak) for key, peak in self.drive_peaks.items()},
            "joints": {key: vars(peak) for key, peak in self.joint_peaks.items()},
        } | {name: vars(peak) for name, peak in self.friction_peaks.items()}
        if self.finding:
            key = self.finding.sought.id
            peaks["found"] = {key: vars(self.found_peak)}
            if rough := self.found_friction_peaks:
                peaks["found_with_friction"] = {way: {key: vars(peak)} for way, peak in rough.items()}
        if self.ratio_points:
            peaks["ratios"] = {
                key: {"least": vars(least), "greatest": vars(greatest)}
                for key, (least, greatest) in self.ratio_extremes.items()
            }
        found: dict[str, Any] = {
            "status": self.status,
            "message": self.message or None,
            "drive": self.drive,
            "limit": self.limit,
        }
        found |= {"units": self.linkage.units.to_dict(), "warnings": self.warnings, "peaks": peaks}
        found |= {"sign_changes": self.sign_changes}
        return dict(as_json(found))

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat sweep --json` prints."""
        return self.summary() | {"poses": json.loads(f"[{self.json_poses()}]")}

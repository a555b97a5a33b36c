"""All the poses that the drives' ranges allow together, and the greatest value of any measure among them."""

import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from linkstat.analysis.options import Strokes, file_warnings, strokes_in_words, strokes_of, wrong_sense
from linkstat.analysis.solve import solve
from linkstat.analysis.sweep import ends_of, sweep
from linkstat.analysis.sweep.result import Sweep
from linkstat.analysis.sweep.survey import Measure, Survey
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.numeric.assembly import Assembly
from linkstat.numeric.jobs import own_range
from linkstat.numeric.run import Poses, Run, Slip
from linkstat.numeric.travel import Travel, reach
from linkstat.units import Quantity

Ranges = dict[str, tuple[float, float]]
# Strokes of each further drive on the grid, by the number of such drives.
_GRID = {1: 13, 2: 7, 3: 4, 4: 3}
_MOST_LINES, _ROUNDS = 128, 10


class Extreme(NamedTuple):
    """`at` holds the leading drives' strokes."""

    value: float
    at: dict[str, float]
    slip: Slip | None


def ranges_of(
    linkage: Linkage,
    at: Strokes | None,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
) -> Ranges:
    """Of every leading drive: all that its followers' ranges ask of it too. One that stands still has equal ends."""
    held, ranges = strokes_of(linkage, at), {}
    for leader in linkage.drives.leaders:
        coupled = linkage.drives.coupled(leader)
        if drive in coupled and (start, stop) != (None, None):
            if leader in held:
                raise InputError(f"at: drive {drive} is being swept; use --from and --to for it")
            ends = [end / coupled[drive] for end in ends_of(linkage, drive, start, stop)]
        elif leader in held:
            ends = [held[leader]]
        else:
            ends = [end / ratio for key, ratio in coupled.items() for end in own_range(linkage, key) or ()] or [0.0]
        ranges[leader] = min(ends), max(ends)
    return ranges


def _grid(ranges: Ranges) -> list[dict[str, float]]:
    """Even steps for a few drives; for many, a fixed scatter over the corners and middles of their ranges."""
    moving = [key for key, (low, high) in ranges.items() if high > low]
    if 2 ** len(moving) > _MOST_LINES:
        parts = np.random.default_rng(0).choice([0, 0.5, 1], (_MOST_LINES, len(moving)))
    else:
        parts = np.array(list(product(np.linspace(0, 1, _GRID.get(len(moving), 2)), repeat=len(moving))))
    still = {key: low for key, (low, _) in ranges.items()}
    return [
        still | {key: float(np.interp(part, (0, 1), ranges[key])) for key, part in zip(moving, row, strict=True)}
        for row in parts
    ]


class Envelope:
    """Ordinary sweeps of `drive` on a grid of the others' strokes; the best poses are then refined in all drives."""

    def __init__(
        self,
        mechanism: Mechanism,
        ranges: Ranges,
        case: str | None,
        friction: bool,
        drive: str | None = None,
        speed: Quantity | None = None,
    ) -> None:
        self.mechanism = mechanism
        self.linkage = linkage = mechanism.linkage
        self.ranges, self.case, self.rough = ranges, linkage.pick_case(case), friction
        self.moving = [key for key, (low, high) in ranges.items() if high > low]
        self.drive = drive or next(iter(self.moving or ranges))
        self._speed = speed
        swept = [self.drive, *(key for key in self.moving if speed is None and linkage.drives[key].speed)]
        swept += [] if self.drive in self.moving else self.moving[:1]
        self.sweeps = [
            self.sweep(key, held)
            for key in dict.fromkeys(swept)
            for held in _grid({other: ends for other, ends in ranges.items() if other != key})
        ]
        slips = [Slip(key, sense) for key in self.moving or ranges for sense in (1, -1)]
        self.slips: list[Slip | None] = [*slips] if friction else [None]

    def sweep(self, drive: str, at: Mapping[str, float], steps: int = 2) -> Sweep:
        """Of one leading drive over its range, with the others at these strokes."""
        held, speed = (
            {key: stroke for key, stroke in at.items() if key != drive},
            self._speed if drive == self.drive else None,
        )
        return sweep(
            self.mechanism, drive, *self.ranges[drive], steps, case=self.case, at=held, friction=self.rough, speed=speed
        )

    def scaled(self, ids: Collection[str], factor: float) -> "Envelope":
        return Envelope(
            Mechanism(self.linkage.scaled(ids, factor)), self.ranges, self.case, self.rough, self.drive, self._speed
        )

    def _others(self, swept: Sweep) -> str:
        held = {key: swept.travel.start.strokes.get(key, 0.0) for key in self.moving if key != swept.drive}
        return f" (with {strokes_in_words(self.linkage, held)})" if held else ""

    @cached_property
    def fault(self) -> str:
        """Why some of the poses have no forces; or nothing."""
        for swept in self.sweeps:
            if swept.status in ("limit", "no-equilibrium"):
                return swept.message.removesuffix(".") + self._others(swept) + "."
            for slip in filter(None, self.slips):
                survey, way = swept.surveyed(slip), "forward" if slip.sense > 0 else "backward"
                if survey and survey.poses.jammed.any():
                    return f"Friction jams {slip.drive} going {way}{self._others(swept)}; lessen the friction."
        return ""

    @cached_property
    def warnings(self) -> list[str]:
        """Of each kind, the first that a sweep gives; and any contact that lets go between the sweeps."""
        found: dict[str, str] = {}
        general = file_warnings(self.linkage, friction=self.rough)
        for swept in self.sweeps:
            for warning in swept.warnings:
                kind = re.sub(r" (from|at) -?\d.*|^near .* it passes| reaches .*(?=, past)", "", warning)
                found.setdefault(kind, warning + self._others(swept) * (warning not in general))
        for key, joint in self.linkage.joints.items():
            kind = wrong_sense(self.linkage, key).split(";")[0] if joint.only_sense else ""
            if kind and kind not in found and len(self.moving) > 1:
                worst = self.greatest(partial(letting_go, joint=key))
                if worst and worst.value > 0:
                    found[kind] = wrong_sense(self.linkage, key, f" at {self.in_words(worst.at)}")
        return list(found.values())

    def in_words(self, at: Mapping[str, float]) -> str:
        return strokes_in_words(self.linkage, {key: at[key] for key in self.moving or self.ranges})

    def _peak(self, run: Run, survey: Survey, measure: Measure) -> Extreme | None:
        peak = survey.peaks({0: lambda poses: np.maximum(measure(poses), 0)})[0]
        if peak.stroke is None:
            return None
        strokes = run.travel.strokes_at(peak.stroke)
        at = {key: float(np.clip(strokes.get(key, 0.0), *ends)) for key, ends in self.ranges.items()}
        return Extreme(math.inf if peak.value is None else peak.value, at, survey.poses.slip)

    def run_from(self, at: Mapping[str, float], way: Mapping[str, float], ends: tuple[float, float] = (0, 0)) -> Run:
        """A straight line through the drives' ranges, from the pose `at`."""
        linkage, pose = self.linkage, reach(self.linkage, strokes_of(self.linkage, at), self.case)[0]
        travel = Travel(Assembly(linkage, pose.frames), pose, strokes_of(linkage, way), *ends, self.case)
        return Run(travel, self.case, self.sweeps[0].run.speeds)

    def poses_at(self, at: Mapping[str, float], slip: Slip | None) -> Poses:
        return self.run_from(at, {self.drive: 1.0}).evaluate(np.zeros(1), slip if self.rough else None)

    def _along(self, best: Extreme, way: Mapping[str, float], measure: Measure) -> Extreme:
        way = {key: rate for key, rate in way.items() if abs(rate) > 1e-9 * np.ptp(self.ranges[key])}
        room = [sorted((end - best.at[key]) / rate for end in self.ranges[key]) for key, rate in way.items()]
        if not room:
            return best
        with suppress(NoAnswerError):
            run = self.run_from(best.at, way, (max(low for low, _ in room), min(high for _, high in room)))
            found = self._peak(run, Survey(run, *run.travel.reached, best.slip), measure)
            if found and found.value > best.value * (1 + 1e-13):
                return found
        return best

    def _refined(self, best: Extreme, measure: Measure) -> Extreme:
        """Powell's way: along each drive in turn, and then onwards in the direction that this has taken."""
        for _ in range(_ROUNDS if 0 < best.value < math.inf else 0):
            before = best
            for key in sorted(self.moving, key=lambda key: key == self.drive):
                best = self._along(best, {key: 1.0}, measure)
            if best.value <= before.value * (1 + 1e-11):
                break
            best = self._along(best, {key: best.at[key] - before.at[key] for key in self.moving}, measure)
        return best

    def greatest(self, measure: Measure, moving: str | None = None) -> Extreme | None:
        """Its value is zero if the measure is never positive, and may be infinite. None if it is nowhere known.

        With friction, any drive may be travelling either way, unless one is named as `moving`.
        """
        slips = [Slip(moving, sense) for sense in (1, -1)] if moving and self.rough else self.slips
        found = []
        for slip in slips:
            lines = [(swept.run, survey) for swept in self.sweeps if (survey := swept.surveyed(slip))]
            tops = [np.nanmax(measure(survey.poses), initial=-math.inf) if len(lines) > 1 else 0 for _, survey in lines]
            # A second hill may overtop the first between two lines of the grid.
            hills = [
                i for i, top in enumerate(tops) if top >= max(tops[max(i - 1, 0) : i + 2]) and top >= 0.9 * max(tops)
            ]
            chosen = {int(np.argmax(tops)), *sorted(hills, key=lambda i: -tops[i])[:2]} if lines else set()
            for index in sorted(chosen | {i for i, (_, survey) in enumerate(lines) if survey.singular}):
                if best := self._peak(*lines[index], measure):
                    found.append(self._refined(best, measure) if len(self.moving) > 1 else best)
        return max(found, key=lambda each: each.value, default=None)


class Standstill(Envelope):
    """The one pose of a structure, which has no drive."""

    def __init__(self, mechanism: Mechanism, case: str | None) -> None:
        self.mechanism, self.linkage, self.case = mechanism, mechanism.linkage, case
        self.ranges, self.moving, self.sweeps, self.rough = {}, [], [], False
        solution = solve(mechanism, case=case, method="numeric")
        self.fault = solution.message * (solution.status == "no-equilibrium")
        self.warnings, self._pose = list(solution.warnings), solution.pose

    def scaled(self, ids: Collection[str], factor: float) -> "Standstill":
        return Standstill(Mechanism(self.linkage.scaled(ids, factor)), self.case)

    def poses_at(self, at: Mapping[str, float], slip: Slip | None) -> Poses:
        travel = Travel(Assembly(self.linkage, self._pose.frames), self._pose, {}, 0.0, 0.0, self.case)
        return Run(travel, self.case, {}).evaluate(np.zeros(1))

    def greatest(self, measure: Measure, moving: str | None = None) -> Extreme | None:
        value = float(measure(self.poses_at({}, None))[0])
        return None if math.isnan(value) else Extreme(max(value, 0.0), {}, None)


def letting_go(poses: Poses, joint: str) -> np.ndarray:
    """By how much a contact would have to pull, or a cable to push."""
    return -poses.run.linkage.joints[joint].only_sense * poses.along(joint) - 1e-10 * poses.largest

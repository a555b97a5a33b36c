"""All the situations that a machine may be in, walked along straight lines through its drives' ranges.

A line is travelled as a sweep is, so it never passes a pose that cannot be reached. Whatever stops it is kept as an
obstacle.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.conditions import Condition, Situation, conditions_of
from linkstat.analysis.judge.loadings import loads_left_off
from linkstat.analysis.judge.obstacles import Cause, Obstacle, void_poses
from linkstat.analysis.judge.ranges import Ranges, grid_of, moving_drives
from linkstat.analysis.judge.standing import holding_by_friction, stuck
from linkstat.analysis.kinks import kinks_of
from linkstat.analysis.options import strokes_of
from linkstat.analysis.sweep.survey import Survey
from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Constraint
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.diagnosis import check_teeth, drawn_at_dead_centre
from linkstat.numeric.forces.friction import unfixed_friction
from linkstat.numeric.forces.run import Poses, Run, Slip
from linkstat.numeric.poses.travel import Travel, hangs_in_balance, reach
from linkstat.numeric.system.assembly import Assembly

# Surveys that are kept for the next measure: those of two drives' grid, in a few conditions.
_KEPT_SURVEYS = 128
# A side force as large as the weight, which swings what hangs by 45°. Under more, it counts as not held.
_MOST_SWING = 1.0


@dataclass(frozen=True, kw_only=True)
class Scope:
    """What a question asks about."""

    ranges: Ranges
    case: str | None = None
    friction: bool = False
    # The leading drive that is swept most finely; by default, the first that moves.
    drive: str | None = None
    # Replace the senses of friction, and some leading drives' motions, that would otherwise all be tried.
    slips: Sequence[Slip] = ()
    speeds: Mapping[str, float] = field(default_factory=dict)
    accelerations: Mapping[str, float] = field(default_factory=dict)


class Line(NamedTuple):
    """The leading drives stand at `origin` + t × `way`, for t between the `ends`."""

    origin: tuple[tuple[str, float], ...]
    way: tuple[tuple[str, float], ...]
    ends: tuple[float, float]

    @property
    def drive(self) -> str:
        """The first that moves on it; empty for a structure."""
        return self.way[0][0] if self.way else ""

    def strokes(self, along: float) -> dict[str, float]:
        way = dict(self.way)
        return {key: float(stroke + along * way.get(key, 0.0)) for key, stroke in self.origin}


class Situations:
    """`linkage` is the machine as it is judged: where friction counts, the joints that it stands by are stuck."""

    def __init__(self, given: Linkage, scope: Scope, judged: Linkage | None = None) -> None:
        check_teeth(given)
        self.given, self.scope = given, scope
        self.ranges, self.case = scope.ranges, given.pick_case(scope.case)
        self.linkage = judged or (stuck(given) if scope.friction else given)
        self.moving = moving_drives(self.ranges)
        self.drive = scope.drive if scope.drive in self.moving else next(iter(self.moving or self.ranges), None)
        # Whether every obstacle has been looked for.
        self.is_explored = False
        self._obstacles: dict[tuple[Cause, str], Obstacle] = {}
        self._travels: dict[tuple[Line, frozenset[str]], Travel | None] = {}
        self._runs: dict[tuple[Line, Condition], Run | None] = {}
        self.survey = lru_cache(_KEPT_SURVEYS)(self._survey)

    def scaled(self, ids: Collection[str], factor: float) -> "Situations":
        """With these loads multiplied."""
        given = self.given.scaled(ids, factor)
        scaled = Situations(
            given, self.scope, given if self.linkage is self.given else self.linkage.scaled(ids, factor)
        )
        scaled.swing = self.swing
        return scaled

    @cached_property
    def swing(self) -> float:
        """How far a free motion may go to find its balance. No drawing can show that for more than one loading."""
        if len(self.linkage.constraints) >= 3 * len(self.linkage.moving) - len(self.linkage.spinning):
            return 0.0
        loadings = (self.linkage.scaled(without, 0.0) for without in loads_left_off(self.linkage, self.case))
        return _MOST_SWING if any(hangs_in_balance(each, self.case) for each in loadings) else 0.0

    @cached_property
    def lines(self) -> list[Line]:
        """Along `drive`, on a grid of the other drives' strokes. A kink may need another drive to cross it."""
        if self.drive is None:
            return [Line((), (), (0.0, 0.0))]
        swept = dict.fromkeys([self.drive, *self.moving]) if self.has_kinks else [self.drive]
        return [
            self.line_along(drive, at)
            for drive in swept
            for at in grid_of({key: ends for key, ends in self.ranges.items() if key != drive})
        ]

    @cached_property
    def has_ridges(self) -> bool:
        """Whether a kink may run aslant through the ranges: that of a table which follows a link, not one drive."""
        return any(load.table and load.table.link for load in self.linkage.loads.values())

    @cached_property
    def has_kinks(self) -> bool:
        return bool(kinks_of(self.linkage))

    def line_along(self, drive: str, at: Mapping[str, float]) -> Line:
        """Over one leading drive's range, with the others at these strokes."""
        low, high = self.ranges[drive]
        # With several drives, the way to the line's origin should stay inside their ranges.
        start = min(max(0.0, low), high) if len(self.moving) > 1 else 0.0
        origin = tuple((key, start if key == drive else at[key]) for key in self.ranges)
        return Line(origin, ((drive, 1.0),), (low - start, high - start))

    def line_towards(self, at: Mapping[str, float], way: Mapping[str, float]) -> Line:
        """Through a pose, as far as the ranges go. No entry of `way` may be zero."""
        room = [sorted((end - at[key]) / rate for end in self.ranges[key]) for key, rate in way.items()]
        ends = max(low for low, _ in room), min(high for _, high in room)
        return Line(tuple((key, at[key]) for key in self.ranges), tuple(way.items()), ends)

    def situation(self, line: Line, along: float, condition: Condition) -> Situation:
        strokes = line.strokes(along)
        return Situation({key: float(np.clip(strokes[key], *ends)) for key, ends in self.ranges.items()}, condition)

    @cached_property
    def plain_run(self) -> Run | None:
        """Of the first line that can be reached. It tells how the machine is held, which is the same on all."""
        return next(filter(None, (self.run(line, Condition()) for line in self.lines)), None)

    @cached_property
    def unfixed(self) -> list[Constraint]:
        """The constraints whose forces statics cannot fix."""
        ranks = self.plain_run.ranks if self.plain_run else []
        return list(dict.fromkeys(each for rank in ranks for each in rank.unfixed()))

    @cached_property
    def slips(self) -> list[Slip | None]:
        """One drive travels at a time. One that is held in its pose may still be passing through it."""
        is_rough = self.scope.friction and any(joint.loses_power for joint in self.linkage.joints.values())
        if not is_rough or not self.ranges:
            return [None]
        if unknown := unfixed_friction(self.linkage, self.unfixed):
            self._meet(Cause.UNKNOWN_FRICTION, unknown[0], self.situation(self.lines[0], 0.0, Condition()))
            return [None]
        either_way = [Slip(key, sense) for key in self.ranges for sense in (1, -1)]
        return list(self.scope.slips) or [None, *either_way]

    @cached_property
    def conditions(self) -> list[Condition]:
        return conditions_of(self.linkage, self.case, self.slips, self.scope.speeds, self.scope.accelerations)

    @property
    def obstacles(self) -> list[Obstacle]:
        """Of each cause and part, the first that has been met so far; the gravest first."""
        return sorted(self._obstacles.values(), key=lambda each: each.cause.value)

    @property
    def travels(self) -> Iterator[tuple[Line, Travel]]:
        """All that have been made so far."""
        return ((line, travel) for (line, _), travel in self._travels.items() if travel)

    def _meet(self, cause: Cause, part: str, situation: Situation, detail: str = "") -> None:
        self._obstacles.setdefault((cause, part), Obstacle(cause, part, situation, detail))

    def _travel(self, line: Line, without: frozenset[str]) -> Travel | None:
        linkage = self.linkage.scaled(without, 0.0) if without else self.linkage
        origin = Situation(line.strokes(0.0), Condition(without))
        try:
            pose, singular = reach(linkage, strokes_of(linkage, origin.at), self.case, self.swing)
            assembly = Assembly(linkage, pose.frames)
        except NoAnswerError as error:
            self._meet(Cause.OUT_OF_REACH, line.drive, origin, str(error))
            return None
        if singular:
            self._meet(Cause.OUT_OF_REACH, line.drive, origin, "it stands at a dead centre, with no known way on")
            return None
        travel = Travel(assembly, pose, strokes_of(linkage, dict(line.way)), *line.ends, self.case)
        for end in line.ends:
            if not travel.reaches(np.array([end]))[0]:
                limit = travel.limits[1 if end > 0 else -1]
                self._meet(Cause.LIMIT, line.drive, origin._replace(at=line.strokes(limit.stroke)), limit.cause)
        for stroke, width in travel.singular:
            if line.ends[0] - width <= stroke <= line.ends[1] + width:
                self._meet(Cause.SINGULAR, line.drive, self.situation(line, stroke, origin.condition))
        return travel

    def travel(self, line: Line, without: frozenset[str] = frozenset()) -> Travel | None:
        """None if the line cannot be reached. Only where there is a free motion do the loads change the poses."""
        if without and (plain := self.travel(line)) and not plain.balance.free:
            return plain
        if (line, without) not in self._travels:
            self._travels[line, without] = self._travel(line, without)
        return self._travels[line, without]

    def _run(self, line: Line, condition: Condition) -> Run | None:
        travel = self.travel(line, condition.without)
        if travel is None:
            return None
        origin = self.situation(line, 0.0, condition)
        if condition.moves and travel.follows:
            self._meet(Cause.SWINGS, travel.balance.free[0].target, origin)
            return None
        run = Run(
            travel,
            self.case,
            condition.speeds(self.linkage),
            condition.without,
            accelerations=condition.accelerations(self.linkage),
        )
        if line.way and line == self.lines[0] and run.ranks and (diagnosis := drawn_at_dead_centre(run.ranks[0])):
            self._meet(Cause.SINGULAR, line.drive, origin, diagnosis)
        return run

    def run(self, line: Line, condition: Condition) -> Run | None:
        key = line, condition._replace(slip=None)
        if key not in self._runs:
            self._runs[key] = self._run(*key)
        return self._runs[key]

    def _note_voids(self, line: Line, condition: Condition, poses: Poses) -> None:
        for cause, part, index in void_poses(poses):
            situation = self.situation(line, poses.stroke[index], condition)
            if cause is Cause.UNHELD and self._gripping_ropes:
                self._meet(Cause.ROPE_FRICTION, self._gripping_ropes[0], situation)
            else:
                self._meet(cause, part, situation)

    @cached_property
    def _gripping_ropes(self) -> list[str]:
        holding = holding_by_friction(self.linkage) if self.scope.friction else []
        return [key for key in holding if key in self.linkage.ropes]

    def _reached(self, line: Line, condition: Condition) -> tuple[Run, float, float] | None:
        run = self.run(line, condition)
        if run is None:
            return None
        low, high = run.travel.within(*line.ends)
        return (run, low, high) if low <= high else None

    def _survey(self, line: Line, condition: Condition) -> Survey | None:
        """On a fine grid, as far as it can be reached."""
        if not (reached := self._reached(line, condition)):
            return None
        survey = Survey(*reached, condition.slip)
        self._note_voids(line, condition, survey.poses)
        return survey

    def sampled(self, line: Line, condition: Condition, count: int) -> Poses | None:
        """So many poses, evenly spread as far as it can be reached."""
        if not (reached := self._reached(line, condition)):
            return None
        run, low, high = reached
        poses = run.evaluate(np.linspace(low, high, count), condition.slip)
        self._note_voids(line, condition, poses)
        return poses

    def poses_at(self, situation: Situation) -> Poses | None:
        """A batch of one; None if it cannot be reached."""
        at, condition = situation
        line = self.line_along(self.drive, at) if self.drive else self.lines[0]
        along = np.array([at[line.drive] - dict(line.origin)[line.drive] if line.way else 0.0])
        run = self.run(line, condition)
        if run is None or not run.travel.reaches(along)[0]:
            return None
        return run.evaluate(along, condition.slip)

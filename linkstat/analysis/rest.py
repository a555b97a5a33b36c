"""`rest`: where a mechanism stays by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from linkstat.analysis.noise import denoised
from linkstat.analysis.options import MechanismLike, Strokes, left_out_warnings, mechanism_of
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve.forces import solve_in
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep import FULL_TURN, range_of, sweep
from linkstat.analysis.sweep.result import Sweep
from linkstat.analysis.sweep.zeros import Zero
from linkstat.errors import NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.frames import Pose
from linkstat.numeric.forces.diagnosis import check_teeth
from linkstat.numeric.standing.settling import NO_STIFFNESS, Settling
from linkstat.plane import XY, xy
from linkstat.units import Quantity
from linkstat.words import amount, counted, listed

# The effort that `solve` may find in a rest, as a part of the usual forces.
_LEFT_OVER = 1e-6
# Poses that are nearer than this part of the mechanism's size are the same rest.
_SAME_POSE = 1e-5
# So many unstable rests are followed downhill; a chain of upright links has twice as many with each link.
_MOST_FALLS = 8


@dataclass(frozen=True)
class Rest:
    """`kind` is stable, unstable or neutral. A neutral rest may reach from `stroke` to `end`."""

    stroke: float | None
    end: float | None
    kind: str
    solution: Solution

    @property
    def stable(self) -> bool:
        return self.kind == "stable"

    @property
    def points(self) -> dict[str, XY]:
        linkage, frames = self.solution.linkage, self.solution.pose.frames
        return {name: xy(frames[link](linkage.places[name])) for link, name in reversed(linkage.carried)}

    @property
    def turns(self) -> dict[str, float]:
        """Of the links that have turned from the drawn pose, in degrees."""
        turns = {key: round(link.turn, 4) for key, link in self.solution.links.items()}
        return {key: turn for key, turn in turns.items() if turn}

    def to_dict(self) -> dict[str, Any]:
        pose = self.solution.to_dict()
        own = {"stroke": self.stroke, "end": self.end, "stable": self.stable, "kind": self.kind, "points": self.points}
        return as_json(own) | {key: pose[key] for key in ("joints", "drives", "combined_effort", "links", "springs")}


@dataclass(frozen=True, repr=False)
class Rests:
    """What `rest` returns. Iterate over it, or take one by its index.

    Each rest has its `stroke` (None without a drive), `stable`, `kind`, `points`, and the `solution` in that pose.

    >>> [each.kind for each in linkstat.rest("four-bar")]
    ['unstable', 'stable']
    """

    mechanism: Mechanism
    rests: tuple[Rest, ...]
    warnings: tuple[str, ...]
    sweep: Sweep | None = None

    def __iter__(self) -> Iterator[Rest]:
        return iter(self.rests)

    def __len__(self) -> int:
        return len(self.rests)

    def __getitem__(self, index: int) -> Rest:
        return self.rests[index]

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'rest')} of {self.mechanism.name!r}>"

    @property
    def message(self) -> str:
        """What it does when it is let go."""
        if not (swept := self.sweep) or not (survey := swept.survey):
            first = f"From the drawn pose it settles in a {self[0].kind} rest.".replace(" a un", " an un")
            falls = "; or into ".join(f"a {each.kind} rest with {_pose_in_words(each)}" for each in self.rests[1:])
            return f"{first} At the least push it falls into {falls}." if falls else first
        strokes = survey.poses.stroke
        effort = denoised(survey.poses.combined_at(swept.drive), swept.effort_scale(swept.drive))
        parts = [] if self.rests else ["It rests nowhere inside the range."]
        for index, sense, name in ((0, 1, "lower"), (-1, -1, "upper")):
            if sense * effort[index] > 0 and not any(strokes[index] in (each.stroke, each.end) for each in self):
                size = amount(abs(effort[index]), swept.linkage.drives.effort_unit(swept.drive))
                parts.append(
                    f"At {swept.stroke_in_words(strokes[index])} it stays against the {name} stop, with {size}."
                )
        return " ".join(parts)

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat rest --json` prints."""
        return {
            "status": "ok",
            "message": self.message or None,
            "units": self.mechanism.units.to_dict(),
            "drive": self.sweep and self.sweep.drive,
            "warnings": list(self.warnings),
            "rests": [each.to_dict() for each in self],
        }


def _pose_in_words(found: Rest) -> str:
    """By its links' turns; or, if none has turned, by the point that has gone farthest."""
    if found.turns:
        return listed((f"link {key} turned by {amount(turn, '°')}" for key, turn in found.turns.items()), most=4)
    linkage, points = found.solution.linkage, found.points
    name = max(points, key=lambda each: abs(complex(*points[each]) - linkage.places[each]))
    x, y = (amount(denoised(part, linkage.size), linkage.units.length) for part in points[name])
    return f"{name} at ({x}, {y})"


def _kind(solution: Solution) -> str:
    """Of the motions that are free while the drives hold. A link that only spins does not count."""
    linkage = solution.linkage
    stiffness = Settling(linkage, solution.case).modes(solution.pose.frames)[2]
    if (stiffness < -NO_STIFFNESS).any():
        return "unstable"
    return "neutral" if np.sum(stiffness < NO_STIFFNESS) > len(linkage.spinning) else "stable"


def _at_zero(swept: Sweep, zero: Zero) -> Rest:
    solution = swept.solution(zero.stroke, method="numeric")
    # Where a spring is just slack, every force vanishes with the effort.
    usual = max(solution.largest, swept.force_scale) * swept.linkage.lever(swept.drive)
    if solution.combined_effort is None or abs(solution.combined_effort) > _LEFT_OVER * usual:
        raise NoAnswerError(f"the rest at {swept.stroke_in_words(zero.stroke)} fails its check. {solution.message}")
    if zero.end > zero.stroke:
        kind = "neutral"
    elif zero.slope <= 0:
        kind = "unstable"
    else:
        kind = _kind(solution)
    return Rest(round(zero.stroke, 10) + 0.0, round(zero.end, 10) + 0.0, kind, solution)


def _in_pose(mechanism: Mechanism, case: str | None, pose: Pose) -> Rest:
    solution = solve_in(mechanism, Setting(mechanism.linkage, case, posed=pose), "numeric")
    if solution.status == "no-equilibrium":
        raise NoAnswerError(f"it does not come to rest. {solution.message}")
    return Rest(None, None, _kind(solution), solution)


def _settled(mechanism: Mechanism, case: str | None) -> Rests:
    """The rest that the drawn pose leads to; and, if that is unstable, those into which it falls."""
    check_teeth(mechanism.linkage)
    settling = Settling(mechanism.linkage, case)
    poses, rests, warnings = [settling.rest()], list[Rest](), list[str]()
    if settling.binds_by_rounding(poses[0].frames):
        warnings.append(
            "a motion is held only by the last digits of the points, so this rest may be false; "
            'if it is meant to move, give exact points or mark a joint with "drive"'
        )
    unstable, winds = 0, mechanism.linkage.winds
    for pose in poses:  # which grows, as each unstable rest is followed downhill
        found = _in_pose(mechanism, case, pose)
        if found.kind == "unstable" and unstable >= _MOST_FALLS:
            warnings.append("it can fall in more ways than were followed; draw it leaning the way that matters")
            continue
        falls = settling.falls(pose.frames)
        if falls:
            found = replace(found, kind="unstable")
            unstable += 1
        if not rests or found.kind != "unstable":
            rests.append(found)
        for fall in falls:
            if isinstance(fall, NoAnswerError):
                warnings.append(f"pushed off its unstable rest, {fall}")
            elif all(settling.distance(fall.frames, each.frames, whole_turns=winds) > _SAME_POSE for each in poses):
                poses.append(fall)
    rests[1:] = sorted(rests[1:], key=lambda each: list(each.turns.values()))
    own = [warning for each in rests for warning in (*each.solution.warnings, each.solution.message)]
    warnings += left_out_warnings(mechanism.linkage, case)
    return Rests(mechanism, tuple(rests), _without_friction([*own, *warnings]))


def rest(
    mechanism: MechanismLike,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
) -> Rests:
    """Where a mechanism stays by itself, without friction.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        drive, start, stop: the drive that is let go, and its range, as for `sweep`.
        case, at: one load case; and other drives that hold at these strokes.

    Returns Rests: every zero of the drive's effort; or, if there is no drive, where it settles from the drawn pose,
    and after an unstable rest those into which it falls.

    >>> linkstat.rest("hatch")[0].stable
    False
    """
    mechanism = mechanism_of(mechanism)
    linkage, case = mechanism.linkage, mechanism.linkage.pick_case(case)
    if not linkage.drives and not at and (drive, start, stop) == (None, None, None):
        return _settled(mechanism, case)
    swept = sweep(mechanism, drive, start, stop, 301, case=case, at=at, speed=0, acceleration=0)
    if swept.limit is not None and (start, stop) == (None, None) and range_of(linkage, swept.drive) is None:
        # A rocker does not come round to the poses behind the drawn one.
        swept = sweep(mechanism, drive, -FULL_TURN, FULL_TURN, 601, case=case, at=at, speed=0, acceleration=0)
    if swept.status == "no-equilibrium" or swept.peak.stroke is None:
        raise NoAnswerError(f"the effort of {swept.drive} is unknown, and so are its zeros. {swept.message}")
    rests = tuple(_at_zero(swept, zero) for zero in swept.zeros)
    left_out = left_out_warnings(linkage, case)
    return Rests(mechanism, rests, _without_friction([*swept.warnings, swept.message, *left_out]), swept)


def _without_friction(warnings: Sequence[str]) -> tuple[str, ...]:
    reworded = (each.replace("ask for it with --friction", "`hold` counts it") for each in warnings if each)
    return tuple(dict.fromkeys(each.removesuffix(".") for each in reworded))

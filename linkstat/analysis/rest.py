"""`rest`: where a mechanism stays by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve.forces import solve_in
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep import sweep
from linkstat.analysis.sweep.result import Sweep
from linkstat.analysis.sweep.survey import Zero
from linkstat.errors import NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.numeric.diagnosis import check_teeth
from linkstat.numeric.settling import Settling
from linkstat.plane import XY, xy
from linkstat.units import Quantity
from linkstat.words import amount, counted

# A stiffness below this part of the loads, over the mechanism's size, counts as none.
_SLACK = 1e-6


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
            return f"From the drawn pose it settles in a {self[0].kind} rest.".replace(" a un", " an un")
        effort, strokes = survey.poses.combined_at(swept.drive), survey.poses.stroke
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


def _kind(solution: Solution) -> str:
    """Of the motions that are free while the drives hold. A link that only spins does not count."""
    linkage = solution.linkage
    stiffness = Settling(linkage, solution.case).modes(solution.pose.frames)[2]
    if (stiffness < -_SLACK).any():
        return "unstable"
    return "neutral" if np.sum(stiffness < _SLACK) > len(linkage.spinning) else "stable"


def _at_zero(swept: Sweep, zero: Zero) -> Rest:
    solution = swept.solution(zero.stroke, method="numeric")
    lever = swept.linkage.lever(swept.drive)
    assert swept.survey is not None
    # Where a spring is just slack, every force vanishes with the effort.
    usual = max(solution.largest, float(np.median(swept.survey.poses.largest)))
    if solution.combined_effort is None or abs(solution.combined_effort) > 1e-6 * lever * usual:
        raise NoAnswerError(f"the rest at {swept.stroke_in_words(zero.stroke)} fails its check. {solution.message}")
    kind = "neutral" if zero.end > zero.stroke else "unstable" if zero.slope <= 0 else _kind(solution)
    return Rest(round(zero.stroke, 10) + 0.0, round(zero.end, 10) + 0.0, kind, solution)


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

    Returns Rests: every zero of the drive's effort; or, if there is no drive, where it settles from the drawn pose.

    >>> linkstat.rest("hatch")[0].stable
    False
    """
    mechanism = mechanism_of(mechanism)
    linkage, case = mechanism.linkage, mechanism.linkage.pick_case(case)
    if not linkage.drives and not at and (drive, start, stop) == (None, None, None):
        check_teeth(linkage)
        solution = solve_in(mechanism, Setting(linkage, case, posed=Settling(linkage, case).rest()), "numeric")
        if solution.status == "no-equilibrium":
            raise NoAnswerError(f"it does not come to rest. {solution.message}")
        warnings = _without_friction([*solution.warnings, solution.message])
        return Rests(mechanism, (Rest(None, None, _kind(solution), solution),), warnings)
    swept = sweep(mechanism, drive, start, stop, 301, case=case, at=at, speed=0)
    if swept.status == "no-equilibrium" or swept.peak.stroke is None:
        raise NoAnswerError(f"the effort of {swept.drive} is unknown, and so are its zeros. {swept.message}")
    rests = tuple(_at_zero(swept, zero) for zero in swept.zeros)
    return Rests(mechanism, rests, _without_friction([*swept.warnings, swept.message]), swept)


def _without_friction(warnings: Sequence[str]) -> tuple[str, ...]:
    return tuple(
        each.replace("ask for it with --friction", "`hold` counts it").removesuffix(".") for each in warnings if each
    )

"""A situation: a pose, with its speeds and accelerations, its sense of friction and its variable loads."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from linkstat.analysis.judge.loadings import loads_left_off
from linkstat.analysis.options import accelerations_of, speeds_of
from linkstat.errors import InputError
from linkstat.model.linkage import Linkage
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.forces.run import Slip

MOST_CONDITIONS = 4096

# The leading drives that run, each with its speed as a file gives it.
Running = tuple[tuple[str, float], ...]
# The same for those that gain or lose speed, each with its acceleration.
Accelerating = tuple[tuple[str, float], ...]


class Condition(NamedTuple):
    """All of a situation but its pose. The default is at rest, without friction, with every load on."""

    without: frozenset[str] = frozenset()
    running: Running = ()
    slip: Slip | None = None
    accelerating: Accelerating = ()

    @property
    def moves(self) -> bool:
        return bool(self.running or self.accelerating)

    def accelerations(self, linkage: Linkage) -> dict[str, float]:
        """Strokes a second squared, of every drive that accelerates or follows one that does."""
        found: dict[str, float] = {}
        for drive, acceleration in self.accelerating:
            found |= accelerations_of(linkage, drive, acceleration, alone=True)
        return found

    def speeds(self, linkage: Linkage) -> dict[str, float]:
        """Strokes a second, of every drive that runs or follows one that does."""
        found: dict[str, float] = {}
        for drive, speed in self.running:
            found |= speeds_of(linkage, drive, speed, alone=True)
        return found


class Situation(NamedTuple):
    """`at` holds the leading drives' strokes."""

    at: Mapping[str, float]
    condition: Condition

    def to_dict(self) -> dict[str, Any]:
        slip = self.condition.slip
        return {
            "at": dict(self.at),
            "friction": slip and {"drive": slip.drive, "way": slip.way},
            "speeds": dict(self.condition.running),
            "drive_accelerations": dict(self.condition.accelerating),
            "without": sorted(self.condition.without),
        }


def _has_inertia(linkage: Linkage, case: str | None) -> bool:
    has_mass = any(linkage.links[key].mass or linkage.links[key].inertia for key in linkage.moving)
    return has_mass and case in (None, MAIN_CASE)


def _runnings(linkage: Linkage, case: str | None, fixed: Mapping[str, float]) -> list[Running]:
    """Each drive with a `speed` in the file may run or stand. Those in `fixed` have that speed alone."""
    always = tuple((key, speed) for key, speed in fixed.items() if speed)
    if not _has_inertia(linkage, case):
        return [always]
    free = [(key, drive.speed) for key, drive in linkage.drives.items() if drive.speed and key not in fixed]
    _check_count(2 ** len(free))
    return [always + some for count in range(len(free) + 1) for some in combinations(free, count)]


def _acceleratings(linkage: Linkage, case: str | None, fixed: Mapping[str, float]) -> list[Accelerating]:
    """A drive has the file's `acceleration` either way, or not at all. Those in `fixed` keep theirs."""
    choices = [[(key, acceleration)] for key, acceleration in fixed.items()]
    if _has_inertia(linkage, case):
        for key, drive in linkage.drives.items():
            if drive.acceleration and key not in fixed:
                size = abs(drive.acceleration)
                choices.append([(key, 0.0), (key, size), (key, -size)])
    _check_count(math.prod(map(len, choices)))
    return [
        tuple((key, acceleration) for key, acceleration in mixture if acceleration) for mixture in product(*choices)
    ]


def _check_count(count: int) -> None:
    if count > MOST_CONDITIONS:
        raise InputError(
            f"the variable loads, the speeds, the accelerations and the senses of friction make {count} mixtures, "
            f'past the limit of {MOST_CONDITIONS}; give fewer loads "variable", '
            'or fewer drives a "speed" or an "acceleration"'
        )


def conditions_of(
    linkage: Linkage,
    case: str | None,
    slips: Sequence[Slip | None],
    speeds: Mapping[str, float],
    accelerations: Mapping[str, float],
) -> list[Condition]:
    """Every mixture, the plainest first."""
    choices: tuple[Sequence[Any], ...] = (
        loads_left_off(linkage, case),
        _runnings(linkage, case, speeds),
        _acceleratings(linkage, case, accelerations),
        slips,
    )
    _check_count(math.prod(map(len, choices)))
    return [
        Condition(without=without, running=running, slip=slip, accelerating=accelerating)
        for without, running, accelerating, slip in product(*choices)
    ]

"""A situation: a pose, with its speeds, its sense of friction and its variable loads."""

from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from linkstat.analysis.judge.loadings import loads_left_off
from linkstat.analysis.options import speeds_of
from linkstat.errors import InputError
from linkstat.model.linkage import Linkage
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.forces.run import Slip

MOST_CONDITIONS = 4096

# The leading drives that run, each with its speed as a file gives it.
Running = tuple[tuple[str, float], ...]


class Condition(NamedTuple):
    """All of a situation but its pose. The default is at rest, without friction, with every load on."""

    without: frozenset[str] = frozenset()
    running: Running = ()
    slip: Slip | None = None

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
        without, running, slip = self.condition
        return {
            "at": dict(self.at),
            "friction": slip and {"drive": slip.drive, "way": slip.way},
            "speeds": dict(running),
            "without": sorted(without),
        }


def _runnings(linkage: Linkage, case: str | None, fixed: Mapping[str, float]) -> list[Running]:
    """Each drive with a `speed` in the file may run or stand. Those in `fixed` have that speed alone."""
    always = tuple((key, speed) for key, speed in fixed.items() if speed)
    has_inertia = any(linkage.links[key].mass or linkage.links[key].inertia for key in linkage.moving)
    if not has_inertia or case not in (None, MAIN_CASE):
        return [always]
    free = [(key, drive.speed) for key, drive in linkage.drives.items() if drive.speed and key not in fixed]
    _check_count(2 ** len(free))
    return [always + some for count in range(len(free) + 1) for some in combinations(free, count)]


def _check_count(count: int) -> None:
    if count > MOST_CONDITIONS:
        raise InputError(
            f"the variable loads, the speeds and the senses of friction make {count} mixtures, past the limit of "
            f'{MOST_CONDITIONS}; give fewer loads "variable", or fewer drives a "speed"'
        )


def conditions_of(
    linkage: Linkage, case: str | None, slips: Sequence[Slip | None], speeds: Mapping[str, float]
) -> list[Condition]:
    """Every mixture, the plainest first."""
    choices = loads_left_off(linkage, case), _runnings(linkage, case, speeds), slips
    _check_count(len(choices[0]) * len(choices[1]) * len(slips))
    return [Condition(without, running, slip) for without, running, slip in product(*choices)]

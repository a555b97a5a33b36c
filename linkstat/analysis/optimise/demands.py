"""What a design must keep: every check of the judge that can be made."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linkstat.analysis.judge.checks import Check, FixedCheck, Kind, PoseCheck
from linkstat.analysis.judge.drive_checks import InsideCylinder, extents
from linkstat.analysis.judge.gaps import Gap
from linkstat.analysis.judge.ranges import Ranges
from linkstat.analysis.judge.spring_checks import SpringLength
from linkstat.analysis.judge.stage_checks import StagesReach
from linkstat.analysis.judge.wording import part_in_words
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.words import amount

# Another cylinder or spindle can be chosen afterwards. So if no design keeps these, the best is given with a warning.
OF_THE_CHOSEN_DRIVE = frozenset({Kind.PRESSURE, Kind.BUCKLING, Kind.LOCKS})
_KEPT = {
    Kind.PRESSURE: "has pressure enough",
    Kind.BUCKLING: "does not buckle",
    Kind.RATING: "keeps within its rating",
    Kind.LIFTS: "does not lift",
    Kind.SLACK: "stays taut",
    Kind.STABLE: "is stable",
    Kind.SLIDES: "does not slide",
    Kind.LOCKS: "locks itself",
    Kind.STAYS: "stays against its stop",
    Kind.STRESS: "bears its stress",
    Kind.SHEAR: "bears its shear",
    Kind.BEARING: "keeps within its bearing pressure",
    Kind.GAP: "keeps its gap",
}


class Demand(NamedTuple):
    """It is the same in every design, and so serves as a key."""

    by: Kind
    in_words: str
    is_steel: bool = False


def ram_checks(linkage: Linkage, ranges: Ranges) -> Iterator[Check]:
    """An actuator that is no spindle must hold its travel as a cylinder does, or nobody sells it."""
    for key, drive in linkage.drives.items():
        if linkage.joints[key].type == "actuator" and not (drive.cylinder or linkage.drives.screw(key)):
            sizes = extents(linkage, key, ranges)
            yield InsideCylinder(
                part=key, by=Kind.FIT, what="travel", value=sizes["travel"], limit=sizes["closed_length"]
            )


def demand_of(check: Check) -> Demand:
    if isinstance(check, Gap):
        return Demand(check.by, f"link {check.part} keeps clear of link {check.other}")
    if isinstance(check, StagesReach):
        return Demand(check.by, f"the stages of {check.part} give its travel")
    if isinstance(check, InsideCylinder):
        return Demand(check.by, f"the {check.what} of {check.part} fits inside its closed length")
    if isinstance(check, SpringLength):
        return Demand(
            check.by, f"spring {check.part} is never {'shorter' if check.is_floor else 'longer'} than allowed"
        )
    if isinstance(check, FixedCheck) and check.by not in _KEPT:
        bound = f"at {'least' if check.is_floor else 'most'} {amount(check.limit, check.unit)}"
        return Demand(check.by, f"the {check.what} of {check.part} is {bound}")
    return Demand(check.by, f"{part_in_words(check)} {_KEPT[check.by]}", is_steel=check.is_steel)


def is_among(check: Check | Demand, kinds: frozenset[Kind]) -> bool:
    """For the kinds of the chosen drive. A rod or link buckles too, but no other drive mends that."""
    return check.by in kinds and not check.is_steel


def _miss(check: Check, batches: Sequence[Poses]) -> float:
    """By what part it is missed: zero or less if it is kept, and NaN if statics cannot tell."""
    if isinstance(check, FixedCheck):
        return check.utilisation - 1
    assert isinstance(check, PoseCheck)
    if isinstance(check, Gap):
        return float(check.shortfall(np.min([check.usage(poses).value.min() for poses in batches])))
    if check.limit_follows_loads:
        parts = [check.excess(each) / (each.largest.max() or 1) for each in batches]
        return float(np.fmax.reduce(np.concatenate(parts)))
    return float(np.max([check.usage(poses).utilisation.max() for poses in batches])) - 1


def misses(checks: Sequence[Check], batches: Sequence[Poses], eased: frozenset[Kind]) -> dict[Demand, float]:
    found: dict[Demand, float] = {}
    for check in checks:
        if check.needs or is_among(check, eased):
            continue
        with np.errstate(all="ignore"):
            miss = _miss(check, batches)
        if not (np.isnan(miss) and is_among(check, OF_THE_CHOSEN_DRIVE)):
            demand = demand_of(check)
            found[demand] = float(np.maximum(miss, found.get(demand, miss)))
    return found

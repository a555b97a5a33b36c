"""Where a spring is asked for what a real one cannot do, or for what its curve does not tell."""

import math
from collections.abc import Iterator

import numpy as np

from linkstat.errors import InputError
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.springs import Spring
from linkstat.model.varying import look_up
from linkstat.plane import XY
from linkstat.words import amount

# Lengths that differ by this part are the same, since they are typed to six digits.
_SAME_LENGTH = 1e-6


def linear_springs(linkage: Linkage, case: str | None) -> dict[str, Spring]:
    """Those that act along a line."""
    return {
        key: each for key, each in linkage.springs.items() if isinstance(each, Spring) and case in (None, each.case)
    }


def two_way_springs(linkage: Linkage, case: str | None) -> list[str]:
    """Those that are solved as if they could both pull and push."""
    springs = linear_springs(linkage, case)
    return [key for key, spring in springs.items() if (spring.rate or spring.curve) and not spring.acts]


def beyond_slack(linkage: Linkage, frames: Frames, key: str, sense: int) -> np.ndarray:
    """Above zero where the spring pulls, for the `sense` +1; or where it pushes, for −1."""
    spring = linkage.springs[key]
    assert isinstance(spring, Spring)
    length = spring.length(linkage.site, frames)
    if spring.curve:
        return sense * look_up(spring.curve, length) - _SAME_LENGTH * max(abs(tension) for _, tension in spring.curve)
    return sense * (length - spring.free_length) - _SAME_LENGTH * linkage.size


def reversing_springs(linkage: Linkage, frames: Frames, case: str | None) -> dict[str, np.ndarray]:
    """The springs that push in some of these poses and pull in others, each with values above 0 where it pushes."""
    found = {}
    for key in two_way_springs(linkage, case):
        pulling, pushing = (beyond_slack(linkage, frames, key, sense) for sense in (1, -1))
        if np.any(pulling > 0) and np.any(pushing > 0):
            found[key] = pushing
    return found


def spring_reverses(linkage: Linkage, key: str, where: str = "") -> str:
    """For a spring that pulls in some poses and pushes in others. `where` it pushes begins with a space."""
    spring = linkage.springs[key]
    assert isinstance(spring, Spring)
    cause = "by its curve"
    if spring.free_length is not None:
        cause = f"being shorter than its free length of {amount(spring.free_length, linkage.units.length)}"
    return (
        f"spring {key} pushes{where}, {cause}, and pulls elsewhere; "
        'it is solved as if it did both, so if it goes slack, give it "acts": "pull" or "push"'
    )


def covered_lengths(spring: Spring) -> XY:
    """Between these, its force is known. Past an end of its curve where it has gone slack, it stays so."""
    if not spring.curve:
        return 0.0, math.inf
    (shortest, first), (longest, last) = spring.curve[0], spring.curve[-1]
    return (
        0.0 if spring.acts == "pull" and first <= 0 else shortest * (1 - _SAME_LENGTH),
        math.inf if spring.acts == "push" and last >= 0 else longest * (1 + _SAME_LENGTH),
    )


def _outside(linkage: Linkage, spring: Spring, frames: Frames, allowed: XY) -> str:
    """'closes to 400 mm'; or nothing, if it keeps within these lengths in all the poses."""
    lengths, unit = np.ravel(spring.length(linkage.site, frames)), linkage.units.length
    clauses = []
    if np.any(lengths < allowed[0]):
        clauses.append(f"closes to {amount(np.nanmin(lengths), unit, 6)}")
    if np.any(lengths > allowed[1]):
        clauses.append(f"opens to {amount(np.nanmax(lengths), unit, 6)}")
    return " and ".join(clauses)


def _span(linkage: Linkage, least: float, most: float) -> str:
    return f"{amount(least, linkage.units.length, 6)} to {amount(most, linkage.units.length, 6)}"


def _short_curves(linkage: Linkage, frames: Frames, case: str | None) -> Iterator[str]:
    for key, spring in linear_springs(linkage, case).items():
        if spring.curve and (passes := _outside(linkage, spring, frames, covered_lengths(spring))):
            yield (
                f'loads[{list(linkage.loads).index(key)}].curve (load "{key}"): the spring {passes}, but its curve '
                f"covers only {_span(linkage, spring.curve[0][0], spring.curve[-1][0])}; add rows, or move its ends"
            )


def has_curves(linkage: Linkage, case: str | None) -> bool:
    return any(spring.curve for spring in linear_springs(linkage, case).values())


def require_curves(linkage: Linkage, frames: Frames, case: str | None) -> None:
    """For a question whose answer is the forces in these poses."""
    if faults := list(_short_curves(linkage, frames, case)):
        raise InputError(*faults)


def length_warnings(linkage: Linkage, frames: Frames, case: str | None) -> list[str]:
    warnings = [f"these forces are a guess: {fault}" for fault in _short_curves(linkage, frames, case)]
    for key, spring in linear_springs(linkage, case).items():
        if spring.limits is None:
            continue
        least, most = spring.limits.length
        if passes := _outside(linkage, spring, frames, (least * (1 - _SAME_LENGTH), most * (1 + _SAME_LENGTH))):
            warnings.append(
                f"spring {key} {passes}, past its limits of {_span(linkage, least, most)}; "
                "move its ends, or take another spring"
            )
    return warnings

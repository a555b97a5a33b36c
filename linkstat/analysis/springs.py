"""What a real spring cannot do that its straight-line law can."""

import numpy as np

from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Spring
from linkstat.words import amount

# Within this part of the mechanism's size of its free length, a spring is just slack: lengths are typed to six digits.
_JUST_SLACK = 1e-6


def two_way_springs(linkage: Linkage, case: str | None) -> list[str]:
    """Those that are solved as if they could both pull and push."""
    return [
        key
        for key, spring in linkage.springs.items()
        if isinstance(spring, Spring) and spring.rate and case in (None, spring.case)
    ]


def beyond_slack(linkage: Linkage, frames: Frames, key: str, sense: int) -> np.ndarray:
    """Above zero where the spring pulls, for the `sense` +1; or where it pushes, for −1."""
    spring = linkage.springs[key]
    assert isinstance(spring, Spring) and spring.free_length is not None
    stretch = spring.state(linkage.site, frames)["length"] - spring.free_length
    return sense * stretch - _JUST_SLACK * linkage.size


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
    assert isinstance(spring, Spring) and spring.free_length is not None, "only a spring with a rate can reverse"
    free_length = amount(spring.free_length, linkage.units.length)
    return (
        f"spring {key} pushes{where}, being shorter than its free length of {free_length}, and pulls elsewhere; "
        "an extension spring would go slack, and a compression spring come loose, but it is solved as if it did both"
    )

"""What a real spring cannot do that its straight-line law can."""

import numpy as np

from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Spring
from linkstat.words import amount

# Within this part of the mechanism's size of its free length, a spring is just slack: lengths are typed to six digits.
_JUST_SLACK = 1e-6


def reversing_springs(linkage: Linkage, frames: Frames, case: str | None) -> dict[str, np.ndarray]:
    """The springs that push in some of these poses and pull in others, each with values above 0 where it pushes."""
    found, slack = {}, _JUST_SLACK * linkage.size
    for key, state in linkage.spring_states(frames, case).items():
        spring = linkage.springs[key]
        if isinstance(spring, Spring) and spring.rate:
            shortening = spring.free_length - state["length"]
            if np.any(shortening > slack) and np.any(shortening < -slack):
                found[key] = shortening - slack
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

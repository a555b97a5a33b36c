"""What a real spring cannot do that its straight-line law can."""

from linkstat.model.linkage import Linkage
from linkstat.model.loads import Spring
from linkstat.words import amount


def spring_reverses(linkage: Linkage, key: str, where: str = "") -> str:
    """For a spring that pulls in some poses and pushes in others. `where` it pushes begins with a space."""
    spring = linkage.springs[key]
    assert isinstance(spring, Spring) and spring.free_length is not None, "only a spring with a rate can reverse"
    free_length = amount(spring.free_length, linkage.units.length)
    return (
        f"spring {key} pushes{where}, being shorter than its free length of {free_length}, and pulls elsewhere; "
        "an extension spring would go slack, and a compression spring come loose, but it is solved as if it did both"
    )

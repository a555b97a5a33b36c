"""Refuses a drawing that nobody could read, before any work goes into it."""

from collections import Counter

from linkstat.errors import InputError
from linkstat.model.linkage import Linkage

MOST_ARROWS, _MOST_LOADS, _MOST_LINKS_IN_MOTION = 100, 1000, 120


def check_legible(linkage: Linkage, *, in_motion: bool = False) -> None:
    """A plate shows a large machine part by part. A film or a page shows it whole, `in_motion`."""
    counts = Counter(getattr(load, "link", None) or getattr(load, "target", "") for load in linkage.loads.values())
    cure = "join them into resultants or distributed loads, or take the figures from `solve` or `sweep`"
    for link, count in counts.most_common(1):
        if count > MOST_ARROWS:
            raise InputError(
                f"link {link} has {count} loads, and a drawing of over {MOST_ARROWS} cannot be read; {cure}"
            )
    if len(linkage.loads) > _MOST_LOADS:
        raise InputError(
            f"there are {len(linkage.loads)} loads, and a drawing of over {_MOST_LOADS} cannot be read; {cure}"
        )
    if in_motion and len(linkage.links) > _MOST_LINKS_IN_MOTION:
        raise InputError(
            f"there are {len(linkage.links)} links, and one picture of over {_MOST_LINKS_IN_MOTION} cannot be read; "
            "use `draw`, which shows the machine part by part"
        )

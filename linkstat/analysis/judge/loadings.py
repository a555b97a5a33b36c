"""Which loads are there: each one that is marked `variable` may be on or off."""

from itertools import combinations

from linkstat.errors import InputError
from linkstat.model.linkage import Linkage

MOST_VARIABLE_LOADS = 10


def variable_loads(linkage: Linkage, case: str | None) -> list[str]:
    return [key for key, load in linkage.loads.items() if load.variable and case in (None, load.case)]


def loads_left_off(linkage: Linkage, case: str | None) -> list[frozenset[str]]:
    """Every set of variable loads that may be off together. The first is empty: all are on."""
    keys = variable_loads(linkage, case)
    if len(keys) > MOST_VARIABLE_LOADS:
        raise InputError(
            f'{len(keys)} loads are "variable", and every mixture of them is tried; that is past the limit of '
            f"{MOST_VARIABLE_LOADS}, so merge those that come and go together, or take one load case at a time"
        )
    return [frozenset(off) for count in range(len(keys) + 1) for off in combinations(keys, count)]

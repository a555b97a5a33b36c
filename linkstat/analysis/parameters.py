"""One parameter, for the questions that vary it."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby

from linkstat.mechanism import Mechanism
from linkstat.reading.validation import validate


def unit_of(mechanism: Mechanism, name: str) -> str:
    """That of the parameter's bare value, to be read: like N/mm. Empty if the file writes it without one."""
    parameters = validate(mechanism.to_dict()).parameters
    unit = parameters.unit(parameters.amounts[name].powers)
    return re.sub(r"\*(\w+)\^-1(?![\d.])", r"/\1", unit).replace("*", "·")


def pieces_of(values: Sequence[float], is_good: Callable[[float], bool]) -> list[tuple[float, float]]:
    """The first and the last of each unbroken run of good values."""
    runs = [list(run) for good, run in groupby(sorted(values), is_good) if good]
    return [(run[0], run[-1]) for run in runs]


def nearest_piece(pieces: Sequence[tuple[float, float]], value: float) -> tuple[float, float]:
    return min(pieces, key=lambda piece: max(piece[0] - value, value - piece[1]))

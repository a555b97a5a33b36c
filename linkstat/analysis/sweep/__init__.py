"""`sweep`: positions and forces along one drive's stroke."""

from linkstat.analysis.sweep.ends import FULL_TURN, default_range, ends_of, range_of
from linkstat.analysis.sweep.question import DEFAULT_STEPS, planned, require_known_forces, sweep

__all__ = [
    "DEFAULT_STEPS",
    "FULL_TURN",
    "default_range",
    "ends_of",
    "planned",
    "range_of",
    "require_known_forces",
    "sweep",
]

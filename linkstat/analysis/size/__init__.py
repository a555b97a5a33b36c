"""`size`: each drive's spindle or cylinder, for the worst situation."""

from linkstat.analysis.size.question import Sizing, size

__all__ = ["Sizing", "size"]

"""`bending`: the forces inside the links."""

from linkstat.analysis.bending.question import bending, bending_of
from linkstat.analysis.bending.result import Bending

__all__ = ["Bending", "bending", "bending_of"]

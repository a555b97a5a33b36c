"""`capacity`: how large a load may be, in every situation."""

from linkstat.analysis.capacity.question import capacity
from linkstat.analysis.capacity.result import Capacity

__all__ = ["Capacity", "capacity"]

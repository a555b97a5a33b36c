"""The one connected force plan (Kräfteplan), in which the links' polygons share their sides."""

from linkstat.analysis.force_plan.connected import connected_plan, has_auxiliaries
from linkstat.analysis.force_plan.plan import ForcePlan, PlanForce
from linkstat.analysis.force_plan.truss import cremona

__all__ = ["ForcePlan", "PlanForce", "connected_plan", "cremona", "has_auxiliaries"]

"""A threaded spindle, and the buckling of a round bar. Lengths in mm, forces in N, torques in N·m."""

import math
from dataclasses import dataclass

import numpy as np

from linkstat.plane import Value
from linkstat.screw_threads import Thread

FRICTION = 0.1
# Of plain structural steel, in MPa.
ELASTIC_MODULUS, YIELD_STRESS = 210_000, 300
BUCKLING_SAFETY = 3
BUCKLING_ASSUMES = f"a safety of {BUCKLING_SAFETY} against buckling, for a steel bar that is pinned at both ends"


@dataclass(frozen=True)
class Spindle:
    thread: Thread
    friction: float = FRICTION

    @classmethod
    def of(cls, thread: Thread, friction: float | None) -> "Spindle":
        return cls(thread, FRICTION if friction is None else friction)

    @property
    def lead_angle(self) -> float:
        return math.atan(self.thread.lead / (math.pi * self.thread.pitch_diameter))

    @property
    def friction_angle(self) -> float:
        """The inclined flanks press harder than the load does."""
        return math.atan(self.friction / math.cos(math.radians(self.thread.angle / 2)))

    @property
    def efficiency(self) -> float:
        return math.tan(self.lead_angle) / math.tan(self.lead_angle + self.friction_angle)

    @property
    def self_locking(self) -> bool:
        return self.lead_angle <= self.friction_angle

    @property
    def locking_factor(self) -> float:
        """On its friction, at which it just locks."""
        return math.tan(self.lead_angle) / math.tan(self.friction_angle) if self.friction else math.inf

    def torque(self, force: Value) -> Value:
        """To advance the nut against `force`. A negative force helps; the torque is negative if it must be braked."""
        slope = np.tan(self.friction_angle + np.sign(force) * self.lead_angle)
        return abs(force) * slope * self.thread.pitch_diameter / 2000


def is_slender(euler_stress: Value, yield_stress: float) -> Value:
    """Whether Euler's formula holds."""
    return euler_stress <= yield_stress / 2


def buckling_stress(slenderness: Value, yield_stress: float, elasticity: float) -> Value:
    """Of a bar pinned at both ends: by Euler if slender, by Johnson's parabola if stocky.

    `slenderness` is its length over its radius of gyration.
    """
    euler = math.pi**2 * elasticity / slenderness**2
    return np.where(is_slender(euler, yield_stress), euler, yield_stress - yield_stress**2 / (4 * euler))


def buckling_load(diameter: float, length: Value) -> Value:
    """Of a round steel bar."""
    stress = buckling_stress(length / (diameter / 4), YIELD_STRESS, ELASTIC_MODULUS)
    return stress * math.pi * diameter**2 / 4

"""The slip clutch's spring: a coil, or a stack of discs. Lengths in mm, forces in N, stresses in MPa."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from linkstat.elements.calculation import KP_PER_CM2, Writer
from linkstat.errors import InputError
from linkstat.plane import Value

SHEAR_MODULUS = 800_000 * KP_PER_CM2
DISC_MODULUS = 4 * 2_100_000 * KP_PER_CM2 / (1 - 0.3**2)
DISC_STRESS = 15_000 * KP_PER_CM2
# A count that is whole but for this much rounding is not rounded up to the next.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Duty:
    """The spring holds `force` with the teeth engaged, and `release` one `lift` further on, at `travel`."""

    force: float
    release: float
    travel: float
    lift: float


def _rounded_up(value: float, step: float) -> float:
    return round(math.ceil(value / step - _ROUNDING) * step, 6)


def _wire_needed(duty: Duty, diameter: float, allowed: float) -> float:
    return (8 * duty.release * diameter / (math.pi * allowed)) ** (1 / 3)


def coil_diameter(duty: Duty, least: float, wire: float | None, allowed: float) -> float:
    """From `least` upwards, the first that can be wound from its wire."""
    while least < 3 * (wire or _rounded_up(_wire_needed(duty, least, allowed), 0.5)):
        least = _rounded_up(1.02 * least, 1)
    return least


def coil_spring(out: Writer, duty: Duty, diameter: float, wire: float | None, allowed: float) -> Value:
    """Returns the spring's lengths for parts of the full setting."""
    out.section("Coil spring")
    out.row("coil_diameter", "mean coil diameter", diameter, "mm")
    needed = out.row("wire_needed", "wire needed", _wire_needed(duty, diameter, allowed), "mm")
    wire = out.row("wire", "wire" if wire else "wire, the next half millimetre", wire or _rounded_up(needed, 0.5), "mm")
    stress = out.row("wire_stress", "shear stress at release", 8 * duty.release * diameter / (math.pi * wire**3), "MPa")
    exact = duty.travel * SHEAR_MODULUS * wire**4 / (8 * duty.release * diameter**3)
    out.row("coils_needed", "active coils needed", exact)
    coils = out.row("coils", "active coils, to the nearest half", max(round(2 * exact) / 2, 0.5))
    shortest = out.row("coil_release_length", "length at release", (coils + 1) * 1.1 * wire, "mm")
    out.row("coil_set_length", "length as set", shortest + duty.lift, "mm")
    free = out.row("coil_free_length", "free length", shortest + duty.travel, "mm")
    out.row("spring_work", "work stored at release", duty.release * duty.travel / 2000, "J")
    out.at_most("coil spring's stress", stress, allowed, "MPa", "take a thicker wire")
    out.at_least("coil diameter over wire", diameter / wire, 3, "", "it cannot be wound; take a larger coil or discs")
    return lambda part: free - part * (duty.travel - duty.lift)


def disc_factors(ratio: float) -> tuple[float, float, float]:
    """α, β and γ by Almen and László, for outer over inner diameter."""
    log = math.log(ratio)
    alpha = ((ratio - 1) / ratio) ** 2 / (math.pi * ((ratio + 1) / (ratio - 1) - 2 / log))
    return alpha, 6 / (math.pi * log) * ((ratio - 1) / log - 1), 3 * (ratio - 1) / (math.pi * log)


@dataclass(frozen=True)
class Discs:
    """What is None is chosen: a disc pressed flat at release, and as high as it is thick if its stress allows."""

    outer: float
    factors: tuple[float, ...]
    thickness: float | None
    height: float | None
    deflection: float | None

    @property
    def stiffness(self) -> float:
        return DISC_MODULUS / (self.factors[0] * self.outer**2)

    def force(self, thickness: Value, height: Value, each: Value) -> Value:
        return self.stiffness * each * ((height - each) * (height - each / 2) * thickness + thickness**3)

    def stress(self, thickness: Value, height: Value, each: Value) -> Value:
        return self.stiffness * each * (self.factors[1] * (height - each / 2) + self.factors[2] * thickness)

    def chosen(self, release: float) -> tuple[float, float, float]:
        """Thickness, height and deflection: the thinnest disc that gives the force within its stress, if any does."""
        if self.thickness:
            height = self.height or self.thickness
            return self.thickness, height, self.deflection or height
        step = 0.05 * max(1, math.ceil((release / self.stiffness) ** 0.25 / 20))
        thickness = (step * np.arange(1, 2001)[:, None]).round(6)
        heights = self.height or np.maximum((thickness * np.linspace(1, 0.05, 20)).round(3), self.deflection or 0)
        sizes = np.broadcast_arrays(thickness, heights, self.deflection or heights)
        strong = self.force(*sizes) >= release
        merit = 2 * (strong & (self.stress(*sizes) <= DISC_STRESS)) + strong
        first, second, third = (float(each.flat[np.argmax(merit)]) for each in sizes)
        return first, second, third


def disc_springs(out: Writer, duty: Duty, discs: Discs) -> Value:
    """Returns the stack's lengths for parts of the full setting; NaN where it cannot be set so high."""
    thickness, height, deflection = discs.chosen(duty.release)
    if deflection > height:
        raise InputError(f"disc deflection: a disc {height:g} mm high is flat before {deflection:g} mm; give less")

    force = partial(discs.force, thickness, height)

    out.section("Disc springs")
    for name, label, factor in zip(("alpha", "beta", "gamma"), "αβγ", discs.factors, strict=True):
        out.row(f"disc_{name}", f"factor {label}", factor)
    out.row("disc_thickness", "thickness", thickness, "mm")
    out.row("disc_height", "free height of the cone", height, "mm")
    out.row("disc_deflection", "deflection of each at release", deflection, "mm")
    count = out.row("discs", "discs in series", math.ceil(duty.travel / deflection * (1 - _ROUNDING)))
    stress = discs.stress(thickness, height, deflection)
    out.row("disc_stress", "stress at release", stress, "MPa")
    release = out.row("disc_force", "force at release", force(deflection), "N")
    settings = np.linspace(0, deflection - duty.lift / count, 2001)
    out.row("disc_set_force", "force with the teeth engaged", force(settings[-1]), "N")
    out.at_least("disc springs' force", release, duty.release, "N", "take thicker discs")
    out.at_most("disc springs' stress", stress, DISC_STRESS, "MPa", "deflect each disc less, or take the coil")
    travels = np.linspace(0, deflection, 101)
    out.curve("discs", (count * travels, force(travels)))
    rising, free = np.maximum.accumulate(force(settings)), count * (thickness + height)
    return lambda part: free - count * np.interp(part * duty.force, rising, settings, right=np.nan)

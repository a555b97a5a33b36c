"""A slip clutch with inclined teeth, after A. Wicha, "Rutschkupplung für Landmaschinen"."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from linkstat.elements import springs
from linkstat.elements.calculation import KP_PER_CM2, Calculation, Row, Writer
from linkstat.elements.shaft import torque_of
from linkstat.errors import InputError
from linkstat.units import Quantity, option, optional, whole_option

FLANK_PRESSURE = 100 * KP_PER_CM2
WIRE_STRESS = 4000 * KP_PER_CM2
# In degrees. Teeth exactly at the limit of self-locking count as locked, whichever way they are rounded.
_LOCKS_WITHIN = 1e-9


def _tooth_polygon(spring: float, flank: float, friction: float) -> dict[str, complex]:
    """On a tooth about to climb: x runs round the rim, y along the shaft. Angles in radians."""
    normal = spring / (math.cos(flank) - math.tan(friction) * math.sin(flank))
    uphill = cmath.rect(1, flank)
    return {
        "K": -1j * spring,
        "P": spring * math.tan(flank + friction),
        "N": 1j * uphill * normal,
        "μN": -uphill * math.tan(friction) * normal,
    }


def clutch(
    *,
    power: Quantity,
    speed: Quantity,
    inner: Quantity,
    outer: Quantity,
    tooth_height: Quantity,
    teeth: int = 2,
    flank_angle: Quantity = 30,
    friction_angle: Quantity = 15,
    overload: Quantity = 1.2,
    wire: Quantity | None = None,
    coil_diameter: Quantity | None = None,
    wire_stress: Quantity | None = None,
    disc_thickness: Quantity | None = None,
    disc_height: Quantity | None = None,
    disc_deflection: Quantity | None = None,
    disc_factors: Sequence[Quantity] | None = None,
) -> Calculation:
    """The teeth and the spring of a slip clutch.

    Args:
        power, speed: at which it starts to slip, in kW and rpm.
        inner, outer, tooth_height, teeth: the teeth's diameters and height in mm, and their number on each disc.
        flank_angle, friction_angle: in degrees; the flank's is at the rim.
        overload: the torque at release, over that at first slip.
        wire, coil_diameter, wire_stress: of the coil spring, in mm and MPa; chosen if left out.
        disc_thickness, disc_height, disc_deflection, disc_factors: of the disc springs, in mm, and α, β, γ; likewise.

    Returns a Calculation.

    >>> round(linkstat.clutch(power="7.5 PS", speed=550, inner=40, outer=90, tooth_height=8)["torque_Nm"], 1)
    95.8
    """
    kilowatts, rpm = option("power", power, "kW", above=0), option("speed", speed, "rpm", above=0)
    small, large = option("inner", inner, "mm", above=0), option("outer", outer, "mm", above=0)
    if large < 1.01 * small:
        raise InputError(f"inner: {small:g} mm leaves no room for teeth inside {large:g} mm; make inner the smaller")
    height, count = option("tooth height", tooth_height, "mm", above=0), whole_option("teeth", teeth, 1, 360)
    slope = math.tan(math.radians(option("flank angle", flank_angle, "deg", above=0, below=90)))
    friction = option("friction angle", friction_angle, "deg", below=90)
    if friction < 0:
        raise InputError("friction angle: it cannot be negative; dry steel on steel has 12° to 15°")
    factor, diameters = (
        option("overload", overload, above=1),
        {"outer": large, "mean": (small + large) / 2, "inner": small},
    )
    if disc_factors is not None and len(disc_factors) != 3:
        raise InputError("disc factors: give three numbers, α, β and γ")
    discs = springs.Discs(
        large,
        tuple(option("disc factors", each, above=0) for each in disc_factors or springs.disc_factors(large / small)),
        optional("disc thickness", disc_thickness, "mm"),
        optional("disc height", disc_height, "mm"),
        optional("disc deflection", disc_deflection, "mm"),
    )
    wound, thick = optional("coil diameter", coil_diameter, "mm"), optional("wire", wire, "mm")
    allowed = optional("wire stress", wire_stress, "MPa") or WIRE_STRESS
    centre_angle = 720 * height / (large * math.pi * slope)
    if centre_angle * count > 360:
        raise InputError(f"teeth: {count} teeth of {centre_angle:.1f}° overlap; take fewer, lower or steeper ones")

    out = Writer("clutch", "Slip clutch")
    out.section("Torque")
    out.row("power", "power", kilowatts, "kW")
    out.row("speed", "speed", rpm, "rpm")
    torque = out.row("torque", "torque at first slip", torque_of(kilowatts, rpm), "N·m")
    out.row("release_torque", "torque at release", factor * torque, "N·m")
    out.section("Teeth")
    out.row("tooth_centre_angle", "tooth centre angle", centre_angle, "°")
    out.row("friction_angle", "friction angle", friction, "°")
    flanks = {name: math.degrees(math.atan(slope * large / diameter)) for name, diameter in diameters.items()}
    for name, flank in flanks.items():
        out.row(f"{name}_flank_angle", f"flank angle at the {name} diameter", flank, "°")
    for name, diameter in diameters.items():
        out.row(f"{name}_rim_speed", f"rim speed at the {name} diameter", math.pi * diameter * rpm / 60_000, "m/s")
    tangential = out.row("tangential_force", "tangential force", 2000 * torque / diameters["mean"], "N")
    pressure = out.row("flank_pressure", "flank pressure", 2 * tangential / (height * (large - small) * count), "MPa")
    out.at_most("flank pressure", pressure, FLANK_PRESSURE, "MPa", "take higher or wider teeth")
    out.at_most(
        "no self-locking at the inner diameter",
        flanks["inner"],
        90 - friction - _LOCKS_WITHIN,
        "°",
        "flatten the flanks",
    )
    out.rule(
        "re-engages in phase with a Cardan shaft", count <= 2, f"it catches every {360 / count:.4g}°; take 2 teeth"
    )
    if flanks["mean"] + friction >= 90 - _LOCKS_WITHIN:
        out.note("The teeth lock at the mean diameter too, so no spring lets this clutch slip.")
        return out.calculation

    out.section("Spring")
    force = tangential / math.tan(math.radians(flanks["mean"] + friction))
    duty = springs.Duty(force, factor * force, height / (1 - 1 / factor), height)
    out.row("spring_force", "spring force", force, "N")
    out.row("release_spring_force", "spring force at release", duty.release, "N")
    out.row("spring_travel", "spring travel at release", duty.travel, "mm")
    out.row("tooth_height", "of which the teeth lift", height, "mm")
    wound = wound or springs.coil_diameter(duty, diameters["mean"], thick, allowed)
    lengths = springs.coil_spring(out, duty, wound, thick, allowed), springs.disc_springs(out, duty, discs)
    parts = np.linspace(0.1, 1, 10)
    marks = [
        Row("power", "slips at", kilowatts * parts, "kW"),
        Row("coil_length", "coil length", lengths[0](parts), "mm"),
        Row("disc_length", "disc stack length", lengths[1](parts), "mm"),
    ]
    out.table("power_marks", "Power marks", marks)
    for name, flank in flanks.items():
        if flank + friction < 90 - _LOCKS_WITHIN:
            out.polygon(f"{name} diameter", _tooth_polygon(force, math.radians(flank), math.radians(friction)))
    return out.calculation

"""A chain drive, after H. Thömke, "Ketten und Kettengetriebe für Landmaschinen"."""

import cmath
import math

from linkstat.elements.calculation import KP_PER_CM2, Calculation, Writer
from linkstat.errors import InputError
from linkstat.units import Quantity, choice, option, optional, whole_option

# For up to 10 hours a day, and for more.
SERVICE_FACTORS = {"steady": (1.0, 1.2), "light-shocks": (1.2, 1.4), "heavy-shocks": (1.2, 1.7)}
# In m/s. The roller chain's own chart is lost; the table of pressures ends at 15.
TOP_SPEEDS = {"roller": 15, "bush": 5, "gall": 0.3}
PRESSURES = ((4, 140 * KP_PER_CM2), (8, 100 * KP_PER_CM2), (math.inf, 80 * KP_PER_CM2))
LUBRICATION = ((3, "by hand, or drip"), (7.5, "drip, or oil bath"), (math.inf, "fast drip, or circulating"))
FAST = 4
MOST_TEETH = 2000
# A figure that is exactly whole, or at its bound, may pass that by this much through rounding.
_ROUNDING = 1e-9


def _pitch_diameter(pitch: float, teeth: int) -> float:
    return pitch / math.sin(math.pi / teeth)


def _driven_teeth(teeth: int, rpm: float, output_speed: Quantity | None, output_teeth: int | None) -> int:
    if (output_speed is None) == (output_teeth is None):
        raise InputError("give either the output speed or the output teeth")
    if output_teeth is not None:
        return whole_option("output teeth", output_teeth, 3, MOST_TEETH)
    count = round(teeth * rpm / option("output speed", output_speed, "rpm", above=0))
    if not 3 <= count <= MOST_TEETH:
        raise InputError(f"output speed: it needs a sprocket of {count} teeth; change the teeth, or use two stages")
    return count


def _lay_out(out: Writer, pitch: float, counts: tuple[int, int], distance: float) -> float:
    """Returns the strands' angle to the line of centres, in radians."""
    tips = sum(pitch * (0.6 + 1 / math.tan(math.pi / count)) for count in counts) / 2
    if distance <= tips:
        raise InputError(f"centre distance: at {distance:g} mm the sprockets overlap; give more than {tips:.1f} mm")
    out.section("Length")
    spread = out.row("length_factor", "factor C", ((counts[1] - counts[0]) / math.tau) ** 2)
    exact = out.row("links_needed", "links needed", 2 * distance / pitch + sum(counts) / 2 + spread * pitch / distance)
    links = out.row("links", "links, the next even number", 2 * math.ceil(exact / 2 - _ROUNDING))
    free = 2 * links - sum(counts)
    distance = pitch / 8 * (free + math.sqrt(free**2 - 32 * spread))
    out.row("centre_distance", "centre distance for these links", distance, "mm")
    slant = math.asin((_pitch_diameter(pitch, counts[1]) - _pitch_diameter(pitch, counts[0])) / (2 * distance))
    out.row("wrap_angle", "wrap on the small sprocket", 180 - 2 * abs(math.degrees(slant)), "°")
    return slant


def _advise_on_teeth(out: Writer, counts: tuple[int, int], velocity: float) -> None:
    small, fast = min(counts), velocity > FAST
    out.at_least("teeth on the small sprocket", small, 17 if fast else 7, "", "take more teeth")
    out.at_most("teeth on the large sprocket", max(counts), 120, "", "use two stages")
    if small < 17 and not fast:
        out.note("Fewer than 17 teeth suit slow drives only; more teeth wear less.")
    if any(small % divisor == 0 for divisor in range(2, small)):
        out.note("A prime number of teeth on the small sprocket would spread the wear.")


def _shaft_load(out: Writer, pull: float, centrifugal: float, slant: float) -> None:
    """The chain's own centrifugal force carries the centrifugal pull, so the shaft feels the working pull alone."""
    out.section("Load on the driving shaft")
    along = out.row("shaft_load_along", "along the line of centres", pull * math.cos(slant), "N")
    across = out.row("shaft_load_across", "across it", pull * math.sin(slant), "N")
    out.row("shaft_load", "in all", math.hypot(along, across), "N")
    forces = {"Pg": cmath.rect(pull + centrifugal, slant)}
    if centrifugal:
        forces |= {"Pc": cmath.rect(centrifugal, -slant), "Z": -2 * centrifugal * math.cos(slant)}
    out.polygon("driving sprocket", forces | {"Ay": -1j * across, "Ax": -along})


def chain(
    *,
    power: Quantity,
    speed: Quantity,
    teeth: int,
    pitch: Quantity,
    centre_distance: Quantity,
    output_speed: Quantity | None = None,
    output_teeth: int | None = None,
    bearing_area: Quantity | None = None,
    breaking_load: Quantity | None = None,
    mass: Quantity | None = None,
    duty: str = "steady",
    hours: Quantity = 10,
    service_factor: Quantity | None = None,
    safety: Quantity = 10,
    kind: str = "roller",
) -> Calculation:
    """Pull, wear, safety and length of a chain drive.

    Args:
        power, speed, teeth: of the driving sprocket, in kW and rpm.
        output_speed, output_teeth: of the driven one; give either.
        pitch, centre_distance: in mm; the distance is the least that you want.
        bearing_area, breaking_load, mass: of the chain, in mm², N and kg/m.
        duty, hours: steady, light-shocks or heavy-shocks, and the hours a day; or give the `service_factor`.
        safety: needed against breaking.
        kind: roller, bush or gall.

    Returns a Calculation.

    >>> linkstat.chain(power="8 PS", speed=540, teeth=11, output_teeth=55, pitch=25.4, centre_distance=480)["links"]
    74
    """
    kilowatts, rpm = option("power", power, "kW", above=0), option("speed", speed, "rpm", above=0)
    step, count = option("pitch", pitch, "mm", above=0), whole_option("teeth", teeth, 3, MOST_TEETH)
    counts = count, _driven_teeth(count, rpm, output_speed, output_teeth)
    area, strength = optional("bearing area", bearing_area, "mm^2"), optional("breaking load", breaking_load, "N")
    weight, long_day = optional("mass", mass, "kg/m"), option("hours", hours, "h", above=0, below=24 + _ROUNDING) > 10
    factor = (
        optional("service factor", service_factor) or SERVICE_FACTORS[choice("duty", duty, SERVICE_FACTORS)][long_day]
    )

    out = Writer("chain", "Chain drive")
    out.section("Sprockets")
    out.row("pitch", "pitch", step, "mm")
    out.row("teeth", "teeth, driving", count)
    diameter = out.row("pitch_diameter", "pitch diameter, driving", _pitch_diameter(step, count), "mm")
    out.row("output_teeth", "teeth, driven", counts[1])
    out.row("output_pitch_diameter", "pitch diameter, driven", _pitch_diameter(step, counts[1]), "mm")
    out.row("output_speed", "output speed", rpm * count / counts[1], "rpm")
    velocity = out.row("chain_speed", "chain speed", math.pi * diameter * rpm / 60_000, "m/s")
    out.row("lubrication", "lubrication", next(how for top, how in LUBRICATION if velocity <= top))
    out.section("Pull")
    out.row("service_factor", "service factor", factor)
    pull = out.row("pull", "working pull", factor * 1000 * kilowatts / velocity, "N")
    centrifugal = (weight or 0.0) * velocity**2 if velocity > FAST else 0.0
    out.row(
        "centrifugal_pull",
        f"centrifugal pull, above {FAST} m/s",
        centrifugal if weight or velocity <= FAST else None,
        "N",
    )
    total = out.row("total_pull", "total pull", pull + centrifugal, "N")
    allowed = out.row(
        "allowed_pressure", "bearing pressure allowed", next(p for top, p in PRESSURES if velocity <= top), "MPa"
    )
    out.row("area_needed", "bearing area needed", total / allowed, "mm²")
    needed = option("safety", safety, above=0)
    out.row("breaking_load_needed", "breaking load needed", needed * total, "N")
    if velocity > FAST:
        out.rule(
            "centrifugal pull is counted", weight is not None, "the total pull is too low; give the chain's --mass"
        )
    if area:
        pressure = out.row("pressure", "bearing pressure", total / area, "MPa")
        out.at_most("bearing pressure", pressure, allowed, "MPa", "take a larger or a double chain")
    else:
        out.skipped("bearing pressure", "give the chain's --bearing-area")
    if strength:
        reached = out.row("safety", "safety against breaking", strength / total)
        out.at_least("safety against breaking", reached, needed, "", "take a stronger chain")
    else:
        out.skipped("safety against breaking", "give the chain's --breaking-load")
    top_speed = TOP_SPEEDS[choice("kind", kind, TOP_SPEEDS)]
    out.at_most(f"speed of a {kind} chain", velocity, top_speed, "m/s", "take a finer pitch, or another kind of chain")
    _advise_on_teeth(out, counts, velocity)
    _shaft_load(
        out, pull, centrifugal, _lay_out(out, step, counts, option("centre distance", centre_distance, "mm", above=0))
    )
    return out.calculation

"""The bearings of a plough disc, after W. Söhne, "Berechnung der Lagerkräfte eines Scheibenpfluges".

Vectors in the disc's plane are complex numbers, v + iw.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from linkstat.elements.calculation import Calculation, Row, Writer
from linkstat.errors import InputError
from linkstat.plane import cross
from linkstat.units import Quantity, choice, option, optional

INPUTS = dict.fromkeys(("draft", "side", "vertical"), "N") | dict.fromkeys(("tilt", "disc_angle"), "°")
INPUTS |= dict.fromkeys(("v1", "w1", "arm", "overhang", "spacing"), "mm")
_TABLED = (
    "normal",
    "tangential_v",
    "tangential_w",
    "tangential",
    "b",
    "v0",
    "w0",
    "e",
    "radial_a",
    "radial_b",
    "combined_b",
)
# A peak may reach this many times a bearing's static rating.
PEAK_OVER_STATIC = 2
# A component below this part of the force is rounding, left by turning it into the disc's axes.
_NO_FORCE = 1e-12


def _read(name: str, value: object) -> float:
    limits = {"spacing": (0, None), "tilt": (-90, 90), "disc_angle": (-180, 180)}.get(name, (None, None))
    return option(name.replace("_", " "), value, INPUTS[name].replace("°", "deg"), above=limits[0], below=limits[1])


def _loads(given: Mapping[str, float], axial_factor: float) -> Writer:
    tilt, turn = math.radians(given["tilt"]), math.radians(given["disc_angle"])
    to_disc = np.array(
        [
            [math.cos(tilt) * math.sin(turn), math.cos(tilt) * math.cos(turn), math.sin(tilt)],
            [-math.cos(turn), math.sin(turn), 0],
            [-math.sin(tilt) * math.sin(turn), -math.sin(tilt) * math.cos(turn), math.cos(tilt)],
        ]
    )
    force = to_disc @ [given["draft"], given["side"], given["vertical"]]
    normal, tangential, point = float(force[0]), complex(*force[1:]), complex(given["v1"], given["w1"])
    couple = to_disc[:, 0] * given["arm"] * given["vertical"]
    # N times the place where it pierces the plane: finite even where N is zero.
    tipping = complex(-couple[2], couple[1]) + normal * point
    spinning = float(couple[0] + cross(point, tangential))
    noise = _NO_FORCE * float(np.linalg.norm(force))
    pierces = tipping / normal if abs(normal) > noise else None

    out = Writer("disc-bearing", "Bearings of a plough disc")
    out.section("Force cross in the disc's plane")
    out.row("normal", "normal force N", normal, "N")
    out.row("tangential_v", "level force Tv", tangential.real, "N")
    out.row("tangential_w", "force down the disc Tw", tangential.imag, "N")
    out.row("tangential", "force in the plane T", abs(tangential), "N")
    out.row("spin_moment", "moment about the axle", spinning / 1000, "N·m")
    out.row("b", "T misses the centre by b", spinning / abs(tangential) if abs(tangential) > noise else None, "mm")
    out.row("v0", "N pierces the plane at v₀", None if pierces is None else pierces.real, "mm")
    out.row("w0", "and at w₀, below the centre", None if pierces is None else pierces.imag, "mm")
    out.row("e", "N misses the centre by e", None if pierces is None else abs(pierces), "mm")
    out.section("Bearing loads")
    by_normal = tipping / given["spacing"]
    on_a = tangential * given["overhang"] / given["spacing"]
    on_b = -tangential * (given["overhang"] + given["spacing"]) / given["spacing"]
    out.row("radial_by_normal", "on each from N", abs(by_normal), "N")
    out.row("radial_a_by_tangential", "on A from T", abs(on_a), "N")
    out.row("radial_b_by_tangential", "on B from T", abs(on_b), "N")
    out.row("radial_a", "radial load RA", abs(on_a + by_normal), "N")
    radial = out.row("radial_b", "radial load RB", abs(on_b - by_normal), "N")
    out.row("axial_b", "axial load AB", abs(normal), "N")
    out.row("combined_b", "combined load PB", radial + axial_factor * abs(normal), "N")
    out.polygon("axle", {"T": tangential, "RA": on_a + by_normal, "RB": on_b - by_normal})
    out.curve("parts", {"A": (by_normal, on_a), "B": (-by_normal, on_b)})
    out.curve("point", point)
    out.curve("axle", (given["overhang"], given["spacing"], given["tilt"]))
    return out


def _variants(given: dict[str, float], vary: Mapping[str, Sequence[Quantity]]) -> list[dict[str, float]]:
    names = [choice("vary", str(name).replace("-", "_"), INPUTS) for name in vary]
    if len({len(values) for values in vary.values()}) > 1 or any(
        isinstance(v, str) or not len(v) for v in vary.values()
    ):
        raise InputError("vary: give each input a list of values, and all lists the same length")
    rows = zip(*vary.values(), strict=True)
    return [given | {name: _read(name, value) for name, value in zip(names, row, strict=True)} for row in rows]


def disc_bearing(
    *,
    draft: Quantity,
    side: Quantity,
    vertical: Quantity,
    tilt: Quantity,
    disc_angle: Quantity,
    v1: Quantity,
    w1: Quantity,
    arm: Quantity,
    overhang: Quantity,
    spacing: Quantity,
    vary: Mapping[str, Sequence[Quantity]] | None = None,
    axial_factor: Quantity = 1.45,
    life_factor: Quantity = 2.5,
    shock_factor: Quantity = 4,
    load_a: Quantity | None = None,
    load_b: Quantity | None = None,
    rating_a: Quantity | None = None,
    rating_b: Quantity | None = None,
    static_a: Quantity | None = None,
    static_b: Quantity | None = None,
) -> Calculation:
    """The loads on the two bearings of a plough disc.

    Args:
        draft, side, vertical: the soil's forces L, S and V, in N. V counts downwards.
        tilt, disc_angle: from upright, and to the travel, in degrees.
        v1, w1, arm: where L and S meet the disc's plane, and V's arm about that point, in mm. w counts downwards.
        overhang, spacing: from the disc to bearing B, and from there to A, in mm.
        vary: lists of values by input, for a table. The bearings are chosen for the worst of all these.
        axial_factor, life_factor, shock_factor: y in P = R + y·A; capacity over load; the soil's shocks.
        load_a, load_b, rating_a, rating_b, static_a, static_b: design loads, and dynamic and static capacities, in N.

    Returns a Calculation.

    >>> soil = {"draft": "560 kp", "side": "180 kp", "vertical": "-200 kp", "v1": 40, "w1": 190, "arm": 245}
    >>> round(linkstat.disc_bearing(**soil, tilt=15, disc_angle=45, overhang=163, spacing=70)["normal_N"])
    4449
    """
    typed = (draft, side, vertical, tilt, disc_angle, v1, w1, arm, overhang, spacing)
    given = {name: _read(name, value) for name, value in zip(INPUTS, typed, strict=True)}
    axial = option("axial factor", axial_factor, above=0)
    out, variants = _loads(given, axial), _variants(given, vary or {})
    calculations = [_loads(variant, axial).calculation for variant in variants]
    if vary:
        varied = [str(name).replace("-", "_") for name in vary]
        columns = [Row(name, name, [variant[name] for variant in variants], INPUTS[name]) for name in varied]
        rows = [row for rows in out.calculation.sections.values() for row in rows if row.name in _TABLED]
        symbols = ("N", "Tv", "Tw", "T", "b", "v₀", "w₀", "e", "RA", "RB", "PB")
        columns += [
            row._replace(label=s, value=[calculation[row.key] for calculation in calculations])
            for row, s in zip(rows, symbols, strict=True)
        ]
        out.table("variants", "Variation", columns)
    out.section("Choice of bearings")
    life, shocks = option("life factor", life_factor, above=0), option("shock factor", shock_factor, above=0)
    bearings = (("a", "radial_a_N", load_a, rating_a, static_a), ("b", "combined_b_N", load_b, rating_b, static_b))
    for key, measure, chosen, rating, static in bearings:
        name = key.upper()
        load = optional(f"load {key}", chosen, "N") or max(
            calculation[measure] for calculation in (out.calculation, *calculations)
        )
        out.row(f"design_load_{key}", f"design load of {name}", load, "N")
        needed = out.row(f"capacity_{key}", f"capacity needed in {name}", life * load, "N")
        if capacity := optional(f"rating {key}", rating, "N"):
            out.at_least(f"capacity of bearing {name}", capacity, needed, "N", "take a larger bearing")
        else:
            out.skipped(f"capacity of bearing {name}", f"give --rating-{key}")
        if (at_rest := optional(f"static {key}", static, "N")) and load:
            reserve = out.row(f"shock_factor_{key}", f"shock factor of {name}", PEAK_OVER_STATIC * at_rest / load)
            out.at_least(f"shock factor of bearing {name}", reserve, shocks, "", "take a larger bearing")
        elif load:
            out.skipped(f"shock factor of bearing {name}", f"give --static-{key}")
    for column, calculation in enumerate((out.calculation, *calculations)):
        if calculation["b_mm"] is not None and calculation["e_mm"]:
            name = "T passes near the centre, within e / 10"
            if column:
                name += f", in column {column}"
            cure = "a free disc carries no moment about its axle; check the measured forces"
            out.at_most(name, abs(calculation["b_mm"]), calculation["e_mm"] / 10, "mm", cure)
    return out.calculation

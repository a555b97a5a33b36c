"""Cardan shafts, after A. Wicha, "Cardansche-, Hooksche- oder Kreuzgelenke für die Transmissionierung …".

A joint bent by β maps the direction (cos θ, sin θ) of its input fork, counted from the plane of the bend, to
(cos β · cos θ, sin θ). So a whole train is one 2 × 2 matrix, whose singular values give the extremes exactly.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from linkstat.elements.calculation import Calculation, Row, Writer
from linkstat.elements.shaft import torque_of
from linkstat.errors import InputError
from linkstat.units import Quantity, option, optional

LARGEST_ANGLE = 45
MOST_JOINTS = 20
# In MPa: plain steel yields in shear at 300 / √3, and this leaves a safety of 1.5.
SHEAR_ALLOWED = 115
# Angles that differ by less count as equal, in degrees.
SAME_ANGLE = 0.1
# DIN 808 as in Wicha's Tafel I: d, D, L, l, d₁, a, b in mm.
DIN_808 = (
    (10, 18, 50, 25, 3, 6, 13),
    (12, 24, 56, 28, 4, 7, 14),
    (14, 28, 60, 30, 5, 8, 17),
    (16, 32, 68, 34, 5, 9, 19),
    (18, 36, 76, 38, 5, 10, 22),
    (20, 40, 84, 42, 6, 11, 24),
    (22, 45, 92, 46, 6, 12, 26),
    (25, 50, 102, 51, 8, 14, 30),
    (30, 55, 120, 60, 8, 17, 35),
    (35, 72, 145, 72.5, 10, 20, 42),
)
# A joint whose bend has a smaller sine is straight, but for rounding.
_STRAIGHT = 1e-12
# In degrees. A right angle that is worked out from the shafts may fall short by this much.
_RIGHT_ANGLE_WITHIN = 1e-6
# Added to a bound, so that the bound itself is allowed.
_INCLUSIVE = 1e-9


def _from_shafts(shafts: Sequence[Sequence[Quantity]]) -> tuple[list[float], list[float]]:
    """Each joint's angle, and how far the plane of the bend turns about each middle shaft."""
    if len(shafts) < 2 or any(isinstance(shaft, str) or len(shaft) != 3 for shaft in shafts):
        raise InputError("shafts: give two or more directions, each as x y z, from the input to the output")
    axes = np.array([[option("shafts", part, "mm") for part in shaft] for shaft in shafts])
    if not (lengths := np.linalg.norm(axes, axis=1, keepdims=True)).all():
        raise InputError("shafts: 0 0 0 points nowhere; give each shaft's direction")
    axes /= lengths
    normals = [np.cross(*pair) for pair in pairwise(axes)]
    angles = [
        math.degrees(math.atan2(np.linalg.norm(n), a @ b)) for n, (a, b) in zip(normals, pairwise(axes), strict=True)
    ]
    bent = [normal for normal in normals if np.linalg.norm(normal) > _STRAIGHT]
    for index, normal in enumerate(normals):  # a straight joint lies in any plane: take its neighbour's
        if bent and np.linalg.norm(normal) <= _STRAIGHT:
            normals[index] = normals[index - 1] if index else bent[0]
    pairs = zip(pairwise(normals), axes[1:], strict=False)
    return angles, [math.degrees(math.atan2(np.cross(one, other) @ axis, one @ other)) for (one, other), axis in pairs]


def _train(
    ends: Sequence[Quantity | None], angles: Sequence[Quantity] | None, shafts: Sequence[Sequence[Quantity]] | None
) -> tuple[list[float], list[float]]:
    named = [
        option(name, end, "deg")
        for name, end in zip(("input angle", "output angle"), ends, strict=True)
        if end is not None
    ]
    if sum(map(bool, (named, angles is not None, shafts is not None))) != 1:
        raise InputError("give the joints in one way: --input-angle (with --output-angle), or --angles, or --shaft")
    bends = named or [option("angles", angle, "deg") for angle in (() if angles is None else angles)]
    if shafts is None:
        bends = [abs(bend) for bend in bends]
        twists = [0.0] * (len(bends) - 1)
    else:
        bends, twists = _from_shafts(shafts)
    if not 1 <= len(bends) <= MOST_JOINTS:
        raise InputError(f"angles: give from 1 to {MOST_JOINTS} joints")
    for index, bend in enumerate(bends, 1):
        if bend > 90 - _RIGHT_ANGLE_WITHIN:
            raise InputError(
                f"joint {index}: at {bend:.4g}° a Cardan joint locks; keep it below 90°, and best below 45°"
            )
    return bends, twists


def _matrices(bends: list[float], offsets: list[float]) -> list[np.ndarray]:
    """From the input shaft's direction of turn to each later shaft's."""
    found = [np.diag([math.cos(math.radians(bends[0])), 1])]
    for bend, offset in zip(bends[1:], offsets, strict=True):
        turn = math.radians(90 + offset)  # a cross's two arms stand at right angles
        rotation = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])
        found.append(np.diag([math.cos(math.radians(bend)), 1]) @ rotation @ found[-1])
    return found


def _through_a_turn(matrix: np.ndarray, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The speed ratio, and the lag in degrees since the start."""
    x, y = matrix @ np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    lag = np.angle((x[0] + 1j * y[0]) * np.exp(1j * np.radians(degrees)) / (x + 1j * y), deg=True)
    return np.linalg.det(matrix) / (x**2 + y**2), lag.round(11)


def _installation(out: Writer, bends: list[float], offsets: list[float], twists: list[float]) -> None:
    out.at_most("largest joint angle", max(bends), LARGEST_ANGLE, "°", "bend it less")
    out.rule("an even number of joints", len(bends) % 2 == 0, "a joint without a partner runs unevenly; add one")
    for first in range(0, len(bends) - 1, 2):
        pair, shaft = bends[first : first + 2], f"shaft {first + 2}"
        out.rule(
            f"equal angles at both ends of {shaft}", max(pair) - min(pair) < SAME_ANGLE, "move a shaft until they are"
        )
        aligned = abs((offsets[first] + 90) % 180 - 90) < SAME_ANGLE or min(pair) < SAME_ANGLE
        cure = f"set its phase to {round(twists[first], 2) % 180:.4g}°"
        out.rule(f"forks of {shaft} lie in the planes of their bends", aligned, cure)


def _size(out: Writer, bore: float) -> None:
    size = next((size for size in DIN_808 if size[0] >= bore), None)
    out.at_most("a DIN 808 ball joint fits the shaft", bore, DIN_808[-1][0], "mm", "take a cross joint")
    if size:
        out.section("Ball joint to DIN 808")
        out.row("size", "size, chosen by its bore alone", f"{size[0]} × {size[1]}")
        names = ("bore", "outside_diameter", "length", "half_length", "pin_diameter", "size_a", "size_b")
        labels = ("bore d", "outside diameter D", "length L", "half length l", "d₁", "a", "b")
        for name, label, value in zip(names, labels, size, strict=True):
            out.row(name, label, value, "mm")


def _strength(out: Writer, torque: float | None, bore: float | None) -> None:
    if torque and bore:
        out.section("Shaft")
        stress = out.row(
            "shear_stress", "shear stress at the highest torque", 16_000 * torque / (math.pi * bore**3), "MPa"
        )
        out.at_most("shear stress in the shaft", stress, SHEAR_ALLOWED, "MPa", "take a thicker shaft")
    else:
        out.skipped(
            "shear stress in the shaft", "give its --bore" if torque else "give --torque, or --power and --speed"
        )


def cardan(
    *,
    input_angle: Quantity | None = None,
    output_angle: Quantity | None = None,
    phase: Quantity | Sequence[Quantity] = 0,
    angles: Sequence[Quantity] | None = None,
    shafts: Sequence[Sequence[Quantity]] | None = None,
    power: Quantity | None = None,
    speed: Quantity | None = None,
    torque: Quantity | None = None,
    bore: Quantity | None = None,
    rated_power: Quantity | None = None,
    derating: Quantity | None = None,
) -> Calculation:
    """Speed, lag and torque of a Cardan shaft through a turn.

    Args:
        input_angle, output_angle: the bends of one joint or two, in degrees.
        angles: in their place, the bends of a longer train in one plane.
        shafts: in their place, each shaft's direction (x, y, z), from input to output.
        phase: from a middle shaft's first fork to its second, right-handed along the flow of power; one, or one each.
        power, speed, torque: of the input, in kW, rpm and N·m.
        bore: the shaft's diameter, in mm.
        rated_power, derating: from the maker's charts; kW, and a factor.

    Returns a Calculation.

    >>> linkstat.cardan(input_angle=20, output_angle=20).ok
    True
    """
    bends, twists = _train((input_angle, output_angle), angles, shafts)
    given = list(phase) if isinstance(phase, Sequence) and not isinstance(phase, str) else [phase]
    if len(given) not in (1, len(twists)):
        raise InputError(f"phase: give one value, or one for each of the {len(twists)} middle shafts")
    phases = [option("phase", each, "deg") for each in given] * (len(twists) if len(given) == 1 else 1)
    kilowatts, rpm, moment = (
        optional("power", power, "kW"),
        optional("speed", speed, "rpm"),
        optional("torque", torque, "N*m"),
    )
    if kilowatts and moment:
        raise InputError("give power or torque, not both")
    if (rated_power is None) != (derating is None):
        raise InputError("rated power and derating go together: read both off the maker's charts")
    offsets = [each - twist for each, twist in zip(phases, twists, strict=True)]
    matrices = _matrices(bends, offsets)
    spreads = [float(np.linalg.cond(matrix)) for matrix in matrices]

    out = Writer("cardan", "Cardan shaft")
    out.section("Joints")
    for index, bend in enumerate(bends, 1):
        out.row(f"joint_{index}_angle", f"angle of joint {index}", bend, "°")
    for index, (each, twist) in enumerate(zip(phases, twists, strict=True), 2):
        out.row(f"shaft_{index}_phase", f"phase of shaft {index}", each, "°")
        out.row(f"shaft_{index}_twist", f"angle between the bends at shaft {index}", round(twist, 9) % 180, "°")
    out.section("Output over input")
    out.row("speed_ratio_min", "lowest speed ratio", 1 / spreads[-1])
    out.row("speed_ratio_max", "highest speed ratio", spreads[-1])
    swing = math.degrees(math.asin((spreads[-1] - 1) / (spreads[-1] + 1)))
    out.row("lag_max", "largest lag or lead about the mean", round(swing, 11), "°")
    if len(bends) > 1:
        out.row("middle_speed_ratio_min", "middle shaft's lowest speed ratio", 1 / spreads[0])
        out.row("middle_speed_ratio_max", "middle shaft's highest speed ratio", spreads[0])
    if rpm:
        out.row("output_speed_min", "lowest output speed", rpm / spreads[-1], "rpm")
        out.row("output_speed_max", "highest output speed", rpm * spreads[-1], "rpm")
        moment = torque_of(kilowatts, rpm) if kilowatts else moment
        kilowatts = moment / torque_of(1, rpm) if moment else None
    if moment:
        out.section("Torque, with a steady input")
        out.row("torque", "input torque", moment, "N·m")
        out.row("output_torque_min", "lowest output torque", moment / spreads[-1], "N·m")
        out.row("output_torque_max", "highest output torque", moment * spreads[-1], "N·m")
        out.row("torque_max", "highest torque in any shaft", moment * max(spreads), "N·m")
    _installation(out, bends, offsets, twists)
    if diameter := optional("bore", bore, "mm"):
        _size(out, diameter)
    if diameter or moment or kilowatts:
        _strength(out, moment and moment * max(spreads), diameter)
        if rated_power is None:
            out.skipped("power that the joints can carry", "give the maker's --rated-power and --derating")
    if rated_power is not None:
        out.section("Capacity")
        factor = option("derating", derating, above=0, below=1 + _INCLUSIVE)
        allowed = out.row(
            "derated_power", "power at this angle", factor * option("rated power", rated_power, "kW", above=0), "kW"
        )
        if kilowatts:
            out.at_most("power", kilowatts, allowed, "kW", "take a larger joint, or bend it less")
        else:
            out.skipped("power", "give --power, or --torque and --speed")
    fine, coarse = np.linspace(0, 360, 361), np.linspace(0, 180, 13)
    out.curve("turn", (fine, [_through_a_turn(matrix, fine) for matrix in matrices]))
    ratios, lags = _through_a_turn(matrices[-1], coarse)
    columns = [
        Row("angle", "input angle", coarse, "°"),
        Row("speed_ratio", "speed ratio", ratios),
        Row("lag", "lag", lags, "°"),
    ]
    out.table("turn", "Through half a turn, from the input fork in the plane of its bend", columns)
    return out.calculation

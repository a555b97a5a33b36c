"""Reads a thread's designation: trapezoidal (ISO 2904), metric (ISO 724), ACME or unified. Lengths in mm."""

import re
from typing import NamedTuple

from linkstat.errors import InputError
from linkstat.units import quantity

_COARSE_PITCHES = {3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5}
_COARSE_PITCHES |= {
    24: 3,
    27: 3,
    30: 3.5,
    33: 3.5,
    36: 4,
    39: 4,
    42: 4.5,
    45: 4.5,
    48: 5,
    52: 5,
    56: 5.5,
    60: 5.5,
    64: 6,
}
_NUMBER = r"\d{1,4}(?:\.\d+)?"
_FORM = re.compile(rf"(tr|m)({_NUMBER})(?:x(?:ph)?({_NUMBER})(?:p({_NUMBER}))?)?(?:-?[lr]h)?")
_INCH_FORM = re.compile(
    r'(?:#(?P<gauge>\d{1,2})|(?P<diameter>(?:\d[ -])?\d{1,2}/\d{1,2}|\d*\.?\d+))(?:"| ?in)?'
    r"(?: ?[-x] ?(?P<count>\d{1,2}(?:\.\d+)?))?[ -]*(?P<series>acme|unc|unf|unef|un)(?:[ -]*\d[abcg])?(?:[ -]*[lr]h)?"
)
# A ratio of two decimal figures that is this near to a whole number is whole.
_WHOLE = 1e-6


class Thread(NamedTuple):
    """`angle` is between the two flanks, in degrees."""

    pitch_diameter: float
    lead: float
    core_diameter: float | None
    angle: float


def _sixty_degrees(diameter: float, lead: float, pitch: float) -> Thread:
    return Thread(diameter - 0.649519 * pitch, lead, diameter - 1.226869 * pitch, 60)


def _inch_thread(text: str, parts: re.Match[str]) -> Thread:
    count = float(parts["count"] or 0)
    if not count:
        raise InputError(f'"{text}" has no pitch; add the threads an inch, like "1-5 ACME" or "1/2-13 UNC"')
    inches = 0.06 + 0.013 * int(parts["gauge"]) if parts["gauge"] else quantity(parts["diameter"])
    if (
        parts["series"] != "acme" and count > 20 and inches in range(1, 13) and (count > 32 or inches > 1)
    ):  # 10-24 UNC is gauge 10, not ten inches
        inches = 0.06 + 0.013 * inches
    diameter, pitch = 25.4 * inches, 25.4 / count
    if parts["series"] != "acme":
        return _sixty_degrees(diameter, pitch, pitch)
    return Thread(diameter - pitch / 2, pitch, diameter - pitch - 25.4 * (0.02 if count <= 10 else 0.01), 29)


def _crest_clearance(pitch: float) -> float:
    """Of a trapezoidal thread, in mm."""
    for below, clearance in ((2, 0.15), (6, 0.25), (14, 0.5)):
        if pitch < below:
            return clearance
    return 1


def _metric_thread(text: str) -> Thread:
    parts = _FORM.fullmatch(re.sub(r"[\s()]", "", text.lower()).replace("×", "x").replace("*", "x").replace(",", "."))
    if parts is None:
        raise InputError(
            f'"{text}" is not a thread; write one like "Tr 24x5", "Tr 24x10 P5", "M20", "1-5 ACME" or "1/2-13 UNC"'
        )
    metric, diameter = parts[1] == "m", float(parts[2])
    coarse = _COARSE_PITCHES.get(diameter) if metric else None  # type: ignore[call-overload]
    lead = float(parts[3]) if parts[3] else coarse
    if not lead:
        raise InputError(f'"{text}" has no pitch; add it, like "{parts[1].title()} {diameter:g}x2"')
    pitch = float(parts[4] or lead)
    if not pitch or lead < pitch or abs(lead / pitch - round(lead / pitch)) > _WHOLE:
        raise InputError(f'in "{text}" the lead is not a whole number of pitches; write it like "Tr 24x10 P5"')
    if metric:
        return _sixty_degrees(diameter, lead, pitch)
    clearance = _crest_clearance(pitch)
    return Thread(diameter - pitch / 2, lead, diameter - pitch - 2 * clearance, 30)


def read_thread(text: str) -> Thread:
    in_inches = _INCH_FORM.fullmatch(" ".join(text.lower().replace("×", "x").split()))
    thread = _inch_thread(text, in_inches) if in_inches else _metric_thread(text)
    if (thread.core_diameter or 0) <= 0:
        raise InputError(f'"{text}" leaves no core; the diameter comes first, then the pitch')
    return thread

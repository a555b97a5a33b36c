"""Reads a thread's designation: trapezoidal to ISO 2904, or metric to ISO 724. Lengths in mm."""

import re
from typing import NamedTuple

from linkstat.errors import InputError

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


class Thread(NamedTuple):
    """`angle` is between the two flanks, in degrees."""

    pitch_diameter: float
    lead: float
    core_diameter: float | None
    angle: float


def read_thread(text: str) -> Thread:
    parts = _FORM.fullmatch(re.sub(r"[\s()]", "", text.lower()).replace("×", "x").replace("*", "x").replace(",", "."))
    if parts is None:
        raise InputError(f'"{text}" is not a thread; write one like "Tr 24x5", "Tr 24x10 P5", "M20" or "M20x1.5"')
    metric, diameter = parts[1] == "m", float(parts[2])
    lead = float(parts[3]) if parts[3] else _COARSE_PITCHES.get(diameter) if metric else None  # type: ignore[call-overload]
    if not lead:
        raise InputError(f'"{text}" has no pitch; add it, like "{parts[1].title()} {diameter:g}x2"')
    pitch = float(parts[4] or lead)
    if not pitch or lead < pitch or abs(lead / pitch - round(lead / pitch)) > 1e-6:
        raise InputError(f'in "{text}" the lead is not a whole number of pitches; write it like "Tr 24x10 P5"')
    if metric:
        thread = Thread(diameter - 0.649519 * pitch, lead, diameter - 1.226869 * pitch, 60)
    else:
        clearance = 0.15 if pitch < 2 else 0.25 if pitch < 6 else 0.5 if pitch < 14 else 1
        thread = Thread(diameter - pitch / 2, lead, diameter - pitch - 2 * clearance, 30)
    if (thread.core_diameter or 0) <= 0:
        raise InputError(f'"{text}" leaves no core; the diameter comes first, then the pitch')
    return thread

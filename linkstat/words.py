"""Numbers, names and lists as a reader wants them."""

import difflib
import math
import re
from collections.abc import Iterable
from typing import Any

_DIGITS, _LOWERED = "0123456789", "₀₁₂₃₄₅₆₇₈₉"
_TO_SUBSCRIPT = str.maketrans(_DIGITS, _LOWERED)
_NUMERALS = ((100, "C"), (90, "XC"), (50, "L"), (40, "XL"), (10, "X"), (9, "IX"), (5, "V"), (4, "IV"), (1, "I"))


class Unit(str):
    """The name of a unit for the reader. It is `worth` so many of the `bare` unit, in which the numbers are kept."""

    worth: float
    bare: str

    def __new__(cls, name: str, worth: float = 1.0, bare: str = "") -> "Unit":
        unit = super().__new__(cls, name)
        unit.worth, unit.bare = worth, bare or name
        return unit


def shown(values: Any, unit: str) -> Any:
    return values / unit.worth if isinstance(unit, Unit) and unit.worth != 1 else values


def figure(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, without an exponent in the everyday range."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    text = f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float, unit: str, digits: int = 4) -> str:
    return f"{figure(shown(value, unit), digits)}{'' if unit in ('°', '') else ' '}{unit}"


def lowered(text: str) -> str:
    return text.translate(_TO_SUBSCRIPT)


def symbol(name: str) -> str:
    """G23 becomes G₂₃; a name of any other form stays as it was typed."""
    return lowered(name) if re.fullmatch(r"[A-Za-z][0-9][0-9/]*[a-z]?", name) else name


def roman(number: int) -> str:
    text = ""
    for worth, numeral in _NUMERALS:
        count, number = divmod(number, worth)
        text += numeral * count
    return text


def lettered(index: int) -> str:
    """a, b … z, aa, ab …"""
    return (lettered(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


def listed(names: Iterable[str], noun: str = "", most: int = 12) -> str:
    """'links 2, 3 and 4'."""
    items = list(names)
    prefix = f"{noun}{'s' if len(items) != 1 else ''} " if noun else ""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return prefix + (" and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items))


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else all of them."""
    known = list(choices)
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(wrong.casefold()[:100], by_folded, n=1, cutoff=0.6)
    if near:
        return f'did you mean "{by_folded[near[0]]}"?'
    return f"choose from {listed(known, most=20)}" if known else "there are none to choose from"


def pole_name(first: str, second: str) -> str:
    """P₁₂, with a stroke between the links where one has more than one character."""
    links = f"{first}{'' if len(first + second) == 2 else '/'}{second}"
    return f"P{lowered(links)}" if (first + second).isdecimal() else f"P({first}, {second})"

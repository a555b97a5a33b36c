"""Numbers and quantities as people type them. pint is imported only when a unit has to be converted."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

from linkstat.errors import InputError
from linkstat.words import suggestion

Quantity: TypeAlias = float | str

GRAVITY = 9.80665
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
NEWTONS = {"N": 1.0, "daN": 10.0, "kN": 1e3, "kp": GRAVITY, "kgf": GRAVITY, "lbf": 0.45359237 * GRAVITY}
LARGEST_NUMBER = 1e15

# Looked up in lower case before pint sees a name: it reads PS as petasiemens, Nm as a yarn count and kn as knots.
_SPELLINGS = {
    "mm": "millimeter millimetre",
    "cm": "centimeter centimetre",
    "m": "meter metre",
    "in": 'inch inches " zoll',
    "ft": "foot feet '",
    "N": "newton",
    "daN": "decanewton dekanewton",
    "kN": "kilonewton",
    "kp": "kilopond",
    "kgf": "",
    "lbf": "",
    "kg": "kilogram kilo",
    "t": "tonne",
    "lb": "lbs pound",
    "metric_horsepower": "ps",
    "hp": "",
    "kW": "",
    "W": "",
    "N*m": "nm",
    "N*mm": "nmm",
    "N*cm": "ncm",
    "kN*m": "knm",
    "daN*m": "danm",
    "kp*m": "kpm mkp mkg",
    "kp*cm": "kpcm cmkp cmkg",
    "kg*m": "kgm",
    "bar": "",
    "MPa": "",
    "kPa": "",
    "psi": "",
    "deg": "° degree grad",
    "rad": "",
    "turn": "u rev",
    "rpm": "",
    "turn/s": "hz rps",
    "s": "sec",
    "min": "",
    "h": "",
}
_NAMES = {word.lower(): name for name, words in _SPELLINGS.items() for word in (name, *words.split())}
_WEIGHTS = {"kg": "kgf", "lb": "lbf"}
_KINDS = {"mm": "a length", "N": "a force", "N*mm": "a moment", "deg": "an angle", "kg": "a mass", "bar": "a pressure"}
_QUANTITY = re.compile(r"(?P<number>[-+]?\s?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:[eE][-+]?\d+)?)\s*(?P<unit>.*)")
_FACTOR = re.compile(r"""\s*(?P<join>[*/·.]|-(?!\d))?\s*(?P<name>[^\W\d]+|[°"'])(?:(?:\^|\*\*)?(?P<power>-?\d))?""")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").replace("–", "-").strip()


def _known_name(word: str) -> str | None:
    lower = word.lower()
    return _NAMES.get(lower) or (_NAMES.get(lower.removesuffix("s")) if len(lower) > 3 else None)


def unit_name(text: object, table: dict[str, float]) -> str:
    """One of a file's units, however it is spelt. A mass where a force belongs means its weight."""
    name = _known_name(_plain(str(text)).rstrip(".")) or ""
    name = _WEIGHTS.get(name, name)
    if name not in table:
        raise InputError(f'"{text}" is not a unit that can be used here; {suggestion(str(text), table)}')
    return name


def _number(text: str) -> float:
    digits = re.sub(r"[ '’]", "", text)
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        whole, fraction = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(f'"{text}" is ambiguous; write {whole} or {fraction}')
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits) and (digits.count(",") > 1 or "." in digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?", digits) and (digits.count(".") > 1 or "," in digits):
        digits = digits.replace(".", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise InputError(f'"{text}" is not a number; write it like 1234.5') from None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("kp = force_kilogram")
    return registry


def _root_units(text: str) -> Any:
    """A unit in pint's root units. Parsed a factor at a time, so that no user's text reaches its evaluator."""
    import pint

    text = re.sub(r"^(1?\s*/\s*min|min\^?-1)$", "rpm", text.rstrip("."), flags=re.IGNORECASE)
    total, position = _registry().Quantity(1.0), 0
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if factor is None or len(text) > 40:
            raise InputError(f'"{text}" is not a unit; write one like mm, kN, N*m or kp/cm^2')
        word, position = factor["name"], factor.end()
        if word.lower() in ("ton", "tons"):
            raise InputError(f'"{word}" is ambiguous; write t for 1000 kg, or give the figure in lb')
        try:
            part = _registry().Quantity(1.0, _known_name(word) or word) ** int(factor["power"] or 1)
            total = total / part if factor["join"] == "/" else total * part
        except (pint.PintError, ValueError, TypeError, AssertionError):
            raise InputError(f'"{word}" is not a known unit; {suggestion(word, _SPELLINGS)}') from None
    return total.to_root_units()


@cache
def _conversion(given: str, wanted: str) -> float:
    have, want = _root_units(given), _root_units(wanted)
    for meant in (have, have * _registry().Quantity(GRAVITY, "m/s^2")):
        if meant.units == want.units:
            return float(meant.magnitude / want.magnitude)
    kind = next((name for unit, name in _KINDS.items() if _root_units(unit).units == want.units), "the right kind")
    raise InputError(f'"{given}" is not a unit of {kind.split(" ", 1)[1]}; use one that converts to {wanted}')


def quantity(value: object, unit: str = "") -> float:
    """`value` in `unit`. A bare number is in that unit already; an empty `unit` asks for a pure number."""
    if isinstance(value, str):
        parts = _QUANTITY.fullmatch(_plain(value)) if len(value) < 200 else None
        if parts is None:
            raise InputError(f'"{value[:40]}" is not a number; write one like 12.5' + (unit and f' or "12.5 {unit}"'))
        number, given = _number(parts["number"]), parts["unit"]
        if given and not unit:
            raise InputError(f'"{value}" must be a pure number; leave out "{given}"')
        if given and given != unit:
            number *= _conversion(given, unit)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if abs(value) > 1e300 else float(value)  # type: ignore[operator]
    else:
        found = {type(None): "null", bool: "true or false", dict: "an object", list: "a list"}
        raise InputError(f"a number belongs here, not {found.get(type(value), type(value).__name__)}")
    if not math.isfinite(number):
        raise InputError("NaN and infinity cannot be calculated with; give a finite number")
    if abs(number) > LARGEST_NUMBER:
        raise InputError(f"{number:g} is past the limit of {LARGEST_NUMBER:g}; check the number and its unit")
    return number


def option(
    name: str, value: object, unit: str = "", *, above: float | None = None, below: float | None = None
) -> float:
    """A function's or command's argument in `unit`, with its name in any error."""
    try:
        number = quantity(value, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if above is not None and not number > above + 1 / LARGEST_NUMBER:
        raise InputError(f"{name}: {value} is too small; give a value above {above:g} {unit}".rstrip())
    if below is not None and not number < below:
        raise InputError(f"{name}: {value} is too large; give a value below {below:g} {unit}".rstrip())
    return number


def optional(name: str, value: object, unit: str = "") -> float | None:
    """An argument that may be left out, and is above zero if given."""
    return None if value is None else option(name, value, unit, above=0)


def whole_option(name: str, value: object, least: int, most: int) -> int:
    number = option(name, value)
    if number != int(number) or not least <= number <= most:
        raise InputError(f"{name}: {value} cannot be used; give a whole number from {least} to {most}")
    return int(number)


def choice(name: str, value: object, choices: Iterable[str]) -> str:
    if value not in list(choices):
        raise InputError(f'{name}: "{value}" is unknown; {suggestion(str(value), choices)}')
    return str(value)

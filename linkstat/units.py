"""Numbers and quantities as people type them. pint is imported only when a unit has to be converted."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

from linkstat.errors import InputError
from linkstat.words import listed, suggestion

Quantity: TypeAlias = float | str

# Of metre, kilogram, second and radian.
Powers: TypeAlias = tuple[float, ...]
PURE, LENGTH, MASS, FORCE, ANGLE = (0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0), (1, 1, -2, 0), (0, 0, 0, 1)

GRAVITY = 9.80665
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
NEWTONS = {"N": 1.0, "daN": 10.0, "kN": 1e3, "kp": GRAVITY, "kgf": GRAVITY, "lbf": 0.45359237 * GRAVITY}
NEWTONS["kip"] = 1000 * NEWTONS["lbf"]
LARGEST_NUMBER = 1e15
LONGEST_QUANTITY = 200
_LONGEST_UNIT = 40
# A larger integer may overflow when it is made a float.
_LARGEST_FLOAT = 1e300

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
    "kip": "klb klbf",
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
    "kg*cm": "kgcm",
    "kg*mm": "kgmm",
    "lb*ft": "lbft ftlb ftlbs",
    "lb*in": "lbin inlb inlbs",
    "bar": "",
    "MPa": "",
    "kPa": "",
    "psi": "",
    "ksi": "",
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
_OTHER_PLAIN_UNITS = {"": (1.0, PURE), "deg": (math.pi / 180, ANGLE), "kg": (1.0, MASS)}
_WEIGHTS = {"kg": "kgf", "lb": "lbf"}
_KINDS = {"mm": "length", "N": "force", "N*mm": "moment", "deg": "angle", "kg": "mass", "bar": "pressure"}
_KINDS |= {"mm/s": "speed", "rpm": "turning speed", "mm/s^2": "acceleration", "rad/s^2": "turning acceleration"}
_QUANTITY = re.compile(r"(?P<number>[-+]?\s?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:[eE][-+]?\d+)?)\s*(?P<unit>.*)")
_FACTOR = re.compile(r"""\s*(?P<join>[*/·.]|-(?!\d))?\s*(?P<name>[^\W\d]+|[°"'])(?:(?:\^|\*\*)?(?P<power>-?\d))?""")


_FRACTION = r"(?:(?P<whole>\d{1,9})[ -]+)?(?P<over>\d{1,4}) ?/ ?(?P<under>\d{1,4})"
_MIXED = re.compile(rf"(?P<sign>[-+]?)\s?{_FRACTION}(?![\d.,])\s*(?P<unit>.*)")
_FEET_AND_INCHES = re.compile(
    r"""(?P<sign>[-+]?)(?P<large>\d{1,9}) ?(?:'|ft\.?|feet|foot)[ -]*"""
    r"""(?P<small>\d{1,2}(?:\.\d+)?|(?:\d{1,2}[ -]+)?\d{1,4}/\d{1,4}) ?(?:"|in\.?|inch|inches)?""",
    re.IGNORECASE,
)
_DEGREES_AND_MINUTES = re.compile(r"(?P<sign>[-+]?)(?P<large>\d{1,9}) ?° ?(?P<small>\d{1,2}(?:\.\d+)?) ?'")
# pint knows each of these, but seldom as the writer means it.
_AMBIGUOUS = dict.fromkeys(("ton", "tons", "mt", "mts", "st"), "write t for 1000 kg, or give the figure in lb")
_AMBIGUOUS |= dict.fromkeys(("mil", "mils"), "write mm, or give the figure in inches")


def _plain(text: str) -> str:
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text.replace("º", "°"))  # or 47½ would become 471/2
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–⁄′’”“", "--/''\"\""))
    return " ".join(text.replace("''", '"').split())


def _known_name(word: str) -> str | None:
    lower = word.lower()
    return _NAMES.get(lower) or (_NAMES.get(lower.removesuffix("s")) if len(lower) > 3 else None)


def is_common_unit(word: str) -> bool:
    """Whether it is the usual symbol of a unit, like m, s or kN."""
    return word in _SPELLINGS


def without_noise(value: float) -> float:
    """Without the last digit's error, which a conversion of units leaves."""
    return float(f"{value:.15g}")


def unit_name(text: object, table: dict[str, float]) -> str:
    """One of a file's units, however it is spelt. A mass where a force belongs means its weight."""
    name = _known_name(_plain(str(text)).rstrip(".")) or ""
    name = _WEIGHTS.get(name, name)
    if name not in table:
        raise InputError(f'"{text}" is not a unit that can be used here; choose from {listed(table)}')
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


def _signed(sign: str, size: float) -> float:
    return -size if sign == "-" else size


def number_and_unit(text: str) -> tuple[float, str] | None:
    """Also from 47 1/2 in, 8'-6" and 35°15'."""
    text = _plain(text)
    for form, parts_in_one, unit in ((_FEET_AND_INCHES, 12, "ft"), (_DEGREES_AND_MINUTES, 60, "deg")):
        if parts := form.fullmatch(text):
            small = quantity(parts["small"])
            if small >= parts_in_one:
                raise InputError(f'in "{text}" the second number is too large; keep it below {parts_in_one}')
            return _signed(parts["sign"], int(parts["large"]) + small / parts_in_one), unit
    if parts := _MIXED.fullmatch(text):
        whole, over, under = (int(parts[key] or 0) for key in ("whole", "over", "under"))
        if not under or (whole and over >= under):
            raise InputError(f'"{text}" is not a proper fraction; write it like 47 1/2')
        return _signed(parts["sign"], whole + over / under), parts["unit"]
    parts = _QUANTITY.fullmatch(text)
    return None if parts is None else (_number(parts["number"]), parts["unit"])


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
        if factor is None or len(text) > _LONGEST_UNIT:
            raise InputError(f'"{text}" is not a unit; write one like mm, kN, N*m or kp/cm^2')
        word, position = factor["name"], factor.end()
        if word.lower() in _AMBIGUOUS:
            raise InputError(f'"{word}" is ambiguous; {_AMBIGUOUS[word.lower()]}')
        try:
            # In kgm² the power belongs to the metre alone.
            part = _registry().Quantity(1.0, f"{_known_name(word) or word}**{int(factor['power'] or 1)}")
            total = total / part if factor["join"] == "/" else total * part
        except (pint.PintError, ValueError, TypeError, KeyError, AssertionError):
            # No guess here: the unit that is spelt most alike is often of another size.
            raise InputError(f'"{word}" is not a known unit; write one like mm, in, kN, lbf, kg or bar') from None
    return total.to_root_units()


@cache
def root_of(unit: str) -> tuple[float, Powers]:
    """A unit's worth in SI, and its powers. The plainest units are known without pint, which is slow to load."""
    name = _known_name(unit) or unit
    if name in METRES:
        return METRES[name], LENGTH
    if name in NEWTONS:
        return NEWTONS[name], FORCE
    if name in _OTHER_PLAIN_UNITS:
        return _OTHER_PLAIN_UNITS[name]
    root = _root_units(unit)
    powers = dict(root.unit_items())
    metre, gram, second, radian = (powers.pop(key, 0) for key in ("meter", "gram", "second", "radian"))
    if powers:
        raise InputError(f'"{unit}" is not a unit of mechanics; write one like mm, in, kN, lbf, kg or bar')
    return float(root.magnitude) / 1000**gram, (metre, gram, second, radian)


def weighed(value: float, powers: Powers) -> tuple[float, Powers]:
    """A mass as its weight, also within a product like kg·m. Anything else stays as it is."""
    metre, mass, second, radian = powers
    if mass == 1 and second == 0:
        return value * GRAVITY, (metre + 1, 1, -2, radian)
    return value, powers


def kind_of(powers: Powers) -> str | None:
    return next((name for unit, name in _KINDS.items() if root_of(unit)[1] == powers), None)


@cache
def _conversion(given: str, wanted: str) -> float:
    have, (worth, powers) = root_of(given), root_of(wanted)
    for value, meant in (have, weighed(*have)):
        if meant == powers:
            return without_noise(value / worth)
    raise InputError(
        f'"{given}" is not a unit of {kind_of(powers) or "the right kind"}; use one that converts to {wanted}'
    )


def quantity(value: object, unit: str = "") -> float:
    """`value` in `unit`. A bare number is in that unit already; an empty `unit` asks for a pure number."""
    if type(value) in (int, float) and abs(value) < LARGEST_NUMBER:  # type: ignore[arg-type]
        return float(value)  # type: ignore[arg-type]
    if isinstance(value, str):
        parts = number_and_unit(value) if len(value) < LONGEST_QUANTITY else None
        if parts is None:
            example = f'12.5 or "12.5 {unit}"' if unit else "12.5"
            raise InputError(f'"{value[:40]}" is not a number; write one like {example}')
        number, given = parts
        if given and not unit:
            raise InputError(f'"{value}" must be a pure number; leave out "{given}"')
        if given and given != unit:
            number *= _conversion(given, unit)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if abs(value) > _LARGEST_FLOAT else float(value)  # type: ignore[operator]
    else:
        found = {type(None): "null", bool: "true or false", dict: "an object", list: "a list"}
        raise InputError(f"a number belongs here, not {found.get(type(value), type(value).__name__)}")
    if not math.isfinite(number):
        raise InputError("NaN and infinity cannot be calculated with; give a finite number")
    if abs(number) > LARGEST_NUMBER:
        raise InputError(f"{number:g} is past the limit of {LARGEST_NUMBER:g}; check the number and its unit")
    return number


def is_bare(value: object) -> bool:
    """Whether a quantity was given without its unit."""
    if not isinstance(value, str):
        return True
    parts = number_and_unit(value)
    return parts is not None and not parts[1]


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

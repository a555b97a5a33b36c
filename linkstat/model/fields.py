"""The kinds of value in a mechanism file, each with its own reading and checking."""

import cmath
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated, Any, cast

from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator, ValidationInfo, WithJsonSchema

from linkstat.errors import InputError
from linkstat.model.tolerances import NEGLIGIBLE, SAME_PLACE
from linkstat.plane import XY, unit
from linkstat.units import is_bare, quantity
from linkstat.words import suggestion

LONGEST_NAME = 200

MOMENT, LEAST_AND_MOST, _PER_LENGTH = "{force}*{length}", "[least, most]", "{force}/{length}"

# Two units whose ratio is this near to 1 differ only by the rounding of the conversion.
_SAME_UNIT = 1e-9
# A float holds every digit of a whole number up to this.
_EXACT_INTEGERS = 1e15
# No real size is smaller in any unit, and dividing by it stays safe.
_LEAST_POSITIVE = 1e-12


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


@dataclass
class Context:
    """What one value must know of the rest of the file. Gathered first, so that all faults show at once."""

    length: str = "mm"
    force: str = "N"
    point_names: set[str] = field(default_factory=set)
    points: dict[str, complex] = field(default_factory=dict)
    links: list[str] = field(default_factory=list)
    # The type of each driven joint, by its id.
    drives: dict[str, str] = field(default_factory=dict)
    size: float = 1.0
    warnings: list[str] = field(default_factory=list)
    # Reads a number, a quantity or a formula in a unit.
    number: Callable[[object, str], float] = quantity
    # The units that are for tables and plates alone, by kind.
    shown: dict[str, str] = field(default_factory=dict)

    def point(self, value: object) -> str:
        if isinstance(value, list):
            raise InputError('a point\'s name belongs here; put the coordinates under "points" and name them')
        if name(value) not in self.point_names:
            raise InputError(f'there is no point "{name(value)}"; {suggestion(name(value), sorted(self.point_names))}')
        return name(value)

    def direction(self, value: object) -> Any:
        if not isinstance(value, list):
            return self.number(value, "deg")
        items = two(value, "[dx, dy] or two point names")
        texts = [item.strip() for item in items if isinstance(item, str)]
        if (len(texts) == 2 and set(texts) <= self.point_names) or any(not re.match(r"[-+−.,=\d]", t) for t in texts):
            first, second = map(self.point, items)
            if self.coincide(first, second):
                raise InputError(f'"{first}" and "{second}" are at one place, so they give no direction; choose others')
            return first, second
        vector = pair(value, self.length, read=self.number)
        if math.hypot(*vector) < NEGLIGIBLE:
            raise InputError("[0, 0] points nowhere; give an angle, a vector or two point names")
        return vector

    def query_bare(self, value: object, number: float, kind: str, unit: str) -> None:
        """A file that shows this kind in another unit may have meant its bare number so too."""
        with suppress(InputError):
            if (
                number
                and kind in self.shown
                and is_bare(value)
                and abs(quantity(f"1 {self.shown[kind]}", unit) - 1) > _SAME_UNIT
            ):
                self.warnings.append(
                    f'a {kind} of {number:g} without a unit is read in {unit}, since "units" names {self.shown[kind]} '
                    "for tables and plates alone; write its unit beside it"
                )

    def coincide(self, first: str, second: str) -> bool:
        known = first in self.points and second in self.points
        return known and abs(self.points[first] - self.points[second]) <= SAME_PLACE * self.size


def context(info: ValidationInfo) -> Context:
    assert isinstance(info.context, Context)
    return info.context


def keyword(text: object) -> str:
    """A key or type, whatever its case, width and spacing."""
    return _keyword(str(text)[:1000])


@lru_cache(maxsize=1024)
def _keyword(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", text).strip().rstrip(".").casefold())


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text.replace("\xa0", " "))


def name(value: object) -> str:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if is_number and abs(number := cast(float, value)) < _EXACT_INTEGERS and number % 1 == 0:
        return str(math.floor(number))
    if not isinstance(value, str) or not value.strip():
        raise InputError('a name belongs here, like "A" or 2')
    if len(value) > LONGEST_NAME:
        raise InputError(f"the name is past the limit of {LONGEST_NAME} characters; shorten it")
    return (
        value
        if value.isascii() and value.isalnum()
        else _printable(unicodedata.normalize("NFC", " ".join(value.split())))
    )


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise InputError("text in quotes belongs here")
    return _printable(str(value)).strip()


def _flag(value: object) -> bool:
    word = keyword(value)
    if word not in ("true", "yes", "1", "1.0", "false", "no", "0", "0.0"):
        raise InputError("true or false belongs here")
    return word in ("true", "yes", "1", "1.0")


def _point(value: object, info: ValidationInfo) -> str:
    return context(info).point(value)


def _link(value: object, info: ValidationInfo) -> str:
    if name(value) not in context(info).links:
        raise InputError(f'there is no link "{name(value)}"; {suggestion(name(value), context(info).links)}')
    return name(value)


def two(value: object, form: str) -> tuple[Any, Any]:
    if not isinstance(value, list) or len(value) != 2:
        hint = "; a decimal comma needs quotes" if isinstance(value, list) and len(value) > 2 else ""
        raise InputError(f"a list of two belongs here: {form}{hint}")
    return value[0], value[1]


def pair(value: object, unit: str, form: str = "[x, y]", read: Callable[[object, str], float] = quantity) -> XY:
    first, second = two(value, form)
    return read(first, unit), read(second, unit)


def _link_pair(value: object, info: ValidationInfo) -> tuple[str, str]:
    first, second = (_link(link, info) for link in two(value, "[a link, another link]"))
    if first == second:
        raise InputError(f'link "{first}" stands twice; name two different links')
    return first, second


def _face_ends(value: object, info: ValidationInfo) -> tuple[str, str]:
    return _ends(list(two(value, "[point on the target, another point on the target]")), info)


def _ends(value: object, info: ValidationInfo) -> tuple[str, str]:
    first, second = (_point(end, info) for end in two(value, "[point on the source, point on the target]"))
    if context(info).coincide(first, second):
        raise InputError(f'"{first}" and "{second}" are at one place, so it has no length; move one, or use a pin')
    return first, second


def _direction(value: object, info: ValidationInfo) -> Any:
    return context(info).direction(value)


def _gravity(value: object, info: ValidationInfo) -> Any:
    ways = {"down": -90.0, "up": 90.0, "left": 180.0, "right": 0.0, "true": -90.0, "false": False, "none": False}
    if keyword(value) in ways:
        return ways[keyword(value)]
    if isinstance(value, int | float) and (value == 0 or 9.7 < abs(value) < 9.9):
        raise InputError('this is the direction of gravity, not its size; write false for none, or "down" or "right"')
    return _direction(value, info)


def _two_points(value: object, info: ValidationInfo) -> tuple[str, str]:
    first, second = (_point(end, info) for end in two(value, "two point names"))
    if context(info).coincide(first, second):
        raise InputError(f'"{first}" and "{second}" are at one place; name two points that are apart')
    return first, second


def _intensity(value: object, info: ValidationInfo) -> Any:
    known, unit = context(info), _unit_of(_PER_LENGTH, info)
    return pair(value, unit, "one for each end", known.number) if isinstance(value, list) else known.number(value, unit)


def heading(direction: Any, points: Mapping[str, complex]) -> complex:
    """The unit vector of a validated direction."""
    if not isinstance(direction, tuple):
        quarters, rest = divmod(direction, 90)  # exact along the axes
        return (1 + 0j, 1j, -1 + 0j, -1j)[int(quarters) % 4] * cmath.rect(1, math.radians(rest))
    first, second = direction
    return complex(unit(points[second] - points[first] if isinstance(first, str) else complex(first, second)))


def _corner(value: object, info: ValidationInfo) -> Any:
    return (
        pair(value, context(info).length, read=context(info).number) if isinstance(value, list) else _point(value, info)
    )


def _unit_of(template: str, info: ValidationInfo) -> str:
    return template.format(length=context(info).length, force=context(info).force)


def _as_json(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value


def _reading(read: Callable[..., Any], schema: dict[str, Any]) -> tuple[Any, ...]:
    return PlainValidator(read), PlainSerializer(_as_json), WithJsonSchema(schema)


_NUMBER = {"type": ["number", "string"]}
_NAME = {"type": ["string", "integer"]}
# The keys with "x-" tell the editor what a name refers to, and in which unit a bare number is read.
_POINT, _LINK = _NAME | {"x-names": "points"}, _NAME | {"x-names": "links"}


def _in(template: str) -> dict[str, Any]:
    return _NUMBER | {"x-unit": template} if template else _NUMBER


def _two_of(item: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": item, "minItems": 2, "maxItems": 2}


_PLACE = _two_of(_in("{length}"))
_DIRECTIONS = [_in("deg"), _two_of(_NUMBER | {"x-names": "points"})]


def measured(template: str, sign: str = "any") -> tuple[Any, ...]:
    def read(value: object, info: ValidationInfo) -> float:
        number = context(info).number(value, _unit_of(template, info))
        if template == MOMENT:
            context(info).query_bare(value, number, "moment", _unit_of(template, info))
        if sign == "positive" and number < _LEAST_POSITIVE:
            raise InputError(f"{number:g} cannot be used; give a value above zero")
        if sign == "not negative" and number < 0:
            raise InputError(f"{number:g} cannot be used; give zero or more")
        return number

    return _reading(read, _in(template))


def _pressure(value: object, info: ValidationInfo) -> float:
    bar = context(info).number(value, "bar")
    context(info).query_bare(value, bar, "pressure", "bar")
    if bar < _LEAST_POSITIVE:
        raise InputError(f"{bar:g} cannot be used; give a value above zero")
    if is_bare(value) and bar > (350 if context(info).length in ("in", "ft") else 700):
        context(info).warnings.append(
            f'a pressure of {bar:g} without a unit is read as {bar:g} bar, which is very high; write "{bar:g} psi" '
            f'or "{bar:g} bar", whichever you mean'
        )
    return bar


def _count(value: object, info: ValidationInfo) -> int:
    number = context(info).number(value, "")
    if number % 1 or not 1 <= number <= 1000:
        raise InputError(f"{number:g} cannot be used; give a whole number from 1 to 1000")
    return int(number)


def measured_pair(template: str, form: str) -> tuple[Any, ...]:
    def read(value: object, info: ValidationInfo) -> XY:
        first, second = pair(value, _unit_of(template, info), form, context(info).number)
        if form == LEAST_AND_MOST and first > second:
            raise InputError(f"the first number must be the smaller; write {form}")
        return first, second

    return _reading(read, _two_of(_in(template)))


Name = Annotated[str, *_reading(name, _NAME)]
Text = Annotated[str, *_reading(_text, {"type": "string"})]
Flag = Annotated[bool, *_reading(_flag, {"type": "boolean"})]
PointName = Annotated[str, *_reading(_point, _POINT)]
LinkName = Annotated[str, *_reading(_link, _LINK)]
LinkPair = Annotated[tuple[str, str], *_reading(_link_pair, _two_of(_LINK))]
JointName = Annotated[str, *_reading(name, _NAME | {"x-names": "joints"})]
Ends = Annotated[tuple[str, str], *_reading(_ends, _two_of(_POINT))]
FaceEnds = Annotated[tuple[str, str], *_reading(_face_ends, _two_of(_POINT))]
Direction = Annotated[Any, *_reading(_direction, {"anyOf": _DIRECTIONS})]
Corner = Annotated[Any, *_reading(_corner, {"anyOf": [_POINT, _PLACE]})]
Place = Annotated[XY, *measured_pair("{length}", "[x, y]")]
Length = Annotated[float, *measured("{length}", "positive")]
Force = Annotated[float, *measured("{force}")]
Coefficient = Annotated[float, *measured("", "not negative")]

Pressure = Annotated[float, *_reading(_pressure, _in("bar"))]
Count = Annotated[int, *_reading(_count, _NUMBER)]

Moment = Annotated[float, *measured(MOMENT)]
Gravity = Annotated[Any, *_reading(_gravity, {"anyOf": [{"const": False}, *_DIRECTIONS]})]
TwoPoints = Annotated[tuple[str, str], *_reading(_two_points, _two_of(_POINT))]
Intensity = Annotated[Any, *_reading(_intensity, {"anyOf": [_in(_PER_LENGTH), _two_of(_in(_PER_LENGTH))]})]
_PLACED = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "from": {"anyOf": [_POINT, _two_of(_POINT)]},
        "offset": _PLACE,
        "length": _in("{length}"),
        "direction": {"anyOf": _DIRECTIONS},
        "turn": _in("deg"),
        "lengths": _PLACE,
        "on": _two_of(_POINT),
        "side": {"enum": ["left", "right", "ahead", "behind"]},
        "crossing": _two_of(_two_of(_POINT)),
    },
}
# A placed point has become coordinates by the time that it is validated.
Point = Annotated[Place, WithJsonSchema({"anyOf": [_PLACE, _PLACED]})]
# Parameters have been checked by then too, and stay as they were written.
Written = Annotated[Any, WithJsonSchema(_NUMBER)]

"""Points that are placed from others: by an offset, a length and a direction, two lengths, or a crossing."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any

from linkstat.errors import InputError
from linkstat.model.fields import Context, heading, keyword, name, pair, two
from linkstat.plane import cross, unit
from linkstat.units import quantity
from linkstat.words import amount, figure, listed, suggestion

# Lengths that just reach, as in a stretched dyad, may fall short by this share through rounding.
_REACH_TOLERANCE = 1e-12
# The sine of the angle below which the crossing of two lines would be rounding noise.
_PARALLEL_SINE = 1e-9
_FORMS = (
    {"from", "offset"},
    {"from", "length", "direction", "turn"},
    {"from", "lengths", "side"},
    {"from", "length", "on", "side"},
    {"crossing"},
)
_USAGE = (
    'give "from" with "offset"; with "length" and "direction"; with "lengths" and "side"; with "length", "on" and '
    '"side"; or give "crossing"'
)


def _names_in(value: Any) -> list[str]:
    if isinstance(value, list):
        return [each for item in value for each in _names_in(item)]
    with suppress(InputError):
        return [name(value)]
    return []


def _needs(keys: Mapping[str, Any], known: Context) -> list[str]:
    direction = keys.get("direction")
    pair_of_names = isinstance(direction, list) and all(isinstance(each, str) for each in direction)
    named = [keys.get("from"), keys.get("on"), keys.get("crossing"), direction if pair_of_names else None]
    return [each for each in _names_in(named) if each in known.point_names]


class _Placing:
    def __init__(self, keys: Mapping[str, Any], known: Context) -> None:
        self._keys, self._known = keys, known

    def _point(self, value: object) -> complex:
        return self._known.points[self._known.point(value)]

    def _line(self, value: object) -> tuple[complex, complex, str]:
        """Its first point, the way to its second, and its name."""
        first, second = (self._known.point(each) for each in two(value, "two point names"))
        if self._known.points[first] == self._known.points[second]:
            raise InputError(f'"{first}" and "{second}" are at one place, so they give no line; choose others')
        return self._point(first), self._point(second) - self._point(first), f"{first}–{second}"

    def _length(self, value: object) -> float:
        if (length := self._known.number(value, self._known.length)) <= 0:
            raise InputError(f"a length of {figure(length)} cannot be used; give one above zero")
        return length

    def _side(self, plus: str, minus: str) -> int:
        if (side := keyword(self._keys["side"])) not in (plus, minus):
            raise InputError(f'"side" cannot be "{self._keys["side"]}" here; write "{plus}" or "{minus}"')
        return 1 if side == plus else -1

    def _by_two_lengths(self) -> complex:
        start, span, between = self._line(self._keys["from"])
        first, second = map(self._length, two(self._keys["lengths"], "[from the first point, from the second]"))
        along = (abs(span) ** 2 + first**2 - second**2) / (2 * abs(span))
        if abs(along) > first * (1 + _REACH_TOLERANCE):
            cure = "lengthen one" if first + second < abs(span) else "make them more alike"
            raise InputError(
                f"the lengths {figure(first)} and {figure(second)} do not meet, since {between} is "
                f"{amount(abs(span), self._known.length)} apart; {cure}, or move a point"
            )
        across = self._side("left", "right") * math.sqrt(max(first**2 - along**2, 0))
        return start + unit(span) * complex(along, across)

    def _on_line(self) -> complex:
        centre, length = self._point(self._keys["from"]), self._length(self._keys["length"])
        start, span, line = self._line(self._keys["on"])
        offset = (centre - start) / unit(span)
        if abs(offset.imag) > length * (1 + _REACH_TOLERANCE):
            raise InputError(
                f"the length {figure(length)} does not reach the line {line}, which is "
                f"{amount(abs(offset.imag), self._known.length)} away; lengthen it, or move a point"
            )
        half_chord = math.sqrt(max(length**2 - offset.imag**2, 0))
        return start + unit(span) * (offset.real + self._side("ahead", "behind") * half_chord)

    def _crossing(self) -> complex:
        first, second = two(self._keys["crossing"], '[["A", "B"], ["C", "D"]]')
        start, span, one = self._line(first)
        other, way, another = self._line(second)
        if abs(cross(unit(span), unit(way))) < _PARALLEL_SINE:
            raise InputError(f"the lines {one} and {another} are parallel, so they do not cross; choose others")
        return start + span * cross(other - start, way) / cross(span, way)

    def place(self) -> complex:
        keys, known = self._keys, self._known
        if unknown := [key for key in keys if not any(key in form for form in _FORMS)]:
            raise InputError(f'unknown key "{unknown[0]}"; {suggestion(unknown[0], sorted(set().union(*_FORMS)))}')
        if not any(form - {"turn"} <= set(keys) <= form for form in _FORMS):
            raise InputError(f"these keys do not place a point; {_USAGE}")
        if "crossing" in keys:
            return self._crossing()
        if "on" in keys:
            return self._on_line()
        if "lengths" in keys:
            return self._by_two_lengths()
        if "offset" in keys:
            return self._point(keys["from"]) + complex(*pair(keys["offset"], known.length, "[dx, dy]", known.number))
        direction = heading(known.direction(keys["direction"]), known.points)
        turn = heading(known.number(keys.get("turn", 0), "deg"), {})
        way = direction * turn
        return self._point(keys["from"]) + known.number(keys["length"], known.length) * way


def place_points(placed: Mapping[str, Mapping[str, Any]], known: Context) -> Iterator[str]:
    """Adds them to the known points, and yields the faults."""
    needs = {label: _needs(keys, known) for label, keys in placed.items()}
    try:
        order = [label for label in TopologicalSorter(needs).static_order() if label in placed]
    except CycleError as error:
        loop = error.args[1][:0:-1]
        yield (
            f"points.{loop[0]}: a loop runs through {listed(loop, 'point')}, each placed from the next; give one "
            f"coordinates"
        )
        return
    for label in order:
        if all(each in known.points for each in needs[label]):
            try:
                place = _Placing(placed[label], known).place()
                known.points[label] = complex(quantity(place.real), quantity(place.imag))
            except InputError as error:
                yield f'points.{label} (point "{label}"): {error}'

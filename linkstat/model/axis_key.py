"""The key `axis` of a link: one list of corners, or several."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Field, GetJsonSchemaHandler, Tag, ValidationInfo

from linkstat.errors import InputError
from linkstat.model.centre_lines import axis_along
from linkstat.model.fields import Corner, context

MOST_AXIS_POINTS = 100


def _is_figure(item: object) -> bool:
    """Digits in quotes name a point."""
    if isinstance(item, str):
        return bool(re.match(r"\s*[-+−.,=\d]", item)) and not item.isdecimal()
    return isinstance(item, int | float)


def _is_list_of_corners(item: object) -> bool:
    """A pair that holds a figure is one corner, [x, y]."""
    if not isinstance(item, list | tuple):
        return False
    return len(item) != 2 or not any(map(_is_figure, item)) or any(isinstance(each, list | tuple) for each in item)


def has_branches(value: object) -> bool:
    """Whether an axis is written as several lists."""
    return isinstance(value, list | tuple) and any(map(_is_list_of_corners, value))


def paths_of(axis: Sequence[Any]) -> Sequence[Sequence[Any]]:
    """As lists of corners, whichever way it was written."""
    if not axis:
        return ()
    is_one_list = isinstance(axis[0], str) or isinstance(axis[0][0], float | int)
    return (axis,) if is_one_list else axis


def placed(corners: Sequence[Any], places: Mapping[str, complex]) -> list[complex]:
    return [places[corner] if isinstance(corner, str) else complex(*corner) for corner in corners]


def _is_tree(axis: tuple[Any, ...], info: ValidationInfo) -> tuple[Any, ...]:
    if () in axis or any(len(path) < 2 for path in paths_of(axis)):
        raise InputError('a centre line needs two points or more in each list, like ["A", "B"]')
    corners = [corner for path in paths_of(axis) for corner in path]
    if len(corners) > MOST_AXIS_POINTS:
        raise InputError(f"{len(corners)} points are past the limit of {MOST_AXIS_POINTS}; leave some out")
    points = context(info).points
    if corners and all(not isinstance(each, str) and {f"{x:g}" for x in each} <= points.keys() for each in corners):
        context(info).warnings.append(
            'an "axis" is read as coordinates [x, y]; if they name points, put them in quotes'
        )
    if corners and all(corner in points for corner in corners if isinstance(corner, str)):
        axis_along(placed(path, points) for path in paths_of(axis))
    return axis


class _EitherForm:
    """To a JSON Schema, two pairs of numbers fit both forms, since a number may name a point."""

    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": handler(core)["oneOf"]}


# "x-branches" tells the editor the two forms apart.
_OneList = Annotated[tuple[Corner, ...], Field(json_schema_extra={"x-branches": False})]
_Lists = Annotated[tuple[tuple[Corner, ...], ...], Field(json_schema_extra={"x-branches": True})]
AxisKey = Annotated[
    Annotated[_OneList, Tag("<list>")] | Annotated[_Lists, Tag("<lists>")],
    Discriminator(lambda value: "<lists>" if has_branches(value) else "<list>"),
    AfterValidator(_is_tree),
    _EitherForm(),
]

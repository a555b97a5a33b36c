"""Finds the values of a file whose bare numbers are read in its units. The file need not be finished."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from linkstat.model.axis_key import has_branches
from linkstat.model.document import schema
from linkstat.model.varying import STROKE

Path: TypeAlias = tuple[str | int, ...]
Schema: TypeAlias = dict[str, Any]


class Measured(NamedTuple):
    """`unit` is a template like "{force}/{length}". `per` is a power of length that it does not show."""

    path: Path
    value: Any
    unit: str
    per: int = 0

    def power(self, kind: str) -> int:
        """Of the file's unit of "length" or "force"."""
        factors = re.findall(rf"(/?)\{{{kind}\}}(?:\^(\d))?", self.unit)
        powers = [-int(power or 1) if divides else int(power or 1) for divides, power in factors]
        return sum(powers) + (self.per if kind == "length" else 0)


_schema = cache(schema)


def _forms(given: Schema) -> list[Schema]:
    if "$ref" in given:
        return _forms(_schema()["$defs"][given["$ref"].rpartition("/")[2]])
    choices = given.get("anyOf") or given.get("oneOf")
    return [form for choice in choices for form in _forms(choice)] if choices else [given]


def _fit(form: Schema, value: dict[str, Any]) -> tuple[bool, int]:
    """An object's type decides first, and then how many of its keys the form knows."""
    known = form.get("properties", {})
    types = [word for own in _forms(known.get("type", {})) for word in own.get("enum", [own.get("const")])]
    return "type" in value and value["type"] in types, len(known.keys() & value.keys())


def _is_vector(value: list[Any], item: Schema, points: set[str]) -> bool:
    """A direction's [dx, dy] has no scale, but a bare number beside "30 cm" is in the unit of length."""
    is_direction = item.get("x-names") == "points" and "number" in item["type"]
    texts = [each.strip() for each in value if isinstance(each, str)]
    are_names = len(texts) == 2 and set(texts) <= points
    return is_direction and bool(texts) and not are_names


def _walk(value: Any, given: Schema, path: Path, points: set[str]) -> Iterator[Measured]:
    forms = _forms(given)
    if isinstance(value, dict):
        objects = [form for form in forms if form.get("type") == "object"]
        form = max(objects, key=lambda form: _fit(form, value), default={})
        for key, child in value.items():
            if own := form.get("properties", {}).get(key) or form.get("additionalProperties"):
                yield from _walk(child, own, (*path, key), points)
    elif isinstance(value, list):
        arrays = (form for form in forms if form.get("type") == "array")
        form = next((form for form in arrays if form.get("x-branches") in (None, has_branches(value))), {})
        prefix = form.get("prefixItems", [])
        for index, child in enumerate(value):
            item = prefix[index] if index < len(prefix) else form.get("items", {})
            if _is_vector(value, item, points):
                yield Measured((*path, index), child, "{length}")
            else:
                yield from _walk(child, item, (*path, index), points)
    else:
        numbers = [form for form in forms if "number" in form.get("type", "") and "x-names" not in form]
        if numbers:
            yield Measured(path, value, numbers[0].get("x-unit", ""))


def _ratios(joints: list[dict[str, Any]]) -> Iterator[Measured]:
    """Between a pin and a sliding drive, a ratio is a length to a degree, even the 1 that is left out."""
    lengths = {str(joint.get("id")): 0 if joint.get("type") == "pin" else 1 for joint in joints}
    for index, joint in enumerate(joints):
        drive = joint.get("drive")
        if isinstance(drive, dict) and str(drive.get("follows")) in lengths:
            per = lengths[str(joint.get("id"))] - lengths[str(drive["follows"])]
            if per:
                yield Measured(("joints", index, "drive", "ratio"), drive.get("ratio", 1), "", per)


def _with_stroke_unit(found: Measured, data: dict[str, Any]) -> Measured:
    """The strokes in the table of a load are in degrees if its drive is a pin."""
    if found.unit != STROKE:
        return found
    drive = str(data["loads"][found.path[1]]["varies"].get("drive"))
    turns = any(str(joint.get("id")) == drive and joint.get("type") == "pin" for joint in data["joints"])
    return found._replace(unit="deg" if turns else "{length}")


def measured_values(data: dict[str, Any]) -> list[Measured]:
    """Every number, quantity and formula outside the parameters."""
    parts = {key: value for key, value in data.items() if key != "parameters"}
    found = [*_walk(parts, _schema(), (), set(data["points"])), *_ratios(data["joints"])]
    return list({each.path: _with_stroke_unit(each, data) for each in found}.values())

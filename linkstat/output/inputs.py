"""All that a file gives, as tables with units. They follow the schema, so a new key shows by itself."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from typing import Any

from linkstat.analysis.parameters import unit_of
from linkstat.mechanism import Mechanism
from linkstat.model.fields import Part
from linkstat.model.linkage import Linkage
from linkstat.model.varying import STROKE
from linkstat.output.tables import Table
from linkstat.units import GRAVITY
from linkstat.words import figure, shown

_DIGITS = 7
# A link's keys that decide no check.
_DRAWN_ONLY = ("wheels",)
_SPELLINGS = {"deg": "°", "*": "·", "^2": "²", "^3": "³", "^4": "⁴"}


@cache
def _forms(kind: type[Part]) -> dict[str, Any]:
    return dict(kind.model_json_schema()["properties"])


def _unit_in(form: dict[str, Any], is_list: bool) -> str:
    """The first that the schema names for such a value. A direction has degrees as a number, and none as a list."""
    if choices := form.get("anyOf") or form.get("oneOf"):
        return next(filter(None, (_unit_in(choice, is_list) for choice in choices)), "")
    if is_list:
        item = form.get("items", {})
        return _unit_in(item, False) or _unit_in(item, True) if item else ""
    return str(form.get("x-unit", ""))


def _figure(value: float) -> str:
    return figure(round(value, 10), _DIGITS).replace("-", "−")


def _has_number(value: object) -> bool:
    return any(map(_has_number, value)) if isinstance(value, tuple | list) else isinstance(value, float)


def _bare(linkage: Linkage, value: object) -> str:
    if isinstance(value, Part):
        return f"({_keys(linkage, value)})"
    if isinstance(value, tuple | list):
        return f"[{', '.join(_bare(linkage, each) for each in value)}]"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return _figure(value) if isinstance(value, float) else str(value)


def _with_unit(linkage: Linkage, value: object, form: dict[str, Any]) -> str:
    template, units = _unit_in(form, isinstance(value, tuple | list)), linkage.units
    if template == "bar" and isinstance(value, float):
        return f"{_figure(shown(value, units.pressure_unit))}\xa0{units.pressure_unit}"
    if not _has_number(value) or template in ("", STROKE):
        return _bare(linkage, value)
    unit = template.format(length=units.length, force=units.force)
    for written, read in _SPELLINGS.items():
        unit = unit.replace(written, read)
    return _bare(linkage, value) + (unit if unit == "°" else f"\xa0{unit}")


def _keys(linkage: Linkage, part: Part, without: Collection[str] = ()) -> str:
    """'bore 63 mm, pressure 160 bar'."""
    texts = []
    for name, field in type(part).model_fields.items():
        key, value = field.alias or name, getattr(part, name)
        if name not in part.model_fields_set or value is None or key in without:
            continue
        words = key.replace("_", " ")
        texts.append(words if value is True else f"{words} {_with_unit(linkage, value, _forms(type(part))[key])}")
    return ", ".join(texts)


def _parts(linkage: Linkage, title: str, parts: Iterable[Any], without: Collection[str] = ()) -> Table:
    rows = [[part.id, part.name or "", _keys(linkage, part, ("id", "name", *without))] for part in parts]
    if any(name for _, name, _ in rows):
        return Table(title, ["id", "name", "given"], rows, "<<<")
    return Table(title, ["id", "given"], [[key, given] for key, _, given in rows], "<<")


def _general(linkage: Linkage) -> Table:
    units, document = linkage.units, linkage.document
    direction = _with_unit(linkage, document.gravity, _forms(type(document))["gravity"])
    rows = [
        ["units", f"{units.length} and {units.force}; x to the right, y up, angles counter-clockwise"],
        ["gravity", f"{GRAVITY} m/s² towards {direction}, on links with a mass" if linkage.gravity else "none"],
        ["safety against yield", _figure(linkage.safety)],
    ]
    apart = ("$schema", "format", "name", "description", "units", "gravity", "safety", "parameters")
    if others := _keys(linkage, document, (*apart, "points", "links", "joints", "loads")):
        rows.append(["further", others])
    return Table("General", ["", ""], rows, "<<")


def _parameters(mechanism: Mechanism) -> Table:
    written, rows = mechanism.linkage.document.parameters, []
    for key, value in mechanism.parameters.items():
        rows.append([key, f"{_figure(value)} {unit_of(mechanism, key)}", getattr(written[key], "name", "") or ""])
    return Table("Parameters", ["name", "value", ""], rows, "<<<")


def _points(linkage: Linkage) -> Table:
    """Three to a row."""
    cells = [[name, _figure(x), _figure(y)] for name, (x, y) in linkage.document.points.items()]
    cells += [["", "", ""]] * (-len(cells) % 3)
    rows = [[*cells[index], "", *cells[index + 1], "", *cells[index + 2]] for index in range(0, len(cells), 3)]
    head = ["point", "x", "y"]
    columns = [*head, " " * 8, *head, " " * 8, *head]
    return Table(f"Points as drawn ({linkage.units.length})", columns, rows, "<>><<>><<>>")


def _joints(linkage: Linkage) -> Iterator[Table]:
    joints = linkage.joints.values()
    rows = [
        [
            f"{joint.id}, {joint.name}" if joint.name else joint.id,
            joint.type,
            f"{joint.source} and {joint.target}",
            _keys(linkage, joint, ("id", "name", "type", "source", "target", "drive")),
        ]
        for joint in joints
    ]
    yield Table("Joints", ["id", "type", "links", "given"], rows, "<<<<")
    drives = [[key, _keys(linkage, drive) or "no keys"] for key, drive in linkage.drives.items()]
    yield Table("Drives", ["id", "given"], drives, "<<")


def input_tables(mechanism: Mechanism) -> list[Table]:
    linkage = mechanism.linkage
    tables = [
        _general(linkage),
        _parameters(mechanism),
        _points(linkage),
        _parts(linkage, "Links", linkage.links.values(), _DRAWN_ONLY),
        *_joints(linkage),
        _parts(linkage, "Loads", linkage.loads.values()),
    ]
    return [table for table in tables if table.rows]

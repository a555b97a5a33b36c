"""From plain data to a valid document, or to one error that lists every fault."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import networkx as nx
from pydantic import ValidationError

from linkstat.errors import InputError
from linkstat.model.document import FORMAT, Document
from linkstat.model.fields import Context, keyword, name, pair, two
from linkstat.plane import extent, xy
from linkstat.reading.formulas import MOST_PARAMETERS, Parameters
from linkstat.reading.placed_points import place_points
from linkstat.reading.tidying import JOINT_TYPES, Tidier, path, plain
from linkstat.units import METRES, NEWTONS, quantity, unit_name
from linkstat.words import listed, suggestion

MOST_ITEMS = {"links": 1000, "joints": 4000, "loads": 10_000, "points": 20_000, "parameters": MOST_PARAMETERS}
MOST_FAULTS = 100
_TRUE = ("true", "yes", "1", "1.0")


def _name_or_none(value: object) -> str | None:
    try:
        return name(value)
    except InputError:
        return None


def _items(data: dict[str, Any], key: str) -> list[tuple[int, dict[str, Any]]]:
    items = data.get(key)
    return [(i, item) for i, item in enumerate(items) if isinstance(item, dict)] if isinstance(items, list) else []


def _object(data: dict[str, Any], key: str) -> dict[str, Any]:
    return data[key] if isinstance(data.get(key), dict) else {}


def _refuse_at_once(data: dict[Any, Any]) -> None:
    for typed, value in data.items():
        key = keyword(typed)
        if key in MOST_ITEMS and isinstance(value, list | dict) and len(value) > MOST_ITEMS[key]:
            raise InputError(f"{key}: {len(value)} are past the limit of {MOST_ITEMS[key]}; split the mechanism")
        if key == "format" and value is not None:
            try:
                number = quantity(value)
            except InputError:
                number = 0
            if number > FORMAT:
                raise InputError(f"format: {number:g} is newer than this linkstat, which reads {FORMAT}; upgrade it")
            if number != FORMAT:
                raise InputError(f'format: there is no format "{str(value)[:20]}"; write {FORMAT}')


def _gather(data: dict[str, Any], faults: list[str]) -> tuple[Context, Parameters]:
    """Faults of plain values are passed over here: validation meets each again, and reports it with its place."""
    known = Context()
    units, points, given = (_object(data, key) for key in ("units", "points", "parameters"))
    with suppress(InputError):
        known.length = unit_name(units.get("length", "mm"), METRES)
    with suppress(InputError):
        known.force = unit_name(units.get("force", "N"), NEWTONS)
    parameters = Parameters(given, known.length, known.force)
    if parameters.faults:  # or each would come back wherever it is used
        raise InputError(*faults, *parameters.faults[:MOST_FAULTS])
    faults += _range_faults(given, parameters)
    known.number, known.point_names = parameters.number, set(points)
    known.shown = {key: str(units[key]) for key in ("moment", "pressure") if key in units}
    for label, place in points.items():
        with suppress(InputError):
            known.points[label] = complex(*pair(place, known.length, read=known.number))
    faults += place_points({label: keys for label, keys in points.items() if isinstance(keys, dict)}, known)
    known.size = extent(list(known.points.values()))[1]
    known.links = [key for _, link in _items(data, "links") if (key := _name_or_none(link.get("id")))]
    known.drives = _driven(data)
    return known, parameters


def _driven(data: dict[str, Any]) -> dict[str, str]:
    return {
        label: str(joint.get("type"))
        for _, joint in _items(data, "joints")
        if (label := _name_or_none(joint.get("id"))) and ("drive" in joint or joint.get("type") == "actuator")
    }


def _range_faults(given: dict[str, Any], parameters: Parameters) -> Iterator[str]:
    for key, each in given.items():
        try:
            if isinstance(each, dict) and "range" in each:
                low, high = parameters.span(key, two(each["range"], "[least, most]"))
                if low >= high:
                    raise InputError("the first number must be the smaller; write [least, most]")
        except InputError as error:
            yield f"parameters.{key}.range: {error}"


def _with_coordinates(tidy: dict[str, Any], known: Context) -> dict[str, Any]:
    if not isinstance(points := tidy.get("points"), dict):
        return tidy
    coordinates = {}
    for label, place in points.items():
        if not isinstance(place, dict):
            coordinates[label] = place
        elif label in known.points:
            coordinates[label] = list(xy(known.points[label]))
    return tidy | {"points": coordinates}


def _describe(error: Any, data: dict[str, Any]) -> str:
    steps = list(error["loc"])
    if len(steps) > 2 and steps[0] in ("joints", "loads"):
        del steps[2]  # pydantic's tag for the joint or load type
    steps = [step for step in steps if not str(step).startswith("<")]  # and for one of a key's forms
    place, kind = "", error["type"]
    for step in steps[:-1] if kind == "missing" else steps:
        place = path(place, step)
    item = dict(_items(data, steps[0])).get(steps[1], {}) if len(steps) > 1 else {}
    if label := _name_or_none(item.get("id")):
        place += f' ({steps[0][:-1]} "{label}")'
    if kind == "value_error":
        cause = str(error["ctx"]["error"])
    elif kind == "missing":
        cause = f'the key "{steps[-1]}" is missing; add it'
    elif kind == "union_tag_invalid":
        cause = f'unknown joint type "{error["ctx"]["tag"]}"; {suggestion(error["ctx"]["tag"], JOINT_TYPES)}'
    elif kind == "union_tag_not_found":
        cause = f'the key "type" is missing; choose from {listed(JOINT_TYPES)}'
    elif kind == "tuple_type":
        cause = "a list belongs here: [ … ]"
    elif kind in ("dict_type", "model_type", "model_attributes_type"):
        cause = "an object belongs here: { … }"
    else:
        cause = error["msg"]
    return f"{place or 'top level'}: {cause}"


def _repeated_ids(data: dict[str, Any]) -> Iterator[str]:
    for key in ("links", "joints", "loads"):
        first: dict[str, int] = {}
        for index, item in _items(data, key):
            label = _name_or_none(item.get("id"))
            if label and first.setdefault(label, index) != index:
                yield f'{key}[{index}].id: duplicate id "{label}", also at {key}[{first[label]}]; rename one'


def _ground_faults(data: dict[str, Any]) -> Iterator[str]:
    links = _items(data, "links")
    if not isinstance(data.get("links"), list):
        return
    grounds = [str(link.get("id")) for _, link in links if keyword(link.get("ground")) in _TRUE]
    if not grounds:
        yield 'links: no link is the ground; add "ground": true to the fixed one'
    elif len(grounds) > 1:
        yield f"links: {listed(grounds, 'link')} are each the ground; make them one link"
    elif len(links) < 2:
        yield "links: there is only the ground; add a moving link"
    joined = {_name_or_none(joint.get(end)) for _, joint in _items(data, "joints") for end in ("source", "target")}
    for _, joint in _items(data, "joints"):
        joined |= {_name_or_none(sheave.get("link")) for _, sheave in _items(joint, "over")}
    for index, link in links:
        label = _name_or_none(link.get("id"))
        if label and label not in joined and len(links) > 1:
            yield f'links[{index}]: link "{label}" is joined to nothing; give it a joint, or remove it'


def _follows_faults(data: dict[str, Any]) -> Iterator[str]:
    drives = {
        label: (index, joint.get("drive"))
        for index, joint in _items(data, "joints")
        if (label := _name_or_none(joint.get("id"))) and ("drive" in joint or joint.get("type") == "actuator")
    }
    follows = nx.DiGraph()
    for label, (index, drive) in drives.items():
        leader = _name_or_none(drive.get("follows")) if isinstance(drive, dict) else None
        if leader in drives:
            follows.add_edge(label, leader)
        elif leader:
            cure = suggestion(leader, (other for other in drives if other != label))
            yield f'joints[{index}].drive.follows: there is no drive "{leader}"; {cure}'
    for loop in sorted(map(sorted, nx.simple_cycles(follows))):
        place = f"joints[{drives[loop[0]][0]}].drive.follows"
        yield f'{place}: a loop of "follows" runs through {listed(loop, "drive")}; let one of them lead'


class Checked(NamedTuple):
    """`written` is the data with tidy keys, and its formulas still in it. `warnings` say what may have been misread."""

    document: Document
    written: dict[str, Any]
    parameters: Parameters
    warnings: list[str]


def validate(data: object) -> Checked:
    if not isinstance(data := plain(data), dict):
        raise InputError('top level: a mechanism is one object with "points", "links" and "joints"')
    _refuse_at_once(data)
    tidier = Tidier()
    tidy = tidier.document(data)
    _refuse_at_once(tidy)
    tidy["format"] = FORMAT
    faults = tidier.faults
    known, parameters = _gather(tidy, faults)
    try:
        document = Document.model_validate(_with_coordinates(tidy, known), context=known)
    except ValidationError as error:
        found = (_describe(fault, tidy) for fault in error.errors()[: MOST_FAULTS + 1])
        faults += [fault for fault in found if not fault.startswith(tuple(tidier.untyped))]
    faults += [*_repeated_ids(tidy), *_ground_faults(tidy), *_follows_faults(tidy)]
    if len(faults) > MOST_FAULTS:
        faults[MOST_FAULTS:] = ["and more; mend these first"]
    if faults:
        raise InputError(*faults)
    warnings = list(dict.fromkeys([*tidier.warnings, *known.warnings, *parameters.warnings]))
    return Checked(document=document, written=tidy, parameters=parameters, warnings=warnings)


def salvage(tidy: dict[str, Any]) -> Checked:
    """What is sound in a tidy document that has faults, so that an unfinished mechanism can be drawn."""
    try:
        known, parameters = _gather(tidy, [])
    except InputError:
        known, parameters = _gather(tidy | {"parameters": {}}, [])
    lists = {key: [item for _, item in _items(tidy, key)] for key in ("links", "joints", "loads")}
    units = {"length": known.length, "force": known.force}
    points = {label: list(xy(place)) for label, place in known.points.items()}
    known.point_names = set(points)
    lists["joints"] = [
        {key: {} if key == "drive" else value for key, value in each.items()} for each in lists["joints"]
    ]
    while True:
        if not any(keyword(link.get("ground")) in _TRUE for link in lists["links"]):
            lists["links"].append({"id": "(ground)", "ground": True})
        known.links = [key for link in lists["links"] if (key := _name_or_none(link.get("id")))]
        known.drives = _driven(lists)
        try:
            document = Document.model_validate({"units": units, "points": points, **lists}, context=known)
            return Checked(document=document, written=tidy, parameters=parameters, warnings=[])
        except ValidationError as error:
            for among, index in sorted({fault["loc"][:2] for fault in error.errors()}, reverse=True):
                item = lists[str(among)].pop(int(index))
                shape = {key: value for key, value in item.items() if key in ("id", "ground", "outline")}
                if among == "links" and shape != item:
                    lists["links"].append(shape)

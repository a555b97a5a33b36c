"""From plain data to a valid document, or to one error that lists every fault."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import networkx as nx
from pydantic import ValidationError

from linkstat.errors import InputError
from linkstat.model.document import FORMAT, Document
from linkstat.model.fields import Context, keyword, name, pair
from linkstat.plane import extent
from linkstat.reading.tidying import JOINT_TYPES, Tidier, path, plain
from linkstat.units import METRES, NEWTONS, quantity, unit_name
from linkstat.words import listed, suggestion

MOST_ITEMS = {"links": 1000, "joints": 4000, "loads": 10_000, "points": 20_000}
MOST_FAULTS = 100


def _name_or_none(value: object) -> str | None:
    try:
        return name(value)
    except InputError:
        return None


def _items(data: dict[str, Any], key: str) -> list[tuple[int, dict[str, Any]]]:
    items = data.get(key)
    return [(i, item) for i, item in enumerate(items) if isinstance(item, dict)] if isinstance(items, list) else []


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


def _gather(data: dict[str, Any]) -> Context:
    """Faults are passed over here: validation meets each again, and reports it with its place."""
    known = Context()
    units = data["units"] if isinstance(data.get("units"), dict) else {}
    with suppress(InputError):
        known.length = unit_name(units.get("length", "mm"), METRES)
    with suppress(InputError):
        known.force = unit_name(units.get("force", "N"), NEWTONS)
    for label, place in (data["points"] if isinstance(data.get("points"), dict) else {}).items():
        known.point_names.add(label)
        with suppress(InputError):
            known.points[label] = complex(*pair(place, known.length))
    known.size = extent(list(known.points.values()))[1]
    known.links = [label for _, link in _items(data, "links") if (label := _name_or_none(link.get("id")))]
    return known


def _describe(error: Any, data: dict[str, Any]) -> str:
    steps = list(error["loc"])
    if len(steps) > 2 and steps[0] in ("joints", "loads"):
        del steps[2]  # pydantic's tag for the joint or load type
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
    grounds = [str(link.get("id")) for _, link in links if keyword(link.get("ground")) in ("true", "yes", "1", "1.0")]
    if not grounds:
        yield 'links: no link is the ground; add "ground": true to the fixed one'
    elif len(grounds) > 1:
        yield f"links: {listed(grounds, 'link')} are each the ground; make them one link"
    elif len(links) < 2:
        yield "links: there is only the ground; add a moving link"
    joined = {_name_or_none(joint.get(end)) for _, joint in _items(data, "joints") for end in ("source", "target")}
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


def validate(data: object) -> tuple[Document, list[str]]:
    """The document, and warnings of what may have been misread."""
    if not isinstance(data := plain(data), dict):
        raise InputError('top level: a mechanism is one object with "points", "links" and "joints"')
    _refuse_at_once(data)
    tidier = Tidier()
    tidy = tidier.document(data)
    _refuse_at_once(tidy)
    tidy["format"] = FORMAT
    faults, known = tidier.faults, _gather(tidy)
    try:
        document = Document.model_validate(tidy, context=known)
    except ValidationError as error:
        found = (_describe(fault, tidy) for fault in error.errors()[: MOST_FAULTS + 1])
        faults += [fault for fault in found if not fault.startswith(tuple(tidier.untyped))]
    faults += [*_repeated_ids(tidy), *_ground_faults(tidy), *_follows_faults(tidy)]
    if len(faults) > MOST_FAULTS:
        faults[MOST_FAULTS:] = ["and more; mend these first"]
    if faults:
        raise InputError(*faults)
    return document, [*tidier.warnings, *known.warnings]

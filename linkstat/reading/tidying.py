"""Brings keys and keywords to their one spelling, and names the keys that mean nothing."""

from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from linkstat.errors import InputError
from linkstat.model.document import LOAD_KINDS, AnyJoint, Clear, Document, Link, Parameter, Units, Wheel, load_tag
from linkstat.model.drives import Cylinder, Drive, Job, Limits, Screw, Stage
from linkstat.model.fields import Part, keyword, name
from linkstat.model.joints import Bolt
from linkstat.model.materials import Material
from linkstat.model.sections import Section
from linkstat.model.springs import Spring, SpringLimits
from linkstat.model.transmissions import Drum, Sheave
from linkstat.model.varying import Varies
from linkstat.reading.text import MOST_NESTING, Pairs
from linkstat.words import suggestion

JOINT_TYPES: dict[str, type[Part]] = {
    get_args(kind.model_fields["type"].annotation)[0]: kind for kind in get_args(AnyJoint)
}
_TYPE_SYNONYMS = {
    "pin": "revolute hinge pivot",
    "slider": "prismatic slide",
    "slot": "pin_slot pin_in_slot roller",
    "fixed": "clamped weld built_in",
    "gear": "gears",
    "rack": "rack_and_pinion",
    "torsion-spring": "torsion_spring",
    "rod": "bar strut tie",
    "cable": "rope chain wire belt",
    "actuator": "cylinder spindle screw ram linear_actuator hydraulic_cylinder",
    "moment": "couple torque",
    "spring": "",
}
_TYPES = {word: kind for kind, words in _TYPE_SYNONYMS.items() for word in words.split()}
_KEYS = {
    "center": "centre",
    "centers": "centres",
    "nodes": "links",
    "edges": "joints",
    "onesided": "one_sided",
    "freelength": "free_length",
    "torque": "moment",
    "stiffness": "rate",
}
_CHILDREN: dict[str, type[Part]] = {"units": Units, "drive": Drive, "screw": Screw, "cylinder": Cylinder}
_CHILDREN |= {"range": Job, "limits": Limits}
_CHILDREN |= {"varies": Varies}
_CHILDREN |= {"section": Section, "material": Material, "pin": Bolt}
_PLAIN_ITEMS: dict[str, type[Part]] = {"links": Link, "wheels": Wheel, "over": Sheave, "ends": Drum, "stages": Stage}
_PLAIN_ITEMS |= {"clear": Clear}
_LISTS = (*_PLAIN_ITEMS, "joints", "loads")
_LOAD_TYPES = ("force", "moment", "distributed", "spring", "torsion-spring")
# The attribute by which an edge of an undirected graph remembers its source.
SOURCE_LINK = "source_link"
# An empty value here could only be a lost load or drive, so it is refused rather than skipped.
_NEVER_NULL = (
    "loads",
    "force",
    "moment",
    "mass",
    "inertia",
    "units",
    "length",
    "ratio",
    "over",
    "intensity",
    "gravity",
    "rating",
    "clear",
)


def plain(value: Any, depth: int = 0) -> Any:
    """Python's other containers as JSON's dicts and lists."""
    if depth > MOST_NESTING:
        raise InputError(f"the data are nested past the limit of {MOST_NESTING}; does a list hold itself?")
    if type(value) in (str, int, float, bool):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, Mapping) and not isinstance(value, Pairs):
        return {key: plain(item, depth + 1) for key, item in value.items()}
    return value


def path(place: str, key: object) -> str:
    return f"{place}[{key}]" if isinstance(key, int) else f"{place}.{key}".removeprefix(".")


def key_of(typed: object, synonyms: Mapping[str, str] = _KEYS) -> str:
    return synonyms.get(keyword(typed), keyword(typed))


class Tidier:
    def __init__(self) -> None:
        self.faults: list[str] = []
        self.warnings: list[str] = []
        # The places of loads whose type is unknown: nothing more can be said about their keys.
        self.untyped: list[str] = []

    def document(self, data: dict[Any, Any]) -> dict[str, Any]:
        if "nodes" in data and "links" in data and "edges" not in data:  # networkx's name for edges, up to 3.5
            data = {"edges" if key == "links" else key: value for key, value in data.items()}
        found = self._keys(data, "")
        # networkx's node_link_data adds these three, and keeps the graph's own attributes under "graph".
        if found.pop("directed", None) is False:
            self._check_senses(found.get("joints"))
        found.pop("multigraph", None)
        if isinstance(found.get("graph"), dict):
            inner = self._keys(found.pop("graph"), "graph")
            self.faults += [f'graph.{key}: "{key}" stands twice; keep one' for key in inner if key in found]
            found |= inner
        tidy = self._part(found, Document, "")
        if isinstance(tidy.get("points"), dict):
            tidy["points"] = self._points(tidy["points"])
        if isinstance(tidy.get("parameters"), dict):
            tidy["parameters"] = self._parameters(tidy["parameters"])
        return tidy

    def _parameters(self, data: dict[Any, Any]) -> dict[str, Any]:
        for key in getattr(data, "repeated", ()):
            self._twice("parameters", key)
        found = {str(key).strip(): value for key, value in data.items()}
        for key, value in found.items():
            if isinstance(value, dict):
                found[key] = self._part(self._keys(value, f"parameters.{key}"), Parameter, f"parameters.{key}")
        return found

    def _check_senses(self, joints: Any) -> None:
        if isinstance(joints, list) and any(isinstance(each, dict) and SOURCE_LINK not in each for each in joints):
            self.warnings.append(
                "the file was written from an undirected graph, which may have swapped sources and targets, "
                "and with them the ends of rods and actuators; check them, then give each edge "
                f'"{SOURCE_LINK}", or set "directed": true'
            )

    def _edge(self, found: dict[str, Any], place: str) -> None:
        """Undo what networkx does to a joint: it calls the id "key", and swaps the links as it likes."""
        if "key" in found:
            key = found.pop("key")
            found.setdefault("id", key)
        if (source := found.pop(SOURCE_LINK, None)) is not None and str(source) != str(found.get("source")):
            if str(source) != str(found.get("target")):
                self.faults.append(f'{place}.{SOURCE_LINK}: "{source}" is neither of its links; name one of the two')
            found["source"], found["target"] = found.get("target"), found.get("source")

    def _twice(self, place: str, key: object) -> None:
        self.faults.append(f'{path(place, str(key))}: "{key}" stands twice; keep one, or rename the other')

    def _keys(self, data: dict[Any, Any], place: str, synonyms: Mapping[str, str] = _KEYS) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key in getattr(data, "repeated", ()):
            self._twice(place, key)
        for typed, value in data.items():
            key = key_of(typed, synonyms)
            if key in found:
                self._twice(place, key)
            found[key] = value
        return found

    def _points(self, data: dict[Any, Any]) -> dict[str, Any]:
        points: dict[str, Any] = {}
        for key in getattr(data, "repeated", ()):
            self._twice("points", key)
        for key, value in data.items():
            try:
                if name(key) in points:
                    self._twice("points", name(key))
                if isinstance(value, dict):
                    value = self._keys(value, f"points.{key}", {"angle": "direction"})
                points[name(key)] = value
            except InputError as error:
                self.faults.append(f"points.{str(key)[:20]}: {error}")
        return points

    def _part(self, found: dict[str, Any], model: type[Part], place: str) -> dict[str, Any]:
        known = {field.alias or key: field for key, field in model.model_fields.items()}
        tidy: dict[str, Any] = {}
        for key, value in found.items():
            if key not in known:
                self.faults.append(f'{path(place, key)}: unknown key "{key}"; {suggestion(key, known)}')
            elif key == "drive" and isinstance(value, bool) and model is not Varies:
                if value:
                    tidy[key] = {}
            elif key in _CHILDREN and isinstance(value, dict):
                child = SpringLimits if (model, key) == (Spring, "limits") else _CHILDREN[key]
                tidy[key] = self._part(self._keys(value, path(place, key)), child, path(place, key))
            elif key in _LISTS and isinstance(value, list):
                tidy[key] = [self._item(item, key, path(path(place, key), index)) for index, item in enumerate(value)]
            elif value is not None:
                tidy[key] = value
            elif key in _NEVER_NULL and not known[key].is_required():
                self.faults.append(f"{path(place, key)}: it is null; give a value, or remove the key")
        return tidy

    def _item(self, item: Any, among: str, place: str) -> Any:
        if not isinstance(item, dict):
            return item
        found = self._keys(item, place)
        if among in _PLAIN_ITEMS:
            return self._part(found, _PLAIN_ITEMS[among], place)
        if keyword(found.get("type")) == "roller" and not {"direction", "normal", "centre"} & set(found):
            found |= {"normal": 90} if "one_sided" in found else {"direction": 0}
        if found.get("type") is not None:
            found["type"] = _TYPES.get(keyword(found["type"]), keyword(found["type"]))
        if among == "loads":
            return self._load(found, place)
        self._edge(found, place)
        if found.get("type") not in JOINT_TYPES:
            return found
        return self._part(found, JOINT_TYPES[found["type"]], place)

    def _load(self, found: dict[str, Any], place: str) -> dict[str, Any]:
        if "type" not in found and "ends" in found:
            found["type"] = "spring"
        if found.get("type") not in (None, *_LOAD_TYPES):
            cure = suggestion(found["type"], _LOAD_TYPES)
            self.faults.append(f'{place}.type: unknown load type "{found["type"]}"; {cure}')
            self.untyped.append(place)
            return {"id": found.get("id")}
        return self._part(found, LOAD_KINDS[load_tag(found)], place)

"""The one representation of a mechanism."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import networkx as nx

from linkstat.errors import InputError
from linkstat.files import PathLike, write_text
from linkstat.model import text
from linkstat.model.constraints import Constraint, Distance
from linkstat.model.document import Link, Units
from linkstat.model.drives import Drive, Screw
from linkstat.model.frames import Frame, Frames, Pose
from linkstat.model.joints import Joint, Pin
from linkstat.model.loads import MAIN_CASE, Applied, Load, Spring
from linkstat.model.tidying import SOURCE_LINK
from linkstat.model.validation import validate
from linkstat.plane import XY, extent
from linkstat.units import GRAVITY
from linkstat.words import listed, suggestion, symbol


class Mechanism:
    """A validated, immutable mechanism, built from a dict in the file's form or from a networkx graph."""

    def __init__(self, data: Mapping[str, Any] | nx.Graph, *, _source: Path | None = None) -> None:
        self._document, self._warnings = validate(_graph_data(data) if isinstance(data, nx.Graph) else data)
        self._source = _source

    def __setattr__(self, key: str, value: object) -> None:
        if not key.startswith("_"):
            raise AttributeError("a Mechanism is immutable; change its to_dict(), and build a new one from that")
        super().__setattr__(key, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mechanism) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((tuple(sorted(self.links)), tuple(sorted(self.joints))))

    def __repr__(self) -> str:
        return f"<Mechanism {self.name!r}: {len(self.links)} links, {len(self.joints)} joints>"

    def _repr_html_(self) -> str:
        from linkstat.drawing.notebook import mechanism_html

        return mechanism_html(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Mechanism":
        return cls(data)

    @classmethod
    def from_graph(cls, graph: nx.Graph) -> "Mechanism":
        """Links are nodes, joints are edges; points, loads and units are attributes of the graph."""
        return cls(graph)

    def to_dict(self) -> dict[str, Any]:
        """The file's content in its clean form, with all numbers in the file's units."""
        data = self._document.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
        return dict(_whole_numbers(data))

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        write_text(path, text.pretty(self.to_dict()) + "\n", overwrite=overwrite)

    @property
    def graph(self) -> nx.MultiGraph:
        """A fresh networkx multigraph. Edges are keyed by joint id, and keep their `source` and `target`."""
        data = self.to_dict()
        graph = nx.MultiGraph(**{key: value for key, value in data.items() if key not in ("links", "joints")})
        graph.add_nodes_from((link.pop("id"), link) for link in data["links"])
        for joint in data["joints"]:
            joint[SOURCE_LINK] = joint["source"]  # node_link_data overwrites "source" and "target"
            graph.add_edges_from([(joint["source"], joint["target"], joint.pop("id"), joint)])
        return graph

    @property
    def name(self) -> str:
        return self._document.name or "Mechanism"

    @property
    def description(self) -> str:
        return self._document.description or ""

    @property
    def units(self) -> Units:
        return self._document.units

    @property
    def points(self) -> Mapping[str, XY]:
        return MappingProxyType(self._document.points)

    @cached_property
    def links(self) -> Mapping[str, Link]:
        return MappingProxyType({link.id: link for link in self._document.links})

    @cached_property
    def joints(self) -> Mapping[str, Joint]:
        return MappingProxyType({joint.id: joint for joint in self._document.joints})

    @cached_property
    def loads(self) -> Mapping[str, Load | Spring]:
        return MappingProxyType({load.id: load for load in self._document.loads})

    @cached_property
    def drives(self) -> Mapping[str, Drive]:
        return MappingProxyType({key: keys for key, joint in self.joints.items() if (keys := joint.drive_keys)})

    @cached_property
    def ground(self) -> str:
        return next(link.id for link in self.links.values() if link.ground)

    @cached_property
    def cases(self) -> tuple[str, ...]:
        weights = [MAIN_CASE for link in self._moving if self.links[link].mass or self.links[link].inertia]
        return tuple(dict.fromkeys([*weights, *(load.case for load in self.loads.values())]))

    def __reduce__(self) -> tuple[type["Mechanism"], tuple[dict[str, Any]]]:
        return Mechanism, (self.to_dict(),)

    # What follows serves the rest of the package, and is no part of the public interface.

    @cached_property
    def _moving(self) -> list[str]:
        return [link for link in self.links if link != self.ground]

    @cached_property
    def _places(self) -> dict[str, complex]:
        return {label: complex(*place) for label, place in self.points.items()}

    @cached_property
    def _extent(self) -> tuple[complex, float]:
        """Measured on the joints alone, so that a stray point or a far load cannot loosen a tolerance."""
        met = {c.point_on(link) for c in self._constraints for link in (c.source, c.target)}
        return extent(list(met) if len(met) > 1 else list(self._places.values()))

    @property
    def _size(self) -> float:
        return self._extent[1]

    @cached_property
    def _rounding(self) -> float:
        """One unit in the coordinates' last digit, over the size. Round figures are no sign of a coarse drawing."""
        parts = [part for place in self.points.values() for part in place]
        digits = next((count for count in range(12) if all(round(part, count) == part for part in parts)), 12)
        return min(10.0**-digits / self._size, 1e-4)

    def _scaled(self, ids: Collection[str], factor: float) -> "Mechanism":
        """With these loads, weights among them, multiplied."""
        links = [
            link.model_copy(update={key: factor * size for key in ("mass", "inertia") if (size := getattr(link, key))})
            if f"m{link.id}g" in ids
            else link
            for link in self.links.values()
        ]
        loads = [load.scaled(factor) if key in ids else load for key, load in self.loads.items()]
        scaled = Mechanism.__new__(Mechanism)
        scaled._document = self._document.model_copy(update={"links": tuple(links), "loads": tuple(loads)})
        scaled._warnings, scaled._source = self._warnings, self._source
        return scaled

    @cached_property
    def _parts(self) -> dict[str, list[Constraint]]:
        return {key: joint.constraints(self._places) for key, joint in self.joints.items()}

    @cached_property
    def _constraints(self) -> list[Constraint]:
        return [constraint for parts in self._parts.values() for constraint in parts]

    @cached_property
    def _joint_points(self) -> dict[str, list[complex]]:
        found: dict[str, list[complex]] = {link: [] for link in self.links}
        for first, *_ in self._parts.values():
            for link in (first.source, first.target):
                found[link].append(first.point_on(link))
        return found

    @cached_property
    def _anchors(self) -> dict[str, complex]:
        return {link: extent(points)[0] for link, points in self._joint_points.items()}

    @cached_property
    def _spinning(self) -> set[str]:
        """The links that are touched at one point alone, and by no couple: their turning means nothing."""
        touched: dict[str, set[complex | None]] = {link: set() for link in self.links}
        for each in self._constraints:
            for link, at, _, moment in each.actions(self._drawn.frames)[1]:
                guides = (
                    link == each.source
                    and not isinstance(each, Distance)
                    and not isinstance(self.joints[each.joint], Pin)
                )
                touched[link].add(None if moment or guides else each.point_on(link) if link == each.source else at)
        for load in self._applied(self._drawn.frames):
            touched[load.link].add(None if load.moment or getattr(self.loads.get(load.id), "turns", False) else load.at)
        return {link for link in self._moving if len(touched[link]) == 1 and None not in touched[link]}

    @cached_property
    def _drawn(self) -> Pose:
        return Pose(dict.fromkeys(self.links, Frame()))

    @cached_property
    def _carried(self) -> list[tuple[str, str]]:
        """Each named point that matters, with each link that carries a copy of it."""
        users: list[Joint | Load | Spring] = [*self.joints.values(), *self.loads.values()]
        uses = [use for user in users for use in user.uses()]
        for link in self.links.values():
            uses += [(link.id, label) for label in (link.centre, *link.outline) if isinstance(label, str)]
        return list(dict.fromkeys(uses))

    def _applied(self, frames: Frames, case: str | None = None) -> list[Applied]:
        """The weights and loads on the moving links, of one case or of all."""
        found = [
            Applied(
                f"m{link.id}g", link.id, frames[link.id](self._places[link.centre]), self._weight(link), 0, "weight"
            )
            for link in self.links.values()
            if link.mass and link.centre
        ]
        for load in self.loads.values():
            found += load.applied(self._places, self._anchors, frames)
        return [load for load in found if load.link != self.ground and case in (None, load.case)]

    def _weight(self, link: Link) -> complex:
        return -1j * (link.mass or 0) * GRAVITY / self.units.newtons

    def _case(self, case: object) -> str | None:
        if case is not None and str(case) not in self.cases:
            raise InputError(f'there is no load case "{case}"; {suggestion(str(case), self.cases)}')
        return None if case is None else str(case)

    @cached_property
    def _leaders(self) -> list[str]:
        """The drives that follow no other."""
        return [key for key, keys in self.drives.items() if keys.follows is None]

    @cached_property
    def _driven_sliders(self) -> list[str]:
        return [key for key in self.drives if self.joints[key].type == "slider"]

    def _drive(self, drive: object = None) -> str:
        """The drive of that name, or the only one that follows no other."""
        if not self.drives:
            raise InputError('the mechanism has no drive; add an actuator, or "drive": {} to a pin or slider')
        if drive is None:
            if len(self._leaders) > 1:
                raise InputError(f"the mechanism has {listed(self._leaders, 'drive')}; name the one that you mean")
            return self._leaders[0]
        if str(drive) not in self.drives:
            raise InputError(f'there is no drive "{drive}"; {suggestion(str(drive), self.drives)}')
        return str(drive)

    def _leader(self, drive: str) -> tuple[str, float]:
        """The drive that this one follows in the end, and this one's stroke for a unit of the leader's."""
        ratio = 1.0
        while (leader := self.drives[drive].follows) is not None:
            ratio, drive = ratio * (self.drives[drive].ratio or 1.0), leader
        return drive, ratio

    def _coupled(self, drive: str) -> dict[str, float]:
        """Every drive that moves with this one, and its stroke for a unit of this one's."""
        leader, own = self._leader(drive)
        leaders = {other: self._leader(other) for other in self.drives}
        return {other: ratio / own for other, (first, ratio) in leaders.items() if first == leader}

    def _screw(self, drive: str) -> Screw | None:
        """A drive's own; or, for a bare nut among coupled ones, the first that any of them names."""
        if self.drives[drive].screw or self.drives[drive].cylinder or self._turning(drive):
            return self.drives[drive].screw
        leader = self._leader(drive)[0]
        parts = [
            self.drives[key].screw or self.drives[key].cylinder
            for key in (self.drives[drive].follows or leader, leader, *self._coupled(leader))
        ]
        first = next(filter(None, parts), None)
        return first if isinstance(first, Screw) else None

    def _weights(self, drive: str) -> dict[str, float]:
        """What each coupled drive's effort counts for at this one, by virtual work."""
        return {key: ratio * self._opening(key) / self._opening(drive) for key, ratio in self._coupled(drive).items()}

    def _turning(self, drive: str) -> bool:
        return isinstance(self.joints[drive], Pin)

    def _stroke_unit(self, drive: str) -> str:
        return "°" if self._turning(drive) else self.units.length

    def _effort_unit(self, drive: str) -> str:
        return self.units.moment if self._turning(drive) else self.units.force

    def _opening(self, drive: str) -> float:
        """How far a unit of stroke opens the drive's constraint."""
        return math.pi / 180 if self._turning(drive) else 1.0

    def _symbol(self, joint: str, on: str | None = None) -> str:
        """Hain's name for a joint's force on one of its links (default: the target): G₂₃ acts on 3, G₃₂ on 2."""
        source, target = self.joints[joint].source, self.joints[joint].target
        written = f"F{joint}" if joint.isdecimal() and not self._named(f"F{joint}") else joint
        if on != source:
            return symbol(written)
        for gap in ("", "/"):
            swapped = f"{joint[0]}{target}{gap}{source}"
            if joint[1:] == f"{source}{gap}{target}" and joint[0] in "GC" and not self._named(swapped):
                return symbol(swapped)
        return f"−{symbol(written)}"

    def _whole_symbol(self, joint: str, on: str | None = None) -> str:
        """A driven slider's own name is that of its effort. Its guide adds P⊥, and the two together are ΣP."""
        name = self._symbol(joint, on)
        if joint not in self._driven_sliders:
            return name
        return f"−Σ{name[1:]}" if name.startswith("−") else f"Σ{name}"

    def _named(self, label: str) -> bool:
        return label in self.joints or label in self.loads


def _whole_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _graph_data(graph: nx.Graph) -> dict[str, Any]:
    joints = []
    for first, second, *key, keys in graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges.data():
        keys = dict(keys)
        if (source := keys.pop(SOURCE_LINK, None)) is not None:
            keys.setdefault("source", source)
        joint = {"id": key[0] if key else None, "source": first, "target": second} | keys
        if "source" in keys and "target" not in keys:
            joint["target"] = first if str(keys["source"]) == str(second) else second
        if "source" not in keys and not graph.is_directed():
            raise InputError(
                f'edge {first}–{second}: an undirected graph forgets which link is the source; give the edge a "source"'
                " attribute, or use a MultiDiGraph (directed=True in node_link_graph)"
            )
        joints.append(joint)
    return {**graph.graph, "links": [{"id": link, **keys} for link, keys in graph.nodes.data()], "joints": joints}

"""The public face of a mechanism."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

import networkx as nx

from linkstat.files import PathLike, write_text
from linkstat.jupyter import Pictured
from linkstat.model.document import Link, Units
from linkstat.model.drives import Drive
from linkstat.model.joints import Joint
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Load, Spring
from linkstat.plane import XY
from linkstat.reading.graphs import data_of, graph_of
from linkstat.reading.text import pretty
from linkstat.reading.validation import validate


class Mechanism(Pictured):
    """A validated, immutable mechanism, built from a dict in the file's form or from a networkx graph.

    Args:
        data: as docs/format.md describes it. Bare numbers are in its `units`: mm and N by default.

    Raises InputError, which lists every fault with its place and its cure.

    >>> data = linkstat.load("hatch").to_dict()
    >>> data["links"][1]["mass"] = "40 kg"
    >>> linkstat.Mechanism(data).links["2"].mass
    40.0
    """

    linkage: Linkage
    # The file that it was read from, which no output may replace.
    source: Path | None

    def __init__(self, data: Mapping[str, Any] | nx.Graph | Linkage, *, source: Path | None = None) -> None:
        if not isinstance(data, Linkage):
            data = Linkage(*validate(data_of(data) if isinstance(data, nx.Graph) else data))
        vars(self).update(linkage=data, source=source)

    def __setattr__(self, key: str, value: object) -> None:
        raise AttributeError("a Mechanism is immutable; change its to_dict(), and build a new one from that")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mechanism) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((tuple(sorted(self.links)), tuple(sorted(self.joints))))

    def __repr__(self) -> str:
        return f"<Mechanism {self.name!r}: {len(self.links)} links, {len(self.joints)} joints>"

    def __reduce__(self) -> tuple[type["Mechanism"], tuple[dict[str, Any]]]:
        return Mechanism, (self.to_dict(),)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Mechanism":
        """The same as `Mechanism(data)`."""
        return cls(data)

    @classmethod
    def from_graph(cls, graph: nx.Graph) -> "Mechanism":
        """Links are nodes, joints are edges; points, loads and units are attributes of the graph."""
        return cls(graph)

    def to_dict(self) -> dict[str, Any]:
        """The file's content in its clean form, with all numbers in the file's units."""
        data = self.linkage.document.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
        return dict(_whole_numbers(data))

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the clean form, whole or not at all. An existing file is replaced only with `overwrite`."""
        write_text(path, pretty(self.to_dict()) + "\n", overwrite=overwrite)

    @property
    def graph(self) -> nx.MultiGraph:
        """A fresh networkx multigraph. Edges are keyed by joint id, and keep their `source` and `target`."""
        return graph_of(self.to_dict())

    @property
    def name(self) -> str:
        """The title of its plates."""
        return self.linkage.name

    @property
    def description(self) -> str:
        """The file's free text."""
        return self.linkage.document.description or ""

    @property
    def units(self) -> Units:
        """The `length` and `force` of its numbers, and of all results."""
        return self.linkage.units

    @property
    def points(self) -> Mapping[str, XY]:
        """Each point's (x, y) in the drawn pose."""
        return MappingProxyType(self.linkage.document.points)

    @property
    def links(self) -> Mapping[str, Link]:
        """By id, each with the file's keys as attributes."""
        return MappingProxyType(self.linkage.links)

    @property
    def joints(self) -> Mapping[str, Joint]:
        """By id, each with the file's keys as attributes."""
        return MappingProxyType(self.linkage.joints)

    @property
    def loads(self) -> Mapping[str, Load | Spring]:
        """By id, each with the file's keys as attributes."""
        return MappingProxyType(self.linkage.loads)

    @property
    def drives(self) -> Mapping[str, Drive]:
        """The keys of each drive, by the id of its joint."""
        return MappingProxyType(dict(self.linkage.drives))

    @property
    def ground(self) -> str:
        """The id of the fixed link."""
        return self.linkage.ground

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the load cases."""
        return self.linkage.cases


def _whole_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value

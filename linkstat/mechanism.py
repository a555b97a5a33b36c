"""The public face of a mechanism."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from types import MappingProxyType
from typing import Any

import networkx as nx

from linkstat.errors import InputError, NoAnswerError
from linkstat.files import PathLike, write_text
from linkstat.jupyter import Pictured
from linkstat.model.document import Link, Parameter, Units
from linkstat.model.drives import Drive, Job
from linkstat.model.joints import Joint
from linkstat.model.linkage import Linkage
from linkstat.model.loads import AnyLoad
from linkstat.numeric.poses.jobs import own_range
from linkstat.plane import XY
from linkstat.reading.formulas import Parameters, with_formulas
from linkstat.reading.graphs import data_of, graph_of
from linkstat.reading.text import pretty
from linkstat.reading.tokens import is_formula
from linkstat.reading.validation import Checked, validate
from linkstat.units import Quantity, is_bare, quantity
from linkstat.words import suggestion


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

    _checked: Checked | None

    def __init__(self, data: Mapping[str, Any] | nx.Graph | Linkage, *, source: Path | None = None) -> None:
        if isinstance(data, Linkage):
            checked, linkage = None, data
        else:
            checked = validate(data_of(data) if isinstance(data, nx.Graph) else data)
            linkage = Linkage(checked.document, checked.warnings)
        vars(self).update(linkage=linkage, source=source, _checked=checked)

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
        """The file's content in its clean form: numbers in the file's units, and formulas as they were written."""
        data = self.linkage.document.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
        if self._checked is not None:
            data = with_formulas(data, self._checked.written)
        return dict(_whole_numbers(data))

    def with_parameters(self, /, **values: Quantity) -> "Mechanism":
        """A copy with other values for these parameters. A bare number is in the file's unit of the old value's kind.

        >>> linkstat.load("four-bar").with_parameters(crank="12 cm").parameters["crank"]
        120.0
        """
        if not values:
            return self
        if unknown := [key for key in values if key not in self.parameters]:
            raise InputError(f'there is no parameter "{unknown[0]}"; {suggestion(unknown[0], self.parameters)}')
        assert self._checked is not None
        given = dict(self._checked.written["parameters"])
        for key, typed in values.items():
            try:
                value = _with_unit(self._checked.parameters, key, typed)
            except InputError as error:
                raise InputError(f"parameters.{key}: {error}") from None
            given[key] = given[key] | {"value": value} if isinstance(given[key], dict) else value
        return Mechanism(self._checked.written | {"parameters": given}, source=self.source)

    @property
    def parameters(self) -> Mapping[str, float]:
        """Each parameter's value, as a bare number."""
        if self._checked is None:
            return MappingProxyType({})
        return MappingProxyType({key: self._checked.parameters.bare(key) for key in self.linkage.document.parameters})

    @property
    def parameter_ranges(self) -> Mapping[str, XY]:
        """The least and the most of each parameter that has a range."""
        found = {}
        for key, each in self.linkage.document.parameters.items():
            if self._checked and isinstance(each, Parameter) and each.range:
                found[key] = self._checked.parameters.span(key, each.range)
        return MappingProxyType(found)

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
    def loads(self) -> Mapping[str, AnyLoad]:
        """By id, each with the file's keys as attributes."""
        return MappingProxyType(self.linkage.loads)

    @property
    def drives(self) -> Mapping[str, Drive]:
        """The keys of each drive, by the id of its joint. A `range` that names a job is given as strokes."""
        found = dict(self.linkage.drives)
        for key, drive in found.items():
            with suppress(NoAnswerError):
                if isinstance(drive.range, Job):
                    found[key] = drive.model_copy(update={"range": own_range(self.linkage, key)})
        return MappingProxyType(found)

    @property
    def ground(self) -> str:
        """The id of the fixed link."""
        return self.linkage.ground

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the load cases."""
        return self.linkage.cases


def _with_unit(parameters: Parameters, name: str, value: Quantity) -> Quantity:
    """A parameter's new value, which must be of the old one's kind."""
    unit = parameters.unit(parameters.amounts[name].powers)
    if is_bare(value):
        number = quantity(value)
        return f"{repr(number).removesuffix('.0')} {unit}" if unit else number
    if unit and not is_formula(value):
        parameters.like(name, value)  # refuses another kind
    return value


def _whole_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value

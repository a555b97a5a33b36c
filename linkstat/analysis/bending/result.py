"""What `bending` returns. Places and forces are in a link's own frame, as it was drawn, unless they say otherwise."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.solve.solution import Solution
from linkstat.construction.moments import MomentPolygon as MomentPolygon
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.plane import XY, unit

QUANTITIES = ("normal", "shear", "moment")


class Curves(NamedTuple):
    """The inner forces at places along one straight piece of the axis. Where they jump, a place comes twice.

    Seen with the piece running to the right, shear is positive if the forces on the left add up to an upward one, and
    a moment if it stretches the lower side.
    """

    places: np.ndarray
    normal: np.ndarray
    shear: np.ndarray
    moment: np.ndarray

    @property
    def direction(self) -> complex:
        return complex(unit(self.places[-1] - self.places[0]))


class PointLoad(NamedTuple):
    """A force and a couple that act `at` a point, and reach the axis at its `foot`."""

    name: str
    at: complex
    foot: complex
    force: complex
    couple: float


class SpreadLoad(NamedTuple):
    """Along the axis, with an intensity that runs straight from `first` to `last`."""

    name: str
    start: complex
    end: complex
    first: complex
    last: complex


class Funicular(NamedTuple):
    """The construction, whose origin lies at `start` on the link, and whose x runs along `direction`."""

    polygon: MomentPolygon
    start: complex
    direction: complex
    # The largest difference from the equations, over the largest force times the drawing's size.
    agreement: float


class Extreme(NamedTuple):
    """The largest of an inner force over the stroke, with its sign, its place as drawn, and the situation in words."""

    value: float
    place: complex
    strokes: Mapping[str, float]
    situation: str


@dataclass(frozen=True)
class Envelope:
    """The least and the greatest inner forces at each place, in all situations; and the largest of each kind."""

    least: tuple[Curves, ...]
    greatest: tuple[Curves, ...]
    extremes: Mapping[str, Extreme]

    def to_dict(self) -> dict[str, Any]:
        sizes = {name: extreme.value for name, extreme in self.extremes.items()}
        return sizes | {"strokes": {name: dict(extreme.strokes) for name, extreme in self.extremes.items()}}


@dataclass(frozen=True)
class CutForces:
    """At the point of a link's axis that is nearest to the point asked for; `at` is its place in the pose."""

    link: str
    normal: float
    shear: float
    moment: float
    at: XY


@dataclass(frozen=True)
class LinkForces:
    """The `normal`, `shear` and `moment` of the largest size, with their signs. The moment peaks `at` in the pose."""

    link: str
    normal: float
    shear: float
    moment: float
    at: XY
    assumes: tuple[str, ...]
    curves: tuple[Curves, ...] = field(repr=False)
    points: tuple[PointLoad, ...] = field(repr=False)
    spreads: tuple[SpreadLoad, ...] = field(repr=False)
    is_straight: bool = field(repr=False)
    funicular: Funicular | None = field(default=None, repr=False)
    envelope: Envelope | None = field(default=None, repr=False)

    @property
    def pole_distance(self) -> float | None:
        """Of the funicular polygon, in force units; None if the moment was not constructed."""
        return self.funicular.polygon.pole_distance if self.funicular else None

    def to_dict(self) -> dict[str, Any]:
        figures = {name: getattr(self, name) for name in (*QUANTITIES, "at", "assumes", "pole_distance")}
        figures["agreement"] = self.funicular.agreement if self.funicular else None
        return figures | ({"envelope": self.envelope.to_dict()} if self.envelope else {})


@dataclass(frozen=True, repr=False)
class Bending:
    """What `bending` returns: the forces inside the links in one pose, in the file's units.

    Attributes:
        status: ok; or, if a link is left out, incomplete or the solution's own. `message` then says why.
        links: by id, the largest `normal`, `shear` and `moment`; `at`, where the moment peaks; and what it `assumes`.
        cuts: by point, the `link`, and the `normal`, `shear` and `moment` there. Tension is positive.
        left_out: by id, why a link has no figures, and the cure.
        solution: the joint forces that all this comes from.

    >>> linkstat.bending("beam").status
    'ok'
    """

    solution: Solution
    status: str
    message: str
    links: Mapping[str, LinkForces]
    cuts: Mapping[str, CutForces]
    left_out: Mapping[str, str]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Bending of {self.mechanism.name!r}: {self.status}, {len(self.links)} links>"

    @property
    def mechanism(self) -> Mechanism:
        return self.solution.mechanism

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat bending --json` prints."""
        return as_json(
            {
                "status": self.status,
                "message": self.message or None,
                "method": self.solution.method,
                "units": self.solution.linkage.units.to_dict(),
                "warnings": self.warnings,
                "strokes": {key: drive.stroke for key, drive in self.solution.drives.items()},
                **({"found": self.solution.found} if self.solution.found else {}),
                "links": {key: link.to_dict() for key, link in self.links.items()},
                "cuts": {name: vars(cut) for name, cut in self.cuts.items()},
                "left_out": dict(self.left_out),
            }
        )

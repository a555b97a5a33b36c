"""The record of a construction: what a reader is told, and what is drawn."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from linkstat.plane import xy


class StepLine(NamedTuple):
    """A line in the layout. `role` is action, culmann or kennedy; `force` names the force that acts along it."""

    name: str
    through: complex
    direction: complex
    role: str = "action"
    force: str = ""
    # A second point that the drawn line should reach.
    to: complex | None = None


class String(NamedTuple):
    """A side of a funicular polygon in the layout. Its pole ray in the force plan ends at `ray_end`."""

    name: str
    start: complex
    end: complex
    ray_end: complex


class Arrow(NamedTuple):
    """A force in a force plan. `role` is known, found or auxiliary."""

    id: str
    label: str
    start: complex
    vector: complex
    role: str = "known"
    moment: float = 0.0


def head_to_tail(arrows: Iterable[Arrow], start: complex = 0j) -> list[Arrow]:
    chained = []
    for arrow in arrows:
        chained.append(arrow._replace(start=start))
        start += arrow.vector
    return chained


@dataclass
class Step:
    """One step of a construction. Points and vectors are complex numbers, x + iy."""

    rule: str
    text: str
    links: list[str] = field(default_factory=list)
    finds: list[str] = field(default_factory=list)
    points: dict[str, complex] = field(default_factory=dict)
    lines: list[StepLine] = field(default_factory=list)
    strings: list[String] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    pole: complex | None = None
    # Poles at infinity, each with its direction.
    far_points: dict[str, complex] = field(default_factory=dict)
    # For false position with one unknown: (trial value, closing error), the answer last.
    trials: list[tuple[float, float]] = field(default_factory=list)
    case: str | None = None
    # The named point, where the free body is one pin, as in a truss.
    pin: str | None = None
    # Whether it deals with only a part of each force, to be added up later.
    partial: bool = False
    # The size of the drawing.
    size: float = 1.0

    @property
    def geometry(self) -> Any:
        """A shapely GeometryCollection of its points, lines and strings. Each line reaches all of the points."""
        import shapely

        points = [*self.points.values(), *(end for string in self.strings for end in (string.start, string.end))]
        ends = [(string.start, string.end) for string in self.strings]
        for line in self.lines:
            reach = line.direction * (self.size + max((abs(point - line.through) for point in points), default=0))
            ends.append((line.through - reach, line.through + reach))
        marks = [shapely.Point(xy(point)) for point in self.points.values()]
        return shapely.GeometryCollection([*marks, *(shapely.LineString([xy(a), xy(b)]) for a, b in ends)])

    def mark(self, labels: Collection[str], mark: str) -> None:
        """Say of these forces that this step finds only a part of each."""
        self.partial = True

        def marked(label: str) -> str:
            return label + mark if label in labels else label

        self.arrows = [each._replace(label=marked(each.label)) for each in self.arrows]
        self.lines = [each._replace(name=marked(each.name)) for each in self.lines]

    def to_dict(self) -> dict[str, Any]:
        lines = [(line.name, line.through, line.direction) for line in self.lines]
        for string in self.strings:
            assert self.pole is not None
            ray = string.ray_end - self.pole
            lines.append((string.name, string.start, ray / abs(ray)))
        return {
            "rule": self.rule,
            "links": self.links,
            "finds": self.finds,
            "text": self.text,
            "case": self.case,
            "points": {name: xy(point) for name, point in self.points.items()},
            "lines": [{"name": name, "through": xy(at), "direction": xy(along)} for name, at, along in lines],
            "plan": [
                {"id": a.id, "label": a.label, "start": xy(a.start), "vector": xy(a.vector), "role": a.role}
                for a in self.arrows
            ],
        }

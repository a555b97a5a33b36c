"""Known and wanted forces as the rules see them, and fresh names for what the rules draw."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from linkstat.geometry import BOARD_RADIUS, Line
from linkstat.plane import cross, unit
from linkstat.steps import Arrow, StepLine
from linkstat.words import roman

# This part of a force is lost in the rounding of a few additions.
NEGLIGIBLE = 1e-13
# With a vector below this part of its size, a force is a couple and has no line to draw.
_PURE_COUPLE = 1e-9
# Forces cancel if their sum is below this part of their sizes: the rest is rounding.
_CANCELS = 1e-11


class Force(NamedTuple):
    """A force through `at`, and a couple."""

    id: str
    label: str
    at: complex
    vector: complex
    moment: float = 0.0

    def moment_about(self, point: complex) -> float:
        return cross(self.at - point, self.vector) + self.moment

    @property
    def size(self) -> float:
        return abs(self.vector) + abs(self.moment)

    @property
    def line(self) -> Line | None:
        """The one line on which it acts, if that crosses the board."""
        if self.vector == 0 or abs(self.moment_about(0j)) > BOARD_RADIUS * abs(self.vector):
            return None
        return Line(self.at + shift_for(self.moment, self.vector), unit(self.vector))

    def arrow(self, role: str = "known", start: complex = 0j) -> Arrow:
        return Arrow(id=self.id, label=self.label, start=start, vector=self.vector, role=role, moment=self.moment)

    def drawn(self) -> list[StepLine]:
        """With a couple that would move it off the board, its line is drawn where it acts."""
        line = self.line or (Line(self.at, unit(self.vector)) if abs(self.vector) > _PURE_COUPLE * self.size else None)
        return [StepLine(self.label, *line, force=self.id)] if line else []


class Wanted(NamedTuple):
    """An unknown force on a free body: along one line, or in the pencil that two lines span."""

    id: str
    label: str
    lines: tuple[Line, ...]
    is_support: bool = False
    # A face takes no couple: its one force moves aside.
    is_face: bool = False

    @property
    def is_pin(self) -> bool:
        return len(self.lines) == 2 and not self.lines[1].is_couple

    def force(self, vector: complex, moment: float = 0.0) -> Force:
        return Force(self.id, self.label, self.lines[0].through, vector, moment)

    def drawn(self) -> list[StepLine]:
        line = self.lines[0]
        return [] if len(self.lines) > 1 or line.is_couple else [StepLine(self.label, *line, force=self.id)]


def shift_for(moment: float, vector: complex) -> complex:
    """How far a couple moves a force sideways."""
    return -1j * unit(vector) * moment / abs(vector)


def total(forces: Iterable[Force]) -> complex:
    return sum((force.vector for force in forces), 0j)


def moment_about(forces: Iterable[Force], point: complex) -> float:
    return sum(force.moment_about(point) for force in forces)


def line_of_sum(forces: Sequence[Force]) -> tuple[Line, float] | None:
    """The line of their resultant, or of their couple, and its size. None if they cancel."""
    middle, vector = sum(force.at for force in forces) / len(forces), total(forces)
    moment, noise = moment_about(forces, middle), _CANCELS * sum(force.size for force in forces)
    if abs(vector) > noise:
        return Line(middle + shift_for(moment, vector), unit(vector)), abs(vector)
    return (Line(middle, 0j), moment) if abs(moment) > noise else None


def significant(forces: Sequence[Force]) -> list[Force]:
    largest = max((force.size for force in forces), default=0.0)
    return [force for force in forces if force.size > NEGLIGIBLE * largest]


@dataclass
class Names:
    taken: frozenset[str] = frozenset()
    counts: dict[str, int] = field(default_factory=dict)

    def fresh(self, letter: str) -> str:
        while True:
            self.counts[letter] = self.counts.get(letter, 0) + 1
            if (name := f"{letter}{self.counts[letter]}") not in self.taken:
                return name

    def strings(self, count: int) -> list[str]:
        first = self.counts.get("strings", 0)
        first = 0 if first + count > 18 else first  # long numerals crowd a drawing
        self.counts["strings"] = first + count
        return [roman(first + index + 1) for index in range(count)]

    def copy(self) -> "Names":
        return Names(self.taken, dict(self.counts))

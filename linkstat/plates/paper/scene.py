"""What to draw, in millimetres on a sheet with y up. matplotlib, SVG and DXF are all made from this."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from linkstat.plane import Value

LINKS, LINES, FORCES, TEXT, POLES = "LINKS", "LINES_OF_ACTION", "FORCES", "TEXT", "POLES"
INK, GREY, PALE, ALARM, WHITE = "#111111", "#5f6368", "#c9ccd1", "#c00000", "#ffffff"
# Dark enough to print in grey, and apart for the common kinds of colour blindness.
COLOURS = ("#0b5cad", "#c2410c", "#0f766e", "#86198f", "#8a6100", "#be185d", "#3f7d0b", "#4338ca", "#7c3a12", "#0e7490")
# A bar's colour and its width, so that the two can be told apart in grey too.
BARS = {"tension": ("#0b5cad", 0.32), "compression": ("#c2410c", 0.85)}
CHAIN_DOTTED, DASHED = (3.0, 0.7, 0.4, 0.7), (1.4, 0.8)
# In mm: rounding error in a place on the sheet. A point so far beyond a box's edge is still on it.
ROUNDING = 1e-9
# In mm: between places closer than this, the direction is noise. The second is for a link's arm, seen from its joint.
SAME_PLACE, SHORTEST_ARM = 1e-6, 1e-3


class Style(NamedTuple):
    colour: str | None = INK
    width: float = 0.25
    dash: tuple[float, ...] = ()
    fill: str | None = None
    opacity: float = 1.0


class Shape(NamedTuple):
    """Lines, or a closed outline with its holes. `force` is the id of the force that it belongs to."""

    paths: Sequence[Sequence[complex]]
    closed: bool
    style: Style
    layer: str
    force: str = ""


class Circle(NamedTuple):
    centre: complex
    radius: float
    style: Style
    layer: str
    force: str = ""


class Vector(NamedTuple):
    """An arrow. `name` is the label of the force that it stands for."""

    start: complex
    end: complex
    style: Style
    layer: str
    force: str = ""
    name: str = ""

    def parts(self) -> tuple[Shape, Shape]:
        """The shaft, and the head with its tip first."""
        span = self.end - self.start
        back = span / abs(span) * min(1.5 + 3 * self.style.width, max(0.7 * abs(span), 0.9))
        neck, solid = self.end - back, Style(None, 0, (), self.style.colour)
        shaft = [self.start, neck + 0.2 * back if abs(span) > abs(back) else self.end]
        head = [self.end, neck + 0.24j * back, neck - 0.24j * back]
        return (
            Shape([shaft], closed=False, style=self.style, layer=self.layer, force=self.force),
            Shape([head], closed=True, style=solid, layer=self.layer, force=self.force),
        )


class Label(NamedTuple):
    """`at` is the left end of the baseline, and `size` the font's."""

    at: complex
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    layer: str = TEXT
    force: str = ""


Item: TypeAlias = Shape | Circle | Vector | Label


class Box(NamedTuple):
    low: complex
    high: complex

    @classmethod
    def around(cls, points: Iterable[complex]) -> "Box":
        places = np.array(list(points), complex)
        return cls(complex(places.real.min(), places.imag.min()), complex(places.real.max(), places.imag.max()))

    @property
    def width(self) -> float:
        return (self.high - self.low).real

    @property
    def height(self) -> float:
        return (self.high - self.low).imag

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def top_left(self) -> complex:
        return self.low + 1j * self.height

    def inset(self, left: float, bottom: float, right: float, top: float) -> "Box":
        return Box(self.low + complex(left, bottom), self.high - complex(right, top))

    def shrunk(self, margin: float) -> "Box":
        return self.inset(margin, margin, margin, margin)

    def holds(self, point: Value) -> Value:
        (low, high), x, y = self, point.real, point.imag
        within_width = (x >= low.real - ROUNDING) & (x <= high.real + ROUNDING)
        within_height = (y >= low.imag - ROUNDING) & (y <= high.imag + ROUNDING)
        return within_width & within_height

    def cells(self, columns: int, rows: int) -> list["Box"]:
        """In reading order."""
        size = complex(self.width / columns, self.height / rows)
        corners = (
            self.low + complex(c * size.real, r * size.imag) for r in reversed(range(rows)) for c in range(columns)
        )
        return [Box(corner, corner + size) for corner in corners]

    def scale_for(self, content: "Box") -> float:
        """The largest at which the content fits, alike on both axes."""
        return 1 / (max(content.width / self.width, content.height / self.height) or 1)


@dataclass(frozen=True)
class View:
    """Shows the world's point `middle` in the middle of `box`, at `scale` millimetres to the unit."""

    box: Box
    middle: complex
    scale: float

    def __call__(self, point: Value) -> Value:
        return self.box.middle + (point - self.middle) * self.scale


@dataclass
class Sheet:
    """`view` is that of its layout, by which CAD gets the mechanism in true size."""

    width: float
    height: float
    items: list[Item] = field(default_factory=list)
    view: View | None = None

    @property
    def box(self) -> Box:
        return Box(0j, complex(self.width, self.height))


def laid_out(sheets: Sequence[Sheet]) -> tuple[complex, list[complex]]:
    """The whole size, and each lower left corner. Several sheets stand below one another; many, in columns."""
    columns = 1 if len(sheets) <= 6 else math.ceil(math.sqrt(len(sheets)))
    rows, width, height = math.ceil(len(sheets) / columns), sheets[0].width, sheets[0].height
    corners = [complex(index % columns * width, (rows - 1 - index // columns) * height) for index in range(len(sheets))]
    return complex(columns * width, rows * height), corners


def arc(centre: complex, radius: float, start: float, end: float) -> np.ndarray:
    """From one angle to another, in radians."""
    return centre + radius * np.exp(1j * np.linspace(start, end, 3 + int(8 * abs(end - start))))

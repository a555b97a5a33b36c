"""What every part of the layout needs: the canvas, and where a link's point lies on it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.plane import Value
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.scene import View

SHADES = ("#dde2e8", "#e9e3d6", "#dbe5dc", "#e6dde3")
PICKED = "#ffd966"
STEEL = "#3c4043"
_SYMBOL = 20


@dataclass
class Pen:
    """The `picked` links stand out in the colour `pick`. Known `forces` show which side a rail is on."""

    canvas: Canvas
    view: View
    bodies: Bodies
    frames: Frames
    picked: Collection[str] = ()
    pick: str = PICKED
    forces: Mapping[str, complex] = field(default_factory=dict)
    efforts: Mapping[str, float] = field(default_factory=dict)
    # Tension or compression: of rods and cables, and of a truss's links.
    senses: Mapping[str, str] = field(default_factory=dict)
    bars: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.linkage = self.bodies.linkage
        self._order = {link: index for index, link in enumerate(self.linkage.links)}

    def at(self, link: str, point: Value) -> Value:
        frame = self.frames[link]
        return self.view(frame.position + frame.turn * (point - frame.anchor))

    def sees(self, points: Sequence[complex], radius: float = 0.0) -> bool:
        """Whether anything between these points of the sheet, or a symbol beside them, may reach into the view."""
        (low, high), xs, ys = self.view.box, [each.real for each in points], [each.imag for each in points]
        reach = _SYMBOL + radius * self.view.scale
        return (
            min(xs) < high.real + reach
            and max(xs) > low.real - reach
            and min(ys) < high.imag + reach
            and max(ys) > low.imag - reach
        )

    def shade(self, link: str) -> str:
        return self.pick if link in self.picked else SHADES[self._order[link] % len(SHADES)]

    def fixed(self, constraint: Constraint) -> bool:
        return constraint.source == self.linkage.ground

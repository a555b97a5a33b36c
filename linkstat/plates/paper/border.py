"""What every sheet has: margins, a title, notes at its foot, and thin rules round its panels."""

from collections.abc import Sequence
from typing import NamedTuple

from linkstat.plates.paper.canvas import LARGE, SMALL, Canvas
from linkstat.plates.paper.lettering import LEADING, wrapped
from linkstat.plates.paper.scene import ALARM, GREY, INK, PALE, TEXT, Box, Style

A4 = (297.0, 210.0)
_MARGIN = 10


class Arrangement(NamedTuple):
    """Where a sheet has its force plans. `grids` gives their columns, rows and room in mm, for up to so many plans."""

    size: tuple[float, float]
    beside: bool
    grids: dict[int, tuple[int, int, float]]
    liking: float = 1.0

    @property
    def most(self) -> int:
        return max(self.grids)

    def divide(self, box: Box, plans: int) -> tuple[Box, list[Box]]:
        """The layout's panel, and those of the plans."""
        if not plans:
            return box, []
        columns, rows, room = next(grid for most, grid in self.grids.items() if plans <= most)
        if self.beside:
            return box.inset(0, 0, room + 1, 0), box.inset(box.width - room, 0, 0, 0).cells(columns, rows)
        return box.inset(0, room + 1, 0, 0), box.inset(0, 0, 0, box.height - room).cells(columns, rows)


ARRANGEMENTS = (
    Arrangement(A4, True, {2: (1, 2, 85), 4: (2, 2, 126), 6: (2, 3, 126)}),
    Arrangement(A4, False, {3: (3, 1, 64), 4: (4, 1, 64)}),
    Arrangement(A4[::-1], False, {2: (2, 1, 80), 3: (3, 1, 72), 4: (2, 2, 124), 6: (3, 2, 128)}, liking=0.85),
)


def titled(
    size: tuple[float, float],
    title: str,
    subtitle: str,
    corner: str = "",
    footers: Sequence[str] = (),
    alarms: Sequence[str] = (),
) -> tuple[Canvas, Box]:
    """A new sheet, and the room that is left on it."""
    canvas = Canvas(*size)
    box = canvas.box.shrunk(_MARGIN)
    with canvas.panel(box, TEXT):
        taken = canvas.text(box.high - 4j, corner, SMALL, GREY, align=1)
        with canvas.panel(box.inset(0, 0, taken + 3, 0), TEXT):
            canvas.text(box.top_left - 4j, title, LARGE, bold=True)
        top = 5.6 + canvas.paragraph(box.top_left - 5.6j, subtitle, width=box.width, most=2, size=SMALL + 0.3)
        for alarm in alarms:
            top += canvas.paragraph(
                box.top_left - 1j * top, alarm, width=box.width, most=4, size=SMALL + 0.3, colour=ALARM
            )
        canvas.line([box.top_left - 1j * (top + 1), box.high - 1j * (top + 1)], Style(INK, 0.25))
        bottom = 0.0
        for footer in reversed(footers):
            bottom += len(wrapped(footer, box.width, SMALL, 4)) * SMALL * LEADING
            canvas.paragraph(box.low + 1j * bottom, footer, box.width, 4)
    return canvas, box.inset(0, bottom + 1.5, 0, top + 2.5)


def rule_off(canvas: Canvas, cell: Box) -> None:
    box = cell.shrunk(0.5)
    with canvas.panel(cell, TEXT):
        canvas.line([box.low, box.top_left, box.high, box.low + box.width, box.low], Style(PALE, 0.15))

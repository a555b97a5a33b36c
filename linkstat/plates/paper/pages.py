"""A document that flows down upright A4 pages: headings, paragraphs, tables, and room for figures."""

import sys
from collections.abc import Collection, Sequence
from itertools import zip_longest

from linkstat.plates.paper.border import A4
from linkstat.plates.paper.canvas import NORMAL, SMALL, Canvas
from linkstat.plates.paper.lettering import LEADING, width_of, wrapped
from linkstat.plates.paper.scene import ALARM, GREY, INK, PALE, TEXT, Box, Sheet, Style

# In mm. The left margin leaves room for a file's holes.
_BODY = Box(20 + 18j, complex(A4[1] - 12, A4[0] - 15))
_BETWEEN_COLUMNS, _ROW_PADDING, _AFTER_BLOCK = 3.0, 1.2, 2.5
_CELL = SMALL + 0.2
# A heading starts a new page unless so much fits below it.
_AFTER_HEADING = 22


def _words(text: str, width: float, size: float) -> list[str]:
    """One that is wider than a line comes in pieces."""
    words = []
    for word in filter(None, text.replace("\n", " ").split(" ")):
        rest = word
        while len(rest) > 1 and width_of(rest, size) > width:
            count = next(count for count in range(1, len(rest)) if width_of(rest[: count + 1], size) > width)
            words.append(rest[:count])
            rest = rest[count:]
        words.append(rest)
    return words


def _lines(text: str, width: float, size: float) -> list[str]:
    """Nothing is cut off, since a calculation must hold all that it was given."""
    return wrapped(" ".join(_words(text, width, size)), width, size, sys.maxsize)


def _column_widths(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> list[float]:
    """Each as wide as its widest cell. Where that is too much, the widest columns give way."""
    wanted = [
        0.1 + max([width_of(head, _CELL, True), *(width_of(row[index], _CELL) for row in rows)])
        for index, head in enumerate(columns)
    ]
    room, widths = _BODY.width - _BETWEEN_COLUMNS * len(columns), list(wanted)
    for done, index in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[index] = min(wanted[index], room / (len(wanted) - done))
        room -= widths[index]
    return widths


class Pages:
    def __init__(self) -> None:
        self._canvases: list[Canvas] = []
        self._turn()

    @property
    def canvas(self) -> Canvas:
        return self._canvases[-1]

    @property
    def number(self) -> int:
        return len(self._canvases)

    @property
    def room_left(self) -> float:
        return self._top - _BODY.low.imag

    def _turn(self) -> None:
        self._canvases.append(Canvas(*A4[::-1]))
        self.canvas.layer, self._top = TEXT, _BODY.high.imag

    def keep_together(self, height: float) -> None:
        """Turns the page unless so much fits on it."""
        if height > self.room_left and self._top < _BODY.high.imag:
            self._turn()

    def room(self, height: float) -> Box:
        """The next strip, on `canvas`."""
        self.keep_together(height)
        self._top -= height
        return Box(complex(_BODY.low.real, self._top), complex(_BODY.high.real, self._top + height))

    def _rule(self, style: Style) -> None:
        self.canvas.line([complex(corner.real, self._top) for corner in _BODY], style)

    def heading(self, text: str, size: float, *, ruled: bool = False, colour: str = INK) -> None:
        self.keep_together(2 * size + _AFTER_HEADING)
        self._top -= 0.7 * size
        # Bold letters are wider by up to a fifth.
        for line in _lines(text, _BODY.width, 1.2 * size):
            box = self.room(size * LEADING)
            self.canvas.text(box.top_left - 1j * size, line, size, colour, bold=True)
        if ruled:
            self._rule(Style(INK, 0.25))
        self._top -= 1.2

    def paragraph(self, text: str, size: float = NORMAL, colour: str = INK) -> None:
        for line in _lines(text, _BODY.width, size):
            box = self.room(size * LEADING)
            self.canvas.text(box.top_left - 1j * size, line, size, colour)
        if text:
            self._top -= size / 2

    def _row(self, cells: Sequence[str], widths: Sequence[float], alignment: str, colour: str, bold: bool) -> None:
        left = _BODY.low.real
        for cell, width, side in zip(cells, widths, alignment, strict=True):
            align = 1 if side == ">" else 0
            at = complex(left + align * width, self._top - _CELL - _ROW_PADDING / 2)
            self.canvas.text(at, cell, _CELL, colour, bold=bold, align=align)
            left += width + _BETWEEN_COLUMNS
        self._top -= _CELL * LEADING

    def _head(self, columns: Sequence[str], widths: Sequence[float], alignment: str) -> None:
        if any(columns):
            self._row(columns, widths, alignment, INK, bold=True)
            self._top -= _ROW_PADDING
        self._rule(Style(INK, 0.15))

    def table(
        self,
        columns: Sequence[str],
        rows: Sequence[Sequence[str]],
        alignment: str,
        alarming: Collection[int] = (),
        followed_by: float = 0,
    ) -> None:
        """Its head is repeated on each page. The `alarming` rows are red.

        One that is `followed_by` so many mm of text stays on one page with that, if it can.
        """
        widths, line = _column_widths(columns, rows), _CELL * LEADING
        cells = [[_lines(text, width, _CELL) for text, width in zip(row, widths, strict=True)] for row in rows]
        height = sum(line * max(map(len, row)) + _ROW_PADDING for row in cells) + 2 * line + _AFTER_BLOCK
        self.keep_together(height + followed_by if followed_by else 4 * line)
        self._head(columns, widths, alignment)
        for index, row in enumerate(cells):
            lines = list(zip_longest(*row, fillvalue=""))
            for count, texts in enumerate(lines):
                # A row stays on one page, unless it is very long.
                needed = line if count else min(len(lines) * line, _AFTER_HEADING)
                if needed + _ROW_PADDING > self.room_left:
                    self._turn()
                    self._head(columns, widths, alignment)
                self._row(texts, widths, alignment, ALARM if index in alarming else INK, bold=False)
            self._top -= _ROW_PADDING
            self._rule(Style(PALE, 0.1))
        self._top -= _AFTER_BLOCK

    def finish(self, footer: str) -> list[Sheet]:
        """Each page gets the footer and its number."""
        strip = Box(_BODY.low - 10j, complex(_BODY.high.real, _BODY.low.imag - 4))
        for number, canvas in enumerate(self._canvases, 1):
            canvas.line([strip.top_left, strip.high], Style(GREY, 0.15))
            taken = canvas.text(strip.high - 3.5j, f"page {number} of {self.number}", SMALL, GREY, align=1)
            with canvas.panel(strip.inset(0, 0, taken + 3, 0), TEXT):
                canvas.text(strip.top_left - 3.5j, footer, SMALL, GREY)
        return [canvas.finish() for canvas in self._canvases]

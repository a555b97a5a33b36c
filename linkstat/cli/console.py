"""Text for people on standard output, messages and progress on standard error."""

import json
import os
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

from linkstat.files import printing

if TYPE_CHECKING:
    from linkstat.output.tables import Table

_PLAIN = {"·": "*", "−": "-", "–": "-", "°": " deg", "×": "x", "′": "'", "″": "''", "‴": "'''", "→": ">", "²": "^2"}
_PLAIN |= {"α": "alpha", "β": "beta", "γ": "gamma", "μ": "mu", "∞": "infinity", "⊥": "(across)", "─": "-"}


def printable(text: str, stream: TextIO) -> str:
    """What the console cannot print is spelt plainly: G₂₃ as G23."""
    encoding = stream.encoding or "utf-8"

    def spelt(letter: str) -> str:
        if letter.encode(encoding, "ignore"):
            return letter
        bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        return _PLAIN.get(letter) or bare or letter.encode("ascii", "backslashreplace").decode()

    return text if text.isascii() else "".join(map(spelt, text))


def say(text: str = "", end: str = "\n") -> None:
    with printing():
        print(printable(text, sys.stdout), end=end)


def flush() -> None:
    with printing():
        sys.stdout.flush()


def flush_or_discard() -> None:
    """Drops what standard output cannot take, or Python would complain of it once more on leaving."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def paragraph(text: str, indent: str = "") -> None:
    width = min(shutil.get_terminal_size((120, 24)).columns, 120) if sys.stdout.isatty() else 10**6
    say(textwrap.fill(text, max(width, 40), subsequent_indent=indent))


def tell(text: str) -> None:
    flush()
    print(printable(text, sys.stderr), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")


def show_json(data: Any) -> None:
    say(json.dumps(data, allow_nan=False))


def _letter_width(letter: str) -> int:
    if unicodedata.combining(letter):
        return 0
    is_wide = unicodedata.east_asian_width(letter) in ("W", "F")
    return 2 if is_wide else 1


def _width(text: str) -> int:
    return sum(map(_letter_width, text))


def _padded(cell: str, width: int, side: str) -> str:
    gap = " " * (width - _width(cell))
    return gap + cell if side == ">" else cell + gap


def show_table(table: "Table") -> None:
    headed = any(table.columns)
    given = [table.columns, *table.rows] if headed else table.rows
    rows = [[printable(cell, sys.stdout) for cell in row] for row in given]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    if headed:
        dash = printable("─", sys.stdout)
        rows.insert(1, [dash * width if name else "" for name, width in zip(rows[0], widths, strict=True)])
    say(f"\n{table.title}")
    for row in rows:
        cells = [_padded(cell, width, side) for cell, width, side in zip(row, widths, table.alignment, strict=True)]
        say(("  " + "  ".join(cells)).rstrip())


def show_tables(tables: Iterable["Table"]) -> None:
    for table in tables:
        show_table(table)


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[int, int], object]]:
    """Takes how much is done, and of how much. The bar appears only once the work has taken a second."""
    from tqdm import tqdm

    flush()  # or tqdm would, and a full disk would pass for a failure of ours
    with tqdm(
        unit=f" {unit}", delay=1, mininterval=0.1 if sys.stderr.isatty() else 5, leave=False, file=sys.stderr
    ) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance

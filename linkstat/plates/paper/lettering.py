"""How wide a text is, and which fonts hold its letters."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from linkstat.plates.paper.backend import import_matplotlib

FAMILY = "DejaVu Sans"
# Of the font's size: the room above and below the baseline, and from one line to the next.
ASCENT, DESCENT, LEADING = 0.8, 0.24, 1.32
# At this size, widths are whole pixels. A letter that the font lacks is as wide as _NO_LETTER.
_EM, _NO_LETTER = 2048, "\U0010fffd"


@cache
def _font(family: str, bold: bool = False) -> Any:
    import_matplotlib()
    from matplotlib import font_manager, ft2font

    wanted = font_manager.FontProperties(family=[family], weight="bold" if bold else "normal")
    font = ft2font.FT2Font(font_manager.findfont(wanted))
    font.set_size(100, 72)
    return font


@cache
def family_of(letter: str) -> str | None:
    """matplotlib's own font, or else the first on this machine that holds the letter."""
    if _font(FAMILY).get_char_index(ord(letter)):
        return FAMILY
    from matplotlib import font_manager

    for family in sorted({entry.name for entry in font_manager.fontManager.ttflist if "Last Resort" not in entry.name}):
        with suppress(RuntimeError, ValueError, OSError):  # a font of bitmaps cannot be sized
            if _font(family).get_char_index(ord(letter)):
                return family
    return None


@cache
def _plain_font(bold: bool) -> Any:
    """matplotlib's own file, read by Pillow: importing matplotlib would take as long as a whole plate."""
    from PIL import ImageFont

    package = Path(getattr(find_spec("matplotlib"), "origin", "")).parent
    with suppress(OSError):  # a system's package may keep its fonts elsewhere
        path = package / "mpl-data/fonts/ttf" / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
        return ImageFont.FreeTypeFont(path, _EM, layout_engine=ImageFont.Layout.BASIC)
    return None


@cache
def _advance(letter: str, bold: bool) -> float:
    if (font := _plain_font(bold)) and (width := font.getlength(letter)) != font.getlength(_NO_LETTER):
        return float(width / _EM)
    family = family_of(letter)
    return 1.2 if family is None else float(_font(family, bold).load_char(ord(letter)).linearHoriAdvance / 65536 / 100)


@lru_cache(maxsize=4096)
def width_of(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_advance(letter, bold) for letter in text)


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    """On one line, cut with an ellipsis where it would be too wide."""
    text = re.sub(r"[\n\t]", " ", text).strip()
    if width_of(text, size, bold) <= width:
        return text
    used = width_of("…", size, bold)
    for count, letter in enumerate(text):
        used += width_of(letter, size, bold)
        if used > width:
            return text[:count].rstrip() + "…"
    return text


def wrapped(text: str, width: float, size: float, most: int) -> list[str]:
    lines: list[str] = []
    for word in text.split(" "):
        if lines and (len(lines) == most or width_of(f"{lines[-1]} {word}", size) <= width):
            lines[-1] += f" {word}"
        elif word:
            lines.append(word)
    return [shortened(line, width, size) for line in lines]

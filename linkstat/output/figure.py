"""Sheets as matplotlib figures, and as PDF, PNG and GIF files."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import matplotlib
from matplotlib import patches
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from linkstat.plates.paper.backend import default_settings
from linkstat.plates.paper.canvas import coordinates
from linkstat.plates.paper.lettering import FAMILY, family_of
from linkstat.plates.paper.scene import Circle, Item, Label, Shape, Sheet, Style, Vector, laid_out

_INCH, _POINTS = 25.4, 72 / 25.4
_DPI, _MOST_PIXELS = 150, 50e6
# Text stays text, and no date enters a file.
_SAVING: Any = {"pdf.fonttype": 42, "text.hinting": "none"}
_METADATA: Any = {".pdf": {"CreationDate": None}, ".png": {"Software": None}}


def _painted(style: Style) -> dict[str, Any]:
    dashes = (0, [part / style.width for part in style.dash]) if style.dash else "solid"
    return {
        "edgecolor": style.colour or "none",
        "facecolor": (style.fill, style.opacity) if style.fill else "none",
        "linewidth": style.width * _POINTS,
        "linestyle": dashes,
        "capstyle": "butt" if style.dash else "round",
        "joinstyle": "round",
        "snap": False,
    }


def _artists(item: Item) -> Iterator[Any]:
    if isinstance(item, Vector):
        shaft, head = (next(_artists(part)) for part in item.parts())
        head.set_label(item.name)
        yield from (shaft, head)
    elif isinstance(item, Shape):
        paths = [
            Outline(coordinates([*path, path[0]] if item.closed else path), closed=item.closed) for path in item.paths
        ]
        yield patches.PathPatch(Outline.make_compound_path(*paths), **_painted(item.style))
    elif isinstance(item, Circle):
        yield patches.Circle((item.centre.real, item.centre.imag), item.radius, **_painted(item.style))
    else:
        families = list(dict.fromkeys([FAMILY, *filter(None, map(family_of, item.text)), "sans-serif"]))
        lettering: Any = {
            "fontsize": item.size * _POINTS,
            "fontweight": "bold" if item.bold else "normal",
            "family": families,
        }
        yield Text(
            item.at.real,
            item.at.imag,
            item.text,
            color=item.colour,
            parse_math=False,
            usetex=False,
            zorder=2,
            **lettering,
        )


@default_settings()
def figure_of(sheets: Sequence[Sheet]) -> Figure:
    size, corners = laid_out(sheets)
    inches = size.real / _INCH, size.imag / _INCH
    dpi = min(_DPI, math.sqrt(_MOST_PIXELS / math.prod(inches)))
    figure = Figure(inches, dpi=dpi, facecolor="white")
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size.real), ylim=(0, size.imag), aspect="equal")
    axes.set_axis_off()
    for sheet, corner in zip(sheets, corners, strict=True):
        shift = Affine2D().translate(corner.real, corner.imag) + axes.transData
        for artist in (artist for item in sheet.items for artist in _artists(item)):
            artist.set(transform=shift, clip_on=False)
            axes.add_artist(artist)
    return figure


def missing_letters(sheets: Iterable[Sheet]) -> str:
    letters = {letter for sheet in sheets for item in sheet.items if isinstance(item, Label) for letter in item.text}
    return "".join(sorted(letter for letter in letters if family_of(letter) is None))


@contextmanager
def _saving() -> Iterator[None]:
    with default_settings(), matplotlib.rc_context(_SAVING), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|Matplotlib currently does not support"
        )  # see missing_letters
        yield


def save(sheets: Sequence[Sheet], path: Path | BinaryIO, suffix: str) -> None:
    with _saving():
        if suffix != ".pdf":
            figure_of(sheets).savefig(path, format=suffix[1:], dpi="figure", metadata=_METADATA[suffix])
            return
        with PdfPages(path, metadata=_METADATA[suffix]) as pages:
            for sheet in sheets:
                pages.savefig(figure_of([sheet]))


def save_film(sheets: Iterable[Sheet], path: Path, there_and_back: bool) -> None:
    from PIL import Image

    frames = []
    with _saving():
        for sheet in sheets:
            figure = figure_of([sheet])
            figure.set_dpi(110)
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
            picture = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba())).convert("RGB")
            frames.append(picture.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE))
    if there_and_back:
        frames += frames[-2:0:-1]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=90, loop=0)

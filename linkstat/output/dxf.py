"""Sheets as DXF: the first layout lies at the file's own coordinates, in true size."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ezdxf import units
from ezdxf.filemanagement import new

from linkstat.plane import xy
from linkstat.plates.paper.scene import (
    CHAIN_DOTTED,
    FORCES,
    INK,
    LINES,
    LINKS,
    POLES,
    TEXT,
    WHITE,
    Circle,
    Item,
    Label,
    Shape,
    Sheet,
    Vector,
    View,
)

_UNITS = {"mm": units.MM, "cm": units.CM, "m": units.M, "in": units.IN, "ft": units.FT}
# CAD sizes a text by its capitals.
_CAPITALS = 0.7


def _plain(text: str) -> str:
    """%% and ^ start codes in a DXF text, and \\U+ an escape."""
    return text.replace("^", "^ ").replace("%%", "%%%%%%").replace("\\U+", "\\U+005CU+")


def _add(space: Any, item: Item, origin: complex, scale: float) -> None:
    def place(point: complex) -> tuple[float, float]:
        return xy(origin + point / scale)

    if isinstance(item, Vector):
        head = item.parts()[1]
        _add(space, Shape([[item.start, item.end]], False, item.style, item.layer), origin, scale)
        space.add_solid([place(corner) for corner in head.paths[0]], dxfattribs=_keys(item.layer, item.style.colour))
    elif isinstance(item, Label):
        keys = _keys(item.layer, item.colour) | {"insert": place(item.at), "style": "LINKSTAT"}
        space.add_text(_plain(item.text), height=_CAPITALS * item.size / scale, dxfattribs=keys)
    elif item.style.colour != WHITE:
        keys = _keys(item.layer, item.style.colour)
        if item.style.dash:
            keys |= {"linetype": "CHAIN" if item.style.dash == CHAIN_DOTTED else "DASHED", "ltscale": 1 / scale}
        if isinstance(item, Circle):
            space.add_circle(place(item.centre), item.radius / scale, dxfattribs=keys)
        else:
            for path in item.paths:
                space.add_lwpolyline(map(place, path), close=item.closed, dxfattribs=keys)


def _keys(layer: str, colour: str | None) -> dict[str, Any]:
    if colour in (None, INK, "#3c4043"):  # black is left to the layer, so that it shows on a dark screen
        return {"layer": layer}
    return {"layer": layer, "true_color": int(str(colour)[1:], 16)}


def save_dxf(sheets: Sequence[Sheet], path: Path, length_unit: str) -> None:
    document = new("R2010", units=_UNITS[length_unit])
    for layer in (LINKS, LINES, FORCES, TEXT, POLES):
        document.layers.add(layer)
    document.linetypes.add("CHAIN", [4.8, 3.0, -0.7, 0.4, -0.7])
    document.linetypes.add("DASHED", [2.2, 1.4, -0.8])
    document.styles.add("LINKSTAT", font="DejaVuSans.ttf")
    bottom = None
    for sheet in sheets:
        view = sheet.view or View(sheet.box, sheet.box.middle, 1.0)
        origin = view.middle - view.box.middle / view.scale
        if bottom is None:
            document.set_modelspace_vport(sheet.height / view.scale, xy(origin + sheet.box.middle / view.scale))
        else:
            origin = complex(origin.real, bottom - sheet.height / view.scale)
        bottom = origin.imag
        for item in sheet.items:
            _add(document.modelspace(), item, origin, view.scale)
    document.saveas(path)

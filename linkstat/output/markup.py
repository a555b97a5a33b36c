"""Sheets as SVG and tables as HTML, for files, pages and Jupyter. All text is escaped here."""

from collections.abc import Iterator, Sequence
from functools import cache
from html import escape

from linkstat.analysis.solve.solution import Solution
from linkstat.output.tables import Table, solution_tables
from linkstat.plates.paper.scene import POLES, Circle, Item, Label, Shape, Sheet, Style, Vector, laid_out


def _number(value: float) -> str:
    return f"{value:.5g}"


@cache
def _painted(style: Style) -> str:
    parts = [f'stroke="{style.colour}" stroke-width="{_number(style.width)}"'] if style.colour else []
    parts += [f'stroke-dasharray="{" ".join(map(_number, style.dash))}" stroke-linecap="butt"'] if style.dash else []
    parts += [f'fill="{style.fill}"'] if style.fill else []
    return " ".join(parts + ([f'fill-opacity="{style.opacity}"'] if style.opacity < 1 else []))


def _element(item: Item, height: float) -> str:
    def place(point: complex, between: str = " ") -> str:
        return f"{point.real:.2f}{between}{height - point.imag:.2f}"

    if isinstance(item, Vector):
        # A wide, unseen line makes a thin arrow easy to point at.
        reach = f'<path d="M{place(item.start)} {place(item.end)}" stroke-width="3" pointer-events="stroke"/>'
        return reach * bool(item.force) + "".join(_element(part, height) for part in item.parts())
    if isinstance(item, Shape):
        path = "".join(f"M{' '.join(map(place, points))}{'Z' * item.closed}" for points in item.paths)
        return f'<path d="{path}" {_painted(item.style)}/>'
    if isinstance(item, Circle):
        centre = place(item.centre, '" cy="')
        return f'<circle cx="{centre}" r="{_number(item.radius)}" {_painted(item.style)}/>'
    start, weight = place(item.at, '" y="'), ' font-weight="bold"' * item.bold
    return f'<text x="{start}" font-size="{_number(item.size)}" fill="{item.colour}"{weight}>{escape(item.text)}</text>'


_PEN = 'fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="DejaVu Sans, Verdana, sans-serif"'


def _lines(sheet: Sheet) -> Iterator[str]:
    """One item to a line, by which the editor tells what has changed."""
    for item in sorted(sheet.items, key=lambda item: isinstance(item, Label)):
        marks = f' data-force="{escape(item.force)}"' * bool(item.force) + ' class="pole"' * (item.layer == POLES)
        element = _element(item, sheet.height)
        yield f"<g{marks}>{element}</g>" if marks or isinstance(item, Vector) else element


def svg(sheet: Sheet, description: str, more: str = "") -> str:
    size = f"{_number(sheet.width)} {_number(sheet.height)}"
    head = f'<svg viewBox="0 0 {size}" role="img" aria-label="{escape(description)}" {_PEN} style="background:#fff">'
    return "\n".join(filter(None, [head, *_lines(sheet), more, "</svg>"]))


def svg_file(sheets: Sequence[Sheet]) -> bytes:
    size, corners = laid_out(sheets)
    width, height = _number(size.real), _number(size.imag)
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}" '
        f'{_PEN} text-rendering="geometricPrecision" xml:space="preserve">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
    ]
    for sheet, corner in zip(sheets, corners, strict=True):
        shift = f"{_number(corner.real)} {_number(size.imag - corner.imag - sheet.height)}"
        lines += [f'<g transform="translate({shift})">', *_lines(sheet), "</g>"]
    return "\n".join([*lines, "</svg>\n"]).encode()


def html_table(table: Table, forces: Sequence[str] = ()) -> str:
    """`forces` names the force of each row, which can then be pointed at."""

    def cells(tag: str, texts: Sequence[str]) -> str:
        sides = ("right" if side == ">" else "left" for side in table.alignment)
        return "".join(
            f'<{tag} style="text-align:{side}">{escape(text)}</{tag}>' for side, text in zip(sides, texts, strict=True)
        )

    marks = [f' data-force="{escape(force)}" tabindex="0"' for force in forces] + [""] * (len(table.rows) - len(forces))
    body = "".join(f"<tr{mark}>{cells('td', row)}</tr>" for mark, row in zip(marks, table.rows, strict=True))
    head = f"<thead><tr>{cells('th', table.columns)}</tr></thead>" if any(table.columns) else ""
    return f"<table><caption>{escape(table.title)}</caption>{head}<tbody>{body}</tbody></table>"


def solution_html(solution: Solution) -> str:
    keys = {"Joint forces": list(solution.joints), "Drives": list(solution.drives)}
    return "".join(html_table(table, keys.get(table.title, ())) for table in solution_tables(solution))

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
    parts = []
    if style.colour:
        parts.append(f'stroke="{style.colour}" stroke-width="{_number(style.width)}"')
    if style.dash:
        parts.append(f'stroke-dasharray="{" ".join(map(_number, style.dash))}" stroke-linecap="butt"')
    if style.fill:
        parts.append(f'fill="{style.fill}"')
    if style.opacity < 1:
        parts.append(f'fill-opacity="{style.opacity}"')
    return " ".join(parts)


def _element(item: Item, height: float) -> str:
    def place(point: complex, between: str = " ") -> str:
        return f"{point.real:.2f}{between}{height - point.imag:.2f}"

    if isinstance(item, Vector):
        arrow = "".join(_element(part, height) for part in item.parts())
        if not item.force:
            return arrow
        # A wide, unseen line makes a thin arrow easy to point at.
        reach = f'<path d="M{place(item.start)} {place(item.end)}" stroke-width="3" pointer-events="stroke"/>'
        return reach + arrow
    if isinstance(item, Shape):
        closing = "Z" if item.closed else ""
        path = "".join(f"M{' '.join(map(place, points))}{closing}" for points in item.paths)
        return f'<path d="{path}" {_painted(item.style)}/>'
    if isinstance(item, Circle):
        centre = place(item.centre, '" cy="')
        return f'<circle cx="{centre}" r="{_number(item.radius)}" {_painted(item.style)}/>'
    start = place(item.at, '" y="')
    weight = ' font-weight="bold"' if item.bold else ""
    return f'<text x="{start}" font-size="{_number(item.size)}" fill="{item.colour}"{weight}>{escape(item.text)}</text>'


_PEN = 'fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="DejaVu Sans, Verdana, sans-serif"'


def _lines(sheet: Sheet) -> Iterator[str]:
    """One item to a line, by which the editor tells what has changed."""
    for item in sorted(sheet.items, key=lambda item: isinstance(item, Label)):
        marks = f' data-force="{escape(item.force)}"' if item.force else ""
        if item.layer == POLES:
            marks += ' class="pole"'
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

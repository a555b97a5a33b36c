"""Sheets as inline SVG and tables as HTML, for the page and for Jupyter. All text is escaped here."""

from collections.abc import Sequence
from functools import cache
from html import escape

from linkstat.analysis.solve.solution import Solution
from linkstat.output.tables import Table, solution_tables
from linkstat.plates.paper.scene import POLES, Circle, Item, Label, Shape, Sheet, Style, Vector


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
        reach = [Shape([[item.start, item.end]], False, Style("transparent", 3), item.layer)] if item.force else []
        return "".join(_element(part, height) for part in (*reach, *item.parts()))
    if isinstance(item, Shape):
        path = "".join(f"M{' '.join(map(place, points))}{'Z' * item.closed}" for points in item.paths)
        return f'<path d="{path}" {_painted(item.style)}/>'
    if isinstance(item, Circle):
        centre = place(item.centre, '" cy="')
        return f'<circle cx="{centre}" r="{_number(item.radius)}" {_painted(item.style)}/>'
    start, weight = place(item.at, '" y="'), ' font-weight="bold"' * item.bold
    return f'<text x="{start}" font-size="{_number(item.size)}" fill="{item.colour}"{weight}>{escape(item.text)}</text>'


def svg(sheet: Sheet, description: str, more: str = "") -> str:
    """One item to a line, by which the editor tells what has changed."""
    parts = []
    for item in sorted(sheet.items, key=lambda item: isinstance(item, Label)):
        marks = f' data-force="{escape(item.force)}"' * bool(item.force) + ' class="pole"' * (item.layer == POLES)
        element = _element(item, sheet.height)
        parts.append(f"<g{marks}>{element}</g>" if marks or isinstance(item, Vector) else element)
    body = "\n".join(filter(None, [*parts, more]))
    return (
        f'<svg viewBox="0 0 {_number(sheet.width)} {_number(sheet.height)}" '
        f'role="img" aria-label="{escape(description)}" '
        'fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="DejaVu Sans, Verdana, sans-serif" '
        f'style="background:#fff">\n{body}\n</svg>'
    )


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

"""What a construction adds to the layout: lines of action, strings, crossings and poles."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from linkstat.plane import cross, dot, unit
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import CHAIN_DOTTED, DASHED, GREY, INK, LINES, SAME_PLACE, WHITE, Style, View
from linkstat.steps import Step, StepLine, String
from linkstat.words import symbol

_OVERSHOOT, _BARE = 3.5, 7
# In millimetres. Lines are cut at the panel anyway, and shapely's cut is the better for near ends.
_FAR = 2000
# A point lies on a line if it misses it by less than this part of its distance along it: a far crossing is less exact.
_ON_LINE = 1e-4
# In mm, both far below a pen's width: lines so close are drawn once, and points so close share a label.
_SAME_LINE, _SAME_POINT = 0.02, 0.01
# In mm: a gap between two strings that is wide enough to see, and so to name as a couple.
_VISIBLE_GAP = 0.3
# In mm: an arrow's tip stays so far inside the panel, since one that crosses the edge is left out.
_INSIDE_EDGE = 0.01


def marks_of(steps: Iterable[Step]) -> list[complex]:
    return [
        point
        for step in steps
        for point in (*step.points.values(), *(end for string in step.strings for end in (string.start, string.end)))
    ]


def edge_arrow(canvas: Canvas, view: View, way: complex, text: str, colour: str = INK) -> None:
    """Points from the panel's edge to something off the sheet."""
    box = view.box.shrunk(1.5)
    tip = box.middle + way / max(abs(way.real) / (box.width / 2), abs(way.imag) / (box.height / 2))
    canvas.arrow(tip - 5 * unit(way), tip, Style(colour, 0.2))
    canvas.label([tip - 4 * unit(way), tip - 2 * unit(way)], text, colour, size=SMALL)


def mark_point(canvas: Canvas, view: View, point: complex, name: str, colour: str = INK) -> None:
    if view.box.shrunk(1).holds(view(point)):
        canvas.circle(view(point), 0.55, Style(colour, 0.2, fill=colour if name.startswith("P") else WHITE))
        canvas.label([view(point)], name, colour)
    else:
        edge_arrow(canvas, view, point - view.middle, name, colour)


def _span(line: StepLine, marks: Sequence[complex], view: View) -> list[complex]:
    """The points on the sheet that the line must reach."""
    through, along = view(line.through), line.direction
    offsets = [view(point) - through for point in (*marks, line.to) if point is not None]
    reached = [dot(along, offset) for offset in offsets if abs(cross(along, offset)) < _ON_LINE * (1 + abs(offset))]
    if line.role != "kennedy" or len(reached) < 2:
        reached.append(0.0)
    bare = _BARE * (3 if line.role == "kennedy" else 1)
    extra = max(_OVERSHOOT, bare - (max(reached) - min(reached)) / 2)
    return [through + along * min(max(end, -_FAR), _FAR) for end in (min(reached) - extra, max(reached) + extra)]


def _merged(
    steps: Sequence[Step], view: View, rods: Mapping[str, Sequence[complex]]
) -> list[tuple[StepLine, list[complex]]]:
    """A line that several steps use is drawn once."""
    found: list[tuple[StepLine, list[complex]]] = []
    for step in steps:
        marks = marks_of([step])
        for line in step.lines:
            ends = _span(line, [*marks, *rods.get(line.force, ())], view)
            for other, known in found:
                if other.force == line.force and all(
                    abs(cross(other.direction, end - known[0])) < _SAME_LINE for end in ends
                ):
                    ordered = sorted([*known, *ends], key=lambda end, way=other.direction: dot(way, end))  # type: ignore[misc]
                    known[:] = ordered[0], ordered[-1]
                    break
            else:
                found.append((line, ends))
    return found


def _style(line: StepLine, colours: Mapping[str, str]) -> Style:
    if line.role == "culmann":
        return Style(INK, 0.35, DASHED)
    if line.role == "kennedy":
        return Style(GREY, 0.13, DASHED)
    return Style(colours.get(line.force, INK), 0.2, CHAIN_DOTTED)


def draw_construction(
    canvas: Canvas,
    view: View,
    steps: Sequence[Step],
    colours: Mapping[str, str],
    named: Iterable[str] = (),
    rods: Mapping[str, Sequence[complex]] | None = None,
    *,
    marked: bool = True,
) -> None:
    """The forces in `named` have a label in the layout already. The line of one of the `rods` spans its two ends."""
    named = set(named)
    with canvas.panel(view.box, LINES):
        points = {name: point for step in steps for name, point in step.points.items() if marked}
        lines = _merged(steps, view, rods or {})
        names: dict[complex, list[str]] = {}
        for name, point in points.items():
            place = next((known for known in names if abs(view(known) - view(point)) < _SAME_POINT), point)
            names.setdefault(place, []).append(symbol(name))
        for point, own in names.items():
            mark_point(canvas, view, point, " = ".join(own))
        for name, way in {name: way for step in steps for name, way in step.far_points.items()}.items():
            edge_arrow(canvas, view, way, f"{name} ∞")
        for line, ends in lines:
            style = _style(line, colours)
            for start, end in (path[[0, -1]] for path in canvas.line(ends, style, line.force)):
                anchors = [start + part * (end - start) for part in (0.5, 0.35, 0.65, 0.2, 0.8, 0.03, 0.97)]
                text = f"Culmann line {line.name}" if line.role == "culmann" else line.name
                if line.force not in named:
                    canvas.label(anchors, text, style.colour or INK, size=SMALL + 0.2, force=line.force)
        for step in steps:
            for string in step.strings:
                _draw_string(canvas, view, string, step.pole or 0j)
            for before, after in pairwise(step.strings):
                if abs(view(after.start) - view(before.end)) > _VISIBLE_GAP:
                    jump = [view(before.end), view(after.start)]
                    canvas.line(jump, Style(GREY, 0.2, (0.3, 0.6)))
                    canvas.label([sum(jump) / 2], "couple", GREY, size=SMALL)


def _draw_string(canvas: Canvas, view: View, string: String, pole: complex) -> None:
    start, end = view(string.start), view(string.end)
    for knot in (start, end):
        canvas.circle(knot, 0.3, Style(GREY, 0.1, fill=GREY))
    if abs(end - start) < SAME_PLACE:
        end = start + SAME_PLACE * unit(string.ray_end - pole)
    for path in canvas.line([start, end], Style(GREY, 0.2)):
        for knot in (knot for knot in (start, end) if not view.box.holds(knot)):
            tip = complex(min(path, key=lambda point, off=knot: abs(point - off)))  # type: ignore[misc]
            way = unit(knot - (path[0] + path[-1]) / 2)
            canvas.arrow(tip - 3 * way, tip - _INSIDE_EDGE * way, Style(GREY, 0.2))
        canvas.label(
            [path[0] + part * (path[-1] - path[0]) for part in (0.5, 0.35, 0.65)], string.name, GREY, size=SMALL
        )

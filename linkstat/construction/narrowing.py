"""The rules that find a line of action on a body without load: `two-force` and `line-of-action`."""

from linkstat.construction.forces import Wanted
from linkstat.construction.rules import FreeBody
from linkstat.geometry import (
    INCIDENT,
    Line,
    Triple,
    apart,
    common_point,
    finite,
    line_of,
    meet,
    normalised,
    span,
    towards,
)
from linkstat.plane import unit
from linkstat.steps import Step, StepLine
from linkstat.words import listed, symbol

Narrowing = tuple[dict[int, Line], Step]
# Closer than this, two points no longer fix the line between them to full accuracy.
_DISTINCT = 1e-6


def _centre(pencil: Wanted) -> Triple:
    return normalised(span(pencil.lines[0].triple, pencil.lines[1].triple))


def _line_to(pencil: Wanted, point: Triple) -> Line:
    if pencil.is_pin:
        return Line(pencil.lines[0].through, unit(towards(pencil.lines[0].through, point)))
    return line_of(span(_centre(pencil), point))


def _drawn(wanted: Wanted, line: Line) -> list[StepLine]:
    return wanted._replace(lines=(line,)).drawn()


def two_force(body: FreeBody) -> Narrowing | None:
    """With only two forces, both lie on the one line that the two joints share."""
    if len(body.wanted) != 2:
        return None
    other, pencil = sorted(body.wanted, key=lambda wanted: (len(wanted.lines), wanted.is_pin))
    if len(pencil.lines) == 1:
        return None
    if len(other.lines) == 1:
        line = other.lines[0]
        if abs(sum(a * b for a, b in zip(line.triple, _centre(pencil), strict=True))) > INCIDENT:
            return None
    elif apart(_centre(other), _centre(pencil)) > INCIDENT:
        line = _line_to(pencil, _centre(other))
    else:
        return None
    along = "are couples" if line.is_couple else "are equal and opposite, on the line through both joints"
    text = f"Only two forces act on {body.name}, so {other.label} and {pencil.label} {along}."
    lines = {index: line for index, wanted in enumerate(body.wanted) if len(wanted.lines) == 2}
    drawn = [each._replace(to=line.foot(other.lines[0].through)) for each in _drawn(pencil, line)]
    return lines, Step("two-force", text, lines=drawn)


def line_of_action(body: FreeBody) -> Narrowing | None:
    """Where all other lines meet in one point, the pencil's force passes through it too."""
    for index, pencil in enumerate(body.wanted):
        others = [wanted for wanted in body.wanted if wanted is not pencil]
        lines = [line for wanted in others for line in wanted.lines]
        point = common_point(lines) if len(pencil.lines) == 2 and len(lines) > 1 else None
        if point is None or apart(point, _centre(pencil)) < _DISTINCT:
            continue
        step, labels = Step("line-of-action", ""), listed(wanted.label for wanted in others)
        crossing = meet(lines[0], lines[1])
        if crossing is not None:
            point = (crossing.real, crossing.imag, 1.0)
        if (place := finite(point)) is None:
            how = f"The lines of {labels} are parallel, so {pencil.label} is parallel to them"
        else:
            step.points = {(where := body.names.fresh("T")): place}
            how = f"The lines of {labels} cross at {symbol(where)}, so {pencil.label} passes through it too"
        line = _line_to(pencil, point)
        step.text = f"No load acts on {body.name}. {how}."
        step.lines = [*(drawn for wanted in others for drawn in wanted.drawn()), *_drawn(pencil, line)]
        return {index: line}, step
    return None

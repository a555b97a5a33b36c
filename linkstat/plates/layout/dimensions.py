"""Dimensions: the lengths within each link, and where the fixed points lie."""

from itertools import pairwise

import numpy as np

from linkstat.model.constraints import Distance
from linkstat.plane import dot, unit
from linkstat.plates.layout.pen import Pen
from linkstat.plates.paper.canvas import SMALL
from linkstat.plates.paper.scene import GREY, LINES, Style
from linkstat.words import figure

_MOST_POINTS = 5


def _dimension(pen: Pen, start: complex, end: complex, feet: tuple[complex, complex]) -> None:
    """Between two places on the sheet, measured between their `feet`."""
    if abs(span := feet[1] - feet[0]) < 1:
        return
    ticks = [[foot - unit(span) * (0.6 + 0.6j), foot + unit(span) * (0.6 + 0.6j)] for foot in feet]
    pen.canvas.lines([feet, *ticks], Style(GREY, 0.16))
    pen.canvas.lines([[start, feet[0]], [end, feet[1]]], Style(GREY, 0.08))
    pen.canvas.label(
        [feet[0] + part * span for part in (0.5, 0.35, 0.65)], figure(abs(span) / pen.view.scale), GREY, size=SMALL
    )


def draw_dimensions(pen: Pen) -> None:
    linkage, box = pen.linkage, pen.view.box
    spans = [
        (pen.at(each.source, each.start), pen.at(each.target, each.at), box.middle)
        for each in linkage.constraints
        if type(each) is Distance
    ]
    with pen.canvas.panel(box, LINES):
        for link in linkage.moving:
            points = [pen.at(link, point) for point in dict.fromkeys(pen.bodies.held[link])][:_MOST_POINTS]
            middle = complex(np.mean(points))
            ring = sorted(points, key=lambda point: np.angle(point - middle))
            sides = pairwise([*ring, ring[0]] if len(ring) > 2 else ring)
            spans += [(start, end, middle if len(ring) > 2 else box.middle) for start, end in sides]
        for start, end, inside in (span for span in spans if abs(span[1] - span[0]) > 1):
            side = 1j * unit(end - start)
            side *= 5 if dot(side, start - inside) >= 0 else -5
            _dimension(pen, start, end, (start + side, end + side))
        fixed = [pen.view(touch.at) for touch in linkage.touches[linkage.ground]]
        for start, end in pairwise(sorted(fixed, key=lambda point: point.real)):
            _dimension(pen, start, end, (complex(start.real, box.low.imag + 6), complex(end.real, box.low.imag + 6)))
        for start, end in pairwise(sorted(fixed, key=lambda point: point.imag)):
            _dimension(pen, start, end, (complex(box.low.real + 2, start.imag), complex(box.low.real + 2, end.imag)))

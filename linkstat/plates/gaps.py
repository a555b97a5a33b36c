"""The pose in which two links come closest, with their distance dimensioned."""

from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.gaps import Gap
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import figure_in_words, figures_in_words
from linkstat.model.frames import Frames
from linkstat.plane import unit
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import ALARM, INK, LINES, Box, Style, View

# In mm on the sheet: the ring round a contact, how far a dimension stands aside, and its tails beyond the ticks.
_RING, _ASIDE, _TAIL = 2.6, 7.0, 4.0
# A shorter dimension cannot be told from a line.
_SHORTEST = 0.5


def dimension_gap(canvas: Canvas, view: View, frames: Frames, finding: Finding) -> None:
    """On a machine that has been drawn in these frames."""
    check = finding.check
    assert isinstance(check, Gap)
    start, end = (complex(view(point)) for point in check.nearest(frames))
    colour = ALARM if finding.passed is False else INK
    distance = finding.value or 0.0
    words = figures_in_words(finding) if distance < 0 else figure_in_words(distance, check.unit)
    with canvas.panel(view.box, LINES):
        if abs(end - start) < _SHORTEST:
            canvas.circle(start, _RING, Style(colour, 0.45))
            canvas.label([start + _RING * 1j**turn for turn in range(4)], words, colour, size=SMALL)
            return
        way = unit(end - start)
        aside = max((1j * way, -1j * way), key=lambda side: abs(start + side - view.box.middle))
        feet = [point + _ASIDE * aside for point in (start, end)]
        tails = [feet[0] - _TAIL * way, feet[1] + _TAIL * way]
        canvas.lines([[point, point + (_ASIDE + 1) * aside] for point in (start, end)], Style(colour, 0.15))
        ticks = [[foot - way * (0.7 + 0.7j), foot + way * (0.7 + 0.7j)] for foot in feet]
        canvas.lines([tails, *ticks], Style(colour, 0.3))
        canvas.label([sum(feet) / 2, *tails], words, colour, size=SMALL)


def draw_gap(canvas: Canvas, box: Box, situations: Situations, finding: Finding) -> None:
    """The machine in the closest pose, in a box. The finding is that of a `Gap`, and has a situation."""
    assert finding.situation is not None
    poses = situations.poses_at(finding.situation)
    assert poses is not None, "the search has been there"
    frames = poses.run.travel.pose(float(poses.stroke[0]))[0].frames
    bodies = Bodies(situations.given)
    view = fitted(box, bodies.extremes(frames))
    Machine(canvas, view, bodies, frames).draw([], point_names=False)
    dimension_gap(canvas, view, frames, finding)

"""The mechanism in motion beside its moving force plans, at scales that stay fixed."""

import numpy as np

from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep.result import Sweep
from linkstat.errors import NoAnswerError
from linkstat.plates import captions
from linkstat.plates.connected import draw_alone, moving_figure, plan_of, result_layout
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import fitted
from linkstat.plates.legibility import check_legible
from linkstat.plates.paper.border import titled
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.scene import Box, Sheet, View
from linkstat.plates.plate import Plate


def _solved(sweep: Sweep, stroke: float) -> Solution:
    try:
        return sweep.solution(stroke)
    except NoAnswerError:
        return sweep.solution(stroke, method="numeric")


class Film:
    def __init__(self, sweep: Sweep, most_frames: int) -> None:
        if not len(sweep.stroke):
            raise NoAnswerError(f"there is no pose to show. {sweep.message}")
        check_legible(sweep.linkage, in_motion=True)
        self.sweep = sweep
        self.strokes = np.linspace(sweep.stroke[0], sweep.stroke[-1], min(len(sweep.stroke), most_frames))
        bodies = Bodies(sweep.linkage)
        self.plates = [Plate(_solved(sweep, float(stroke)), bodies) for stroke in self.strokes]
        self._extremes = [point for plate in self.plates for point in plate.extremes]
        # One drawing of the link graph serves all poses, so that the plan moves smoothly.
        seed = next((plan.seed for plate in self.plates if (plan := plan_of(plate.solution))), 0)
        self._figures = [moving_figure(plate, seed) for plate in self.plates]
        boxes = [figure.bounds for figure in self._figures if figure] or [Box(0j, 1 + 1j)]
        # One pose near a dead centre must not set the scale.
        usual = 4 * np.median([box.width + box.height for box in boxes])
        self._bounds = Box.around(corner for box in boxes if box.width + box.height <= usual for corner in box)

    def layout(self, canvas: Canvas, box: Box, index: int) -> View:
        return result_layout(canvas, box, self.plates[index], fitted(box, self._extremes))

    def plans(self, canvas: Canvas, box: Box, index: int) -> None:
        draw_alone(canvas, box, self.plates[index], self._figures[index], self._bounds)

    def caption(self, index: int) -> str:
        solution = self.plates[index].solution
        return f"{captions.setting_of(solution)} {captions.efforts_of(solution)} {solution.message}".strip()

    def sheet(self, index: int) -> Sheet:
        canvas, box = titled((256, 144), self.sweep.linkage.name, self.caption(index))
        box = Box(box.low, complex(box.high.real, 119))  # the same room, whether the caption takes one line or two
        self.layout(canvas, box.inset(0, 0, 106, 0), index)
        self.plans(canvas, box.inset(box.width - 105, 0, 0, 0), index)
        return canvas.finish()

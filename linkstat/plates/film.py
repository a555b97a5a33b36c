"""The mechanism in motion beside its moving force plans, at scales that stay fixed."""

import math

import numpy as np

from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep.result import Sweep
from linkstat.closure import Polygon
from linkstat.errors import NoAnswerError
from linkstat.plates import captions
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import fitted
from linkstat.plates.paper.border import rule_off, titled
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.scene import Box, Sheet, View
from linkstat.plates.plans import corners_of, polygon_step
from linkstat.plates.plate import Plate

MOST_PLANS = 4


def _solved(sweep: Sweep, stroke: float) -> Solution:
    try:
        return sweep.solution(stroke)
    except NoAnswerError:
        return sweep.solution(stroke, method="numeric")


def _named(solution: Solution) -> dict[str, Polygon]:
    """The polygons that have a shape, the whole machine's last."""
    linkage = solution.linkage
    return {captions.body_name(linkage, each.links): each for each in solution.polygons if len(each.forces) > 2}


class Film:
    def __init__(self, sweep: Sweep, most_frames: int) -> None:
        if not len(sweep.stroke):
            raise NoAnswerError(f"there is no pose to show. {sweep.message}")
        self.sweep = sweep
        self.strokes = np.linspace(sweep.stroke[0], sweep.stroke[-1], min(len(sweep.stroke), most_frames))
        bodies = Bodies(sweep.linkage)
        self.plates = [Plate(_solved(sweep, float(stroke)), bodies) for stroke in self.strokes]
        self._extremes = [point for plate in self.plates for point in plate.extremes]
        seen = [_named(plate.solution) for plate in self.plates]
        polygons = {name: each for named in seen for name, each in named.items()}
        driven = sorted(polygons, key=lambda name: sweep.drive not in [side.id for side in polygons[name].forces])
        self._bounds = {}
        for name in (name for name in polygons if name in driven[:MOST_PLANS]):
            boxes = [Box.around(corners_of(polygon_step(named[name], convex=False))) for named in seen if name in named]
            # One pose near a dead centre must not set the scale.
            usual = 4 * np.median([box.width + box.height for box in boxes])
            self._bounds[name] = Box.around(
                corner for box in boxes if box.width + box.height <= usual for corner in box
            )

    def layout(self, canvas: Canvas, box: Box, index: int) -> View:
        plate = self.plates[index]
        return plate.layout(canvas, box, [plate.lines_of_action()], view=fitted(box, self._extremes))

    def plans(self, canvas: Canvas, box: Box, index: int) -> None:
        plate, count = self.plates[index], max(len(self._bounds), 1)
        cells = box.cells(1 if count <= 2 else 2, count if count <= 2 else math.ceil(count / 2))
        for (name, bounds), cell in zip(self._bounds.items(), cells, strict=False):
            rule_off(canvas, cell)
            if polygon := _named(plate.solution).get(name):
                step = polygon_step(polygon, convex=False)
                fits = all(bounds.shrunk(-1e-6 * bounds.width).holds(corner) for corner in corners_of(step))
                plate.plans(canvas).draw(cell, step, "", name, bounds if fits else None)

    def caption(self, index: int) -> str:
        solution = self.plates[index].solution
        return f"{captions.setting_of(solution)} {captions.efforts_of(solution)} {solution.message}".strip()

    def sheet(self, index: int) -> Sheet:
        canvas, box = titled((256, 144), self.sweep.linkage.name, self.caption(index))
        box = Box(box.low, complex(box.high.real, 119))  # the same room, whether the caption takes one line or two
        self.layout(canvas, box.inset(0, 0, 106, 0), index)
        self.plans(canvas, box.inset(box.width - 105, 0, 0, 0), index)
        return canvas.finish()

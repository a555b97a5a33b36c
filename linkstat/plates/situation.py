"""The machine in one situation, drawn into a box of a page: its pose alone, or with its force plan."""

from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.utilisations import Posed
from linkstat.model.linkage import Linkage
from linkstat.plates import captions
from linkstat.plates.connected import Connected, draw_alone, moving_figure, plan_of, result_layout
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.scene import Box, View
from linkstat.plates.plate import Plate


def draw_pose(canvas: Canvas, box: Box, linkage: Linkage, posed: Posed, *, point_names: bool = True) -> View:
    bodies = Bodies(linkage)
    view = fitted(box, [*bodies.extremes(posed.frames), *(load.at for load in posed.loads)])
    Machine(canvas, view, bodies, posed.frames).draw(posed.loads, point_names=point_names)
    return view


def draw_forces(canvas: Canvas, box: Box, solution: Solution) -> list[str]:
    """The layout with its construction, and the force plan. Returns the notes that belong under them."""
    plate = Plate(solution)
    if plan := plan_of(solution):
        connected = Connected(plate, plan)
        connected.draw_into(canvas, box)
        return connected.footers()
    result_layout(canvas, box.inset(0, 0, 0.4 * box.width + 1, 0), plate)
    draw_alone(canvas, box.inset(0.6 * box.width, 0, 0, 0), plate, moving_figure(plate, 0))
    return [plate.forces_in_words(), captions.closure_of(solution)]

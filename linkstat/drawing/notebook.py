"""A mechanism or a solution in Jupyter: a picture and a table."""

from html import escape

from linkstat.analysis.solution import Solution
from linkstat.drawing.bodies import Bodies
from linkstat.drawing.canvas import Canvas
from linkstat.drawing.machine import Machine, fitted
from linkstat.drawing.markup import html_table, svg
from linkstat.drawing.plate import Plate
from linkstat.drawing.tables import Table, solution_tables
from linkstat.model.mechanism import Mechanism


def _block(pictures: list[str], tables: list[Table]) -> str:
    return f'<div style="max-width:52em">{"".join([*pictures, *map(html_table, tables)])}</div>'


def mechanism_html(mechanism: Mechanism) -> str:
    canvas, bodies, frames = Canvas(190, 100), Bodies(mechanism), mechanism._drawn.frames
    Machine(canvas, fitted(canvas.box, bodies.extremes(frames)), bodies, frames).draw(mechanism._applied(frames))
    rows = [[key, joint.type, joint.source, joint.target] for key, joint in mechanism.joints.items()]
    return _block(
        [svg(canvas.finish(), "Layout")], [Table(mechanism.name, ["joint", "type", "source", "target"], rows, "<<<<")]
    )


def solution_html(solution: Solution) -> str:
    pictures = [svg(sheet, "Layout and force plans") for sheet in Plate(solution).sheets()]
    return _block([*pictures, f"<p>{escape(solution.message)}</p>"], solution_tables(solution))

"""A mechanism or a solution in Jupyter: a picture and a table."""

from html import escape

from linkstat.analysis.solve.solution import Solution
from linkstat.errors import InputError
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.output.markup import html_table, svg
from linkstat.output.tables import Table, solution_tables
from linkstat.plates.connected import plate_sheets
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.legibility import check_legible
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.plate import Plate


def _block(pictures: list[str], tables: list[Table]) -> str:
    return f'<div style="max-width:52em">{"".join([*pictures, *map(html_table, tables)])}</div>'


def _linkage_html(linkage: Linkage) -> str:
    canvas, bodies, frames = Canvas(190, 100), Bodies(linkage), linkage.drawn.frames
    Machine(canvas, fitted(canvas.box, bodies.extremes(frames)), bodies, frames).draw(linkage.applied(frames))
    rows = [[key, joint.type, joint.source, joint.target] for key, joint in linkage.joints.items()]
    return _block(
        [svg(canvas.finish(), "Layout")], [Table(linkage.name, ["joint", "type", "source", "target"], rows, "<<<<")]
    )


def _solution_html(solution: Solution) -> str:
    pictures = [svg(sheet, "Layout and force plans") for sheet in plate_sheets(Plate(solution))]
    return _block([*pictures, f"<p>{escape(solution.message)}</p>"], solution_tables(solution))


def html_of(subject: Mechanism | Solution) -> str:
    try:
        check_legible(subject.linkage, in_motion=True)
    except InputError as error:
        return f"<p>{escape(repr(subject))}: {escape(str(error))}.</p>"
    return _solution_html(subject) if isinstance(subject, Solution) else _linkage_html(subject.linkage)

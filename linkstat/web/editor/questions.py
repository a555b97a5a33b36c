"""The questions that have a button each."""

import base64
import io
from collections.abc import Sequence
from typing import Any

from linkstat.analysis.capacity import capacity
from linkstat.analysis.check import check
from linkstat.analysis.optimise import optimise
from linkstat.analysis.solve import solve
from linkstat.mechanism import Mechanism
from linkstat.output.answers import optimum_table
from linkstat.output.calculation import calculation_sheets
from linkstat.output.export import verdict_figure
from linkstat.output.markup import html_table, svg, svg_file
from linkstat.output.verdict import verdict_tables
from linkstat.plates.answers import optimum_sheet
from linkstat.plates.connected import plate_sheets
from linkstat.plates.load_chart import load_chart
from linkstat.plates.paper.backend import import_matplotlib
from linkstat.plates.paper.scene import Sheet
from linkstat.plates.plate import Plate
from linkstat.web.report import page_of


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _shown(name: str, sheets: Sequence[Sheet], found: Any, pages: Sequence[Sheet] = ()) -> dict[str, Any]:
    """`pages` are those of the PDF, if it holds more than the sheets that are shown."""
    import_matplotlib()
    from linkstat.output.figure import save

    save(pages or sheets, pdf := io.BytesIO(), ".pdf")
    files = {f"{name}.pdf": _encoded(pdf.getvalue()), f"{name}.svg": _encoded(svg_file(sheets))}
    pictures = "".join(svg(sheet, name) for sheet in sheets)
    return {"message": found.message, "warnings": found.warnings, "markup": pictures, "files": files}


def verdict_of(asked: dict[str, Any]) -> dict[str, Any]:
    verdict = check(Mechanism(asked["data"]), case=asked.get("case"))
    shown = _shown("check", [verdict_figure(verdict)], verdict, calculation_sheets(verdict))
    tables = "".join(map(html_table, verdict_tables(verdict)))
    markup = f'<div class="verdict">{tables}</div>{shown["markup"]}'
    return shown | {"markup": markup, "failed": verdict.verdict == "failed"}


def capacity_of(asked: dict[str, Any]) -> dict[str, Any]:
    found = capacity(Mechanism(asked["data"]), asked.get("load"), case=asked.get("case"))
    return _shown("capacity", [load_chart(found)], found)


def optimum_of(asked: dict[str, Any]) -> dict[str, Any]:
    best = optimise(Mechanism(asked["data"]), drive=asked.get("drive"), case=asked.get("case"))
    shown, written = _shown("optimum", [optimum_sheet(best)], best), best.mechanism.to_dict()["parameters"]
    values = {key: written[key]["value"] for key in best.parameters}
    return shown | {"markup": html_table(optimum_table(best)) + shown["markup"], "values": values}


def plate_of(asked: dict[str, Any]) -> dict[str, Any]:
    solution = solve(Mechanism(asked["data"]), case=asked.get("case"), at=asked.get("at"))
    return _shown("plate", plate_sheets(Plate(solution)), solution)


def report_of(asked: dict[str, Any]) -> dict[str, Any]:
    html, solution = page_of(
        Mechanism(asked["data"]), asked.get("drive"), None, None, asked.get("case"), asked.get("at")
    )
    message = "The report is one page that works offline: the construction, the stroke, the verdict and the bending."
    return {"message": message, "warnings": solution.warnings, "files": {"report.html": _encoded(html.encode())}}

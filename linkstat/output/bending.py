"""The tables of `bending`."""

from collections.abc import Iterator

from linkstat.analysis.bending.result import QUANTITIES, Bending
from linkstat.analysis.noise import denoised
from linkstat.output.tables import Table
from linkstat.plates.bending.diagrams import unit_of
from linkstat.words import amount, figure, listed, shown


def _headings(result: Bending) -> list[str]:
    return [f"{name} ({unit_of(result.solution.linkage, name)})" for name in QUANTITIES]


def _cells(result: Bending, forces: object) -> list[str]:
    return [figure(shown(getattr(forces, name), unit_of(result.solution.linkage, name))) for name in QUANTITIES]


def _peak_table(result: Bending) -> Table:
    linkage = result.solution.linkage
    rows = [
        [
            key,
            *_cells(result, link),
            ", ".join(figure(denoised(part, linkage.size)) for part in link.at) if link.moment else "",
            amount(link.pole_distance, linkage.units.force) if link.pole_distance else "",
        ]
        for key, link in result.links.items()
    ]
    columns = ["link", *_headings(result), f"moment at ({linkage.units.length})", "pole distance"]
    return Table("Largest inner forces", columns, rows, "<>>>>>")


def _envelope_rows(result: Bending) -> Iterator[list[str]]:
    for key, link in result.links.items():
        for name, extreme in link.envelope.extremes.items() if link.envelope else ():
            size = amount(extreme.value, unit_of(result.solution.linkage, name))
            yield [key, name, size, extreme.situation if extreme.value else ""]


def _assumption_rows(result: Bending) -> list[list[str]]:
    links_by_text: dict[str, list[str]] = {}
    for key, link in result.links.items():
        for text in link.assumes:
            links_by_text.setdefault(text, []).append(key)
    return [[listed(links, "link"), text] for text, links in links_by_text.items()]


def bending_tables(result: Bending) -> list[Table]:
    cuts = [[name, cut.link, *_cells(result, cut)] for name, cut in result.cuts.items()]
    tables = [
        _peak_table(result),
        Table("At the cuts", ["point", "link", *_headings(result)], cuts, "<<>>>"),
        Table(
            "Largest in all the situations of `check`",
            ["link", "", "peak", "with"],
            list(_envelope_rows(result)),
            "<<><",
        ),
        Table("Assumed", ["", ""], _assumption_rows(result), "<<"),
    ]
    return [table for table in tables if table.rows]


SIGNS = "Tension is positive, and so is a moment that stretches the right side, looking along the axis from its start."


def how_checked(result: Bending) -> str:
    constructed = [key for key, link in result.links.items() if link.funicular]
    if not constructed:
        return "The inner forces come from the equations."
    text = f"The funicular polygon of {listed(constructed, 'link')} closes, and the equations give the same moments."
    others = [key for key in result.links if key not in constructed]
    return text + (f" The figures of {listed(others, 'link')} come from the equations alone." if others else "")

"""The tables of the questions: where it rests, and which parameters are best."""

from typing import TYPE_CHECKING

from linkstat.output.tables import Table
from linkstat.words import amount, figure, listed

if TYPE_CHECKING:
    from linkstat.analysis.optimise import Optimum
    from linkstat.analysis.rest import Rests


def rest_table(rests: "Rests") -> Table:
    swept, rows = rests.sweep, []
    for each in rests:
        ends = dict.fromkeys(swept.stroke_in_words(end or 0) for end in (each.stroke, each.end)) if swept else ["–"]
        turns = [
            f"{key}: {amount(round(link.turn, 6), '°')}"
            for key, link in each.solution.links.items()
            if round(link.turn, 6)
        ]
        rows.append([" to ".join(ends), each.kind, listed(turns, most=4)])
    return Table("Rests", ["stroke", "", "turn of link"], rows, "><<")


def optimum_table(best: "Optimum") -> Table:
    def change(value: float | None) -> str:
        return "–" if value is None else f"{100 * value / (best.peak or 1):+.2f} %"

    rows = [
        [
            name,
            figure(best.start.parameters[name], 6),
            figure(value, 6),
            " to ".join(map(figure, best.start.parameter_ranges[name])),
            *map(change, best.sensitivity[name]),
        ]
        for name, value in best.parameters.items()
    ]
    return Table(
        "Parameters, and the peak's change for 1 % of each range",
        ["", "before", "after", "range", "down", "up"],
        rows,
        "<>>>>>",
    )

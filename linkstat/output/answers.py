"""The tables of the questions: where it rests, and which parameters are best."""

from typing import TYPE_CHECKING

from linkstat.analysis.noise import denoised
from linkstat.output.tables import Table, solution_tables
from linkstat.plates.captions import MOST_CHANGE
from linkstat.words import amount, figure, listed

if TYPE_CHECKING:
    from linkstat.analysis.optimise import Optimum
    from linkstat.analysis.rest import Rests


def rest_table(rests: "Rests") -> Table:
    swept, rows = rests.sweep, []
    for number, each in enumerate(rests, 1):
        where = str(number)
        if swept:
            where = " to ".join(dict.fromkeys(swept.stroke_in_words(end or 0) for end in (each.stroke, each.end)))
        turns = [f"{key}: {amount(turn, '°')}" for key, turn in each.turns.items()]
        rows.append([where, each.kind, listed(turns, most=4)])
    return Table("Rests", ["stroke" if swept else "rest", "", "turn of link"], rows, "><<")


def rest_tables(rests: "Rests") -> list[Table]:
    """Without a drive there is no stroke to give `solve`, so the forces in each rest are listed too."""
    if rests.sweep:
        return [rest_table(rests)]
    if len(rests) == 1:
        return solution_tables(rests[0].solution)
    forces = [
        table._replace(title=f"Rest {number}, {each.kind}: {table.title.lower()}")
        for number, each in enumerate(rests, 1)
        for table in solution_tables(each.solution)
    ]
    return [rest_table(rests), *forces]


def optimum_table(best: "Optimum") -> Table:
    changes = [abs(value) for pair in best.sensitivity.values() for value in pair if value is not None]
    in_percent = max(changes, default=0.0) < MOST_CHANGE * abs(best.peak or 0)

    def change(value: float | None) -> str:
        if value is None:
            return "–"
        if in_percent:
            return f"{100 * value / best.peak:+z.2f} %"
        return ("+" if value > 0 else "") + amount(value, best.unit)

    def setting(name: str, value: float) -> str:
        low, high = best.start.parameter_ranges[name]
        return figure(denoised(value, high - low), 6)

    rows = [
        [
            name,
            figure(best.start.parameters[name], 6),
            setting(name, value),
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

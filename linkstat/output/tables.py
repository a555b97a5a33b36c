"""Results as tables of text, for the console, the page and Jupyter alike."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linkstat.analysis.noise import denoised
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.verify import Verification
from linkstat.elements.calculation import Calculation, in_units, worded
from linkstat.plane import dot
from linkstat.plates.captions import effort_sense, found_sizes, how_found, tidied
from linkstat.words import amount, figure, listed, shown

if TYPE_CHECKING:
    from linkstat.analysis.design_cam import CamDesign
    from linkstat.analysis.poles import Poles
    from linkstat.analysis.sweep.result import Sweep
    from linkstat.analysis.sweep.series import Series
    from linkstat.analysis.sweep.survey import Peak

UNKNOWN = "unknown"
# A link does not turn if it turns less than this part of another's turn: near a change point, half the digits are lost.
_NO_TURN = 1e-6
_FULL_TURN = 360


class Table(NamedTuple):
    """`alignment` has < or > for each column."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    alignment: str


def _turning(turns: Mapping[str, float]) -> list[str]:
    """The links that truly turn, from each link's turn in degrees."""
    least = _NO_TURN * max(map(abs, turns.values()))
    return [key for key, turn in turns.items() if abs(denoised(turn, _FULL_TURN)) > least]


def joint_table(solution: Solution) -> Table:
    linkage, force_unit = solution.linkage, solution.linkage.units.force
    moments = any(tidied(solution, joint.moment or 0, True) for joint in solution.joints.values())
    rows = []
    for key, found in solution.joints.items():
        joint = linkage.joints[key]
        values = (
            [figure(tidied(solution, part)) for part in (found.magnitude or 0, *found.force)]
            if found.force
            else [UNKNOWN, "", ""]
        )
        moment = (
            ""
            if not found.force
            else UNKNOWN
            if found.moment is None
            else figure(shown(tidied(solution, found.moment, True), linkage.units.moment))
        )
        slips = found.tension is not None and abs(found.tension) > (found.magnitude or 0) * (1 + 1e-9)
        sense = (found.sense or "") + (f", up to {amount(abs(found.tension or 0), force_unit)}" if slips else "")
        rows.append([key, joint.type, f"{joint.source} on {joint.target}", *values, *[moment] * moments, sense])
    columns = ["joint", "type", "links", *(f"{name} ({force_unit})" for name in ("force", "x", "y"))]
    columns += [f"moment ({linkage.units.moment})"] * moments
    return Table("Joint forces", [*columns, ""], rows, "<<<>>>" + ">" * moments + "<")


def _bar_table(solution: Solution) -> Table:
    """The links that are loaded at two points only, and so along their length."""
    rows, near = [], 1e-9 * solution.linkage.size
    for polygon in {each.links: each for each in reversed(solution.polygons) if len(each.links) == 1}.values():
        places = [complex(*side.at) for side in polygon.forces]
        others = [place for place in places if abs(place - places[0]) > near]
        couples = any(tidied(solution, side.moment, True) for side in polygon.forces)
        if others and all(abs(place - others[0]) <= near for place in others) and not couples:
            force = sum(
                complex(*side.vector) for side, at in zip(polygon.forces, places, strict=True) if at not in others
            )
            pull = tidied(solution, dot(places[0] - others[0], force) / abs(places[0] - others[0]))
            rows.append([polygon.links[0], figure(abs(pull)), "tension" if pull > 0 else "compression" if pull else ""])
    return Table("Two-force links", ["link", f"force ({solution.linkage.units.force})", ""], rows[::-1], "<><")


def _spring_table(solution: Solution) -> Table:
    units, rows = solution.linkage.units, []
    for key, spring in solution.springs.items():
        if spring.length is None:
            rows.append([key, amount(round(spring.angle, 9), "°"), amount(spring.moment, units.moment), ""])
        else:
            sense = "tension" if spring.tension > 0 else "compression" * (spring.tension < 0)
            length = denoised(spring.length, solution.linkage.size)
            rows.append([key, amount(length, units.length), amount(abs(spring.tension), units.force), sense])
    return Table("Springs", ["spring", "length or angle", "force or moment", ""], rows, "<>><")


def solution_tables(solution: Solution) -> list[Table]:
    linkage, rows = solution.linkage, []
    if solution.status == "no-equilibrium":
        return []
    for key, drive in solution.drives.items():
        effort = tidied(solution, drive.effort or 0, linkage.drives.turns(key))
        size = UNKNOWN if drive.effort is None else amount(effort, linkage.drives.effort_unit(key))
        rows.append(
            [
                key,
                amount(round(drive.stroke, 9), linkage.drives.stroke_unit(key)),
                size,
                effort_sense(linkage, key, effort),
            ]
        )
    if (
        solution.combined_effort is not None
        and len(linkage.drives.coupled(key := linkage.drives.pick(solution.drive))) > 1
    ):
        combined = tidied(solution, solution.combined_effort, linkage.drives.turns(key))
        rows.append([f"combined, at {key}", "", amount(combined, linkage.drives.effort_unit(key)), ""])
    turned = {key: link.turn for key, link in solution.links.items()}
    turns = [[key, amount(turned[key], "°")] for key in _turning(turned)]
    found = [[key, size] for key, size in found_sizes(solution).items()]
    tables = [
        Table("Found", ["load", "size"], found, "<>"),
        joint_table(solution),
        _bar_table(solution),
        _spring_table(solution),
        Table("Links, against the drawn pose", ["link", "turn"], turns, "<>"),
        Table("Drives", ["drive", "stroke", "effort", ""], rows, "<>><"),
    ]
    return [table for table in tables if table.rows]


def verification_table(verification: Verification) -> Table:
    """A joint's row appears only where it fails."""
    rows = [
        [
            check.subject,
            check.kind,
            f"{check.gap:.2g}",
            f"{check.allowed:.2g}",
            check.unit,
            "closes" if check.passed else "FAILS",
        ]
        for check in verification.checks
        if check.kind in ("force", "moment") or not check.passed
    ]
    return Table("Closure", ["free body", "sum", "gap", "allowed", "unit", ""], rows, "<<>><<")


def pole_table(poles: "Poles") -> Table:
    unit, rows = poles.linkage.units.length, []
    for pole in poles:
        where = ["", ""]
        if pole.at:
            scale = max(poles.linkage.size, *map(abs, pole.at))
            where = [figure(denoised(part, scale), 5) for part in pole.at]
        far = (
            "at infinity, towards ({}, {}); ".format(*(figure(round(p, 4)) for p in pole.direction))
            if pole.direction
            else ""
        )
        rows.append([pole.name, *where, far + how_found(pole)])
    return Table("Poles", ["pole", f"x ({unit})", f"y ({unit})", "found from"], rows, "<>><")


def peak_table(sweep: "Sweep") -> Table:
    linkage, drive = sweep.linkage, sweep.drive

    def row(name: str, peak: "Peak", unit: str, sense: str = "") -> list[str]:
        value = "unbounded" if peak.unbounded else UNKNOWN if peak.value is None else amount(peak.value, unit)
        if peak.value == 0:
            return [name, value, "throughout", sense]
        return [name, value, "" if peak.stroke is None else sweep.stroke_in_words(peak.stroke), sense]

    rows = (
        [row("combined effort", sweep.peak, linkage.drives.effort_unit(drive))]
        if len(linkage.drives.coupled(drive)) > 1
        else []
    )
    for key, peak in sweep.drive_peaks.items():
        rows.append(
            row(
                f"effort of {key}",
                peak,
                linkage.drives.effort_unit(key),
                effort_sense(linkage, key, peak.value or 0),
            )
        )
    rows += [
        row(f"effort with friction, {way}", peak, linkage.drives.effort_unit(drive), sweep.stop_in_words(way))
        for way, peak in sweep.friction_peaks.items()
    ]
    rows += [["effort changes sign", "", sweep.stroke_in_words(stroke), ""] for stroke in sweep.sign_changes[:12]]
    rows += [row(f"force in {key}", peak, linkage.units.force) for key, peak in sweep.joint_peaks.items()]
    return Table(
        "Peaks" + ", without friction unless it is named" * sweep.is_rough,
        ["", "peak", f"at {drive}", ""],
        rows,
        "<>><",
    )


def calculation_tables(calculation: Calculation, force_unit: str = "N") -> list[Table]:
    tables, converted = [], partial(in_units, force_unit=force_unit, own=calculation.units)
    for heading, rows in calculation.sections.items():
        shown = [(row.label, *converted(row.value, row.unit)) for row in rows]
        tables.append(
            Table(
                heading, ["", "", ""], [[label, worded(v), unit * (v is not None)] for label, v, unit in shown], "<><"
            )
        )
    for heading, columns in calculation.tables.values():
        names = [f"{each.label} ({converted(0, each.unit)[1]})" if each.unit else each.label for each in columns]
        values = [[worded(converted(value, each.unit)[0]) for value in each.value] for each in columns]
        if len(columns) > 6:  # it reads better on its side
            rows_of = [[name, *row] for name, row in zip(names, values, strict=True)]
            tables.append(Table(heading, [""] * len(rows_of[0]), rows_of, "<" + ">" * len(values[0])))
        else:
            tables.append(Table(heading, names, list(zip(*values, strict=True)), ">" * len(names)))
    checks = [
        [
            {True: "passed", False: "FAILED", None: "NOT CHECKED"}[check.passed],
            check.name,
            calculation.finding(check, force_unit),
        ]
        for check in calculation.checks
    ]
    return tables + ([Table("Checks", ["", "", ""], checks, "<<<")] if checks else [])


def stroke_tables(sweep: "Sweep") -> list[Table]:
    """Of eleven of the poses, or of all if they are few."""
    few = sweep.thinned(11) if len(sweep.stroke) > 25 else sweep
    more = f", {len(few.stroke)} of the poses" * (few is not sweep)
    return [table._replace(title=table.title + more) for table in (_effort_table(few), _motion_table(few, sweep))]


def _effort_table(sweep: "Series") -> Table:
    linkage = sweep.linkage
    unit, coupled = linkage.drives.effort_unit(sweep.drive), len(linkage.drives.coupled(sweep.drive)) > 1
    columns = {f"combined effort ({unit})": shown(sweep.effort, unit)} if coupled else {}
    for key, drive in sweep.drives.items():
        columns[f"effort of {key} ({linkage.drives.effort_unit(key)})"] = shown(
            drive.effort, linkage.drives.effort_unit(key)
        )
    if (length := sweep.drives[sweep.drive].length) is not None:
        columns[f"length ({linkage.units.length})"] = length
    if not linkage.drives.turns(sweep.drive):
        columns["load over effort"] = sweep.advantage
    if rough := sweep.friction:
        columns |= {
            f"forward ({unit})": shown(rough.forward, unit),
            f"backward ({unit})": shown(rough.backward, unit),
            "efficiency": rough.efficiency,
        }

    return _over_stroke(sweep, "Over the stroke", columns)


def _motion_table(sweep: "Series", whole: "Series") -> Table:
    """The springs, and the turns of the first few links that turn."""
    turning = _turning({key: np.ptp(link.turn) for key, link in whole.thinned(101).links.items()})
    columns = dict(list(spring_columns(sweep, "of ").items())[:6])
    columns |= {f"turn of {key} (°)": sweep.links[key].turn for key in turning[:6]}
    return _over_stroke(sweep, "Springs and links" if sweep.springs else "Links", columns)


def spring_columns(sweep: "Series", joining: str = "") -> dict[str, np.ndarray]:
    own = sweep.linkage.units
    units = {"length": own.length, "tension": own.force, "angle": "°", "moment": own.moment}
    return {
        f"{name} {joining}{key} ({units[name]})": shown(values, units[name])
        for key, spring in sweep.springs.items()
        for name, values in spring.to_dict().items()
    }


def _over_stroke(sweep: "Series", title: str, columns: Mapping[str, np.ndarray]) -> Table:
    def cell(values: np.ndarray, row: int) -> str:
        if not np.isfinite(values[row]):
            return "singular" if sweep.singular[row] else "–"
        return figure(denoised(values[row], np.max(abs(values), where=np.isfinite(values), initial=0)))

    body = [
        [figure(round(stroke, 9), 5), *(cell(values, row) for values in columns.values())]
        for row, stroke in enumerate(sweep.stroke)
    ]
    names = [f"stroke ({sweep.linkage.drives.stroke_unit(sweep.drive)})", *columns]
    return Table(title, names, body * bool(columns), ">" * len(names))


def cam_table(design: "CamDesign") -> Table:
    linkage, unit = design.linkage, design.linkage.drives.effort_unit(design.after.drive)
    before = design.before.effort[np.isfinite(design.before.effort)]
    rows = [
        ["range", " to ".join(map(design.after.stroke_in_words, design.after.asked))],
        ["effort before", f"{figure(shown(before.min(), unit))} to {amount(before.max(), unit)}"],
        ["effort after", f"{amount(design.effort, unit)}, within {figure(100 * design.ripple, 1)} %"],
        ["largest pressure angle", amount(design.pressure_angle, "°", 3)],
        *([f"lift of {key}", amount(round(lift, 6), linkage.units.length)] for key, lift in design.lifts.items()),
    ]
    return Table(f"New profile of {listed(design.cams)}", ["", ""], rows, "<<")

"""Results as tables of text, for the console, the page and Jupyter alike."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linkstat.analysis.solution import Solution
from linkstat.analysis.verifying import Verification
from linkstat.drawing.captions import effort_sense, tidied
from linkstat.elements.calculation import Calculation, in_units, worded
from linkstat.plane import dot
from linkstat.words import amount, figure, listed

if TYPE_CHECKING:
    from linkstat.analysis.cam_design import CamDesign
    from linkstat.analysis.centres import Pole, Poles
    from linkstat.analysis.stroke import Sweep
    from linkstat.analysis.survey import Peak

UNKNOWN = "unknown"


class Table(NamedTuple):
    """`alignment` has < or > for each column."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    alignment: str


def joint_table(solution: Solution) -> Table:
    mechanism, force_unit = solution.mechanism, solution.mechanism.units.force
    moments = any(tidied(solution, joint.moment or 0, True) for joint in solution.joints.values())
    rows = []
    for key, found in solution.joints.items():
        joint = mechanism.joints[key]
        values = (
            [figure(tidied(solution, part)) for part in (found.magnitude or 0, *found.force)]
            if found.force
            else [UNKNOWN, "", ""]
        )
        moment = (
            "" if not found.force else UNKNOWN if found.moment is None else figure(tidied(solution, found.moment, True))
        )
        rows.append(
            [key, joint.type, f"{joint.source} on {joint.target}", *values, *[moment] * moments, found.sense or ""]
        )
    columns = ["joint", "type", "links", *(f"{name} ({force_unit})" for name in ("force", "x", "y"))]
    columns += [f"moment ({mechanism.units.moment})"] * moments
    return Table("Joint forces", [*columns, ""], rows, "<<<>>>" + ">" * moments + "<")


def _bar_table(solution: Solution) -> Table:
    """The links that are loaded at two points only, and so along their length."""
    rows, near = [], 1e-9 * solution.mechanism._size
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
    return Table("Two-force links", ["link", f"force ({solution.mechanism.units.force})", ""], rows[::-1], "<><")


def solution_tables(solution: Solution) -> list[Table]:
    mechanism, rows = solution.mechanism, []
    if solution.status == "no-equilibrium":
        return []
    for key, drive in solution.drives.items():
        effort = tidied(solution, drive.effort or 0, mechanism._turning(key))
        size = UNKNOWN if drive.effort is None else amount(effort, mechanism._effort_unit(key))
        rows.append(
            [
                key,
                amount(round(drive.stroke, 9), mechanism._stroke_unit(key)),
                size,
                effort_sense(mechanism, key, effort),
            ]
        )
    tables = [
        joint_table(solution),
        _bar_table(solution),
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


def how_found(pole: "Pole") -> str:
    if pole.by == "kennedy":
        return " × ".join(line.name for line in pole.lines)
    ways = {
        "joint": "a joint",
        "trial": "by false position",
        "rigid": "the links move as one",
        "coincident": "where two poles coincide",
    }
    names = list(dict.fromkeys(line.name for line in pole.lines if line.name))
    return " × ".join(names) if pole.by == "joint" and names else ways[pole.by]


def pole_table(poles: "Poles") -> Table:
    unit, rows = poles.mechanism.units.length, []
    for pole in poles:
        where = [figure(round(part, 9), 5) for part in pole.at] if pole.at else ["", ""]
        far = (
            "at infinity, towards ({}, {}); ".format(*(figure(round(p, 4)) for p in pole.direction))
            if pole.direction
            else ""
        )
        rows.append([pole.name, *where, far + how_found(pole)])
    return Table("Poles", ["pole", f"x ({unit})", f"y ({unit})", "found from"], rows, "<>><")


def peak_table(sweep: "Sweep") -> Table:
    mechanism, drive = sweep.mechanism, sweep.drive

    def row(name: str, peak: "Peak", unit: str, sense: str = "") -> list[str]:
        value = "unbounded" if peak.unbounded else UNKNOWN if peak.value is None else amount(round(peak.value, 9), unit)
        return [name, value, "" if peak.stroke is None else sweep._amount(peak.stroke), sense]

    rows = (
        [row("combined effort", sweep.peak, mechanism._effort_unit(drive))]
        if len(mechanism._coupled(drive)) > 1
        else []
    )
    for key, peak in sweep.drive_peaks.items():
        rows.append(
            row(
                f"effort of {key}",
                peak,
                mechanism._effort_unit(key),
                effort_sense(mechanism, key, round(peak.value or 0, 9)),
            )
        )
    rows += [
        row(f"effort with friction, {way}", peak, mechanism._effort_unit(drive), "it jams" * sweep._jams(way))
        for way, peak in sweep._friction_peaks.items()
    ]
    rows += [row(f"force in {key}", peak, mechanism.units.force) for key, peak in sweep.joint_peaks.items()]
    return Table(
        "Peaks" + ", without friction unless it is named" * bool(sweep.friction),
        ["", "peak", f"at {drive}", ""],
        rows,
        "<>><",
    )


def calculation_tables(sheet: Calculation, force_unit: str = "N") -> list[Table]:
    tables, converted = [], partial(in_units, force_unit=force_unit, inches=sheet._inches)
    for heading, rows in sheet._sections.items():
        shown = [(row.label, *converted(row.value, row.unit)) for row in rows]
        tables.append(
            Table(
                heading, ["", "", ""], [[label, worded(v), unit * (v is not None)] for label, v, unit in shown], "<><"
            )
        )
    for heading, columns in sheet._tables.values():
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
            sheet._finding(check, force_unit),
        ]
        for check in sheet._checks
    ]
    return tables + ([Table("Checks", ["", "", ""], checks, "<<<")] if checks else [])


def stroke_table(sweep: "Sweep") -> Table:
    """Eleven of the poses, or all if they are few."""
    mechanism, count = sweep.mechanism, len(sweep.stroke)
    rows = range(count) if count <= 25 else [round(tenth * (count - 1) / 10) for tenth in range(11)]
    unit, coupled = mechanism._effort_unit(sweep.drive), len(mechanism._coupled(sweep.drive)) > 1
    columns = {f"combined effort ({unit})": sweep.effort} if coupled else {}
    for key, drive in sweep.drives.items():
        columns[f"effort of {key} ({mechanism._effort_unit(key)})"] = drive.effort
    if (length := sweep.drives[sweep.drive].length) is not None:
        columns[f"length ({mechanism.units.length})"] = length
    if not mechanism._turning(sweep.drive):
        columns["load over effort"] = sweep.advantage
    if rough := sweep.friction:
        columns |= {
            f"forward ({unit})": rough.forward,
            f"backward ({unit})": rough.backward,
            "efficiency": rough.efficiency,
        }

    def cell(values: np.ndarray, row: int) -> str:
        noise = 1e-11 * np.max(abs(values), where=np.isfinite(values), initial=0)
        if not np.isfinite(values[row]):
            return "singular" if sweep.singular[row] else "–"
        return figure(values[row] if abs(values[row]) > noise else 0)

    body = [
        [figure(round(sweep.stroke[row], 9), 5), *(cell(values, row) for values in columns.values())] for row in rows
    ]
    names = [f"stroke ({mechanism._stroke_unit(sweep.drive)})", *columns]
    return Table("Over the stroke" + f", {len(rows)} of the poses" * (len(rows) < count), names, body, ">" * len(names))


def cam_table(design: "CamDesign") -> Table:
    mechanism, unit = design.mechanism, design.mechanism._effort_unit(design.after.drive)
    before = design.before.effort[np.isfinite(design.before.effort)]
    rows = [
        ["range", " to ".join(map(design.after._amount, design.after._asked))],
        ["effort before", f"{figure(before.min())} to {amount(before.max(), unit)}"],
        ["effort after", f"{amount(design.effort, unit)}, within {figure(100 * design.ripple, 1)} %"],
        ["largest pressure angle", amount(design.pressure_angle, "°", 3)],
        *([f"lift of {key}", amount(round(lift, 6), mechanism.units.length)] for key, lift in design.lifts.items()),
    ]
    return Table(f"New profile of {listed(design.cams)}", ["", ""], rows, "<<")

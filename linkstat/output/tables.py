"""Results as tables of text, for the console, the page and Jupyter alike."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linkstat.analysis.noise import denoised
from linkstat.analysis.solve.faces import place_in_words
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep.sought import FOUND_WAYS
from linkstat.analysis.verify import Verification
from linkstat.elements.calculation import Calculation, in_units, worded
from linkstat.model.springs import Spring, TorsionSpring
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
OUTCOMES = {True: "passed", False: "FAILED", None: "NOT CHECKED"}
# A link does not turn if it turns less than this part of another's turn: near a change point, half the digits are lost.
_NO_TURN = 1e-6
_FULL_TURN = 360
# Accelerations come from a central difference, whose error stays below this part of the largest.
_NO_RATE = 1e-8
# Two forces, or two places, that differ by less than this part of their scale differ only by rounding.
_ROUNDING = 1e-9
# Further decimals of a stroke or an angle are rounding, and would show a zero as 1e-15.
_DECIMALS = 9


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


def _force_cells(solution: Solution, key: str) -> list[str]:
    found = solution.joints[key]
    if not found.force:
        return [UNKNOWN, "", ""]
    return [figure(tidied(solution, part)) for part in (found.magnitude or 0, *found.force)]


def _moment_cell(solution: Solution, key: str) -> str:
    found = solution.joints[key]
    if not found.force:
        return ""
    if found.moment is None:
        return UNKNOWN
    return figure(shown(tidied(solution, found.moment, True), solution.linkage.units.moment))


def _sense_cell(solution: Solution, key: str) -> str:
    found = solution.joints[key]
    sense = found.sense or ""
    if place := place_in_words(solution, key):
        return f"{sense}, {place}" if sense else place
    greatest_tension = abs(found.tension or 0)
    if greatest_tension > (found.magnitude or 0) * (1 + _ROUNDING):
        return f"{sense}, up to {amount(greatest_tension, solution.linkage.units.force)}"
    return sense


def _axial_sense(tension: float) -> str:
    if tension > 0:
        return "tension"
    return "compression" if tension < 0 else ""


def joint_table(solution: Solution) -> Table:
    units = solution.linkage.units
    has_moments = any(tidied(solution, joint.moment or 0, True) for joint in solution.joints.values())
    rows = []
    for key in solution.joints:
        joint = solution.linkage.joints[key]
        row = [key, joint.type_in_words, f"{joint.source} on {joint.target}", *_force_cells(solution, key)]
        if has_moments:
            row.append(_moment_cell(solution, key))
        rows.append([*row, _sense_cell(solution, key)])
    figures = [f"{name} ({units.force})" for name in ("force", "x", "y")]
    if has_moments:
        figures.append(f"moment ({units.moment})")
    return Table("Joint forces", ["joint", "type", "links", *figures, ""], rows, "<<<" + ">" * len(figures) + "<")


def _bar_table(solution: Solution) -> Table:
    """The links that are loaded at two points only, and so along their length."""
    rows = []
    near = _ROUNDING * solution.linkage.size
    for polygon in {each.links: each for each in reversed(solution.polygons) if len(each.links) == 1}.values():
        places = [complex(*side.at) for side in polygon.forces]
        others = [place for place in places if abs(place - places[0]) > near]
        couples = any(tidied(solution, side.moment, True) for side in polygon.forces)
        if others and all(abs(place - others[0]) <= near for place in others) and not couples:
            force = sum(
                complex(*side.vector) for side, at in zip(polygon.forces, places, strict=True) if at not in others
            )
            pull = tidied(solution, dot(places[0] - others[0], force) / abs(places[0] - others[0]))
            rows.append([polygon.links[0], figure(abs(pull)), _axial_sense(pull)])
    return Table("Two-force links", ["link", f"force ({solution.linkage.units.force})", ""], rows[::-1], "<><")


def _spring_sense(spring: Spring | TorsionSpring, tension: float) -> str:
    assert isinstance(spring, Spring)
    if spring.acts and not tension:
        return "slack"
    return (
        f"{_axial_sense(tension)}, all {spring.count} together"
        if spring.count > 1 and tension
        else _axial_sense(tension)
    )


def _spring_table(solution: Solution) -> Table:
    units, rows = solution.linkage.units, []
    for key, spring in solution.springs.items():
        if spring.length is None:
            rows.append([key, amount(round(spring.angle, _DECIMALS), "°"), amount(spring.moment, units.moment), ""])
        else:
            sense = _spring_sense(solution.linkage.springs[key], spring.tension)
            length = denoised(spring.length, solution.linkage.size)
            rows.append([key, amount(length, units.length), amount(abs(spring.tension), units.force), sense])
    return Table("Springs", ["spring", "length or angle", "force or moment", ""], rows, "<>><")


def _drive_table(solution: Solution) -> Table:
    drives = solution.linkage.drives
    rows = []
    for key, drive in solution.drives.items():
        effort = tidied(solution, drive.effort or 0, drives.turns(key))
        size = UNKNOWN if drive.effort is None else amount(effort, drives.effort_unit(key))
        stroke = amount(round(drive.stroke, _DECIMALS), drives.stroke_unit(key))
        rows.append([key, stroke, size, effort_sense(solution.linkage, key, effort)])
    if solution.combined_effort is not None:
        key = drives.pick(solution.drive)
        if len(drives.coupled(key)) > 1:
            combined = tidied(solution, solution.combined_effort, drives.turns(key))
            rows.append([f"combined, at {key}", "", amount(combined, drives.effort_unit(key)), ""])
    return Table("Drives", ["drive", "stroke", "effort", ""], rows, "<>><")


def _rate_cells(rates: Sequence[float], scale: float) -> list[str]:
    return [UNKNOWN if np.isnan(rate) else figure(rate if abs(rate) > _NO_RATE * scale else 0.0) for rate in rates]


def _kinematics_tables(solution: Solution) -> list[Table]:
    velocities, accelerations = solution.velocities, solution.accelerations
    if not (velocities and accelerations):
        return []
    linkage, links = solution.linkage, solution.links
    fastest = max(np.hypot(*each) for each in velocities.values())
    hardest = max(fastest**2 / linkage.size, *(np.hypot(*each) for each in accelerations.values()))
    turning = [
        [
            key,
            *_rate_cells([links[key].omega], fastest / linkage.size),
            *_rate_cells([links[key].alpha], hardest / linkage.size),
        ]
        for key in linkage.moving
    ]
    points = [
        [
            name,
            *_rate_cells([np.hypot(*velocity), *velocity], fastest),
            *_rate_cells([np.hypot(*accelerations[name]), *accelerations[name]], hardest),
        ]
        for name, velocity in velocities.items()
    ]
    length = linkage.units.length
    columns = ["point", f"v ({length}/s)", "vx", "vy", f"a ({length}/s²)", "ax", "ay"]
    return [
        Table("Motion of the links, anticlockwise", ["link", "omega (rad/s)", "alpha (rad/s²)"], turning, "<>>"),
        Table("Motion of the points", columns, points, "<>>>>>>"),
    ]


def solution_tables(solution: Solution) -> list[Table]:
    if solution.status == "no-equilibrium":
        return []
    turned = {key: link.turn for key, link in solution.links.items()}
    turns = [[key, amount(turned[key], "°")] for key in _turning(turned)]
    found = [[key, size] for key, size in found_sizes(solution).items()]
    is_parameter = any(key not in {load.id for load in solution.loads} for key in solution.sizes)
    tables = [
        Table("Found", ["parameter", "value"] if is_parameter else ["load", "size"], found, "<>"),
        joint_table(solution),
        _bar_table(solution),
        _spring_table(solution),
        Table("Links, against the drawn pose", ["link", "turn"], turns, "<>"),
        *_kinematics_tables(solution),
        _drive_table(solution),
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
        far = ""
        if pole.direction:
            x, y = (figure(round(part, 4)) for part in pole.direction)
            far = f"at infinity, towards ({x}, {y}); "
        rows.append([pole.name, *where, far + how_found(pole)])
    return Table("Poles", ["pole", f"x ({unit})", f"y ({unit})", "found from"], rows, "<>><")


def peak_table(sweep: "Sweep") -> Table:
    linkage, drive = sweep.linkage, sweep.drive

    def row(name: str, peak: "Peak", unit: str, sense: str = "") -> list[str]:
        value = "unbounded" if peak.unbounded else UNKNOWN if peak.value is None else amount(peak.value, unit)
        if peak.value == 0:
            return [name, value, "throughout", sense]
        return [name, value, "" if peak.stroke is None else sweep.stroke_in_words(peak.stroke), sense]

    rows = []
    if len(linkage.drives.coupled(drive)) > 1:
        rows.append(row("combined effort", sweep.peak, linkage.drives.effort_unit(drive)))
    if sweep.finding:
        sought = sweep.finding.sought
        rows.append(row(f"size of {sought.id}", sweep.found_peak, sought.unit))
        rows += [
            row(f"size of {sought.id} with friction, {way}", peak, sought.unit, FOUND_WAYS[way])
            for way, peak in sweep.found_friction_peaks.items()
        ]
    for key, peak in sweep.drive_peaks.items():
        if sweep.finding and key == drive:
            continue
        sense = effort_sense(linkage, key, peak.value or 0)
        rows.append(row(f"effort of {key}", peak, linkage.drives.effort_unit(key), sense))
    rows += [
        row(f"effort with friction, {way}", peak, linkage.drives.effort_unit(drive), sweep.stop_in_words(way))
        for way, peak in sweep.friction_peaks.items()
    ]
    rows += [["effort changes sign", "", sweep.stroke_in_words(stroke), ""] for stroke in sweep.sign_changes[:12]]
    rows += [row(f"force in {key}", peak, linkage.units.force) for key, peak in sweep.joint_peaks.items()]
    for key, (least, greatest) in sweep.ratio_extremes.items():
        rows.append(row(f"ratio of {key}, greatest", greatest, sweep.ratio_unit))
        rows.append(row(f"ratio of {key}, least", least, sweep.ratio_unit))
        if least.value == 0 and greatest.value != 0:
            rows[-1][2] = sweep.stroke_in_words(least.stroke or 0.0)
    title = f"Peaks under the found {sweep.finding.sought.id}" if sweep.finding else "Peaks"
    if sweep.is_rough:
        title += ", without friction unless it is named"
    return Table(title, ["", "peak", f"at {drive}", ""], rows, "<>><")


def calculation_tables(calculation: Calculation, force_unit: str = "N") -> list[Table]:
    tables, converted = [], partial(in_units, force_unit=force_unit, own=calculation.units)
    for heading, rows in calculation.sections.items():
        cells = []
        for row in rows:
            value, unit = converted(row.value, row.unit)
            cells.append([row.label, worded(value), "" if value is None else unit])
        tables.append(Table(heading, ["", "", ""], cells, "<><"))
    for heading, columns in calculation.tables.values():
        names = [f"{each.label} ({converted(0, each.unit)[1]})" if each.unit else each.label for each in columns]
        values = [[worded(converted(value, each.unit)[0]) for value in each.value] for each in columns]
        if len(columns) > 6:  # it reads better on its side
            rows_of = [[name, *row] for name, row in zip(names, values, strict=True)]
            tables.append(Table(heading, [""] * len(rows_of[0]), rows_of, "<" + ">" * len(values[0])))
        else:
            tables.append(Table(heading, names, list(zip(*values, strict=True)), ">" * len(names)))
    checks = [
        [OUTCOMES[check.passed], check.name, calculation.finding(check, force_unit)] for check in calculation.checks
    ]
    if checks:
        tables.append(Table("Checks", ["", "", ""], checks, "<<<"))
    return tables


def stroke_tables(sweep: "Sweep") -> list[Table]:
    """Of eleven of the poses, or of all if they are few."""
    few = sweep.thinned(11) if len(sweep.stroke) > 25 else sweep
    more = "" if few is sweep else f", {len(few.stroke)} of the poses"
    tables = [_found_table(few) if sweep.finding else _effort_table(few), _motion_table(few, sweep)]
    if sweep.ratio_points:
        tables.append(_over_stroke(few, "Travel for a unit of stroke", ratio_columns(few)))
    return [table._replace(title=table.title + more) for table in tables]


def found_columns(sweep: "Series") -> dict[str, np.ndarray]:
    if not sweep.finding:
        return {}
    key, unit = sweep.finding.sought.id, sweep.finding.sought.unit
    columns = {f"found {key} ({unit})": shown(sweep.found[key], unit)}
    for way, sizes in sweep.found_with_friction.items():
        columns[f"{way} {key} ({unit})"] = shown(sizes[key], unit)
    return columns


def ratio_columns(sweep: "Series") -> dict[str, np.ndarray]:
    columns = {}
    for key, ratio in sweep.ratios.items():
        columns[f"ratio {key} ({sweep.ratio_unit})"] = np.hypot(*ratio.T)
        columns |= {f"ratio {axis} {key} ({sweep.ratio_unit})": part for axis, part in zip("xy", ratio.T, strict=True)}
    return columns


def _found_table(sweep: "Series") -> Table:
    columns = found_columns(sweep)
    unbounded = list(columns)
    for key, drive in sweep.drives.items():
        if key != sweep.drive:
            unit = sweep.linkage.drives.effort_unit(key)
            columns[f"effort of {key} ({unit})"] = shown(drive.effort, unit)
    if (length := sweep.drives[sweep.drive].length) is not None:
        columns[f"length ({sweep.linkage.units.length})"] = length
    return _over_stroke(sweep, f"Over the stroke, with {sweep.drive} let go", columns, unbounded)


def _effort_table(sweep: "Series") -> Table:
    linkage = sweep.linkage
    unit, coupled = linkage.drives.effort_unit(sweep.drive), len(linkage.drives.coupled(sweep.drive)) > 1
    columns = {f"combined effort ({unit})": shown(sweep.effort, unit)} if coupled else {}
    for key, drive in sweep.drives.items():
        own_unit = linkage.drives.effort_unit(key)
        columns[f"effort of {key} ({own_unit})"] = shown(drive.effort, own_unit)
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


def _over_stroke(
    sweep: "Series", title: str, columns: Mapping[str, np.ndarray], unbounded: Sequence[str] = ()
) -> Table:
    """In the columns that may be `unbounded`, infinity is called so."""

    def cell(name: str, row: int) -> str:
        values = columns[name]
        if name in unbounded and np.isinf(values[row]):
            return "unbounded"
        if not np.isfinite(values[row]):
            return "singular" if sweep.singular[row] else "–"
        return figure(denoised(values[row], np.max(abs(values), where=np.isfinite(values), initial=0)))

    body = [
        [figure(round(stroke, _DECIMALS), 5), *(cell(name, row) for name in columns)]
        for row, stroke in enumerate(sweep.stroke)
    ]
    names = [f"stroke ({sweep.linkage.drives.stroke_unit(sweep.drive)})", *columns]
    return Table(title, names, body if columns else [], ">" * len(names))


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

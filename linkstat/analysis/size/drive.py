"""What every drive's calculation sheet has: its load case, its worst pose, its efforts. In newtons and millimetres."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from linkstat.analysis.judge.buckling import Buckling
from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.conditions import Condition, Situation
from linkstat.analysis.judge.drive_checks import extents
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.search import Extreme, greatest
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import condition_in_words, needs_of, pose_in_words, situation_in_words, why_unfixed
from linkstat.analysis.noise import denoised, usual_force
from linkstat.analysis.options import left_out
from linkstat.analysis.sweep import range_of
from linkstat.analysis.sweep.survey import Measure
from linkstat.elements.calculation import DesignCheck, Row, Writer
from linkstat.elements.spindle import BUCKLING_SAFETY
from linkstat.errors import NoAnswerError
from linkstat.model.document import Units
from linkstat.numeric.forces.run import Poses, Slip
from linkstat.plane import Value
from linkstat.units import quantity
from linkstat.words import listed

TABLE_ROWS = 11
Column = tuple[str, str, Callable[[Poses, Poses], Value], str]


def own_units(units: Units) -> dict[str, tuple[str, float]]:
    """Those in which the reader of this file wants lengths, torques and pressures."""
    names = {"mm": "in", "bar": "psi", "N·m": f"{units.force}·in"} if units.in_inches else {}
    names |= {"N·m": str(units.moment)} if units.moment_shown else {}
    names |= {"bar": units.pressure} if units.pressure else {}
    return {unit: (name, quantity(f"1 {name}", unit)) for unit, name in names.items()}


def findings_on(drive: str, by: Kind, findings: Sequence[Finding]) -> list[Finding]:
    return [each for each in findings if each.check.key == ("joints", drive, by)]


class DriveSizing:
    """Of one `drive`; with `combined`, its effort is that of all the drives that are coupled to it."""

    def __init__(self, situations: Situations, drive: str, *, combined: bool = False) -> None:
        self.situations, self.drive, self.linkage, self.combined = situations, drive, situations.linkage, combined
        self.leader, self.ratio = self.linkage.drives.leader(drive)
        self.millimetres = self.linkage.millimetres
        self.extents = extents(self.linkage, drive, situations.ranges)
        self.ranged = self.leader in situations.moving
        self.out = Writer("drive", f"Drive {drive}")
        self.out.calculation.units = own_units(self.linkage.units)
        self._case()

    def _case(self) -> None:
        case = self.situations.case
        self.out.section("Loads")
        self.out.row("load_case", "load case", case or "all together")
        if missing := left_out(self.linkage, case):
            self.out.note(f'This sheet is for the load case "{case}" alone. It leaves out {listed(missing)}.')

    def force(self, poses: Poses) -> Value:
        return (
            poses.combined_at(self.drive) if self.combined else poses.efforts[self.drive]
        ) * self.linkage.units.newtons

    def poses_at(self, situation: Situation) -> Poses:
        poses = self.situations.poses_at(situation)
        assert poses is not None, "a machine is sized only if it reaches every pose"
        return poses

    def with_travel(self, condition: Condition, sense: int) -> Condition:
        """While this drive travels in that sense, which matters only where friction counts."""
        is_rough = len(self.situations.slips) > 1
        return condition._replace(slip=Slip(self.leader, sense) if is_rough else None)

    def greatest(self, measure: Measure, *, travelling: bool = False) -> Extreme:
        """Zero if it is never positive. With `travelling`, only while this drive itself moves."""
        conditions = self.situations.conditions
        if travelling:
            conditions = list(dict.fromkeys(self.with_travel(each, sense) for each in conditions for sense in (1, -1)))
        found = greatest(self.situations, measure, conditions)
        if found is None:
            why = why_unfixed(self.situations)
        elif found.value == math.inf:
            pose = pose_in_words(self.situations, found.at)
            why = f"Its effort grows without bound towards {pose}; shorten the range."
        else:
            return found._replace(value=max(found.value, 0.0))
        raise NoAnswerError(f"drive {self.drive} cannot be sized. {why}")

    @cached_property
    def scale(self) -> float:
        """The size of a usual force or torque, beside which an effort may be rounding."""
        assert self.situations.plain_run is not None
        return usual_force(self.situations.plain_run) * self.linkage.lever(self.drive) * self.linkage.units.newtons

    @cached_property
    def extremes(self) -> tuple[Extreme, Extreme]:
        """The largest push, and the largest pull."""
        push, pull = (
            each._replace(value=denoised(each.value, self.scale))
            for each in (self.greatest(self.force), self.greatest(lambda poses: -self.force(poses)))
        )
        return push, pull

    @property
    def travel(self) -> float:
        return self.extents["travel"] * self.millimetres

    def efforts(self, worst: Extreme | None = None) -> None:
        out, (push, pull), moving = self.out, self.extremes, self.situations.moving
        self._worst = worst or max(push, pull, key=lambda each: each.value)
        out.section("Worst pose")
        ranged = "the worst in the range" if len(moving) == 1 and self.ranged else "the worst in all drives' ranges"
        held = (
            "as asked"
            if any(low for low, _ in self.situations.ranges.values())
            else "the drawn pose; there is no range"
        )
        out.row("pose", "pose", ranged if moving else held)
        out.row(
            "stroke",
            f"stroke ({self.linkage.drives.stroke_unit(self.drive)})",
            round(self._worst.at[self.leader] * self.ratio, 9) + 0.0,
        )
        others = [key for key in moving if key != self.leader]
        for key in others:
            out.row(
                f"stroke_of_{key}",
                f"stroke of {key} ({self.linkage.drives.stroke_unit(key)})",
                round(self._worst.at[key], 9) + 0.0,
            )
        if condition := condition_in_words(self.situations, self._worst.situation):
            out.row("situation", "situation", ", ".join(condition))
        out.section("Effort")
        senses = {"push": "largest push", "pull": "largest pull"}
        unit, worth = "N", 1.0
        if self.linkage.drives.turns(self.drive):
            senses = {
                f"{way.replace('-', '_')}_torque": f"largest torque, {way}"
                for way in ("counter-clockwise", "clockwise")
            }
            unit, worth = "N·m", self.linkage.units.metres
        for (name, label), extreme in zip(senses.items(), self.extremes, strict=True):
            out.row(name, label, extreme.value * worth, unit)
            if extreme.value and (others or condition):
                out.row(f"{name}_at", "  with", situation_in_words(self.situations, extreme.situation))
        if not self.linkage.drives.turns(self.drive):
            out.row("travel", "travel", self.travel, "mm")
        if self.linkage.joints[self.drive].type == "actuator":
            out.row("closed_length", "closed length", self.extents["closed_length"] * self.millimetres, "mm")
            out.row("open_length", "open length", self.extents["open_length"] * self.millimetres, "mm")

    def table(self, *more: Column) -> None:
        """Along this drive's range, through the worst pose. Each column takes the poses going forward and back."""
        if not self.ranged or self.linkage.drives.turns(self.drive):
            return
        situations, (at, condition) = self.situations, self._worst.situation
        line, given = situations.line_along(self.leader, at), range_of(self.linkage, self.leader) or (0, 1)
        along = np.linspace(*line.ends, TABLE_ROWS)[:: 1 if given[0] <= given[1] else -1]
        run = situations.run(line, condition)
        assert run is not None
        both = [run.evaluate(along, self.with_travel(condition, sense).slip) for sense in (1, -1)]
        forward, backward = (denoised(self.force(poses), self.scale) for poses in both)
        columns = [
            Row(
                "stroke",
                f"stroke ({self.linkage.drives.stroke_unit(self.drive)})",
                both[0].stroke_of(self.drive).round(9) + 0.0,
            ),
            Row("effort", "effort", np.where(abs(forward) >= abs(backward), forward, backward), "N"),
            *(Row(name, label, value(*both), unit) for name, label, value, unit in more),
        ]
        heading = "Over the stroke, through the worst pose" if len(situations.moving) > 1 else "Over the stroke"
        self.out.table("over_stroke", heading, columns)

    def buckling(self, drive: str, findings: Sequence[Finding]) -> None:
        prefix, of = ("", "") if drive == self.drive else (f"{drive}_", f" at {drive}")
        (finding,) = findings_on(drive, Kind.BUCKLING, findings)
        check, name = finding.check, f"safety against buckling{of}"
        if finding.passed is None or not isinstance(check, Buckling):
            self.out.skipped(name, needs_of(self.situations, finding) or "")
            return
        safety = critical = None
        if finding.utilisation and finding.limit:
            safety = BUCKLING_SAFETY / finding.utilisation
            critical = finding.limit * BUCKLING_SAFETY * self.linkage.units.newtons / check.count
        self.out.row(f"{prefix}buckling_load", f"buckling load{of}{', each' if check.count > 1 else ''}", critical, "N")
        self.out.row(f"{prefix}buckling_safety", name, safety)
        if finding.utilisation:
            figures = DesignCheck(
                name,
                passed=finding.passed,
                cure=check.cure,
                value=safety or 0.0,
                relation="needed",
                limit=BUCKLING_SAFETY,
            )
            self.out.calculation.checks.append(figures)
            self.assumes(finding)

    def assumes(self, finding: Finding) -> None:
        for text in finding.check.assumes:
            if (note := f"This assumes {text}.") not in self.out.calculation.notes:
                self.out.note(note)

    def write(self, findings: Sequence[Finding]) -> None:
        self.efforts()
        self.table()
        if self.combined:
            self.out.note(f"The effort is that of {listed(self.linkage.drives.coupled(self.drive))} combined.")
        if self.linkage.joints[self.drive].type in ("actuator", "slider"):
            self.out.note('For a spindle give --thread, for a cylinder --bore or --pressure; or put them in "drive".')

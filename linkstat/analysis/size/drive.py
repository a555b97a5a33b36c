"""What every drive's calculation sheet has: its load case, its worst pose, its efforts. In newtons and millimetres."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from linkstat.analysis.capacity.bounds import strut_of
from linkstat.analysis.envelope import Envelope, Extreme
from linkstat.analysis.sweep import range_of
from linkstat.analysis.sweep.survey import Measure
from linkstat.elements.calculation import Row, Writer
from linkstat.elements.spindle import BUCKLING_SAFETY
from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Distance
from linkstat.model.document import Units
from linkstat.model.drives import Cylinder, Screw
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.run import Poses, Slip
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


class DriveSizing:
    """Of one `drive`; with `combined`, its effort is that of all the drives that are coupled to it."""

    def __init__(self, envelope: Envelope, drive: str, *, combined: bool = False) -> None:
        self.envelope, self.drive, self.linkage, self.combined = envelope, drive, envelope.linkage, combined
        self.leader, self.ratio = self.linkage.drives.leader(drive)
        self.millimetres = self.linkage.millimetres
        self.ends = self.ratio * np.array(envelope.ranges[self.leader])
        self.ranged = self.leader in envelope.moving
        self.out = Writer("drive", f"Drive {drive}")
        self.out.calculation.units = own_units(self.linkage.units)
        self._case()

    def _case(self) -> None:
        linkage, case = self.linkage, self.envelope.case
        left_out = [
            f'{key} (case "{load.case}")' for key, load in linkage.loads.items() if case not in (None, load.case)
        ]
        if case not in (None, MAIN_CASE) and any(
            load.kind == "weight" for load in linkage.applied(linkage.drawn.frames)
        ):
            left_out.insert(0, "the links' own weight")
        self.out.section("Loads")
        self.out.row("load_case", "load case", case or "all together")
        if left_out:
            self.out.note(f'This sheet is for the load case "{case}" alone. It leaves out {listed(left_out)}.')

    def force(self, poses: Poses) -> Value:
        return (
            poses.combined_at(self.drive) if self.combined else poses.efforts[self.drive]
        ) * self.linkage.units.newtons

    def greatest(self, measure: Measure, *, travelling: bool = False) -> Extreme:
        """With `travelling`, only while this drive itself moves."""
        found = self.envelope.greatest(measure, self.leader if travelling else None)
        if found is None:
            why = self.envelope.sweeps[0].message or "It stands at a dead centre."
        elif found.value == math.inf:
            why = f"Its effort grows without bound towards {self.envelope.in_words(found.at)}; shorten the range."
        else:
            return found
        raise NoAnswerError(f"drive {self.drive} cannot be sized. {why}")

    @cached_property
    def extremes(self) -> tuple[Extreme, Extreme]:
        """The largest push, and the largest pull."""
        return self.greatest(self.force), self.greatest(lambda poses: -self.force(poses))

    @property
    def travel(self) -> float:
        return float(np.ptp(self.ends)) * self.millimetres

    def efforts(self, worst: Extreme | None = None) -> None:
        out, (push, pull), moving = self.out, self.extremes, self.envelope.moving
        self._worst = worst or max(push, pull, key=lambda each: each.value)
        out.section("Worst pose")
        ranged = "the worst in the range" if len(moving) == 1 and self.ranged else "the worst in all drives' ranges"
        held = (
            "as asked" if any(low for low, _ in self.envelope.ranges.values()) else "the drawn pose; there is no range"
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
            if others and extreme.value:
                out.row(f"{name}_at", "  with", self.envelope.in_words(extreme.at))
        if not self.linkage.drives.turns(self.drive):
            out.row("travel", "travel", self.travel, "mm")
        if (
            isinstance(own := self.linkage.parts[self.drive][-1], Distance)
            and self.linkage.joints[self.drive].type == "actuator"
        ):
            out.row("closed_length", "closed length", (own.length + self.ends.min()) * self.millimetres, "mm")
            out.row("open_length", "open length", (own.length + self.ends.max()) * self.millimetres, "mm")

    def table(self, *more: Column) -> None:
        """Along this drive's range, through the worst pose. Each column takes the poses going forward and back."""
        if not self.ranged or self.linkage.drives.turns(self.drive):
            return
        swept = self.envelope.sweep(self.leader, self._worst.at, TABLE_ROWS)
        given = range_of(self.linkage, self.leader) or (0, 1)
        strokes = swept.stroke[:: 1 if given[0] <= given[1] else -1]
        both = [swept.run.evaluate(strokes, Slip(self.leader, s) if self.envelope.rough else None) for s in (1, -1)]
        forward, backward = map(self.force, both)
        columns = [
            Row(
                "stroke",
                f"stroke ({self.linkage.drives.stroke_unit(self.drive)})",
                (strokes * self.ratio).round(9) + 0.0,
            ),
            Row("effort", "effort", np.where(abs(forward) >= abs(backward), forward, backward), "N"),
            *(Row(name, label, value(*both), unit) for name, label, value, unit in more),
        ]
        self.out.table(
            "over_stroke", "Over the stroke" + ", through the worst pose" * (len(self.envelope.moving) > 1), columns
        )

    def buckling(self, drive: str, diameter: float | None, keys: Screw | Cylinder) -> None:
        prefix, of = ("", "") if drive == self.drive else (f"{drive}_", f" at {drive}")
        strut = strut_of(self.linkage, drive, diameter, keys)
        if isinstance(strut, str):
            self.out.skipped(f"safety against buckling{of}", strut)
            return
        worst = self.greatest(lambda poses: strut.pressing(poses) / strut.critical(poses))
        pressed, each = worst.value > 1e-12, ", each" * (strut.count > 1)
        critical = strut.critical(self.envelope.poses_at(worst.at, worst.slip))[0] / strut.count if pressed else None
        self.out.row(f"{prefix}buckling_load", f"buckling load{of}{each}", critical, "N")
        self.out.row(f"{prefix}buckling_safety", f"safety against buckling{of}", 1 / worst.value if pressed else None)
        if pressed:
            cure = f"take a thicker or shorter {'spindle' if isinstance(keys, Screw) else 'rod'}"
            self.out.at_least(f"safety against buckling{of}", 1 / worst.value, BUCKLING_SAFETY, "", cure)

    def write(self) -> None:
        self.efforts()
        self.table()
        if self.combined:
            self.out.note(f"The effort is that of {listed(self.linkage.drives.coupled(self.drive))} combined.")
        if self.linkage.joints[self.drive].type in ("actuator", "slider"):
            self.out.note('For a spindle give --thread, for a cylinder --bore or --pressure; or put them in "drive".')

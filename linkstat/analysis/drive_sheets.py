"""The calculation sheet of one drive: its effort, and then its spindle or its cylinder."""

import math
from collections.abc import Callable

import numpy as np

from linkstat.analysis.demand import Demand
from linkstat.elements.calculation import Row, Writer
from linkstat.elements.cylinder import Piston, smallest_piston, usual_rod
from linkstat.elements.spindle import BUCKLING_SAFETY, FRICTION, Spindle, buckling_load
from linkstat.errors import InputError
from linkstat.model.drives import Cylinder, Screw
from linkstat.numeric.run import Poses
from linkstat.plane import Value
from linkstat.words import listed


class DriveSheet:
    def __init__(self, demand: Demand, drive: str) -> None:
        self.demand, self.drive, self.mechanism = demand, drive, demand.mechanism
        self.out = Writer("drive", f"Drive {drive}")
        self.unit = self.mechanism._stroke_unit(drive)

    def _worst(self, stroke: float) -> None:
        self.out.section("Worst pose")
        own = round(stroke * self.demand.ratios[self.drive], 9) + 0.0
        self.out.row(
            "pose", "pose", "the worst in the range" if self.demand.ranged else "the drawn pose; there is no range"
        )
        self.out.row("stroke", f"stroke ({self.unit})", own)

    def _extremes(self, drive: str | None) -> list[tuple[float, float, int]]:
        return [self.demand.greatest(lambda poses, _, s=sign: s * self.demand.force(poses, drive)) for sign in (1, -1)]  # type: ignore[misc]

    def _efforts(self, drive: str | None, worst: float | None = None) -> tuple[float, float]:
        demand, out = self.demand, self.out
        push, pull = self._extremes(drive)
        self._worst(max(push, pull)[1] if worst is None else worst)
        out.section("Effort")
        if self.mechanism._turning(self.drive):
            out.row(
                "counter_clockwise_torque",
                "largest torque, counter-clockwise",
                push[0] * demand.millimetres / 1000,
                "N·m",
            )
            out.row("clockwise_torque", "largest torque, clockwise", pull[0] * demand.millimetres / 1000, "N·m")
            return push[0], pull[0]
        out.row("push", "largest push", push[0], "N")
        out.row("pull", "largest pull", pull[0], "N")
        out.row("travel", "travel", self._travel, "mm")
        if (lengths := demand.length(np.array(demand.ends), self.drive)) is not None:
            out.row("closed_length", "closed length", lengths.min(), "mm")
            out.row("open_length", "open length", lengths.max(), "mm")
        return push[0], pull[0]

    @property
    def _travel(self) -> float:
        return (
            abs((self.demand.ends[1] - self.demand.ends[0]) * self.demand.ratios[self.drive]) * self.demand.millimetres
        )

    def _table(self, drive: str | None, *more: tuple[str, str, Callable[[Poses, Poses], Value], str]) -> None:
        demand, strokes = self.demand, self.demand.sweep.stroke
        if len(strokes) > 1 and not self.mechanism._turning(self.drive):
            both = demand.poses(strokes, 1), demand.poses(strokes, -1)
            forward, backward = (demand.force(poses, drive) for poses in both)
            columns = [
                Row("stroke", f"stroke ({self.unit})", (strokes * demand.ratios[self.drive]).round(9) + 0.0),
                Row("effort", "effort", np.where(abs(forward) >= abs(backward), forward, backward), "N"),
            ]
            columns += [Row(name, label, value(*both), unit) for name, label, value, unit in more]
            self.out.table("over_stroke", "Over the stroke", columns)

    def _buckling(self, drive: str | None, diameter: float | None, length: float | None, part: str) -> None:
        demand, named = self.demand, drive or self.drive
        slider = demand.length(0.0, named) is None
        if diameter is None or (slider and length is None):
            self.out.note(
                f'Buckling at {named} is not checked: that needs the {part}\'s diameter and its free "length".'
            )
            return

        def critical(stroke: Value) -> Value:
            return buckling_load(diameter, length or demand.length(stroke, named))

        def used(poses: Poses, _: int) -> Value:
            force = demand.force(poses, drive)
            return (abs(force) if slider else force) / critical(poses.stroke)  # a slider's thrust bearing is unknown

        part_used, stroke, _ = demand.greatest(used)
        prefix, of = ("", "") if named == self.drive else (f"{named}_", f" at {named}")
        pressed = part_used > 1e-12
        self.out.row(f"{prefix}buckling_load", f"buckling load{of}", critical(stroke) if pressed else None, "N")
        self.out.row(f"{prefix}buckling_safety", f"safety against buckling{of}", 1 / part_used if pressed else None)
        if pressed:
            cure = f"take a thicker or shorter {part}"
            self.out.at_least(f"safety against buckling{of}", 1 / part_used, BUCKLING_SAFETY, "", cure)

    def plain(self) -> None:
        drive = None if len(self.demand.ratios) > 1 else self.drive
        self._efforts(drive)
        self._table(drive)
        if drive is None:
            self.out.note(f"The effort is that of {listed(self.demand.ratios)} combined.")
        if not self.mechanism._turning(self.drive):
            self.out.note('For a spindle give --thread, for a cylinder --bore or --pressure; or put them in "drive".')

    def _spindle(self, screw: Screw, stretch: float = 1.0) -> Spindle:
        thread = screw.figures(self.demand.millimetres)
        spindle = Spindle(
            thread._replace(lead=thread.lead * stretch), FRICTION if screw.friction is None else screw.friction
        )
        if spindle.lead_angle + spindle.friction_angle >= math.pi / 2:
            raise InputError(
                f"drive {self.drive}: no torque turns a thread so steep and rough; check its lead and friction"
            )
        return spindle

    def screw(self, screw: Screw) -> None:
        """One motor turns every coupled nut. A nut that names no thread has this one's, with a lead for its ratio."""
        demand, out, own = self.demand, self.out, self._spindle(screw)
        screws = {key: self.mechanism.drives[key].screw for key in demand.ratios} | {self.drive: screw}
        nuts: dict[str | None, tuple[Spindle, float]] = {
            key: (self._spindle(its) if (its := screws[key]) else self._spindle(screw, abs(ratio)), ratio)
            for key, ratio in demand.ratios.items()
        }
        if len(nuts) > 1 and demand.sweep.drive_peaks[self.drive].stroke is None:
            nuts = {None: (own, 1.0)}
            out.note("Statics cannot share the effort between the nuts; they are taken to work in the same sense.")
        elif len(nuts) > 1:
            out.note(
                f"One motor turns the nuts {listed(demand.ratios)}; the effort and the torques are for all of them."
            )

        def torque(poses: Poses, sense: int) -> Value:
            return sum(
                nut.torque(sense * np.sign(ratio) * demand.force(poses, key))
                * abs(ratio)
                * own.thread.lead
                / nut.thread.lead
                for key, (nut, ratio) in nuts.items()
            )

        raising, stroke, sense = demand.greatest(torque)
        whole = self.drive if len(demand.ratios) == 1 else None
        self._efforts(whole, stroke)
        out.section("Spindle")
        out.row("thread", "thread", screw.thread or "as given")
        out.row("pitch_diameter", "pitch diameter", own.thread.pitch_diameter, "mm")
        out.row("lead", "lead", own.thread.lead, "mm")
        out.row("friction", "friction in the thread", own.friction)
        out.row("lead_angle", "lead angle", math.degrees(own.lead_angle), "°")
        out.row("friction_angle", "friction angle", math.degrees(own.friction_angle), "°")
        out.row("raise_torque", "torque to raise", raising, "N·m")
        lowering = out.row("lower_torque", "torque to lower", torque(demand.poses(stroke, -sense), -sense)[0], "N·m")
        out.row("efficiency", "efficiency of the thread", own.efficiency)
        locking = out.row("self_locking", "self-locking", all(nut.self_locking for nut, _ in nuts.values()))
        out.row("turns", "turns for the travel", self._travel / own.thread.lead if demand.ranged else None)
        if screw.crank_radius:
            radius = out.row("crank_radius", "crank radius", screw.crank_radius * demand.millimetres, "mm")
            out.row("hand_force", "hand force", 1000 * raising / radius, "N")
        out.rule("the thread holds the load by itself", locking, "it needs a brake, or a finer lead")
        for key, (nut, _) in nuts.items():
            length = (screws.get(key or "") or screw).length
            self._buckling(key, nut.thread.core_diameter, length and length * demand.millimetres, "spindle")
        out.note(
            "The torques leave out the friction of the thrust bearing."
            + " A negative torque brakes." * bool(lowering < 0)
        )
        self._table(
            whole, ("torque", "torque", lambda ahead, back: np.maximum(torque(ahead, 1), torque(back, -1)), "N·m")
        )

    def cylinder(self, keys: Cylinder) -> None:
        demand, out, drive = self.demand, self.out, self.drive
        bore, rod = (size and size * demand.millimetres for size in (keys.bore, keys.rod))
        push, pull = self._efforts(drive)
        if demand.ranged and demand.length(0.0, drive) is not None:
            cure = "move its ends, or take a telescopic cylinder"
            out.at_most(
                "the travel fits inside the closed cylinder", self._travel, out.sheet["closed_length_mm"], "mm", cure
            )
        out.section("Cylinder")
        piston = Piston(bore, rod or usual_rod(bore)) if bore else None
        if keys.pressure:
            out.row("pressure", "pressure at hand", keys.pressure, "bar")
            smallest = smallest_piston(push, pull, keys.pressure, rod)
            out.row("smallest_bore", "smallest standard bore", smallest and smallest.bore, "mm")
            out.rule("a standard bore is large enough", smallest is not None, "raise the pressure, or share the load")
            piston = piston or smallest
        if piston is None:
            out.note('Give the cylinder a "bore" or a "pressure" that serves, and it is worked through.')
            return
        out.row("bore", "bore", piston.bore, "mm")
        out.row("rod", "rod" if rod else "rod, a usual one for this bore", piston.rod, "mm")
        pressures = [
            out.row("push_pressure", "pressure to push", piston.pressure(push), "bar"),
            out.row("pull_pressure", "pressure to pull", piston.pressure(-pull), "bar"),
        ]
        if keys.pressure:
            out.at_most("pressure needed", max(pressures), keys.pressure, "bar", "take a larger bore")
            self._largest_load(piston, keys.pressure)
        if demand.length(0.0, drive) is not None:
            self._buckling(drive, piston.rod, None, "rod")
        out.note("The pressures leave out the friction of the seals, and any back pressure.")

        def pressure(*both: Poses) -> Value:
            return np.maximum(*(piston.pressure(demand.force(poses, drive)) for poses in both))

        self._table(drive, ("pressure", "pressure", pressure, "bar"))

    def _largest_load(self, piston: Piston, pressure: float) -> None:
        """All forces and couples grow together, while springs and the links' weights stay; or else the weights grow."""
        demand = self.demand
        loads = self.mechanism._applied(self.mechanism._drawn.frames, demand.sweep._run.case)
        kind = next((kind for kind in ("load", "weight") if any(load.kind == kind for load in loads)), None)
        if demand.rough or kind is None:
            self.out.note("The largest load is found only where there is a load, and without joint friction.")
            return

        def split(poses: Poses) -> tuple[Value, Value]:
            """The effort for the loads that grow, and for those that stay."""
            live = demand.force(demand.poses(poses.stroke, kinds=(kind,)), self.drive)
            return live, demand.force(poses, self.drive) - live

        def used(poses: Poses, _: int) -> Value:
            live, dead = split(poses)
            return abs(live) / (piston.capacity(pressure, np.sign(live)) - np.sign(live) * dead)

        spent = demand.greatest(lambda poses, _: piston.pressure(split(poses)[1]))[0] >= pressure
        part = math.inf if spent else demand.greatest(used)[0]
        if part > 1e-12:
            self.out.row("load_factor", "the loads may grow by a factor of", 1 / part)
            total = sum(abs(load.force) for load in loads if load.kind == kind) * self.mechanism.units.newtons
            self.out.row("largest_load", "largest load through the whole stroke", total / part if total else None, "N")
        if spent:
            self.out.note("Without any load, the weights and springs alone need more than this pressure.")

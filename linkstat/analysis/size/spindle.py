"""The sheet of a spindle, or of coupled nuts that one motor turns."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from linkstat.analysis.envelope import Envelope
from linkstat.analysis.size.drive import DriveSizing
from linkstat.elements.spindle import Spindle
from linkstat.errors import InputError
from linkstat.numeric.run import Poses, Slip
from linkstat.plane import Value
from linkstat.words import listed


class SpindleSizing(DriveSizing):
    def __init__(self, envelope: Envelope, drive: str, nuts: Sequence[str]) -> None:
        coupled = envelope.linkage.drives.coupled(drive)
        super().__init__(envelope, drive, combined=len(nuts) == len(coupled) > 1)
        self._ratios = {key: coupled[key] for key in nuts}
        self._screws = {key: screw for key in nuts if (screw := self.linkage.drives.screw(key))}
        self._nuts = {key: self._spindle(key) for key in nuts}
        self._shared = any(np.isnan(envelope.sweeps[0].poses.efforts[key]).all() for key in nuts) and self.combined

    def _spindle(self, nut: str) -> Spindle:
        """A nut that names no thread has another's, with the lead that gives its ratio."""
        screw = self._screws[nut]
        owner = next(key for key in (nut, *self._ratios) if self.linkage.drives[key].screw is screw)
        thread = screw.figures(self.millimetres)
        lead = thread.lead * abs(self._ratios[nut] / self._ratios[owner])
        spindle = Spindle.of(thread._replace(lead=lead), screw.friction)
        if spindle.lead_angle + spindle.friction_angle >= math.pi / 2:
            raise InputError(f"drive {nut}: no torque turns a thread so steep and rough; check its lead and friction")
        return spindle

    def force(self, poses: Poses) -> Value:
        if self.combined:
            return super().force(poses)
        return sum(ratio * poses.efforts[key] for key, ratio in self._ratios.items()) * self.linkage.units.newtons

    def _torque(self, poses: Poses, sense: int) -> Value:
        """At this drive's spindle, while the leader travels in that sense."""
        own, sense = self._nuts[self.drive], sense * np.sign(self.ratio)
        if self._shared:
            return own.torque(sense * self.force(poses))
        return sum(
            nut.torque(sense * np.sign(self._ratios[key]) * poses.efforts[key] * self.linkage.units.newtons)
            * abs(self._ratios[key])
            * own.thread.lead
            / nut.thread.lead
            for key, nut in self._nuts.items()
        )

    def _raising(self, poses: Poses) -> Value:
        return reduce(np.maximum, (self._torque(poses, s) for s in ([poses.slip.sense] if poses.slip else (1, -1))))

    def write(self) -> None:
        out, own, screw = self.out, self._nuts[self.drive], self._screws[self.drive]
        worst = self.greatest(self._raising, travelling=True)
        both = {sense: self.envelope.poses_at(worst.at, Slip(self.leader, sense)) for sense in (1, -1)}
        self.efforts(worst)
        out.section("Spindle")
        stretched = not math.isclose(own.thread.lead, screw.figures(self.millimetres).lead)
        out.row("thread", "thread", (screw.thread or "as given") + ", with the lead for its ratio" * stretched)
        if screw.count > 1:
            out.row("count", "spindles side by side", screw.count)
            out.note(f"The effort and the torques are for all {screw.count} spindles; each takes an equal share.")
        out.row("pitch_diameter", "pitch diameter", own.thread.pitch_diameter, "mm")
        out.row("lead", "lead", own.thread.lead, "mm")
        out.row("friction", "friction in the thread", own.friction)
        out.row("lead_angle", "lead angle", math.degrees(own.lead_angle), "°")
        out.row("friction_angle", "friction angle", math.degrees(own.friction_angle), "°")
        out.row("raise_torque", "torque to raise", worst.value, "N·m")
        lowering = min(self._torque(poses, sense)[0] for sense, poses in both.items())
        out.row("lower_torque", "torque to lower", lowering, "N·m")
        out.row("efficiency", "efficiency of the thread", own.efficiency)
        locking = out.row("self_locking", "self-locking", all(nut.self_locking for nut in self._nuts.values()))
        out.row("turns", "turns for the travel", self.travel / own.thread.lead if self.ranged else None)
        if screw.crank_radius:
            radius = out.row("crank_radius", "crank radius", screw.crank_radius * self.millimetres, "mm")
            out.row("hand_force", "hand force", 1000 * worst.value / radius, "N")
        out.rule("the thread holds the load by itself", locking, "it needs a brake, or a finer lead")
        for key, nut in self._nuts.items():
            self.buckling(key, nut.thread.core_diameter, self._screws[key])
        if self._shared:
            out.note("Statics cannot share the effort between the nuts; they are taken to work in the same sense.")
        elif len(self._nuts) > 1:
            out.note(f"One motor turns the nuts {listed(self._nuts)}; the effort and the torques are for all of them.")
        out.note(
            "The torques leave out the friction of the thrust bearing."
            + " A negative torque brakes." * bool(lowering < 0)
        )
        self.table(
            ("torque", "torque", lambda ahead, back: np.maximum(self._torque(ahead, 1), self._torque(back, -1)), "N·m")
        )

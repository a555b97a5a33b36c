"""The sheet of a spindle, or of coupled nuts that one motor turns."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.findings import Finding, worst_of
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.threads import spindles
from linkstat.analysis.size.drive import DriveSizing, findings_on
from linkstat.errors import InputError
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import listed


class SpindleSizing(DriveSizing):
    def __init__(self, situations: Situations, drive: str, nuts: Sequence[str]) -> None:
        coupled = situations.linkage.drives.coupled(drive)
        super().__init__(situations, drive, combined=len(nuts) == len(coupled) > 1)
        self._ratios = {key: coupled[key] for key in nuts}
        self._screws = {key: screw for key in nuts if (screw := self.linkage.drives.screw(key))}
        self._nuts = spindles(self.linkage, drive)
        for key, nut in self._nuts.items():
            if nut.lead_angle + nut.friction_angle >= math.pi / 2:
                raise InputError(
                    f"drive {key}: no torque turns a thread so steep and rough; check its lead and friction"
                )
        self._shared = self.combined and any(each.driven and each.joint in nuts for each in situations.unfixed)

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

    def write(self, findings: Sequence[Finding]) -> None:
        out, own, screw = self.out, self._nuts[self.drive], self._screws[self.drive]
        worst = self.greatest(self._raising, travelling=True)
        both = {
            sense: self.poses_at(worst.situation._replace(condition=self.with_travel(worst.situation.condition, sense)))
            for sense in (1, -1)
        }
        self.efforts(worst)
        out.section("Spindle")
        stretched = not math.isclose(own.thread.lead, screw.figures(self.millimetres).lead)
        thread = screw.thread or "as given"
        out.row("thread", "thread", f"{thread}, with the lead for its ratio" if stretched else thread)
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
        locks = worst_of(each for key in self._nuts for each in findings_on(key, Kind.LOCKS, findings))
        locking = out.row("self_locking", "self-locking", locks.passed)
        out.row("turns", "turns for the travel", self.travel / own.thread.lead if self.ranged else None)
        if screw.crank_radius:
            radius = out.row("crank_radius", "crank radius", screw.crank_radius * self.millimetres, "mm")
            out.row("hand_force", "hand force", 1000 * worst.value / radius, "N")
        out.rule("the thread holds the load by itself", locking, locks.check.cure)
        self.assumes(locks)
        for key in self._nuts:
            self.buckling(key, findings)
        if self._shared:
            out.note("Statics cannot share the effort between the nuts; they are taken to work in the same sense.")
        elif len(self._nuts) > 1:
            out.note(f"One motor turns the nuts {listed(self._nuts)}; the effort and the torques are for all of them.")
        note = "The torques leave out the friction of the thrust bearing."
        if lowering < 0:
            note += " A negative torque brakes."
        out.note(note)
        self.table(
            ("torque", "torque", lambda ahead, back: np.maximum(self._torque(ahead, 1), self._torque(back, -1)), "N·m")
        )

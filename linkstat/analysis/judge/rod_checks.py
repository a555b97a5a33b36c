"""The checks of a rod: its stress, and buckling. Sizes in mm, stresses in N/mm²."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from linkstat.analysis.judge.buckling import critical_load, critical_load_working
from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.working import Step, given, ratio, worked
from linkstat.elements.spindle import BUCKLING_SAFETY
from linkstat.model.joints import Rod
from linkstat.model.linkage import Linkage
from linkstat.model.materials import ORDINARY_STEEL, STRESS_UNIT, yield_steps
from linkstat.model.steel import Member, member_of, safety_assumes
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import figure

_ENDS = "a rod's eyes and their pins are as strong as the rod"
_PINNED = f"a safety of {BUCKLING_SAFETY} against buckling about the weaker axis, pinned at both ends"


@dataclass(frozen=True, eq=False, kw_only=True)
class RodStress(PoseCheck):
    member: Member
    safety: float

    @property
    def _allowed(self) -> float:
        return self.member.yield_stress / self.safety

    def _newtons(self, poses: Poses) -> Value:
        return poses.carried(self.part) * poses.run.linkage.units.newtons

    def usage(self, poses: Poses) -> Usage:
        return Usage(self._newtons(poses) / self.member.area, self._allowed)

    def excess(self, poses: Poses) -> Value:
        return poses.carried(self.part) - self._allowed * self.member.area / poses.run.linkage.units.newtons

    def working(self, poses: Poses) -> list[Step]:
        member, force = self.member, self._newtons(poses)
        stress = worked("stress", "σ = {N} / {A}", force / member.area, STRESS_UNIT, N=force, A=member.area)
        allowed = worked(
            "allowed", "σ_max = {f_y} / {S}", self._allowed, STRESS_UNIT, f_y=member.yield_stress, S=self.safety
        )
        return [
            given("force in the rod", "N", force, "N"),
            given(f"area of {member.section_in_words}", "A", member.area, "mm²"),
            stress,
            given(member.material_in_words, "f_y", member.yield_stress, STRESS_UNIT),
            allowed,
            ratio(stress, allowed),
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class NeededArea(PoseCheck):
    """It is never made. Its value is the least area that would bear the stress, in the file's unit."""

    yield_stress: float

    def usage(self, poses: Poses) -> Usage:
        linkage = poses.run.linkage
        area = poses.carried(self.part) * linkage.units.newtons * linkage.safety / self.yield_stress
        return Usage(area / linkage.millimetres**2, math.nan)

    def excess(self, poses: Poses) -> Value:
        return np.full(poses.stroke.shape, math.nan)


@dataclass(frozen=True, eq=False, kw_only=True)
class RodBuckling(PoseCheck):
    member: Member
    length: float

    def usage(self, poses: Poses) -> Usage:
        allowed = critical_load(self.member, self.length) / BUCKLING_SAFETY
        return Usage(poses.along(self.part), allowed / poses.run.linkage.units.newtons)

    def excess(self, poses: Poses) -> Value:
        value, limit = self.usage(poses)
        return value - limit

    def working(self, poses: Poses) -> list[Step]:
        thrust = given("thrust in the rod", "F", poses.along(self.part) * poses.run.linkage.units.newtons, "N")
        steps = critical_load_working(self.member, self.length)
        return [thrust, *steps, ratio(thrust, steps[-1])]


def _needed_area(linkage: Linkage, rod: Rod, needs: str) -> NeededArea:
    material = rod.material or ORDINARY_STEEL
    thickest, yield_stress = yield_steps(material)[0]
    name = f"{material} up to {figure(thickest)} mm across" if isinstance(material, str) else "its material"
    basis = f"in {name}, with a safety of {figure(linkage.safety)}"
    return NeededArea(
        part=rod.id,
        by=Kind.STRESS,
        unit=f"{linkage.units.length}²",
        assumes=(f"the value is the area needed without buckling, {basis}",),
        needs=needs,
        takes=f"an area of {{}} {basis}, and more if it may buckle",
        yield_stress=yield_stress,
    )


def rod_checks(linkage: Linkage) -> Iterator[Check]:
    for key, rod in linkage.joints.items():
        if not isinstance(rod, Rod):
            continue
        member = member_of(linkage, "joints", key)
        if isinstance(member, str):
            yield _needed_area(linkage, rod, needs=member)
            yield Unmade(part=key, by=Kind.BUCKLING, needs=member, of_rod=True)
            continue
        yield RodStress(
            part=key,
            by=Kind.STRESS,
            unit=STRESS_UNIT,
            assumes=(*member.assumes, *safety_assumes(linkage), _ENDS),
            cure="take a larger section or a stronger material",
            of_rod=True,
            member=member,
            safety=linkage.safety,
        )
        start, end = (linkage.places[name] for name in rod.ends)
        yield RodBuckling(
            part=key,
            by=Kind.BUCKLING,
            unit=linkage.units.force,
            assumes=(*member.assumes, _PINNED),
            cure="take a section that is stiffer about its weaker axis, such as a pipe",
            of_rod=True,
            member=member,
            length=abs(end - start) * linkage.millimetres,
        )

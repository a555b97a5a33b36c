"""Buckling: the load that a member bears, and the check of a piston rod or a spindle."""

from dataclasses import dataclass

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.working import Step, given, in_millimetres, in_newtons, ratio, single, worked
from linkstat.elements.spindle import (
    BUCKLING_ASSUMES,
    BUCKLING_SAFETY,
    ELASTIC_MODULUS,
    YIELD_STRESS,
    buckling_load,
    buckling_stress,
    is_slender,
)
from linkstat.model.constraints import Distance
from linkstat.model.drives import Cylinder, Screw
from linkstat.model.linkage import Linkage
from linkstat.model.materials import STRESS_UNIT
from linkstat.model.steel import Member
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value

# In mm. A ram may be drawn shorter than nothing only in a pose that cannot be reached.
_SHORTEST_STRUT = 1e-9


def critical_load(member: Member, length: Value) -> Value:
    """In N, of all its pieces, without safety. Each buckles alone about its weaker axis, over `length` in mm."""
    stress = buckling_stress(length / member.gyration, member.yield_stress, member.elasticity)
    return stress * member.area


def buckling_stress_steps(slenderness: float, yield_stress: float, elasticity: float) -> list[Step]:
    """The working of `buckling_stress`, from λ, f_y and E to σ_k."""
    euler, stress = np.pi**2 * elasticity / slenderness**2, buckling_stress(slenderness, yield_stress, elasticity)
    if is_slender(euler, yield_stress):
        return [
            worked("buckling stress, by Euler", "σ_k = π² × {E} / {λ}²", stress, "N/mm²", E=elasticity, λ=slenderness)
        ]
    johnson = "σ_k = {f_y} − {f_y}² / (4 × {σ_E})"
    return [
        worked("Euler's stress, above f_y / 2", "σ_E = π² × {E} / {λ}²", euler, "N/mm²", E=elasticity, λ=slenderness),
        worked("buckling stress, by Johnson", johnson, stress, "N/mm²", f_y=yield_stress, σ_E=euler),
    ]


def critical_load_working(member: Member, length: float) -> list[Step]:
    """The last line is the thrust that is allowed, in N."""
    slenderness, allowed = length / member.gyration, critical_load(member, length) / BUCKLING_SAFETY
    sizes = {"L": length, "I": member.least_inertia, "n": member.count, "A": member.area}
    stresses = buckling_stress_steps(slenderness, member.yield_stress, member.elasticity)
    figures = {"σ_k": stresses[-1].result, "A": member.area, "S": BUCKLING_SAFETY}
    return [
        given("free length", "L", length, "mm"),
        given(f"area of {member.section_in_words}", "A", member.area, "mm²"),
        given("pieces side by side", "n", member.count),
        given("second moment of one piece, about its weaker axis", "I", member.least_inertia, "mm⁴"),
        worked("slenderness", "λ = {L} / √({n} × {I} / {A})", slenderness, **sizes),
        given("modulus of elasticity", "E", member.elasticity, STRESS_UNIT),
        given(member.material_in_words, "f_y", member.yield_stress, STRESS_UNIT),
        *stresses,
        given("safety", "S", BUCKLING_SAFETY),
        worked("thrust allowed", "F_max = {σ_k} × {A} / {S}", allowed, "N", **figures),
    ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Buckling(PoseCheck):
    """Of a piston rod or a spindle's core, `count` of them side by side. Its sizes are in mm."""

    diameter: float
    length: float
    count: int
    # Whether the length changes with the stroke.
    extends: bool

    def _free_length(self, poses: Poses) -> Value:
        growth = poses.run.linkage.millimetres * poses.stroke_of(self.part) if self.extends else 0.0
        return np.maximum(self.length + growth, _SHORTEST_STRUT)

    def usage(self, poses: Poses) -> Usage:
        linkage = poses.run.linkage
        critical = self.count * buckling_load(self.diameter, self._free_length(poses))
        effort = poses.efforts[self.part]
        # Where statics cannot share the effort between coupled drives, each is taken to bear it all.
        pressing = np.where(np.isnan(effort), poses.combined_at(self.part), effort)
        if self.part in linkage.drives.sliders:  # it is not known which end takes the thrust
            pressing = abs(pressing)
        return Usage(pressing, critical / BUCKLING_SAFETY / linkage.units.newtons)

    def excess(self, poses: Poses) -> Value:
        value, limit = self.usage(poses)
        return value - limit

    def working(self, poses: Poses) -> list[Step]:
        units, usage = poses.run.linkage.units, self.usage(poses)
        length, diameter = single(self._free_length(poses)), self.diameter
        slenderness, area = 4 * length / diameter, np.pi * diameter**2 / 4
        thrust = in_newtons("thrust", "F", usage.value, units)
        stresses = buckling_stress_steps(slenderness, YIELD_STRESS, ELASTIC_MODULUS)
        figures = {"n": self.count, "σ_k": stresses[-1].result, "A": area, "S": BUCKLING_SAFETY}
        allowed = worked(
            "thrust allowed", "F_max = {n} × {σ_k} × {A} / {S}", usage.limit * units.newtons, "N", **figures
        )
        return [
            thrust,
            given("bars side by side", "n", self.count),
            in_millimetres("diameter", "d", diameter, units),
            in_millimetres("free length", "L", length, units),
            worked("area", "A = π × {d}² / 4", area, "mm²", d=diameter),
            worked("slenderness", "λ = 4 × {L} / {d}", slenderness, L=length, d=diameter),
            given("modulus of elasticity", "E", ELASTIC_MODULUS, "N/mm²"),
            given("yield stress", "f_y", YIELD_STRESS, "N/mm²"),
            *stresses,
            given("safety", "S", BUCKLING_SAFETY),
            allowed,
            ratio(thrust, allowed),
        ]


def buckling_check(
    linkage: Linkage, drive: str, diameter: float | None, keys: Screw | Cylinder, assumes: tuple[str, ...] = ()
) -> Check:
    own, is_screw = linkage.parts[drive][-1], isinstance(keys, Screw)
    length = keys.length or (own.length if isinstance(own, Distance) else None)
    if diameter is None or length is None:
        lacking = "length" if diameter else "core_diameter" if is_screw else "bore"
        needs = f'give the "{"screw" if is_screw else "cylinder"}" of {drive} its "{lacking}"'
        return Unmade(part=drive, by=Kind.BUCKLING, needs=needs)
    return Buckling(
        part=drive,
        by=Kind.BUCKLING,
        unit=linkage.units.force,
        assumes=(*assumes, BUCKLING_ASSUMES),
        cure=f"take a thicker or shorter {'spindle' if is_screw else 'rod'}",
        diameter=diameter,
        length=length * linkage.millimetres,
        count=keys.count,
        extends=not is_screw or keys.length is None,
    )

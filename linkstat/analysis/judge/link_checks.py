"""The checks of a link's steel: stress, shear and buckling. Their working is in N and mm."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from linkstat.analysis.judge.buckling import critical_load, critical_load_working
from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.link_forces import buckling_length, ends_factor, inner_forces, on_faces, worst_cut
from linkstat.analysis.judge.working import Step, given, ratio, single, worked
from linkstat.analysis.noise import NOISE, denoised
from linkstat.elements.spindle import BUCKLING_SAFETY
from linkstat.model.axes import Axis, axis_of, is_point
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loading_assumptions import assumptions_of
from linkstat.model.materials import GRADES, ORDINARY_STEEL, STRESS_UNIT, yield_steps
from linkstat.model.steel import Member, has_steel, member_of, safety_assumes
from linkstat.numeric.forces.inner import Cut, InnerForces
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import figure

_FIRST_ORDER = "second-order bending is left out: a compressed link bends further under its own thrust"
_BUCKLING_LENGTHS = {
    1: "a straight link between two hinges buckles over its length, with both ends held sideways",
    2: "a link that is not a bar between two held hinges buckles over twice its length, as a rigidly held cantilever",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkCheck(PoseCheck):
    table: str = "links"
    axis: Axis
    # Whether a face presses on it. Where that force acts then depends on the loads.
    is_on_faces: bool

    @property
    def is_convex(self) -> bool:  # type: ignore[override]
        return not self.is_on_faces

    def _worst(self, poses: Poses, find: Callable[[InnerForces], Cut], size: Callable[[Cut], Value]) -> Cut:
        """In N and N·mm."""
        linkage = poses.run.linkage
        cut = worst_cut([find(each) for each in inner_forces(poses, self.part, self.axis)], size)
        newtons = linkage.units.newtons
        moment = cut.moment * newtons * linkage.millimetres
        return cut._replace(normal=cut.normal * newtons, shear=cut.shear * newtons, moment=moment)

    def place(self, linkage: Linkage, frames: Frames) -> complex:
        return complex(frames[self.part](self.axis.nearest(linkage.anchors[self.part])))


def _where(cut: Cut, poses: Poses) -> str:
    at = complex(cut.at[0])
    x, y = (figure(round(each, 9) + 0.0) for each in (at.real, at.imag))
    return f"at ({x}, {y}) {poses.run.linkage.units.length} as drawn"


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkStress(LinkCheck):
    member: Member
    safety: float

    def cut(self, poses: Poses) -> Cut:
        kern = self.member.modulus / self.member.area / poses.run.linkage.millimetres
        return self._worst(
            poses, lambda forces: forces.most_stressed(kern), lambda cut: abs(cut.moment) + kern * abs(cut.normal)
        )

    def usage(self, poses: Poses) -> Usage:
        cut, member = self.cut(poses), self.member
        stress = abs(cut.normal) / member.area + abs(cut.moment) / member.modulus
        return Usage(stress, member.yield_stress / self.safety)

    def excess(self, poses: Poses) -> Value:
        value, limit = self.usage(poses)
        return (value - limit) * self.member.area / poses.run.linkage.units.newtons

    def working(self, poses: Poses) -> list[Step]:
        cut, member, usage = self.cut(poses), self.member, self.usage(poses)
        normal = denoised(cut.normal, single(usage.value) * member.area)
        cut = cut._replace(normal=normal, moment=denoised(cut.moment, single(usage.value) * member.modulus))
        figures = {"N": cut.normal, "A": member.area, "M": cut.moment, "W": member.modulus}
        stress = worked("stress", "σ = |{N}| / {A} + |{M}| / {W}", usage.value, self.unit, **figures)
        allowed = worked(
            "allowed", "σ_max = {f_y} / {S}", usage.limit, self.unit, f_y=member.yield_stress, S=self.safety
        )
        return [
            given(f"moment in the worst cut, {_where(cut, poses)}", "M", cut.moment, "N·mm"),
            given("normal force there", "N", cut.normal, "N"),
            given(f"area of {member.section_in_words}", "A", member.area, "mm²"),
            given("its section modulus", "W", member.modulus, "mm³"),
            stress,
            given(member.material_in_words, "f_y", member.yield_stress, self.unit),
            allowed,
            ratio(stress, allowed),
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkShear(LinkCheck):
    member: Member
    safety: float

    def cut(self, poses: Poses) -> Cut:
        return self._worst(poses, lambda forces: forces.peak("shear"), lambda cut: abs(cut.shear))

    def usage(self, poses: Poses) -> Usage:
        allowed = self.member.yield_stress / self.safety / math.sqrt(3)
        return Usage(abs(self.cut(poses).shear) / self.member.shear_area, allowed)

    def excess(self, poses: Poses) -> Value:
        value, limit = self.usage(poses)
        return (value - limit) * self.member.shear_area / poses.run.linkage.units.newtons

    def working(self, poses: Poses) -> list[Step]:
        cut, member, (value, limit) = self.cut(poses), self.member, self.usage(poses)
        stress = worked("shear stress", "τ = |{V}| / {A_v}", value, self.unit, V=cut.shear, A_v=member.shear_area)
        allowed = worked(
            "allowed", "τ_max = {f_y} / ({S} × √3)", limit, self.unit, f_y=member.yield_stress, S=self.safety
        )
        return [
            given(f"largest shear force, {_where(cut, poses)}", "V", cut.shear, "N"),
            given(f"shear area of {member.section_in_words}", "A_v", member.shear_area, "mm²"),
            stress,
            given(member.material_in_words, "f_y", member.yield_stress, self.unit),
            allowed,
            ratio(stress, allowed),
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkBuckling(LinkCheck):
    """Its largest thrust is taken to act over its whole length."""

    member: Member
    # The buckling length over the link's.
    factor: int

    def cut(self, poses: Poses) -> Cut:
        return self._worst(poses, InnerForces.most_compressed, lambda cut: -cut.normal)

    def _length(self, poses: Poses) -> Value:
        loading = inner_forces(poses, self.part, self.axis)[-1].loading
        return buckling_length(loading) * poses.run.linkage.millimetres

    def usage(self, poses: Poses) -> Usage:
        critical = critical_load(self.member, self.factor * self._length(poses))
        newtons = poses.run.linkage.units.newtons
        return Usage(-self.cut(poses).normal / newtons, critical / BUCKLING_SAFETY / newtons)

    def excess(self, poses: Poses) -> Value:
        value, limit = self.usage(poses)
        return value - limit

    def working(self, poses: Poses) -> list[Step]:
        thrust = given("largest thrust", "F", np.maximum(-self.cut(poses).normal, 0), "N")
        own = given("length of the link, with its lugs", "L_0", self._length(poses), "mm")
        sizes = {"K": self.factor, "L_0": own.result}
        free = worked("free length", "L = {K} × {L_0}", self.factor * own.result, "mm", **sizes)
        steps = [step for step in critical_load_working(self.member, free.result) if step.formula != "L"]
        return [thrust, own, free, *steps, ratio(thrust, steps[-1])]


@dataclass(frozen=True, eq=False, kw_only=True)
class NeededModulus(LinkCheck):
    """Never made. Its value is the section modulus that the largest moment asks for, in `unit`."""

    allowed: float

    def usage(self, poses: Poses) -> Usage:
        cut = self._worst(poses, lambda forces: forces.most_stressed(0.0), lambda cut: abs(cut.moment))
        linkage = poses.run.linkage
        noise = NOISE * poses.largest * linkage.size * linkage.units.newtons * linkage.millimetres
        moment = np.where(abs(cut.moment) <= noise, 0.0, abs(cut.moment))
        return Usage(moment / self.allowed / linkage.millimetres**3, math.nan)

    def excess(self, poses: Poses) -> Value:
        return np.full(poses.stroke.shape, math.nan)


def _modulus_needed(linkage: Linkage, link: str, axis: Axis, needs: str) -> Check:
    material = linkage.links[link].material or ORDINARY_STEEL
    thickest, yield_stress = yield_steps(material)[0]
    name = f"{material} up to {figure(thickest)} mm thick" if isinstance(material, str) else "its material"
    if isinstance(material, str) and GRADES[material].flat_sizes:
        name = f"{material} up to {figure(GRADES[material].flat_sizes[0])} mm thick"
    basis = f"in {name}, with a safety of {figure(linkage.safety)}"
    return NeededModulus(
        part=link,
        by=Kind.STRESS,
        unit=f"{linkage.units.length}³",
        assumes=(f"the value is the modulus needed for bending alone, {basis}", *assumptions_of(linkage, link, axis)),
        needs=needs,
        takes=f"a modulus of {{}} {basis}, and more for its normal force",
        axis=axis,
        is_on_faces=on_faces(linkage, link),
        allowed=yield_stress / linkage.safety,
    )


def _made_checks(linkage: Linkage, link: str, axis: Axis, member: Member) -> Iterator[Check]:
    loading, faces = assumptions_of(linkage, link, axis), on_faces(linkage, link)
    against_yield = (*member.assumes, *safety_assumes(linkage), *loading)
    for check, kind, cure, assumes in (
        (LinkStress, Kind.STRESS, "take a higher section or a stronger material", (*against_yield, _FIRST_ORDER)),
        (LinkShear, Kind.SHEAR, "take a thicker web or a stronger material", against_yield),
    ):
        yield check(
            part=link,
            by=kind,
            unit=STRESS_UNIT,
            assumes=assumes,
            cure=cure,
            axis=axis,
            is_on_faces=faces,
            member=member,
            safety=linkage.safety,
        )
    factor = ends_factor(linkage, link, axis)
    yield LinkBuckling(
        part=link,
        by=Kind.BUCKLING,
        unit=linkage.units.force,
        assumes=(*member.assumes, _BUCKLING_LENGTHS[factor], _FIRST_ORDER),
        cure="take a section that is stiffer about its weaker axis",
        axis=axis,
        is_on_faces=faces,
        member=member,
        factor=factor,
    )


def link_checks(linkage: Linkage, *, advises: bool) -> Iterator[Check]:
    """If it `advises`, a link without a section is told the modulus that it needs, which costs a search."""
    for link in linkage.moving:
        if is_point(linkage, link):
            if has_steel(linkage, "links", link):
                needs = 'all its forces act at one place; give it an "axis", or remove its "section" and "material"'
                yield Unmade(table="links", part=link, by=Kind.STRESS, needs=needs)
            continue
        member = member_of(linkage, "links", link)
        if isinstance(member, str) and not advises:
            yield Unmade(table="links", part=link, by=Kind.STRESS, needs=member)
        elif isinstance(axis := axis_of(linkage, link), str):
            needs = f"{axis}; and {member}" if isinstance(member, str) else axis
            yield Unmade(table="links", part=link, by=Kind.STRESS, needs=needs)
        elif isinstance(member, str):
            yield _modulus_needed(linkage, link, axis, member)
        else:
            yield from _made_checks(linkage, link, axis, member)

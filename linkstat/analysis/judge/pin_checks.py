"""The checks of a pin: its mean shear stress, and the pressure in its bearing. Sizes in mm, stresses in N/mm²."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind, PoseCheck, Unmade, Usage
from linkstat.analysis.judge.pin_forces import bearing_force, shearing_force
from linkstat.analysis.judge.working import Step, given, ratio, worked
from linkstat.model.hinges import Hinge, hinges_of
from linkstat.model.joints import Bolt, Pin
from linkstat.model.linkage import Linkage
from linkstat.model.materials import ORDINARY_STEEL, STRESS_UNIT, Strength, strength_of, yield_steps
from linkstat.model.steel import safety_assumes
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value
from linkstat.words import counted, figure, listed

_USUAL_PLANES = 2
_NEEDS_PIN = 'give it a "pin"'


@dataclass(frozen=True, eq=False, kw_only=True)
class PinShear(PoseCheck):
    hinge: Hinge
    diameter: float
    planes: int
    # None if the file does not say.
    strength: Strength | None
    safety: float

    @property
    def _area(self) -> float:
        return self.planes * math.pi * self.diameter**2 / 4

    @property
    def _allowed(self) -> float:
        return self.strength.yield_stress / self.safety / math.sqrt(3) if self.strength else math.nan

    def _newtons(self, poses: Poses) -> Value:
        return shearing_force(poses, self.hinge) * poses.run.linkage.units.newtons

    def usage(self, poses: Poses) -> Usage:
        return Usage(self._newtons(poses) / self._area, self._allowed)

    def excess(self, poses: Poses) -> Value:
        return (self._newtons(poses) - self._allowed * self._area) / poses.run.linkage.units.newtons

    def working(self, poses: Poses) -> list[Step]:
        if self.strength is None:
            return []
        force, yield_stress = self._newtons(poses), self.strength.yield_stress
        stress = worked("mean shear stress", "τ = {F} / {A}", force / self._area, STRESS_UNIT, F=force, A=self._area)
        allowed = worked(
            "allowed", "τ_max = {f_y} / ({S} × √3)", self._allowed, STRESS_UNIT, f_y=yield_stress, S=self.safety
        )
        return [
            given("force through the pin", "F", force, "N"),
            worked("area in shear", "A = {n} × π × {d}² / 4", self._area, "mm²", n=self.planes, d=self.diameter),
            stress,
            given(self.strength.in_words, "f_y", yield_stress, STRESS_UNIT),
            allowed,
            ratio(stress, allowed),
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class NeededDiameter(PoseCheck):
    """It is never made. Its value is the least diameter that would pass in shear, in the file's unit."""

    hinge: Hinge
    planes: int
    # Each greatest diameter with the yield stress up to it, from thin to thick.
    yields: tuple[tuple[float, float], ...]

    def usage(self, poses: Poses) -> Usage:
        linkage = poses.run.linkage
        force = shearing_force(poses, self.hinge) * linkage.units.newtons
        # The yield stress times the diameter squared.
        demand = 4 * force * linkage.safety * math.sqrt(3) / (self.planes * math.pi)
        diameter = np.sqrt(demand / self.yields[-1][1])
        for thickest, yield_stress in reversed(self.yields[:-1]):
            thinner = np.sqrt(demand / yield_stress)
            diameter = np.where(thinner <= thickest, thinner, diameter)
        return Usage(diameter / linkage.millimetres, math.nan)

    def excess(self, poses: Poses) -> Value:
        return np.full(poses.stroke.shape, math.nan)


@dataclass(frozen=True, eq=False, kw_only=True)
class PinBearing(PoseCheck):
    hinge: Hinge
    diameter: float
    width: float
    # NaN if the file does not say.
    allowed: float

    def _newtons(self, poses: Poses) -> Value:
        return bearing_force(poses, self.hinge) * poses.run.linkage.units.newtons

    def usage(self, poses: Poses) -> Usage:
        return Usage(self._newtons(poses) / (self.diameter * self.width), self.allowed)

    def excess(self, poses: Poses) -> Value:
        return (self._newtons(poses) - self.allowed * self.diameter * self.width) / poses.run.linkage.units.newtons

    def working(self, poses: Poses) -> list[Step]:
        force, value = self._newtons(poses), self.usage(poses).value
        pressure = worked(
            "bearing pressure", "p = {F} / ({d} × {b})", value, STRESS_UNIT, F=force, d=self.diameter, b=self.width
        )
        allowed = given("allowed", "p_max", self.allowed, STRESS_UNIT)
        return [given("force on the bearing", "F", force, "N"), pressure, allowed, ratio(pressure, allowed)]


def _hinge_assumes(hinge: Hinge) -> tuple[str, ...]:
    assumes = []
    if len(hinge.links) + len(hinge.riders) > 2:
        parts = [*(f"link {link}" for link in hinge.links), *dict.fromkeys(rider.part for rider in hinge.riders)]
        assumes.append(f"{listed(parts)} sit on one pin, stacked in the worst order")
    if hinge.loads:
        assumes.append(f"the pin does not carry {listed(hinge.loads, 'load')} directly, but through the link")
    if any(joint.drive for joint in hinge.joints):
        assumes.append("the drive's torque does not go through the pin")
    return tuple(assumes)


def _needs_keys(bolt: Bolt, *keys: str) -> str:
    missing = [f'"{key}"' for key in keys if getattr(bolt, key) is None]
    return f'give its "pin" the {listed(missing)}' if missing else ""


def _shear_check(linkage: Linkage, joint: Pin, hinge: Hinge) -> Check:
    bolt = joint.pin or Bolt.model_construct()
    planes = bolt.planes or _USUAL_PLANES
    usual = () if bolt.planes else (f'{planes} shear planes, as in a fork; give the "pin" its "planes"',)
    assumes = (*_hinge_assumes(hinge), *usual, *safety_assumes(linkage))
    needs = _needs_keys(bolt, "diameter", "material") if joint.pin else _NEEDS_PIN
    if bolt.diameter is None:
        material = bolt.material or ORDINARY_STEEL
        name = material if isinstance(material, str) else "its material"
        basis = f"in {name}, with {counted(planes, 'plane')} and a safety of {figure(linkage.safety)}"
        return NeededDiameter(
            part=joint.id,
            by=Kind.SHEAR,
            unit=linkage.units.length,
            assumes=(f"the value is the diameter needed against shear alone, {basis}", *_hinge_assumes(hinge)),
            needs=needs,
            takes=f"a diameter of {{}} {basis}",
            hinge=hinge,
            planes=planes,
            yields=yield_steps(material),
        )
    diameter = bolt.diameter * linkage.millimetres
    strength = strength_of(bolt.material, diameter, is_round=True) if bolt.material else None
    if bolt.material and strength is None:
        needs = f'give its "material" as a "yield", since the table of {bolt.material} ends at thinner pins'
    return PinShear(
        part=joint.id,
        by=Kind.SHEAR,
        unit=STRESS_UNIT,
        assumes=(*assumes, *(strength.assumes if strength else ()), "the pin is held too closely to bend"),
        cure="take a thicker or stronger pin",
        needs=needs,
        hinge=hinge,
        diameter=diameter,
        planes=planes,
        strength=strength,
        safety=linkage.safety,
    )


def _bearing_check(linkage: Linkage, joint: Pin, hinge: Hinge) -> Check:
    bolt = joint.pin
    if bolt is None:
        return Unmade(part=joint.id, by=Kind.BEARING, needs=_NEEDS_PIN)
    needs = _needs_keys(bolt, "diameter", "width", "pressure")
    if bolt.diameter is None or bolt.width is None:
        return Unmade(part=joint.id, by=Kind.BEARING, needs=needs)
    return PinBearing(
        part=joint.id,
        by=Kind.BEARING,
        unit=STRESS_UNIT,
        assumes=_hinge_assumes(hinge),
        cure="take a thicker pin or a wider bearing",
        needs=needs,
        hinge=hinge,
        diameter=bolt.diameter * linkage.millimetres,
        width=bolt.width * linkage.millimetres,
        allowed=bolt.pressure or math.nan,
    )


def pin_checks(linkage: Linkage, *, advises: bool) -> Iterator[Check]:
    """The joints of one hinge have one pin. So where some describe it, the checks stand under those alone."""
    pins = [joint for joint in linkage.joints.values() if isinstance(joint, Pin)]
    if not advises and not any(joint.pin for joint in pins):
        yield from (
            Unmade(part=joint.id, by=by, needs=_NEEDS_PIN) for joint in pins for by in (Kind.SHEAR, Kind.BEARING)
        )
        return
    hinges = {joint.id: hinge for hinge in hinges_of(linkage) for joint in hinge.joints}
    for joint in pins:
        hinge = hinges[joint.id]
        if joint.pin or not any(other.pin for other in hinge.joints):
            yield _shear_check(linkage, joint, hinge)
            yield _bearing_check(linkage, joint, hinge)

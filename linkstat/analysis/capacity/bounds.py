"""All that bounds a load: a cylinder's pressure, buckling, a rating, a contact that lifts, a cable that goes slack."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from linkstat.analysis.envelope import Envelope, letting_go
from linkstat.analysis.sweep.survey import Measure
from linkstat.elements.cylinder import Piston, usual_rod
from linkstat.elements.spindle import BUCKLING_SAFETY, buckling_load
from linkstat.model.constraints import Distance
from linkstat.model.drives import Cylinder, Screw
from linkstat.model.linkage import Linkage
from linkstat.numeric.run import Poses
from linkstat.plane import Value


class Bound(NamedTuple):
    """`excess` is by how much a force passes what is allowed, in the file's unit: zero or less where it holds."""

    joint: str
    by: str
    excess: Measure

    @property
    def in_words(self) -> str:
        phrases = {
            "pressure": "the pressure in {}",
            "buckling": "buckling of {}",
            "rating": "the rating of {}",
            "lifts": "{} lifts",
            "slack": "{} goes slack",
        }
        return phrases[self.by].format(self.joint)


@dataclass(frozen=True)
class Strut:
    """A piston rod or a spindle's core, `count` of them side by side. In newtons and millimetres."""

    drive: str
    diameter: float
    length: float | None
    count: int
    # Whether the length changes with the stroke.
    extends: bool

    def critical(self, poses: Poses) -> Value:
        """The buckling load of all of them."""
        linkage = poses.run.linkage
        growth = linkage.millimetres * poses.stroke_of(self.drive) * self.extends
        return self.count * buckling_load(self.diameter, np.maximum((self.length or 0) + growth, 1e-9))

    def pressing(self, poses: Poses) -> Value:
        """At a driven slider it is not known which end takes the thrust, so either sense may press it."""
        linkage = poses.run.linkage
        effort = poses.efforts[self.drive]
        effort = np.where(np.isnan(effort), poses.combined_at(self.drive), effort) * linkage.units.newtons
        return abs(effort) if self.drive in linkage.drives.sliders else effort


def strut_of(linkage: Linkage, drive: str, diameter: float | None, keys: Screw | Cylinder) -> Strut | str:
    """Or what is missing for the check against buckling."""
    own, part = linkage.parts[drive][-1], "screw" if isinstance(keys, Screw) else "cylinder"
    length = keys.length or (own.length if isinstance(own, Distance) else None)
    if diameter is None or length is None:
        missing = ('"core_diameter"' if part == "screw" else '"bore"') if diameter is None else '"length"'
        return f'give the "{part}" of {drive} its {missing}'
    extends = part == "cylinder" or keys.length is None
    return Strut(drive, diameter, linkage.millimetres * length, keys.count, extends)


def piston_of(linkage: Linkage, keys: Cylinder) -> Piston | None:
    bore, rod = (size and size * 1000 * linkage.units.metres for size in (keys.bore, keys.rod))
    return Piston(bore, rod or usual_rod(bore, linkage.units.in_inches)) if bore else None


def bounds_of(linkage: Linkage, chosen: Mapping[str, Piston]) -> tuple[list[Bound], list[str]]:
    """The bounds, and the checks that cannot be made. `chosen` are the pistons of cylinders that name no bore."""
    newtons, bounds, unchecked = linkage.units.newtons, [], []

    def pressure(drive: str, sense: int, most: float) -> Bound:
        return Bound(drive, "pressure", lambda poses: sense * poses.efforts[drive] - most / newtons)

    def buckling(strut: Strut) -> Bound:
        return Bound(
            strut.drive,
            "buckling",
            lambda poses: (strut.pressing(poses) - strut.critical(poses) / BUCKLING_SAFETY) / newtons,
        )

    for key, drive in linkage.drives.items():
        strut: Strut | str | None = None
        if keys := drive.cylinder:
            piston = piston_of(linkage, keys) or chosen.get(key)
            if piston and keys.pressure:
                bounds += [pressure(key, s, keys.count * float(piston.capacity(keys.pressure, s))) for s in (1, -1)]
            else:
                unchecked.append(f'the pressure in {key}: give its "cylinder" a "bore" and a "pressure"')
            strut = strut_of(linkage, key, piston.rod if piston else None, keys)
        elif screw := linkage.drives.screw(key):
            strut = strut_of(linkage, key, screw.figures(linkage.millimetres).core_diameter, screw)
        bounds += [buckling(strut)] if isinstance(strut, Strut) else []
        unchecked += [f"buckling of {key}: {strut}"] if isinstance(strut, str) else []
    return bounds + joint_bounds(linkage), unchecked


def joint_bounds(linkage: Linkage) -> list[Bound]:
    """Ratings, and what can only push or only pull."""

    def effort(drive: str, most: float) -> Bound:
        lever = linkage.lever(drive)
        return Bound(drive, "rating", lambda poses: (abs(poses.efforts[drive]) - most) / lever)

    def force(joint: str, most: float) -> Bound:
        return Bound(joint, "rating", lambda poses: poses.carried(joint) - most)

    bounds = [effort(key, drive.rating) for key, drive in linkage.drives.items() if drive.rating]
    for key, joint in linkage.joints.items():
        bounds += [force(key, joint.rating)] if joint.rating else []
        if joint.only_sense:
            bounds.append(Bound(key, "lifts" if joint.only_sense > 0 else "slack", partial(letting_go, joint=key)))
    return bounds


def unknown_bounds(envelope: Envelope, bounds: Sequence[Bound]) -> list[str]:
    """Those on a force that statics cannot fix."""
    survey = envelope.sweeps[0].survey if envelope.sweeps else None
    poses = survey.poses if survey else envelope.poses_at({}, None)
    unknown = [bound for bound in bounds if np.isnan(bound.excess(poses)).all()]
    return list(dict.fromkeys(f"whether {bound.joint} holds: statics cannot fix its force" for bound in unknown))

"""The checks of `verify`: on each polygon, each joint and each drive."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linkstat.analysis.options import wrong_sense
from linkstat.analysis.solve.polygons import polygons
from linkstat.analysis.verify.result import Check
from linkstat.analysis.verify.results_file import Actions, Figures
from linkstat.closure import Polygon
from linkstat.model.frames import Frames
from linkstat.model.joints import Slider
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.wheels import Pitch
from linkstat.numeric.forces.friction import Slips
from linkstat.plane import cross, dot, extent

# A link with next to no force is judged against this part of the machine's largest force.
_FLOOR = 1e-3
# A force below this part of the largest is rounding, and has no sense.
_NO_FORCE = 1e-9


class Rubbing(NamedTuple):
    """How friction acts in the joints and on the ropes. It follows from the motion, and not from any force."""

    slips: Slips
    grips: dict[str, list[float]]


def _reach_and_force(linkage: Linkage, polygon: Polygon) -> tuple[float, float]:
    places = [complex(*side.at) for side in polygon.forces]
    reach = max(extent(places)[1] / 2 if len(set(places)) > 1 else 0.0, 0.01 * linkage.size)
    return reach, max((max(abs(complex(*side.vector)), abs(side.moment) / reach) for side in polygon.forces), default=0)


def _joint_checks(
    linkage: Linkage, frames: Frames, figures: Figures, rubbing: Rubbing, tolerance: float, floor: float
) -> Iterator[Check]:
    """Each joint's force, less its friction, must be one that its constraints can carry; a drive's is its effort."""
    against = rubbing.slips
    for key, action in figures.actions.items():
        if action is None:
            continue
        parts, (carried, moment), joint = linkage.parts[key], action, linkage.joints[key]
        links, allowed = (parts[0].source, parts[0].target), tolerance * max(abs(carried), floor)
        lines = [part.measure(frames)[1] for part in parts if not part.is_couple]
        moment_known = key not in figures.unknown_moments
        if key in against and not moment_known and isinstance(joint, Slider) and joint.length:
            continue  # a short guide's friction depends on the moment
        if key in against:
            if isinstance(parts[0], Pitch):
                tangential = dot(lines[0], carried)
                friction = float(parts[0].loss_arm(tangential, against[key][1]) * abs(tangential))
            else:
                friction = joint.friction_for(carried, moment, lines[0])
            carried, moment = carried - friction * against[key][0], moment - friction * against[key][1]
        if isinstance(parts[0], Pitch):
            carried -= parts[0].separating(frames, dot(lines[0], carried))
        stray = abs(cross(lines[0], carried)) if len(lines) == 1 else 0.0
        if not any(part.is_couple for part in parts):
            stray += abs(moment) / linkage.size
        yield Check(
            subject=f"joint {key}",
            links=links,
            kind="joint",
            gap=float(stray),
            allowed=allowed,
            unit=linkage.units.force,
        )
        if key in figures.efforts and (moment_known or not parts[-1].is_couple):
            effort, lever = (moment, linkage.size) if parts[-1].is_couple else (dot(lines[-1], carried), 1.0)
            effort *= rubbing.grips.get(key, [1.0])[0]
            gap, allowed = abs(effort - figures.efforts[key]), tolerance * max(abs(effort), floor * lever)
            yield Check(
                subject=f"drive {key}",
                links=links,
                kind="effort",
                gap=float(gap),
                allowed=allowed,
                unit=linkage.drives.effort_unit(key).bare,
            )


def all_checks(
    linkage: Linkage, frames: Frames, loads: Sequence[Applied], figures: Figures, rubbing: Rubbing, tolerance: float
) -> Iterator[Check]:
    units, found = linkage.units, polygons(linkage, frames, loads, figures.actions, rubbing.grips)
    measures = [_reach_and_force(linkage, polygon) for polygon in found]
    floor = _FLOOR * max((force for _, force in measures), default=0.0)
    for polygon, (reach, force) in zip(found, measures, strict=True):
        whole = polygon is found[-1] and polygon.links == tuple(linkage.moving)
        subject, allowed = "the whole machine" if whole else f"link {polygon.links[0]}", tolerance * max(force, floor)
        yield Check(subject, links=polygon.links, kind="force", gap=polygon.gap, allowed=allowed, unit=units.force)
        if any(side.key == f"joint {key}" for side in polygon.forces for key in figures.unknown_moments):
            continue
        yield Check(
            subject,
            links=polygon.links,
            kind="moment",
            gap=polygon.moment_gap,
            allowed=allowed * reach,
            unit=units.moment.bare,
        )
    yield from _joint_checks(linkage, frames, figures=figures, rubbing=rubbing, tolerance=tolerance, floor=floor)


def wrong_senses(linkage: Linkage, frames: Frames, actions: Actions) -> Iterator[str]:
    noise = _NO_FORCE * max((abs(action[0]) for action in actions.values() if action), default=0)
    for key, action in actions.items():
        if action is None:
            continue
        along = dot(linkage.parts[key][0].measure(frames)[1], action[0])
        joint = linkage.joints[key]
        if joint.only_sense and joint.least_push(linkage.places, along, action[1]) < -noise:
            yield wrong_sense(linkage, key)

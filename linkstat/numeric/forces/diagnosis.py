"""Says why a mechanism has no full answer, and what would cure it."""

import networkx as nx
import numpy as np

from linkstat.errors import InputError
from linkstat.model.constraints import Constraint, Contact, Plumb
from linkstat.model.joints import Pin, Slider
from linkstat.model.linkage import Linkage
from linkstat.model.wheels import Pitch
from linkstat.numeric.poses.balance import spins
from linkstat.numeric.poses.motion import curvature
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import Rank
from linkstat.words import amount, counted, figure, listed

WITHIN_ROUNDING = (
    "the constraints that are too many agree only within the rounding of the coordinates; they are taken as agreeing"
)

# A speed below this part of the fastest in a free motion is a rounding error.
_STANDS_STILL = 1e-6
# A strain of the second order above this is real: the central difference errs far less.
_STRAINED = 1e-5
# Wheels can part if the free motions have more than this share in it, or than the coordinates' rounding explains.
_PARTING = 1e-6


def moving_links(equations: Equations, motion: np.ndarray, share: float = _STANDS_STILL) -> list[str]:
    speeds = np.linalg.norm(motion.reshape(len(equations.links), -1), axis=1)
    return [link for link, speed in zip(equations.links, speeds, strict=True) if speed > share * speeds.max()]


def near_dead_centre(links: list[str], amplification: float) -> str:
    return (
        f"near a dead centre of {listed(links, 'link')}: the forces there are {figure(amplification, 2)} times "
        "the loads, and change fast with any error in the points"
    )


def free_motions(rank: Rank, steadying: list[Constraint]) -> list[str]:
    """A truss's node may spin too, but that is no motion of the structure. A cam's roller does turn."""
    linkage, named = rank.equations.linkage, []
    rollers = {each.target for each in rank.constraints if isinstance(each, Contact)}
    for each in steadying:
        if isinstance(each, Plumb):
            named.append(f"link {each.target} can swing against link {each.source}")
        elif each.target in rollers or not spins(linkage, each):
            named.append(f"link {each.target} can {'turn' if each.is_couple else 'travel'}")
    return named


def drawn_at_dead_centre(rank: Rank) -> str | None:
    """Where a motion is free for an instant only, the way on is not fixed."""
    # Any mixture of the free motions will do, so long as it is not a special one.
    motion = rank.motions @ np.sqrt(np.arange(2, 2 + rank.motions.shape[1]))
    if not rank.motions.size or not _at_dead_centre(rank, motion):
        return None
    joints = listed(dict.fromkeys(constraint.joint for constraint in rank.unfixed()), "joint")
    return (
        f"The mechanism is drawn at a dead centre: the forces of {joints} are in line, parallel or meet in one point, "
        "so its way on is unknown. Draw it in another pose, or move one of these joints."
    )


def _twins(rank: Rank) -> str:
    linkage, seen = rank.equations.linkage, dict[frozenset[tuple[str, complex]], str]()
    for each in (each for each in rank.unfixed() if each.driven and not each.is_couple):
        ends = frozenset((link, each.point_on(link)) for link in (each.source, each.target))
        if (first := seen.setdefault(ends, each.joint)) != each.joint:
            part = "screw" if linkage.drives[first].screw else "cylinder"
            return (
                f' {first} and {each.joint} work side by side: keep one, and give its "{part}" a "count" of 2, '
                "so that each takes half."
            )
    return ""


def _unbalanced(rank: Rank, runaway: np.ndarray, loads: np.ndarray) -> str:
    """The one force or couple that does the same work in the free motion as all the loads."""
    equations, power = rank.equations, float(runaway @ loads)
    units = equations.linkage.units
    twists = {link: equations.twist(runaway, link) for link in sorted(equations.links)}
    turning = max(twists, key=lambda link: abs(twists[link][1]))
    if abs(twists[turning][1]) * equations.radius[turning] > _STANDS_STILL * abs(runaway).max():
        size = power / abs(twists[turning][1])
        sense = "counter-clockwise" if twists[turning][1] > 0 else "clockwise"
        return f"a {sense} moment of {amount(size, units.moment)} on link {turning}"
    sliding = max(twists, key=lambda link: abs(twists[link][0]))
    velocity = twists[sliding][0]
    towards = figure(round(float(np.angle(velocity, deg=True)), 1))
    return f"a force of {amount(power / abs(velocity), units.force)} towards {towards}° on link {sliding}"


def _could_be_driven(rank: Rank, runaway: np.ndarray) -> list[str]:
    equations, linkage = rank.equations, rank.equations.linkage
    found = []
    for key, joint in linkage.joints.items():
        if isinstance(joint, Pin | Slider) and joint.drive is None:
            first = linkage.parts[key][0]
            if isinstance(joint, Pin):
                force, moment = 0j, equations.lever(first) * linkage.size
            else:
                force, moment = 1j * first.measure(rank.frames)[1], 0.0
            shares = equations.shares(first, rank.frames, force, moment)
            if abs(equations.rate(shares, runaway)) > _STANDS_STILL * abs(runaway).max():
                found.append(key)
    return sorted(found, key=lambda key: linkage.ground not in (linkage.joints[key].source, linkage.joints[key].target))


def unheld(rank: Rank, runaway: np.ndarray, loads: np.ndarray) -> str:
    links = moving_links(rank.equations, runaway)
    size = f"The unbalanced load amounts to {_unbalanced(rank, runaway, loads)}."
    if _at_dead_centre(rank, runaway):
        joints = listed(dict.fromkeys(constraint.joint for constraint in rank.unfixed()), "joint")
        return (
            f"The mechanism stands at a dead centre: the forces of {joints} are in line, parallel or meet in one "
            f"point, so no finite force holds {listed(links, 'link')}. {size} "
            "Draw it in another pose, move one of these joints, or add a support."
        )
    drivable = _could_be_driven(rank, runaway)
    cure = f'add "drive": {{}} to joint {drivable[0]}, or ' if drivable else ""
    return (
        f"Nothing holds {listed(links, 'link')} against the loads. {size} To cure it, {cure}add a rod, an actuator "
        f"or a support that stops this motion.{_pins_joined_too_often(rank)}"
    )


def _at_dead_centre(rank: Rank, runaway: np.ndarray) -> bool:
    """Whether going on with the motion would strain the constraints: it is free for an instant only."""
    if not rank.stresses.size:
        return False
    motion = runaway / abs(runaway).max()
    strain = [curvature(rank.equations, constraint, rank.frames, motion) for constraint in rank.constraints]
    return bool(np.linalg.norm(rank.stresses.T @ strain) * rank.equations.linkage.size > _STRAINED)


def _pins_joined_too_often(rank: Rank) -> str:
    linkage = rank.equations.linkage
    places: dict[complex, nx.MultiGraph] = {}
    for key, joint in linkage.joints.items():
        if isinstance(joint, Pin):
            places.setdefault(linkage.places[joint.at], nx.MultiGraph()).add_edge(joint.source, joint.target, key)
    text = ""
    for pins in places.values():
        if not nx.is_forest(pins):
            loop = nx.find_cycle(pins)
            links, joints = sorted(edge[0] for edge in loop), sorted(edge[2] for edge in loop)
            text += (
                f" On one pin, {listed(links, 'link')} are joined {len(loop)} times, by {listed(joints)}: "
                f"{len(loop)} links on one pin need only {counted(len(loop) - 1, 'joint')}, so remove one."
            )
    return text


def redundant(rank: Rank) -> str:
    joints = list(dict.fromkeys(constraint.joint for constraint in rank.unfixed()))
    count = counted(rank.stresses.shape[1], "constraint")
    cure = (
        _pins_joined_too_often(rank)
        or _twins(rank)
        or " Free one of them: a slot in place of a pin, or one rod or drive fewer."
    )
    return (
        f"The mechanism is statically indeterminate, with {count} too many: statics alone cannot fix the forces "
        f"of {listed(joints, 'joint')}.{cure}"
    )


def check_teeth(linkage: Linkage) -> None:
    """Other joints must keep the wheels in mesh, or the teeth would only push them apart."""
    meshes = [
        each for each in linkage.constraints if isinstance(each, Pitch) and linkage.joints[each.joint].type != "rolling"
    ]
    without_carrier = [each for each in meshes if not getattr(each, "carrier", None)]
    if not without_carrier:
        return
    equations, frames = Equations(linkage), linkage.drawn.frames
    others = [each for each in linkage.constraints if each not in meshes]
    motions = Rank(equations, others, frames).motions if others else np.eye(3 * len(linkage.moving))
    for each in without_carrier:
        parting = equations.assemble([equations.shares(each, frames, each.apart(frames), 0.0)], equations.links)
        if np.linalg.norm(motions.T @ parting) > max(_PARTING, 5 * linkage.rounding):
            raise InputError(
                f"joint {each.joint}: nothing keeps {listed(each.links, 'link')} in mesh, so the teeth would push them "
                "apart; pin each wheel at its centre to one link, and guide a rack along its pitch line"
            )

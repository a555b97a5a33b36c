"""Chooses free bodies and rules from the graph alone, until every force is known."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import networkx as nx

from linkstat.construction import cuts
from linkstat.construction.forces import Force, Names
from linkstat.construction.network import Network
from linkstat.construction.pole_force import pole_force
from linkstat.construction.ropes import sheave_steps
from linkstat.construction.superposition import apply_rules_and_pairs, summed, superpose
from linkstat.construction.trial import false_position
from linkstat.construction.work import Work
from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.plane import dot
from linkstat.steps import Step
from linkstat.words import amount, listed, symbol

# A group's poles cost the cube of its size, and no reader follows more than this many links through them.
_MOST_LINKS_FOR_POLES = 16


@dataclass
class Construction:
    """Forces and moments of the source on the target, for the joints that were found in full."""

    steps: list[Step] = field(default_factory=list)
    forces: dict[str, complex] = field(default_factory=dict)
    moments: dict[str, float] = field(default_factory=dict)
    efforts: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    """`determinate` allows the indirect rules. `steadying` keeps free motions still while poles are drawn."""

    determinate: bool = True
    by_poles: str | None = None
    steadying: Sequence[Constraint] = ()


def _break_stall(work: Work) -> bool:
    piece = cuts.pieces(work)[0]
    bodies = cuts.without_base(work, piece)
    group = cuts.outermost_group(work, bodies)
    if superpose(work, group):
        return True
    if len(group) <= _MOST_LINKS_FOR_POLES:
        lines = dict.fromkeys(unknown for body in group for unknown in work.open_on(body) if len(unknown.lines) == 1)
        # A force against the base needs one hand-over fewer.
        for wanted in sorted(lines, key=lambda u: (u.source in group and u.target in group, not u.driven))[:3]:
            if pole_force(work, group, wanted):
                return True
    return false_position(work, group) or false_position(work, piece)


def _pin_forces(work: Work, loads: Sequence[Applied], found: Construction) -> None:
    """From each node's forces on its links, those of the joints that the file names."""
    network = work.network
    whole = {unknown.id: force for unknown, force in work.found.items() if unknown.joint and len(unknown.lines) == 1}
    for body, node in network.nodes.items():
        if any(unknown in work.open for unknown in network.incident[body]):
            continue
        needs = {link: work.found[spoke].vector for link, spoke in node.spokes.items()}
        for link, unknown in node.taken_over:
            needs[link] -= whole[unknown.id].vector * (1 if link == network.linkage.joints[unknown.id].target else -1)
        for load in loads:
            if network.body_of(load) == body:
                needs[load.link] -= load.force
        joints = [key for _, _, key in node.tree.edges(keys=True)]
        for key in joints:
            joint = network.linkage.joints[key]
            beyond = nx.node_connected_component(nx.restricted_view(node.tree, [joint.source], []), joint.target)
            found.forces[key] = sum(needs[link] for link in sorted(beyond))
            found.moments.setdefault(key, 0.0)
        labels = listed(network.linkage.notation.symbol(key) for key in joints)
        text = f"At the pin {symbol(node.point)}, the sum of what the links beyond each joint take gives {labels}."
        work.steps.append(Step("closing", text, list(node.tree), joints))


def _rope_forces(work: Work, found: Construction) -> None:
    network = work.network
    for key, value in {
        unknown.id: unknown.value(force) for unknown, force in work.found.items() if unknown.share
    }.items():
        rope = network.linkage.ropes[key]
        found.forces[key], found.moments[key] = complex(value * rope.measure(network.frames)[1]), 0.0
        found.efforts |= {key: value} if rope.driven else {}
        label = f"Σ{symbol(key)}"
        first = next((i for i, step in enumerate(work.steps) if label in step.text or key in step.finds), 0)
        work.steps[first:first] = sheave_steps(network, rope, value)


def _with_teeth(linkage: Linkage, frames: Frames, loads: Sequence[Applied], request: Request) -> Construction:
    """Assume a flank for each pair of teeth. Where its force comes out pulling, the other flank bears."""

    def constructed(flanks: Mapping[str, int]) -> Construction:
        network = Network(linkage, frames, loads, flanks)
        return _construct(network, loads, request, network.names())

    found = constructed(assumed := {each.joint: 1 for each in linkage.teeth})
    flanks = {
        each.joint: 1 if dot(each.measure(frames)[1], found.forces.get(each.joint, 0j)) >= 0 else -1
        for each in linkage.teeth
    }
    found = found if flanks == assumed else constructed(flanks)
    for each in linkage.teeth:
        if step := next((step for step in found.steps if each.joint in step.finds), None):
            angle = amount(math.degrees(math.atan(each.flank)), "°")
            step.text += (
                f" The tooth force {linkage.notation.symbol(each.joint)} passes through the pitch point, and leans "
                f"{angle} from the pitch line so that it pushes the teeth apart."
            )
    return found


def _construct(network: Network, loads: Sequence[Applied], request: Request, names: Names) -> Construction:
    known: dict[str, list[Force]] = {body: [] for body in network.incident}
    for load in loads:
        known[network.body_of(load)].append(network.force_of(load))
    work = Work(network, known, {unknown: unknown.lines for unknown in network.unknowns}, names)
    if request.by_poles is not None:
        wanted = next(unknown for unknown in network.unknowns if unknown.driven and unknown.joint == request.by_poles)
        if wanted in network.members:
            raise NoAnswerError(
                f"the pole-force method finds a force between two links, but {wanted.id} runs over more; solve "
                f"without it"
            )
        if not pole_force(work, list(known), wanted, request.steadying, insist=True):
            raise NoAnswerError(
                f"the pole-force method cannot find {request.by_poles} here, because the poles that it needs "
                "coincide; solve without it"
            )
    apply_rules_and_pairs(work)
    while work.open and request.determinate and _break_stall(work):
        apply_rules_and_pairs(work)
    found = Construction()
    _pin_forces(work, loads, found)
    _rope_forces(work, found)
    for unknown, force in work.found.items():
        if unknown.share:
            continue
        if unknown.joint:
            found.forces[unknown.id] = found.forces.get(unknown.id, 0j) + force.vector
            found.moments[unknown.id] = found.moments.get(unknown.id, 0.0) + force.moment * network.size
        if unknown.driven:
            line = unknown.lines[0]
            found.efforts[unknown.id] = (
                force.moment * network.size if line.is_couple else dot(line.direction, force.vector)
            )
    unfinished = [unknown.id for unknown in work.open if unknown.joint]
    for body, node in network.nodes.items():
        unfinished += [key for _, _, key in node.tree.edges(keys=True) if work.open_on(body)]
    for key in unfinished:
        found.forces.pop(key, None)
    found.steps = [network.off_board(step) for step in work.steps]
    return found


def construct(linkage: Linkage, frames: Frames, cases: dict[str, list[Applied]], request: Request) -> Construction:
    """Each load case's construction and, if there are several, their sum."""
    every = [load for loads in cases.values() for load in loads]
    if linkage.teeth:  # their forces do not add over the cases
        return _with_teeth(linkage, frames, every, request)
    network = Network(linkage, frames, every)
    names = network.names()
    parts = {case: _construct(network, loads, request, names) for case, loads in cases.items()}
    if len(parts) == 1:
        return next(iter(parts.values()))
    whole = Construction()
    for case, part in parts.items():
        for step in part.steps:
            step.case, step.partial = case, True
        whole.steps += part.steps
    for key in linkage.joints:
        if all(key in part.forces for part in parts.values()):
            whole.forces[key] = sum(part.forces[key] for part in parts.values())
            whole.moments[key] = sum(part.moments[key] for part in parts.values())
        if all(key in part.efforts for part in parts.values()):
            whole.efforts[key] = sum(part.efforts[key] for part in parts.values())
    if whole.forces:
        shown = next((key for key in linkage.drives if key in whole.forces), next(iter(whole.forces)))
        shares = [Force(shown, linkage.notation.whole_symbol(shown), 0j, part.forces[shown]) for part in parts.values()]
        text = f"The load cases {listed(parts)} act at once, so every force is the sum of its parts in each case."
        arrows = summed(shares, [f" ({case})" for case in parts])[1]
        whole.steps.append(
            Step("superposition", text, list(linkage.moving), list(whole.forces), arrows=arrows, partial=True)
        )
    return whole

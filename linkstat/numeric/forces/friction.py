"""For one direction of travel: Coulomb friction in joints, Eytelwein's on ropes, and losses in teeth and sheaves."""

from collections.abc import Iterable, Sequence

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.joints import Joint, Pin
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.tolerances import TINY
from linkstat.model.wheels import Pitch
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.equations import solve_each
from linkstat.numeric.system.groups import Opening
from linkstat.numeric.system.rank import Rank
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import Value, dot

_ROUNDS = 40
# This many halvings come so near to a jam that its own forces outweigh the loads'.
_HALVINGS = 30
# So near to that edge, a contact with less than this part of all forces is about to let go.
_UNLOADED = 1e-5
# A slip below this part of the fastest velocity is a rounding error, and has no sense to oppose.
_RESTING = 1e-8
# Newton's method has converged once no force changes by this part of the largest.
_CONVERGED = 1e-11

Slips = dict[str, tuple[Value, Value]]


def unfixed_friction(linkage: Linkage, unfixed: Iterable[Constraint]) -> list[str]:
    """The rough joints whose friction statics cannot fix, because it grows with one of these constraints' forces."""
    unknown = set(unfixed)
    rough = [key for key, joint in linkage.joints.items() if joint.loses_power]
    if unknown.intersection(linkage.teeth):  # they push apart by an unknown force, which may reach any joint
        return rough
    return [key for key in rough if unknown.intersection(_pressing(linkage, key))]


def _pressing(linkage: Linkage, key: str) -> Sequence[Constraint]:
    """The constraints whose forces make a joint's friction. A slider's moment counts only if it has a length."""
    joint, parts = linkage.joints[key], linkage.parts[key]
    return parts[:2] if isinstance(joint, Pin) or getattr(joint, "length", None) else parts[:1]


def _rubbing(assembly: Assembly, joint: Joint, first: int, values: np.ndarray, couple: Value) -> np.ndarray:
    """The gradient of a joint's friction by the unknowns. Friction grows in proportion, so it is gradient · values.

    `couple` is the sense of the couple that opposes its turning.
    """
    parts = assembly.linkage.parts[joint.id]
    gradient, normal = np.zeros_like(values), values[..., first]
    if isinstance(joint, Pin):
        pressing = np.hypot(normal, values[..., first + 1])[..., None] + TINY
        gradient[..., first : first + 2] = joint.friction_radius * values[..., first : first + 2] / pressing
        return gradient
    if isinstance(parts[0], Pitch):
        gradient[..., first] = parts[0].loss_arm(normal, couple) * np.sign(normal)
        return gradient
    gradient[..., first] = joint.coefficient * np.sign(normal)
    if length := getattr(joint, "length", None):
        # A moment tips the slider on to opposite edges, which press with M/l ± N/2.
        edges = 2 * assembly.equations.lever(parts[1]) / length
        tipped = abs(values[..., first + 1]) * edges > abs(normal)
        by_moment = joint.coefficient * edges * np.sign(values[..., first + 1])
        gradient[..., first] = np.where(tipped, 0.0, gradient[..., first])
        gradient[..., first + 1] = np.where(tipped, by_moment, 0.0)
    return gradient


def _sense(slip: Value, resting: Value) -> Value:
    """The sign of a slip, or 0 if it is no faster than `resting`."""
    return np.where(abs(slip) <= resting, 0.0, np.sign(slip))[()]


def slips(assembly: Assembly, frames: Frames, rates: Opening, shape: tuple[int, ...] = ()) -> Slips:
    """For each rough joint, the unit force or couple on its target that opposes its slipping."""
    equations, linkage = assembly.equations, assembly.linkage
    motion = assembly.motion(frames, rates, shape)
    resting, found = _RESTING * abs(motion).max(axis=-1), {}
    for joint in (joint for joint in linkage.joints.values() if joint.loses_power and joint.id not in linkage.ropes):
        first = linkage.parts[joint.id][0]
        turns = isinstance(joint, Pin) or isinstance(first, Pitch)
        force, moment = (0j, 1.0) if turns else (1j * first.measure(frames)[1], 0.0)
        slip = equations.rate(equations.shares(first, frames, force, moment * linkage.size), motion)
        sense = -_sense(slip, resting)
        found[joint.id] = sense * force, sense * moment
    return found


def grips(assembly: Assembly, frames: Frames, rates: Opening, shape: tuple[int, ...] = ()) -> dict[str, list[Value]]:
    """For each rough rope, its strands' tensions over that of the last. It is tighter on the side that it slips to."""
    equations, linkage, found = assembly.equations, assembly.linkage, {}
    rough = [rope for key, rope in linkage.ropes.items() if linkage.joints[key].loses_power]
    motion = assembly.motion(frames, rates, shape) if rough else np.zeros(1)
    for rope in rough:
        strands, growth = rope.strands(frames), [0.0]
        pulls = rope.pulls(strands)
        for index, (station, wrap) in enumerate(zip(rope.stations[1:], rope.wraps(strands), strict=False), 1):
            # What is paid out, less what the strands before this station take up, passes over it.
            passing = rates(rope) - equations.rate(equations.shares_of(pulls[: 2 * index], frames), motion)
            sense = _sense(passing, resting=_RESTING * abs(motion).max(axis=-1))
            growth.append(growth[-1] + sense * station.grip(wrap))
        found[rope.joint] = [np.exp(each - growth[-1]) for each in growth]
    return found


def slipping_joints(assembly: Assembly, frames: Frames, rates: Opening) -> list[str]:
    """The rough joints and ropes that slip in one pose."""
    joints = [key for key, (force, moment) in slips(assembly, frames, rates).items() if force or moment]
    return joints + [key for key, sizes in grips(assembly, frames, rates).items() if min(sizes) < max(sizes)]


def hold_with_friction(
    assembly: Assembly,
    frames: Frames,
    loads: Sequence[Applied],
    rates: Opening,
    shape: tuple[int, ...] = (),
    *,
    share: Value = 1.0,
) -> tuple[Reactions, Value]:
    """The forces while the constraints open at `rates`, and where it jams: no effort at all can move it that way.

    Only that `share` of the friction acts. A redundant mechanism must have no `unfixed_friction`; the forces that
    statics cannot fix are then one choice of many. Contacts hold both ways here: see `lifting_before_jam`.
    """
    equations, linkage, constraints = assembly.equations, assembly.linkage, assembly.constraints
    if assembly.surplus:  # in some poses the rest do not hold without it
        constraints = [*linkage.constraints, *assembly.steadying]
    reactions = Reactions(linkage, frames, loads, shape)
    for key, sizes in grips(assembly, frames, rates, shape).items():
        reactions.grips[key] = [size**share for size in sizes]
    against = [(linkage.parts[key][0], *unit) for key, unit in slips(assembly, frames, rates, shape).items()]
    columns = [equations.shares(first, frames, *unit) for first, *unit in against]
    columns += [equations.shares(each, frames, each.separating(frames, 1.0), 0.0) for each in linkage.teeth]
    friction = equations.assemble(columns, equations.links, shape)
    smooth = equations.matrix(constraints, frames, shape=shape)
    roped = smooth.copy() if reactions.grips else smooth
    vector = equations.load_vector(loads, frames, shape=shape)
    for key, sizes in reactions.grips.items():
        rope = linkage.ropes[key]
        pulls = equations.shares_of(rope.pulls(rope.strands(frames), sizes), frames)
        roped[..., constraints.index(rope)] = equations.assemble([pulls], equations.links, shape)[..., 0]
    least = np.linalg.pinv(np.nan_to_num(smooth, posinf=0, neginf=0)) if assembly.surplus else None

    def squared(matrix: np.ndarray) -> np.ndarray:
        return matrix if least is None else matrix @ least

    def solved(matrix: np.ndarray) -> np.ndarray:
        found = -solve_each(squared(matrix), vector)
        return found if least is None else (least @ found[..., None])[..., 0]

    values = solved(roped)
    gradients = np.zeros((*shape, len(columns), len(constraints)))
    for _ in range(_ROUNDS):  # Newton's method
        for row, (first, _, couple) in enumerate(against):
            whole = _rubbing(assembly, linkage.joints[first.joint], constraints.index(first), values, couple)
            gradients[..., row, :] = np.expand_dims(share, -1) * whole
        for row, index in enumerate(map(constraints.index, linkage.teeth), len(against)):
            gradients[..., row, index] = np.sign(values[..., index])
        matrix, before = roped + friction @ gradients, values
        values = solved(matrix)
        settled = abs(values - before).max(axis=-1) <= _CONVERGED * abs(values).max(axis=-1)
        if settled.all():
            break
    for index, constraint in enumerate(constraints):
        reactions.carry(constraint, values[..., index][()] * equations.lever(constraint))
    for index, (first, force, moment) in enumerate(against):
        size = (gradients[..., index, :] * values).sum(axis=-1)
        reactions.add(first, size * force, size * moment)
    # The determinant changes sign where the forces pass through infinity.
    rough_sign = np.linalg.slogdet(squared(matrix))[0]
    smooth_sign = np.linalg.slogdet(squared(smooth))[0]
    return reactions, ~settled | (rough_sign != smooth_sign)


def friction_as_loads(
    assembly: Assembly, frames: Frames, loads: Sequence[Applied], rates: Opening, shape: tuple[int, ...] = ()
) -> list[Applied]:
    """What the rough joints' friction does to the moving links while the constraints open at `rates`; ropes apart."""
    linkage = assembly.linkage
    whole = hold_with_friction(assembly, frames, loads, rates, shape)[0]
    friction = Reactions(linkage, frames, [], shape)
    for key, joint in linkage.joints.items():
        if not joint.coefficient or key in linkage.ropes:
            continue
        first, effort = linkage.parts[key][0], whole.efforts.get(key, 0.0)
        if isinstance(joint, Pin):
            friction.add(first, 0j, whole.moments[key] - effort)
        else:
            along = -1j * first.measure(frames)[1]
            friction.add(first, along * (dot(along, whole.forces[key]) - effort))
    return [load for own in friction.loads.values() for load in own]


def lifting_before_jam(
    assembly: Assembly, frames: Frames, loads: Sequence[Applied], rates: Opening, shape: tuple[int, ...] = ()
) -> dict[str, Value]:
    """For poses that seem to jam: whether each contact or cable would let go first, so that the machine tips instead.

    The friction is raised to the edge of the jam. A contact that pulls there, or has just lost its load, lets go.
    """
    linkage = assembly.linkage
    one_sided = {key: joint for key, joint in linkage.joints.items() if joint.only_sense}
    if not one_sided:
        return {}
    low, high = np.zeros(shape), np.ones(shape)
    for _ in range(_HALVINGS):
        share = (low + high) / 2
        jammed = hold_with_friction(assembly, frames, loads, rates, shape, share=share)[1]
        low, high = np.where(jammed, low, share), np.where(jammed, share, high)
    smooth, edge = (hold_with_friction(assembly, frames, loads, rates, shape, share=each)[0] for each in (0.0, low))
    lifts, little = {}, _UNLOADED * edge.largest
    unfixed = Rank(assembly.equations, linkage.constraints, linkage.drawn.frames).unfixed() if assembly.surplus else []
    for key, joint in one_sided.items():
        line = linkage.parts[key][0].measure(frames)[1]
        knows_moment = linkage.parts[key][-1] not in unfixed
        at_first, at_edge = (
            joint.least_push(linkage.places, dot(line, each.forces[key]), each.moments[key] if knows_moment else 0.0)
            for each in (smooth, edge)
        )
        lifts[key] = (at_edge < -little) | ((at_edge < little) & (at_first > little))
    return lifts

"""All forces in one pose from the equilibrium equations, or the reason why there are none."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames, Twist
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.forces import diagnosis
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.groups import Group
from linkstat.numeric.system.rank import Rank
from linkstat.numeric.system.reactions import Reactions

# A load on the free motions below this part of all loads is a rounding error.
UNBALANCED = 1e-9
# A pose is near a dead centre if its clearance is below this, and its forces are so many times the loads.
NEAR_DEAD_CENTRE = 0.02
AMPLIFIED = 8


@dataclass
class Equilibrium:
    status: str = "ok"
    message: str = ""
    warnings: list[str] = field(default_factory=list)
    free: int = 0
    # In words, the free motions that are more than the spin of a truss's node.
    free_motions: list[str] = field(default_factory=list)
    redundant: int = 0
    reactions: Reactions | None = None
    unfixed: list[Constraint] = field(default_factory=list)
    # Where the constraints do not hold every link exactly.
    rank: Rank | None = None
    # Of the links that the loads would move; and of those that are free, whether loaded or not.
    motion: dict[str, Twist] = field(default_factory=dict)
    idle: dict[str, Twist] = field(default_factory=dict)


def equilibrium(linkage: Linkage, frames: Frames, loads: Sequence[Applied]) -> Equilibrium:
    equations = Equations(linkage)
    reactions = Reactions(linkage, frames, loads)
    groups = equations.regular_groups(linkage.constraints, frames)
    if groups is None:
        return _by_rank(equations, frames, loads, reactions)
    found = Equilibrium(reactions=reactions)
    for links, constraints, clearance in reversed(groups):
        group = Group(equations, links, constraints)
        applied = _sum_of_loads(equations, [load for link in links for load in reactions.loads[link]], frames)
        values = group.hold(reactions)
        found.warnings += _near_dead_centre(links, clearance, abs(values).max(), applied)
    return found


def _near_dead_centre(links: list[str], clearance: float, largest: float, applied: float) -> list[str]:
    # A long, sound group such as a girder has a small clearance too: it falls with the square of its length.
    slenderness = max(len(links) ** 0.5, len(links) ** 2 / 30)
    if clearance * slenderness < NEAR_DEAD_CENTRE and largest > AMPLIFIED * applied > 0:
        return [diagnosis.near_dead_centre(links, largest / applied)]
    return []


def _sum_of_loads(equations: Equations, loads: Sequence[Applied], frames: Frames) -> float:
    return float(sum(np.linalg.norm(equations.load_vector([load], frames, [load.link])) for load in loads))


def _by_rank(equations: Equations, frames: Frames, loads: Sequence[Applied], reactions: Reactions) -> Equilibrium:
    rank = Rank(equations, equations.linkage.constraints, frames)
    steadying = rank.steadying()
    named = diagnosis.free_motions(rank, steadying)
    found = Equilibrium(
        free=len(named), free_motions=named, redundant=rank.stresses.shape[1], unfixed=rank.unfixed(), rank=rank
    )
    if rank.rounded:
        found.warnings.append(diagnosis.WITHIN_ROUNDING)
    for each in steadying:
        way = (0j, 1.0) if each.is_couple else (complex(each.measure(frames)[1]), 0.0)
        found.idle[each.target] = (frames[each.target](equations.anchors[each.target]), *way)
    vector, applied = equations.load_vector(loads, frames), _sum_of_loads(equations, loads, frames)
    runaway = rank.motions @ (rank.motions.T @ vector)
    if np.linalg.norm(runaway) > UNBALANCED * applied:
        found.status, found.message = "no-equilibrium", diagnosis.unheld(rank, runaway, vector)
        for link in diagnosis.moving_links(equations, runaway):
            found.motion[link] = (frames[link](equations.anchors[link]), *equations.twist(runaway, link))
        return found
    values = rank.least_forces(vector)
    if (separating := equations.separating(rank.constraints, values, frames, equations.links)) is not None:
        values += rank.least_forces(separating)
    for constraint, value in zip(rank.constraints, values, strict=True):
        reactions.carry(constraint, value * equations.lever(constraint))
    found.reactions = reactions
    if found.redundant:
        found.status, found.message = "indeterminate", diagnosis.redundant(rank)
    weakest = diagnosis.moving_links(equations, rank.weakest(), share=0.1)
    found.warnings += _near_dead_centre(weakest, rank.clearance, abs(values).max(), applied)
    return found

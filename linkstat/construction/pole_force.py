"""`pole-force` (Hain's Polkraftverfahren): set the wanted force free, and hand each load to it through the poles.

A force on link a against link g splits into a part through pole ga, which does no work, and a part through pole ab,
which does the same work on b as on a. So it can be handed from pair to pair until it acts where the wanted force does.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from linkstat.construction.forces import Force, shift_for, significant
from linkstat.construction.funicular import resultant
from linkstat.construction.kennedy import Pair, PolePlan, Tie, trial_motions
from linkstat.construction.network import Unknown
from linkstat.construction.ropes import rope_tie
from linkstat.construction.superposition import summed
from linkstat.construction.work import Work
from linkstat.geometry import AT_INFINITY, Line, Triple, apart, finite, line_of, meet, product, towards, triangle
from linkstat.model.constraints import Constraint
from linkstat.plane import cross, dot, unit
from linkstat.steps import Arrow, Step, StepLine
from linkstat.words import listed, pole_name, symbol

# (against, on): a force acts on the second link, and its reaction on the first.
Acting = tuple[str, str]
# Closer than this, two poles no longer fix the line between them.
_DISTINCT = 1e-4
# A line that misses a pole by less than this passes through it, but for rounding.
_THROUGH_POLE = 1e-13
# With a shorter arm about its pole, the wanted force would magnify the construction's rounding too much.
_LEAST_ARM = 1e-6


def _ties(work: Work, bodies: Sequence[str], base: str, wanted: Unknown, steadying: Sequence[Constraint]) -> list[Tie]:
    network = work.network
    unknowns = dict.fromkeys(unknown for body in bodies for unknown in work.open_on(body) if unknown is not wanted)
    own = {body: body for body in bodies}
    ties = [
        Tie(own.get(unknown.source, base), own.get(unknown.target, base), line.triple, unknown.id)
        for unknown in unknowns
        for line in unknown.lines
        if unknown not in network.members
    ]
    ropes = {unknown.id: network.members[unknown] for unknown in unknowns if unknown in network.members}
    ties += [rope_tie(members, own, base) for members in ropes.values()]
    ties += [Tie(base, each.target, network.line(each).triple, "") for each in steadying]
    for body in bodies:
        if (centre := network.spinning.get(body)) and body not in [each.target for each in steadying]:
            ties.append(Tie(base, body, AT_INFINITY.triple if abs(centre[2]) > 0.1 else centre, ""))
    return ties


def _route(plan: PolePlan, start: Acting, goal: Acting) -> list[Acting] | None:
    """The fewest hand-overs. Each changes one link of the pair, and needs its two poles to be distinct."""
    links, came_from, queue = list(dict.fromkeys(plan.leader.values())), {start: start}, deque([start])
    while queue and not {goal, goal[::-1]} & came_from.keys():
        against, on = pair = queue.popleft()
        own = plan.pole(against, on)
        for link in dict.fromkeys((*goal, *links)):
            for new, through in (((against, link), plan.pole(on, link)), ((link, on), plan.pole(against, link))):
                if (
                    new not in came_from
                    and link not in pair
                    and own
                    and through
                    and apart(own.point, through.point) > _DISTINCT
                ):
                    came_from[new] = pair
                    queue.append(new)
    route = [pair for pair in (goal, goal[::-1]) if pair in came_from][:1]
    while route and route[-1] != start:
        route.append(came_from[route[-1]])
    return route[::-1] or None


def _as_forces(force: Force) -> list[Force]:
    """A couple is two opposite forces."""
    if force.line or not force.moment:
        return [force]
    pair = Force(force.id, f"{force.label}′", force.at, 4j * force.moment)
    other = Force(force.id, f"−{force.label}′", force.at - shift_for(force.moment, pair.vector), -pair.vector)
    return significant([force._replace(moment=0.0), pair, other])


class _Method:
    def __init__(self, work: Work, plan: PolePlan, wanted: Unknown, goal: Acting) -> None:
        self.work, self.plan, self.wanted, self.goal = work, plan, wanted, goal
        self.used: list[Pair] = []

    def name(self, pair: Pair) -> str:
        order = list(self.plan.leader)
        return pole_name(*(self.work.network.short_name(body) for body in sorted(pair, key=order.index)))

    def show(self, step: Step, pair: Pair) -> Triple:
        point = self.plan.poles[pair].point
        if (place := finite(point)) is None:
            step.far_points[self.name(pair)] = unit(complex(*point[:2]))
        else:
            step.points[self.name(pair)] = place
        self.used.append(pair)
        return point

    def mark(self, step: Step, point: complex) -> str:
        step.points[name := self.work.names.fresh("T")] = point
        return symbol(name)

    def hand_over(self, force: Force, route: list[Acting]) -> tuple[Force, Step]:
        """The part of the wanted force that balances this one."""
        step, start, sentences = Step("pole-force", "", lines=force.drawn(), arrows=[force.arrow()]), 0j, []
        for before, after in pairwise(route):
            idle_pair, shared_pair = frozenset(before), frozenset(before) ^ frozenset(after)
            idle, shared = self.show(step, idle_pair), self.show(step, shared_pair)
            point = _splitting_point(force, idle, shared)
            lost, kept = triangle(force.vector, towards(point, idle), towards(point, shared))
            name, idle_name = self.work.names.fresh("W"), self.work.names.fresh("N")
            sentences.append(
                f"At a point {self.mark(step, point)} of its line, split {force.label} into {symbol(idle_name)} "
                f"through {self.name(idle_pair)}, "
                f"which does no work, and {symbol(name)} through {self.name(shared_pair)}."
            )
            force = Force(name, symbol(name), point, kept)
            step.lines += [
                StepLine(symbol(idle_name), point, unit(towards(point, idle)), force=idle_name),
                *force.drawn(),
            ]
            step.arrows += [
                Arrow(idle_name, symbol(idle_name), start, lost, "auxiliary"),
                force.arrow("auxiliary", start + lost),
            ]
            start += lost
        part, how = self._balance(step, force, start, 1 if route[-1] == self.goal else -1)
        step.text = " ".join([*sentences, how])
        return part, step

    def _balance(self, step: Step, force: Force, start: complex, sense: int) -> tuple[Force, str]:
        pair, carrier = frozenset(self.goal), self.wanted.lines[0]
        pole = self.show(step, pair)
        label = self.wanted.labels[1] if sense > 0 else self.wanted.labels[0]
        point = meet(force.line, carrier) if force.line else None
        name = self.work.names.fresh("W")
        if point is not None:
            size = dot(carrier.direction, triangle(-force.vector, carrier.direction, towards(point, pole))[0])
            step.lines.append(StepLine(symbol(name), point, unit(towards(point, pole)), "culmann", name))
            how = (
                f"{force.label} and {label} cross at {self.mark(step, point)}. The linkage can only answer with a "
                f"force {symbol(name)} through the pole {self.name(pair)}, so this is the Culmann line, and the "
                "triangle gives"
            )
        else:
            turning = -force.vector.imag * pole[0] + force.vector.real * pole[1] + force.moment_about(0j) * pole[2]
            size = -turning / product(carrier.triple, pole)
            how = (
                f"The linkage answers with {symbol(name)} through {self.name(pair)}, and the lever rule about that "
                f"pole gives"
            )
        moment = size if carrier.is_couple else 0.0
        part = Force(self.wanted.id, label, carrier.through, size * carrier.direction, moment)
        end = start + force.vector
        step.arrows += [
            part.arrow("found", end),
            Arrow(name, symbol(name), end + part.vector, -force.vector - part.vector, "auxiliary"),
        ]
        step.lines += [] if carrier.is_couple else [StepLine(label, *carrier, force=part.id)]
        on_target = Force(part.id, self.wanted.labels[1], part.at, sense * part.vector, sense * part.moment)
        return on_target, f"{how} the share of {label} that balances {force.label}."

    def poles_step(self) -> Step:
        step = Step("pole-force", "")
        for pair in self.plan.ancestry(self.used):
            self.show(step, pair)
            pole = self.plan.poles[pair]
            lines = [line_of(each.line) for each in pole.lines if pole.by != "joint"]
            step.lines += [StepLine("", *line, "kennedy") for line in lines if not line.is_couple]
        step.text = (
            f"Set {self.wanted.labels[1]} free, so that the links have one motion. The joints and Kennedy's theorem "
            f"give the poles {listed([*step.points, *step.far_points])}."
        )
        return step


def _splitting_point(force: Force, first: Triple, second: Triple) -> complex:
    """A point of the force's line, near the drawing, from which the two poles are seen well apart."""
    line = force.line or Line(force.at, unit(force.vector) if force.vector else 1 + 0j)

    def merit(point: complex) -> float:
        one, other = towards(point, first), towards(point, second)
        sine = abs(cross(one, other)) / ((abs(one) + 0.02) * (abs(other) + 0.02))
        return round(sine / (1 + 4 * abs(point) ** 2), 12)

    return max((line.foot(0j) + shift / 10 * line.direction for shift in range(-6, 7)), key=merit)


def _does_no_work(force: Force, plan: PolePlan, acting: Acting) -> bool:
    line = force.line or Line(force.at, unit(force.vector))
    return abs(product(line.triple, plan.poles[frozenset(acting)].point)) < _THROUGH_POLE


def pole_force(
    work: Work, bodies: Sequence[str], wanted: Unknown, steadying: Sequence[Constraint] = (), *, insist: bool = False
) -> bool:
    """Find one force on one line. Unless it must `insist`, it gives up where Kennedy's theorem stalls."""
    if wanted in work.network.members:
        return False
    outside = dict.fromkeys(unknown.other(body) for unknown, body in work.cut(bodies))
    base = next(iter(outside)) if len(outside) == 1 else work.network.ground
    ties = _ties(work, bodies, base, wanted, steadying)
    motions = trial_motions([base, *bodies], ties)
    if len(motions) != 1:
        return False
    plan = PolePlan(ties, motions[0])
    goal = plan.leader.get(wanted.source, base), plan.leader.get(wanted.target, base)
    own = plan.pole(*goal)
    if own is None or abs(product(wanted.lines[0].triple, own.point)) < _LEAST_ARM:
        return False
    loaded = [body for body in bodies if plan.pole(base, body) and significant(work.known[body])]
    routes = {body: _route(plan, (base, plan.leader[body]), goal) for body in loaded}
    if not all(routes.values()):
        return False
    method, steps, parts, counts = _Method(work, plan, wanted, goal), [], [], dict(work.names.counts)
    for body, route in routes.items():
        joined = resultant(work.known[body], work.names, work.network.describe([body]))
        own_steps = joined[1] if joined else []
        for force in [joined[0]] if joined else [f for each in significant(work.known[body]) for f in _as_forces(each)]:
            if route and not _does_no_work(force, plan, route[0]):
                part, step = method.hand_over(force, route)
                parts.append(part)
                own_steps.append(step)
        for step in own_steps:
            step.links = work.network.links_of([body])
        steps += own_steps
    if not insist and any(plan.poles[pair].by == "trial" for pair in plan.ancestry(method.used)):
        work.names.counts = counts
        return False
    nothing = Force(wanted.id, wanted.labels[1], wanted.lines[0].through, 0j)
    marks = [f"({index + 1})" for index in range(len(parts) or 1)]
    whole, arrows = summed(parts or [nothing], marks)
    if len(parts) != 1:
        for step, mark in zip((step for step in steps if step.rule == "pole-force"), marks, strict=False):
            step.mark(wanted.labels, mark)
        text = (
            f"{whole.label} is the sum of these shares." if parts else f"No load does work, so {whole.label} is zero."
        )
        steps.append(Step("pole-force", text, lines=whole.drawn(), arrows=arrows, partial=bool(parts)))
    poles = [replace(method.poles_step(), partial=len(parts) > 1)] if parts else []
    work.record([*poles, *steps], bodies, [wanted])
    work.settle(wanted, whole, wanted.target)
    return True

"""A construction under way: what is known, what is still open, and the steps so far."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import islice

from linkstat.construction.forces import Force, Names, Wanted, moment_about, total
from linkstat.construction.network import Network, Unknown
from linkstat.construction.rules import FreeBody
from linkstat.geometry import Line
from linkstat.steps import Step

Cut = list[tuple[Unknown, str]]
# So many of the latest forces and bodies are looked at for a short cut.
_REMEMBERED = 12
# Opposite forces whose lines are nearer than this on the board cancel, but for rounding.
_SAME_LINE = 1e-13


class Work:
    """Only the bodies in `known` are to be balanced; every other body counts as ground."""

    def __init__(
        self,
        network: Network,
        known: Mapping[str, Sequence[Force]],
        unknowns: Mapping[Unknown, tuple[Line, ...]],
        names: Names,
    ) -> None:
        self.network, self.names = network, names
        self.known = {body: list(forces) for body, forces in known.items()}
        self.open = dict(unknowns)
        self.found: dict[Unknown, Force] = {}
        self.steps: list[Step] = []
        # Bodies with news, the latest last. A dict keeps the order, and so the construction, repeatable.
        self.changed = dict.fromkeys(reversed(self.known))

    def part(self, bodies: Sequence[str], loaded: Collection[str], names: Names) -> "Work":
        """These bodies by themselves, with the known forces on `loaded` alone."""
        unknowns = {unknown: self.open[unknown] for body in bodies for unknown in self.open_on(body)}
        return Work(
            self.network, {body: self.known[body] if body in loaded else [] for body in bodies}, unknowns, names
        )

    def open_on(self, body: str) -> list[Unknown]:
        return [unknown for unknown in self.network.incident[body] if unknown in self.open]

    def cut(self, bodies: Collection[str]) -> Cut:
        """The open forces that act on these bodies from outside, each with the body that it acts on."""
        inside, network = set(bodies), self.network
        cut = [
            (unknown, body) for body in bodies for unknown in self.open_on(body) if unknown.other(body) not in inside
        ]
        if len(bodies) == 1 or not network.members:
            return cut
        ropes: dict[str, list[Unknown]] = defaultdict(list)
        for unknown, _ in cut:
            members = ropes[unknown.id]
            if unknown in network.members:
                members.append(unknown)
        joined = (network.together(members) for members in ropes.values() if members)
        return [each for each in cut if each[0] not in network.members] + [
            (each, each.target) for each in joined if each
        ]

    def neighbours(self, body: str) -> list[str]:
        """The bodies that open forces tie to this one."""
        ties = self.open_on(body)
        return [
            *(tie.other(body) for tie in ties),
            *(each.target for tie in ties for each in self.network.members.get(tie, ())),
        ]

    def components(self, cut: Cut) -> int:
        return sum(len(self.open.get(unknown, unknown.lines)) for unknown, _ in cut)

    def _mark_of_remainder(self, unknown: Unknown) -> str:
        """Once a part of a force is found, what remains of it has two primes."""
        return "″" if unknown in self.found else ""

    def free_body(self, bodies: Collection[str], cut: Cut) -> FreeBody:
        known = [force for body in bodies for force in self.known[body]]
        if len(bodies) > 1:
            known = _without_inner_pairs(known)
        wanted = [
            Wanted(
                unknown.id,
                unknown.label(body) + self._mark_of_remainder(unknown),
                self.open.get(unknown, unknown.lines),
                is_support=self.network.is_support(unknown),
                is_face=unknown.joint in self.network.faces,
            )
            for unknown, body in cut
        ]
        found = list(islice(reversed(self.found.values()), _REMEMBERED))
        return FreeBody(
            name=self.network.describe(bodies),
            known=known,
            wanted=wanted,
            names=self.names,
            pole=self.network.pole_of(bodies),
            found=found,
        )

    def with_finished(self, bodies: Sequence[str]) -> list[str]:
        """These bodies, and the balanced ones that hang on them. Only their loads are left of the forces between."""
        found = dict.fromkeys(bodies)
        queue = deque(found)
        while queue and len(found) <= _REMEMBERED:
            body = queue.popleft()
            for other in (unknown.other(body) for unknown in self.network.incident[body]):
                if other in self.known and other not in found and not self.open_on(other):
                    found[other] = None
                    queue.append(other)
        return [body for body in self.known if body in found] if len(found) <= _REMEMBERED else list(bodies)

    def record(self, steps: Iterable[Step], bodies: Collection[str], finds: Iterable[Unknown] = ()) -> None:
        node = self.network.nodes.get(next(iter(bodies))) if len(bodies) == 1 else None
        for step in steps:
            step.pin = node.point if node else step.pin
            step.links = step.links or self.network.links_of(bodies)
            self.steps.append(step)
        self.steps[-1].finds += dict.fromkeys(unknown.joint for unknown in finds if unknown.joint)

    def narrow(self, unknown: Unknown, lines: tuple[Line, ...]) -> None:
        self.open[unknown] = lines
        self._touch(unknown)

    def settle(self, unknown: Unknown, force: Force | None, on: str, rest: tuple[Line, ...] = ()) -> None:
        """The unknown acts `on` that body with this force; with None, it is zero whatever the loads are.

        A trial value settles only a part of it, and leaves the `rest` open.
        """
        if not unknown.share:
            self._settle(unknown, force, on, rest)
            return
        value = unknown.value(force) * (1 if on == unknown.target else -1) if force else 0.0
        for member in [each for each in self.open if each.id == unknown.id and each.share]:
            self._settle(member, force and member.force(value), member.target, ())

    def _settle(self, unknown: Unknown, force: Force | None, on: str, rest: tuple[Line, ...]) -> None:
        at = unknown.lines[0].through
        vector, moment = (force.vector, force.moment_about(at)) if force else (0j, 0.0)
        if (len(unknown.lines) == 1 and not unknown.lines[0].is_couple) or Wanted("", "", unknown.lines).is_pin:
            moment = 0.0  # rounding, since the force passes through this point
        sign = 1 if on == unknown.target else -1
        mark = "′" if rest else self._mark_of_remainder(unknown)
        before = self.found.get(unknown, Force("", "", at, 0j))
        self.found[unknown] = Force(
            unknown.id, unknown.labels[1], at, before.vector + sign * vector, before.moment + sign * moment
        )
        for body, sense in ((unknown.target, sign), (unknown.source, -sign)):
            if force and body in self.known:
                self.known[body].append(
                    Force(unknown.id, unknown.label(body) + mark, at, sense * vector, sense * moment)
                )
        if rest:
            self.open[unknown] = rest
        else:
            del self.open[unknown]
        self._touch(unknown)

    def _touch(self, unknown: Unknown) -> None:
        for body in (unknown.source, unknown.target):
            if body in self.known:
                self.changed.pop(body, None)
                self.changed[body] = None

    def closing_errors(self) -> list[float]:
        """What is left over on each body: two components of force, and a moment."""
        errors = []
        for forces in self.known.values():
            errors += [total(forces).real, total(forces).imag, moment_about(forces, 0j)]
        return errors

    def largest_force(self) -> float:
        return max((force.size for forces in self.known.values() for force in forces), default=0.0)


def _without_inner_pairs(forces: list[Force]) -> list[Force]:
    """A known force between two members of a free body cancels with its reaction."""
    kept: dict[str, list[Force]] = {}
    for force in forces:
        same = kept.setdefault(force.id, [])
        for other in same:
            if other.vector == -force.vector and abs(moment_about((force, other), force.at)) <= _SAME_LINE * force.size:
                same.remove(other)
                break
        else:
            same.append(force)
    return [force for same in kept.values() for force in same]

"""The rules that balance a free body whose unknown forces have three components or fewer.

Each is linear in the known forces, and leaves over what the unknowns cannot take: false position relies on both.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from linkstat.construction.forces import Force, Names, Wanted, moment_about, significant, total
from linkstat.construction.funicular import Funicular, resultant
from linkstat.geometry import INCIDENT, Line, independence, meet, meet_anywhere, triangle
from linkstat.plane import cross, dot, unit
from linkstat.steps import Arrow, Step, StepLine, head_to_tail
from linkstat.words import listed, symbol

Finding = tuple[list[Force], list[Step]]

# A moment on the board below this part of the largest force is rounding, and is not mentioned.
_NO_COUPLE = 1e-10
# Lines are called parallel if the sine between them is below this, which is rounding.
_PARALLEL = 1e-9


@dataclass
class FreeBody:
    """`name` is how a sentence calls it. The rules return one force for each of `wanted`, in that order."""

    name: str
    known: Sequence[Force]
    wanted: Sequence[Wanted]
    names: Names
    # The name of its pole against the ground, if it is one link; and some forces that have been found already.
    pole: str = ""
    found: Sequence[Force] = ()

    def balance(self) -> Finding | None:
        lines = [line for wanted in self.wanted for line in wanted.lines]
        if independence(lines) <= INCIDENT:
            return None
        if not significant(self.known):
            nothing = [wanted.force(0j) for wanted in self.wanted]
            verb = "is" if len(nothing) == 1 else "are"
            return nothing, [Step("closing", f"No force acts on {self.name}, so {self._labels} {verb} zero.")]
        if any(line.is_couple for line in lines) or len(self.wanted) == 1:
            return self._by_directions()
        if len(self.wanted) == 3:
            return self._three_lines()
        if len(lines) == 3:
            return self._line_and_pin()
        return self._by_directions() if meet(*lines) is not None else self._parallel_lines()

    @property
    def _labels(self) -> str:
        return listed(dict.fromkeys(wanted.label for wanted in self.wanted))

    def _step(self, rule: str, text: str, known: Sequence[Force], found: Sequence[Force]) -> Step:
        known = significant(known)
        lines = [line for force in known for line in force.drawn()]
        for force in found:
            wanted = next((each for each in self.wanted if each.label == force.label), None)
            lines += (wanted.drawn() if wanted else []) or force.drawn()
        arrows = head_to_tail([*(force.arrow() for force in known), *(force.arrow("found") for force in found)])
        return Step(rule, text, lines=lines, arrows=arrows)

    def _by_directions(self) -> Finding:
        """The polygon alone gives the forces; a couple, where one can act, takes the moment that is left."""
        rest, parts = -total(self.known), [0j] * len(self.wanted)
        sides = [(i, line) for i, wanted in enumerate(self.wanted) for line in wanted.lines if not line.is_couple]
        if len(sides) == 2:
            for (index, _), part in zip(sides, triangle(rest, *(line.direction for _, line in sides)), strict=True):
                parts[index] += part
        elif sides:
            parts[sides[0][0]] = sides[0][1].direction * dot(sides[0][1].direction, rest)
        found = [wanted.force(part) for wanted, part in zip(self.wanted, parts, strict=True)]
        known = listed(force.label for force in significant(self.known))
        text = f"The polygon of {self.name} holds {known}; closing it gives {self._labels}."
        for index, wanted in enumerate(self.wanted):
            if wanted.lines[-1].is_couple:
                found[index] = wanted.force(parts[index], -moment_about([*self.known, *found], wanted.lines[0].through))
                if wanted.is_face and found[index].line:
                    text += f" {wanted.label} acts on the line on which it balances the moments of the others."
                elif abs(found[index].moment) > _NO_COUPLE * max(force.size for force in self.known):
                    text += f" The forces' arms leave a couple, which {wanted.label} takes as a moment."
        return found, [self._step("closing", text, self.known, found)]

    def _line_and_pin(self) -> Finding:
        line, pin = sorted(self.wanted, key=lambda wanted: wanted.is_pin)
        found, steps = self.against_pin(line, pin)
        return (found if self.wanted[0] is line else found[::-1]), steps

    def against_pin(self, line: Wanted, pin: Wanted) -> Finding:
        """The force on the line, then the force through the pin."""
        names = self.names.copy()
        joined = resultant(self.known, names, self.name, self.found)
        point = meet(joined[0].line, line.lines[0]) if joined and joined[0].line else None
        if joined is None or point is None:
            return self._funicular(line, pin)
        self.names.counts = names.counts
        force, steps = joined
        along, through = triangle(-force.vector, line.lines[0].direction, pin.lines[0].through - point)
        found, where = [line.force(along), pin.force(through)], self.names.fresh("T")
        text = (
            f"Three forces on {self.name} must meet in one point. The lines of {force.label} and {line.label} cross "
            f"at {symbol(where)}, so {pin.label} passes through it too, and the force triangle gives both."
        )
        step = self._step("three-force", text, [force], found)
        step.points = {where: point}
        return found, [*steps, step]

    def _funicular(self, line: Wanted, pin: Wanted) -> Finding:
        known, carrier, centre = significant(self.known), line.lines[0], pin.lines[0].through
        funicular = Funicular(known, centre, carrier)
        knot = meet_anywhere(funicular.last, carrier)
        funicular.end_at(knot)
        along = triangle(funicular.pole - total(known), carrier.direction, knot - centre)[0]
        funicular.close(knot, centre, total(known) + along)
        found, strings = [line.force(along), pin.force(-total(known) - along)], funicular.strings(self.names)
        why = f"The lines of action on {self.name} give no clear crossing on the sheet"
        if any(force.moment and not force.line for force in known):
            why = f"A couple acts on {self.name}, and it has no line to cross"
        elif all(abs(cross(force.vector, carrier.direction)) <= _PARALLEL * force.size for force in known):
            why = f"The lines of action on {self.name} are parallel"
        text = (
            f"{why}, so draw a funicular polygon: {listed((string.name for string in strings[:-1]), 'string')} "
            f"parallel to the rays from a pole O. The ray parallel to the closing line {strings[-1].name} gives "
            f"{line.label} and {pin.label}."
        )
        step = self._step("funicular", text, known, found)
        step.pole, step.strings = funicular.pole, strings
        return found, [step]

    def _parallel_lines(self) -> Finding:
        """Any point of the second line serves as a pin, since no force crosses the two lines."""
        first, second = self.wanted
        carrier = second.lines[0]
        centre = max(
            (carrier.through + shift * carrier.direction for shift in (0, 0.3, -0.3)),
            key=lambda point: round(abs(point - first.lines[0].foot(point)), 12),
        )
        found, steps = self._funicular(first, _pin_at(centre, second.id, second.label))
        return [found[0], second.force(carrier.direction * dot(carrier.direction, found[1].vector))], steps

    def _three_lines(self) -> Finding:
        lines = [wanted.lines[0] for wanted in self.wanted]
        pairings = [(index, (index + 1) % 3, (index + 2) % 3) for index in range(3)]
        crossings = {i: meet(lines[j], lines[k]) for i, j, k in pairings}
        joined = resultant(self.known, self.names.copy(), self.name, self.found)
        load = joined[0].line if joined else None

        def awkwardness(pairing: tuple[int, int, int]) -> tuple[int, float]:
            i, j, k = pairing
            own, other = meet(load, lines[i]) if load else None, crossings[i]
            if other is None:
                return 2, -abs(cross(lines[j].direction, lines[k].direction))
            # Hain sets the outer forces against those of the linkage, which meet in the link's pole.
            return (1, abs(other)) if own is None else (-(supports == [i]), max(abs(own), abs(other)))

        supports = [index for index, wanted in enumerate(self.wanted) if wanted.is_support]
        i, j, k = min(pairings, key=awkwardness)
        centre, name = meet_anywhere(lines[j], lines[k]), self.names.fresh("W")
        (single, auxiliary), steps = self.against_pin(self.wanted[i], _pin_at(centre, name, symbol(name)))
        sides = triangle(auxiliary.vector, lines[j].direction, lines[k].direction)
        found = {i: single, j: self.wanted[j].force(sides[0]), k: self.wanted[k].force(sides[1])}
        step = steps[-1]
        pole = self.pole if supports == [i] else ""
        as_pole = f", its pole when {single.label} is set free" if pole else ""
        where = pole or self.names.fresh("T")
        pair = f"{found[j].label} and {found[k].label}"
        if step.rule == "three-force":
            first = symbol(next(iter(step.points)))
            step.rule, second = "culmann", symbol(where)
            step.text = (
                f"On {self.name}, {step.arrows[0].label} and {single.label} cross at {first}, and {pair} at {second}"
                f"{as_pole}. "
                f"The Culmann line {first}–{second} carries {auxiliary.label}, which closes one triangle with the "
                "first pair and splits into the second."
            )
        else:
            opening = f"{pair} cross at {symbol(where)}, so their sum {auxiliary.label} passes through it."
            step.text = f"{opening} {step.text} Then {auxiliary.label} splits into the two."
        step.points[where] = centre
        closing: Arrow = step.arrows.pop()
        step.arrows += head_to_tail([found[j].arrow("found"), found[k].arrow("found")], closing.start)
        step.arrows.append(closing._replace(role="auxiliary"))
        step.lines = (
            [line for line in step.lines if line.force != name] + self.wanted[j].drawn() + self.wanted[k].drawn()
        )
        if auxiliary.vector:
            step.lines.append(StepLine(auxiliary.label, centre, unit(auxiliary.vector), "culmann", name))
        return [found[index] for index in range(3)], steps


def _pin_at(centre: complex, name: str, label: str) -> Wanted:
    return Wanted(name, label, (Line(centre, 1 + 0j), Line(centre, 1j)))


def section(body: FreeBody, index: int, centre: complex) -> Finding:
    """Ritter's section: all unknowns but one pass through `centre`, so together they act as one pin."""
    name = body.names.fresh("W")
    line, others = body.wanted[index], [wanted.label for wanted in body.wanted if wanted is not body.wanted[index]]
    pin = _pin_at(centre, name, symbol(name))
    reduced = FreeBody(body.name, body.known, [line, pin], body.names)
    finding = reduced.balance()
    assert finding is not None
    (force, _), steps = finding
    steps[-1].text = f"{listed(others)} all pass through one point, and so does their sum {pin.label}. {steps[-1].text}"
    return [force], steps

"""`trial`: false position. Cut a joint, construct with trial values, and interpolate the closing errors to zero."""

import cmath
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linkstat.construction.forces import Force, Names
from linkstat.construction.network import Unknown
from linkstat.construction.superposition import apply_rules_and_pairs
from linkstat.construction.work import Work
from linkstat.geometry import Line, independence
from linkstat.steps import Step, StepLine
from linkstat.words import amount, listed

# If the closing errors change by less than this part of a trial force, they do not fix that force.
_LEAST_SLOPE = 1e-9


class Guess(NamedTuple):
    """The part of an unknown along `line` is assumed; the `rest` stays open."""

    unknown: Unknown
    line: Line
    rest: tuple[Line, ...]

    def force(self, value: float) -> Force:
        label = self.unknown.labels[1]
        if self.rest:
            label += "′"
        moment = value if self.line.is_couple else 0.0
        return Force(self.unknown.id, label, self.line.through, value * self.line.direction, moment)


def _guesses(unknown: Unknown, lines: tuple[Line, ...]) -> Iterator[Guess]:
    if len(lines) == 1:
        yield Guess(unknown, lines[0], ())
    elif lines[1].is_couple:
        yield from (Guess(unknown, lines[0], lines[1:]), Guess(unknown, lines[1], lines[:1]))
    else:
        for sixth in range(6):
            along = lines[0].direction * cmath.rect(1, sixth * cmath.pi / 6)
            yield Guess(unknown, Line(lines[0].through, along), (Line(lines[0].through, 1j * along),))


def _choose(work: Work) -> Guess:
    """On the body that lacks least, the guess that leaves it best able to be balanced."""
    cut = min(filter(None, (work.cut([body]) for body in work.known)), key=work.components)

    def merit(guess: Guess) -> float:
        others = [line for unknown, _ in cut if unknown is not guess.unknown for line in work.open[unknown]]
        return round(independence([*others, *guess.rest]), 9)

    return max((guess for unknown, _ in cut for guess in _guesses(unknown, work.open[unknown])), key=merit)


def _construct(work: Work, bodies: Sequence[str], values: Sequence[float], names: Names) -> tuple[Work, list[Guess]]:
    """The choices depend on the graph and the lines alone, so every run makes the same ones."""
    part, guesses = work.part(bodies, bodies, names), list[Guess]()
    while part.open:
        guess = _choose(part)
        value = float(values[len(guesses)]) if len(guesses) < len(values) else 0.0
        part.settle(guess.unknown, guess.force(value), guess.unknown.target, guess.rest)
        guesses.append(guess)
        apply_rules_and_pairs(part)
    return part, guesses


def false_position(work: Work, bodies: Sequence[str]) -> bool:
    def errors(values: np.ndarray) -> np.ndarray:
        return np.array(_construct(work, bodies, list(values), Names())[0].closing_errors())

    first, guesses = _construct(work, bodies, [], Names())
    at_zero, trial = np.array(first.closing_errors()), float(f"{first.largest_force() or 1:.1g}")
    slopes = np.column_stack([errors(trial * axis) - at_zero for axis in np.eye(len(guesses))]) / trial
    if np.linalg.svd(slopes, compute_uv=False)[-1] < _LEAST_SLOPE or len(guesses) > len(at_zero):
        return False
    values = np.linalg.lstsq(slopes, -at_zero, rcond=0)[0]
    values -= np.linalg.lstsq(slopes, errors(values), rcond=0)[0]  # once more, against rounding
    final, _ = _construct(work, bodies, list(values), work.names)
    step = _trial_step(work, bodies, guesses, trial, values)
    if len(guesses) == 1:
        worst = int(np.argmax(abs(slopes[:, 0])))
        step.trials = [(value, float(at_zero[worst] + value * slopes[worst, 0])) for value in (0.0, trial)]
        step.trials.append((float(values[0]), 0.0))
    work.record([step], bodies, (guess.unknown for guess in guesses if not guess.rest))
    work.steps += final.steps
    for unknown, force in final.found.items():
        work.settle(unknown, force, unknown.target)
    return True


def _trial_step(work: Work, bodies: Sequence[str], guesses: list[Guess], trial: float, values: np.ndarray) -> Step:
    units, size = work.network.linkage.units, work.network.size

    def worded(guess: Guess, value: float) -> str:
        return amount(value * size, units.moment) if guess.line.is_couple else amount(value, units.force)

    forces = [guess.force(float(value)) for guess, value in zip(guesses, values, strict=True)]
    cut = listed(
        f"{force.label}, the part of {guess.unknown.labels[1]} along one line," if guess.rest else force.label
        for guess, force in zip(guesses, forces, strict=True)
    )
    answers = listed(
        f"{force.label} = {worded(g, float(v))}" for g, force, v in zip(guesses, forces, values, strict=True)
    )
    text = (
        f"No rule frees {work.network.describe(bodies).removesuffix(' together')}, so use false position. Assume "
        f"{cut} as 0 and then as {worded(guesses[0], trial)}{', one at a time' if len(guesses) > 1 else ''}, and "
        f"construct the steps that follow each time. The closing errors interpolate to zero at {answers}."
    )
    if any(guess.rest for guess in guesses):
        text += " The part across that line is marked ″."
    lines = [
        StepLine(f.label, *g.line, force=f.id) for g, f in zip(guesses, forces, strict=True) if not g.line.is_couple
    ]
    return Step("trial", text, lines=lines)

"""`capacity` for a parameter: the part of its range in which every check passes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from linkstat.analysis.capacity.result import LimitedBy, unchecked_of
from linkstat.analysis.capacity.trials import Trial, Trials
from linkstat.analysis.judge.cautions import cautions, unchecked_in_words
from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.forces import solution_in
from linkstat.analysis.judge.ranges import ranges_of
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.options import Strokes, check_friction, left_out_warnings, strokes_of
from linkstat.analysis.parameters import nearest_piece, pieces_of, unit_of
from linkstat.analysis.solve.solution import Solution
from linkstat.errors import InputError, NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.words import amount, listed, suggestion


def _reason(trial: Trial) -> str:
    return (trial.fault or trial.failure).removesuffix(".")


def _limited_by(trial: Trial | None) -> LimitedBy | None:
    return LimitedBy.of(trial.failed.check) if trial and trial.failed else None


@dataclass(frozen=True, repr=False, kw_only=True)
class PassingRange:
    """What `capacity` returns for a `parameter`, in the file's units.

    Attributes:
        least, capacity: the ends of an unbroken piece of its range that passes; None if no value does.
        pieces: all such pieces. The one that is given is the nearest to the parameter's present value.
        limited_by, least_limited_by: the check that fails above, and below; None if no check ends it there.
        at: the drives' strokes in the pose that binds above.
        solution: the forces at the value `shown`, which is an end that a check sets if there is one.
    """

    mechanism: Mechanism
    parameter: str
    unit: str
    least: float | None
    capacity: float | None
    pieces: Sequence[tuple[float, float]]
    unchecked: tuple[str, ...]
    warnings: tuple[str, ...]
    shown: float
    solution: Solution
    # At that value, with its own joints: in the solution, those that stand by friction are stuck.
    linkage: Linkage
    # By rising value; and the first that fail on either side. If none passes, `above` is the nearest to passing.
    trials: Mapping[float, Trial]
    below: Trial | None
    above: Trial | None

    def __repr__(self) -> str:
        return f"<PassingRange of {self.mechanism.name!r}: {self.parameter} from {self.least} to {self.capacity}>"

    @property
    def limited_by(self) -> LimitedBy | None:
        return _limited_by(self.above)

    @property
    def least_limited_by(self) -> LimitedBy | None:
        return _limited_by(self.below)

    @property
    def _situation(self) -> Situation | None:
        return self.above.failed.situation if self.above and self.above.failed else None

    @property
    def at(self) -> Mapping[str, float]:
        return self._situation.at if self._situation else {}

    @property
    def assumes(self) -> list[str]:
        failed = [trial.failed for trial in (self.below, self.above) if trial and trial.failed]
        return list(dict.fromkeys(text for finding in failed for text in finding.check.assumes))

    def _span(self, low: float, high: float) -> str:
        return f"from {amount(low, self.unit)} to {amount(high, self.unit)}"

    @property
    def message(self) -> str:
        """The answer in words, with all that it rests on."""
        name = self.parameter
        if self.least is None or self.capacity is None:
            assert self.above is not None
            span = self._span(*self.mechanism.parameter_ranges[name])
            nearest = f"{name} = {amount(self.shown, self.unit)}"
            return f"No value of {name} {span} passes every check. In the way at {nearest}: {_reason(self.above)}."
        sentences = [f"{name} may be {self._span(self.least, self.capacity)}."]
        for side, trial in (("Below", self.below), ("Above", self.above)):
            sentences.append(f"{side} that: {_reason(trial) if trial else 'its range ends'}.")
        if others := [self._span(*piece) for piece in self.pieces if piece != (self.least, self.capacity)]:
            sentences.append(f"It also passes {listed(others)}, but NOT in between.")
        if self.assumes:
            sentences.append(f"This assumes {listed([text.split(';')[0] for text in self.assumes])}.")
        if self.unchecked:
            sentences.append("Some checks could not be made.")
        return " ".join(sentences)

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat capacity --parameter NAME --json` prints."""
        keys = ("message", "parameter", "capacity", "least", "pieces", "assumes", "unchecked", "warnings")
        limits = {"limited_by": self.limited_by, "least_limited_by": self.least_limited_by}
        return as_json(
            {
                "status": "ok" if self.pieces else "no-answer",
                "units": self.mechanism.units.to_dict(),
                **{key: getattr(self, key) for key in keys},
                **(self._situation.to_dict() if self._situation else {"at": {}}),
                **{key: limit._asdict() if limit else None for key, limit in limits.items()},
            }
        )


def _check_parameter(mechanism: Mechanism, name: str) -> None:
    if name not in mechanism.parameters:
        raise InputError(f'there is no parameter "{name}"; {suggestion(name, mechanism.parameters)}')
    if name not in mechanism.parameter_ranges:
        raise InputError(f'parameter {name} has no range; write it like {{"value": 2, "range": [1, 5]}}')


def _shown_situation(situations: Situations, findings: Sequence[Finding]) -> Situation:
    placed = [each for each in findings if each.situation and each.utilisation is not None]
    if placed and (situation := max(placed, key=lambda each: each.utilisation or 0.0).situation):
        return situation
    line = situations.lines[0]
    return situations.situation(line, 0.0, situations.conditions[0])


def passing_range(
    mechanism: Mechanism, name: str, *, case: str | None, at: Strokes | None, friction: bool
) -> PassingRange:
    """Both ends are values that the judge has passed, and so is every value that was tried between them."""
    _check_parameter(mechanism, name)
    case, given = mechanism.linkage.pick_case(case), mechanism.parameters[name]
    strokes_of(mechanism.linkage, at)  # a wrong option is no fault of any value

    def situations_of(varied: Mechanism) -> Situations:
        return Situations(varied.linkage, Scope(ranges=ranges_of(varied.linkage, at), case=case, friction=friction))

    trials = Trials(mechanism, name, situations_of)
    trials.search(given)
    made = dict(sorted(trials.made.items()))
    judged = [value for value, trial in made.items() if trial.findings]
    if friction:
        check_friction(trials.mechanism_at(judged[-1]).linkage if judged else mechanism.linkage)
    if all(trial.fault for trial in made.values()):
        nearest = min(made, key=lambda value: abs(value - given))
        raise NoAnswerError(f"no value of {name} in its range can be judged. {made[nearest].fault}")
    pieces = pieces_of(list(made), lambda value: made[value].passes)
    least = most = below = None
    if pieces:
        least, most = nearest_piece(pieces, given)
        below = next((made[value] for value in reversed(made) if value < least), None)
        above = next((made[value] for value in made if value > most), None)
        shown = least if _limited_by(below) and not _limited_by(above) else most
    else:
        shown = min((value for value in made if not made[value].fault), key=lambda value: made[value].excess)
        above = made[shown]
    situations, findings = trials.judged(shown)
    unchecked = unchecked_of(situations, findings, at)
    for value in judged:
        if least is not None and most is not None and least <= value <= most:
            unchecked += unchecked_of(situations, made[value].findings, at)
    unchecked = list(dict.fromkeys(unchecked))
    steel = unchecked_in_words(situations, [each for each in findings if each.check.is_steel])
    warnings = [*cautions(situations), *left_out_warnings(situations.given, case)]
    return PassingRange(
        mechanism=mechanism,
        parameter=name,
        unit=unit_of(mechanism, name),
        least=least,
        capacity=most,
        pieces=pieces,
        unchecked=tuple(unchecked),
        warnings=(*warnings, *(f"not checked: {each}" for each in (*unchecked, *steel))),
        shown=shown,
        solution=solution_in(situations, _shown_situation(situations, findings), mechanism),
        linkage=situations.given,
        trials=made,
        below=below,
        above=above,
    )

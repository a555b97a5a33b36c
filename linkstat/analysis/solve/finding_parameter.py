"""`solve --find` for a parameter: its value that gives equilibrium; with friction, that at which motion starts."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise

import numpy as np

from linkstat.analysis.options import SENSES, by_poles, check_friction, file_warnings
from linkstat.analysis.parameters import nearest_piece, pieces_of, unit_of
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve.finding import on_the_mechanism
from linkstat.analysis.solve.forces import solve_in
from linkstat.analysis.solve.giving_way import giving_way
from linkstat.analysis.solve.impending import at_limit
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.solve.stand_ins import lone_drive, with_stand_ins
from linkstat.errors import InputError, LinkstatError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.equilibrium import UNBALANCED
from linkstat.numeric.standing.sticking import Sticking
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import Rank
from linkstat.units import choice
from linkstat.words import amount, listed

_SAMPLES = 49
# Without a range, these multiples of the file's value are tried, with either sign.
_MULTIPLES = np.geomspace(1e-4, 1e4, 41)
# Halvings of a step: towards a value at which there is no mechanism, and towards the limit of friction.
_ROUGHLY, _EXACTLY = 16, 36
# A root is narrowed down to this part of its step, which is rounding.
_ROOT = 1e-14
_MOST_NAMED = 5


def parameter_among(mechanism: Mechanism, names: Sequence[str]) -> str | None:
    """The name that means a parameter. A load or a weight of that name comes first."""
    linkage = mechanism.linkage
    named = [name for name in names if name in mechanism.parameters and name not in linkage.loads]
    if named:
        weights = {load.id for load in linkage.applied(linkage.drawn.frames)}
        named = [name for name in named if name not in weights and f"m{name}g" not in weights]
    if named and len(set(names)) > 1:
        raise InputError(f"find: {named[0]} is a parameter, and is found alone; leave out the other names")
    return named[0] if named else None


def _last_good(good: float, bad: float, is_good: Callable[[float], bool], halvings: int) -> float:
    for _ in range(halvings):
        middle = (good + bad) / 2
        if is_good(middle):
            good = middle
        else:
            bad = middle
    return good


class _Varied:
    """The mechanism in the pose that was asked for, at any value of one parameter."""

    def __init__(self, mechanism: Mechanism, name: str, posed: Callable[[Linkage], Setting]) -> None:
        self._mechanism, self._posed, self.name = mechanism, posed, name
        self.given, self.range = mechanism.parameters[name], mechanism.parameter_ranges.get(name)
        self.unit = unit_of(mechanism, name)
        self.at = cache(self._at)
        self.unbalance = cache(self._unbalance)
        self.values = self._values()

    def _at(self, value: float) -> tuple[Mechanism, Setting]:
        mechanism = self._mechanism.with_parameters(**{self.name: float(value)})
        return mechanism, self._posed(mechanism.linkage)

    def exists(self, value: float) -> bool:
        try:
            setting = self.at(value)[1]
            return not setting.singular and setting.loads is not None
        except LinkstatError:
            return False

    def _values(self) -> list[float]:
        """Those that are tried first, with the last ones at which there still is a mechanism."""
        if self.range:
            grid = [*np.linspace(*self.range, _SAMPLES), np.clip(self.given, *self.range)]
        elif self.unit == "°":
            grid = [*(self.given + np.linspace(-180, 180, _SAMPLES))]
        else:
            sizes = (abs(self.given) or 1.0) * _MULTIPLES
            grid = [*-sizes, 0.0, *sizes]
        exists = {float(value): self.exists(float(value)) for value in sorted(grid)}
        if not any(exists.values()):
            self.at(self.given)  # says what is wrong, if it is not the parameter
            raise NoAnswerError(f"statics fixes no forces in this pose for any {self.name} {self.span}")
        edges = [
            _last_good(low, high, self.exists, _ROUGHLY)
            if exists[low]
            else _last_good(high, low, self.exists, _ROUGHLY)
            for low, high in pairwise(exists)
            if exists[low] != exists[high]
        ]
        return sorted({*edges, *(value for value in exists if exists[value])})

    def in_words(self, value: float) -> str:
        return amount(value, self.unit)

    @property
    def span(self) -> str:
        if self.range:
            return f"in its range ({self.in_words(self.range[0])} to {self.in_words(self.range[1])})"
        return "that was tried"

    def free(self, value: float, let_go: str | None) -> Setting:
        return with_stand_ins(self.at(value)[1], {}, let_go)

    def _unbalance(self, value: float, let_go: str | None) -> np.ndarray:
        """The part of the loads that no joint can hold, over the sum of their sizes."""
        free = self.free(value, let_go)
        equations, frames = Equations(free.linkage), free.pose.frames
        motions = Rank(equations, free.linkage.constraints, frames).motions
        total = sum(np.linalg.norm(equations.load_vector([load], frames)) for load in free.loads)
        return motions @ (motions.T @ equations.load_vector(free.loads, frames)) / (total or 1.0)

    def balances(self, value: float, let_go: str | None) -> bool:
        return bool(np.linalg.norm(self.unbalance(value, let_go)) <= UNBALANCED)

    def answer(self, solution: Solution, value: float, let_go: str | None, notes: Sequence[str]) -> Solution:
        if let_go:
            notes = [*notes, f"drive {let_go} is let go: at this value, it needs no effort"]
        return replace(solution, warnings=(*solution.warnings, *notes), sizes={self.name: (value + 0.0, self.unit)})


def _crossings(varied: _Varied, let_go: str | None, low: float, middle: float, high: float) -> Iterator[float]:
    """Where the unbalance turns against that at `middle`; or, in a dip, where it comes nearest to doing so."""
    from scipy.optimize import brentq, minimize_scalar

    def along(value: float) -> float:
        return float(varied.unbalance(value, let_go) @ varied.unbalance(middle, let_go))

    tolerance = _ROOT * (high - low)
    if along(high) < 0:
        yield brentq(along, middle, high, xtol=tolerance, disp=False)
    elif 0 < along(middle) <= min(along(low), along(high)) < max(along(low), along(high)) * (1 - UNBALANCED):
        deepest = float(minimize_scalar(along, bounds=(low, high), options={"xatol": tolerance}).x)
        if along(deepest) >= 0 or varied.balances(deepest, let_go):
            yield deepest
        else:
            yield from (brentq(along, end, deepest, xtol=tolerance, disp=False) for end in (low, high))


def _roots(varied: _Varied, let_go: str | None) -> list[float]:
    values, roots = varied.values, list[float]()
    for index, value in enumerate(values):
        low, high = values[max(index - 1, 0)], values[min(index + 1, len(values) - 1)]
        if varied.balances(value, let_go):
            roots.append(value)
            continue
        # The unbalance may also turn round where there is no mechanism, or by a leap.
        with suppress(LinkstatError):
            for root in _crossings(varied, let_go, low, value, high):
                if varied.exists(root) and varied.balances(root, let_go):
                    roots.append(root)
    return sorted(roots)


def _drive_to_let_go(varied: _Varied) -> str | None:
    """As for a load: only where the drives would hold any value."""
    setting = varied.at(varied.values[0])[1]
    if setting.linkage.drives and all(varied.balances(value, None) for value in varied.values):
        return lone_drive(setting)
    return None


def _without_friction(varied: _Varied, let_go: str | None, method: str, pole_force: str | bool) -> Solution:
    name = varied.name
    if all(varied.balances(value, let_go) for value in varied.values):
        raise NoAnswerError(
            f"equilibrium does not fix {name}: every value {varied.span} gives it; "
            "remove a support, or ask `capacity --parameter` which values pass"
        )
    roots = _roots(varied, let_go)
    if not roots:
        cure = "widen the range" if varied.range else 'give it a "range" in which to look'
        without = f" with drive {let_go} let go" if let_go else ""
        raise NoAnswerError(
            f"no value of {name} {varied.span} gives equilibrium{without}; {cure}, or find another parameter"
        )
    roots.sort(key=lambda root: abs(root - varied.given))
    best, *others = dict.fromkeys(map(varied.in_words, roots))
    notes = []
    if others:
        notes.append(
            f"several values of {name} give equilibrium: also {listed(others, most=_MOST_NAMED)}. {best} is the "
            'nearest to its present value; choose another by its "range"'
        )
    mechanism, setting = varied.at(roots[0])
    solution = solve_in(mechanism, setting, method, by_poles(mechanism.linkage, pole_force))
    if solution.status == "no-equilibrium":
        raise NoAnswerError(f"the value of {name} fails its check; is this pose close to a dead centre?")
    return varied.answer(solution, roots[0], let_go, notes)


def _sticking(free: Setting) -> Sticking:
    return Sticking(free.linkage, free.pose.frames, free.loads, None)


def _holds(varied: _Varied, let_go: str | None, value: float) -> bool:
    return varied.exists(value) and _sticking(varied.free(value, let_go)).state.holds


def _holding(varied: _Varied, let_go: str | None) -> dict[float, bool]:
    """Little friction holds only close to a value that needs none, so those are tried too."""
    return {value: _holds(varied, let_go, value) for value in sorted({*varied.values, *_roots(varied, let_go)})}


def _at_static_limit(varied: _Varied, let_go: str | None, sense: int) -> Solution:
    """Forward is the greatest value that is held, and backward the least."""
    name, holding = varied.name, _holding(varied, let_go)
    if let_go and not any(holding.values()):
        raise NoAnswerError(f"with drive {let_go} let go, friction holds it at no value of {name} {varied.span}")
    pieces = pieces_of(list(holding), holding.__getitem__)
    if not pieces:
        raise NoAnswerError(f'no value of {name} {varied.span} was found to hold; try another or a narrower "range"')
    piece = nearest_piece(pieces, varied.given)
    last = piece[1] if sense > 0 else piece[0]
    beyond = [value for value in holding if sense * (value - last) > 0]
    if not beyond:
        way, other = ("up", "backward") if sense > 0 else ("down", "forward")
        raise NoAnswerError(
            f"friction holds it all the way {way} to {name} = {varied.in_words(last)}, where the search ends; "
            f'widen its "range", or ask for the other limit with {other}'
        )
    failing = min(beyond, key=lambda value: abs(value - last))
    value = _last_good(last, failing, partial(_holds, varied, let_go), _EXACTLY)
    (mechanism, setting), free = varied.at(value), varied.free(value, let_go)
    sticking = _sticking(free)
    inner, motion = giving_way(free, *sticking.reactions(sticking.state.values))
    notes = [*file_warnings(mechanism.linkage, friction=True), motion.sentence]
    if elsewhere := [varied.in_words(sum(each) / 2) for each in pieces if each != piece]:
        notes.append(
            f"several stretches of {name} hold: also near {listed(elsewhere, most=_MOST_NAMED)}. "
            'This is the nearest to its present value; choose another by its "range"'
        )
    found = replace(on_the_mechanism(inner, mechanism, setting, let_go), sought=inner.sought)
    return at_limit(varied.answer(found, value, let_go, notes), motion)


def find_parameter(
    mechanism: Mechanism,
    name: str,
    posed: Callable[[Linkage], Setting],
    *,
    method: str,
    pole_force: str | bool,
    friction: str | None,
) -> Solution:
    """`posed` puts the linkage of each value into the pose that was asked for."""
    varied = _Varied(mechanism, name, posed)
    let_go = _drive_to_let_go(varied)
    if not friction:
        return _without_friction(varied, let_go, method, pole_force)
    check_friction(varied.at(varied.values[-1])[0].linkage)
    found = _at_static_limit(varied, let_go, SENSES[choice("friction", friction, SENSES)])
    return replace(found, friction=friction)

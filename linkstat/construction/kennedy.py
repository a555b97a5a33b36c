"""Poles (instant centres) by Kennedy's theorem: the three poles of three links lie on one line.

A pole is a homogeneous point, and with a magnitude it is the relative velocity of its two links. Every force that a
joint can carry does no work, so its line passes through the pole of the two links that the joint ties.
"""

import heapq
from collections.abc import Mapping, Sequence
from itertools import combinations, count
from typing import NamedTuple

import numpy as np

from linkstat.geometry import INCIDENT, Triple, apart, line_of, meet, normalised, span

Pair = frozenset[str]
# A crossing that strays further than this from the trial motion was too flat to be trusted.
_TRUSTED = 1e-10


class Tie(NamedTuple):
    """A line of force of joint `name`. With a `rate`, it is a coupled drive's, and opens in that proportion."""

    source: str
    target: str
    line: Triple
    name: str
    rate: float | None = None
    # For a rope on three links or more: its force on each against the source. Only their sum does no work.
    spread: tuple[tuple[str, Triple], ...] = ()

    @property
    def holds_a_pole(self) -> bool:
        return self.rate is None and not self.spread

    def opening(self, velocity: Mapping[str, np.ndarray]) -> np.ndarray:
        lines = self.spread or ((self.target, self.line),)
        return np.sum([np.array(line) @ (velocity[body] - velocity[self.source]) for body, line in lines], axis=0)


class PoleLine(NamedTuple):
    """A line that holds a pole: a joint's, or the one through the two poles `via`."""

    line: Triple
    joint: str = ""
    via: tuple[Pair, ...] = ()
    doubt: float = 1.0


class Pole(NamedTuple):
    """`by` is joint, kennedy, coincident (with the two poles of a third link) or trial."""

    point: Triple
    by: str
    lines: tuple[PoleLine, ...] = ()
    doubt: float = 1.0


def _crossed(pole: Pole) -> Pole:
    """On the board, two Kennedy lines are crossed with the ruler. Off it, their coordinates have to serve."""
    point = meet(*(line_of(each.line) for each in pole.lines)) if pole.by == "kennedy" else None
    return pole if point is None else pole._replace(point=normalised((point.real, point.imag, 1.0)))


def trial_motions(bodies: Sequence[str], ties: Sequence[Tie]) -> list[dict[str, np.ndarray]]:
    """Every independent motion against the first body, by false position.

    Link after link takes trial velocities for whatever its joints to the earlier links leave open. Where a loop
    closes, an error is left, which is linear in the trial values and is interpolated to zero.
    """
    fixed = [tie for tie in ties if tie.holds_a_pole]
    velocity, errors, trials = {bodies[0]: np.zeros((3, 3 * len(bodies)))}, [np.zeros(3 * len(bodies))], 0
    while len(velocity) < len(bodies):
        held: dict[str, list[tuple[Triple, str]]] = {body: [] for body in bodies if body not in velocity}
        for tie in fixed:
            for body, other in ((tie.source, tie.target), (tie.target, tie.source)):
                if body in held and other in velocity:
                    held[body].append((tie.line, other))
        body = max(held, key=lambda name: len(held[name]))
        lines = np.array([(0, 0, 0), *(line for line, _ in held[body])], float)
        wanted = np.array([errors[0], *(np.array(line) @ velocity[other] for line, other in held[body])])
        left, values, right = np.linalg.svd(lines)
        firm = int(np.sum(values > 0.02))
        velocity[body] = right[:firm].T @ (left[:, :firm].T @ wanted / values[:firm, None])
        velocity[body][:, trials : trials + 3 - firm] = right[firm:].T
        trials += 3 - firm
        errors += list(lines @ velocity[body] - wanted)
    errors += [tie.opening(velocity) for tie in ties if tie.spread and tie.rate is None]
    coupled = [tie.opening(velocity) / tie.rate for tie in ties if tie.rate]
    errors += [other - coupled[0] for other in coupled[1:]]
    if not trials:
        return []
    basis, scale = np.linalg.qr(np.vstack([velocity[body][:, :trials] for body in bodies]))
    _, values, right = np.linalg.svd(np.linalg.solve(scale.T, np.array(errors)[:, :trials].T).T)
    motions = basis @ right[int(np.sum(values > INCIDENT)) :].T
    return [dict(zip(bodies, motion.reshape(-1, 3), strict=True)) for motion in motions.T]


class PolePlan:
    """All poles of one motion. The trial motion only tells which links move, and goes on where Kennedy stalls."""

    def __init__(self, ties: Sequence[Tie], motion: dict[str, np.ndarray]) -> None:
        self._motion = motion
        self.leader: dict[str, str] = {}
        leaders: list[str] = []
        for body, velocity in motion.items():
            same = next((other for other in leaders if np.linalg.norm(velocity - motion[other]) < INCIDENT), None)
            self.leader[body] = same or body
            leaders += [] if same else [body]
        self.poles: dict[Pair, Pole] = {}
        self._lines: dict[Pair, list[PoleLine]] = {frozenset(pair): [] for pair in combinations(leaders, 2)}
        self._partners: dict[str, list[str]] = {body: [] for body in leaders}
        self._candidates: list[tuple[float, int, Pair, Pole]] = []
        self._order = count()
        for tie in ties:
            if tie.holds_a_pole and (pair := self.pair(tie.source, tie.target)) in self._lines:
                self._add_line(pair, PoleLine(normalised(tie.line), tie.name))
        while self._lines:
            pair, pole = heapq.heappop(self._candidates)[2:] if self._candidates else self._trial_pole()
            if pair in self._lines and apart(pole.point, self._relative(pair)) < _TRUSTED:
                self._fix(pair, _crossed(pole))

    def pair(self, first: str, second: str) -> Pair:
        return frozenset((self.leader[first], self.leader[second]))

    def pole(self, first: str, second: str) -> Pole | None:
        """None where the two do not move against each other."""
        return self.poles.get(self.pair(first, second))

    def _relative(self, pair: Pair) -> Triple:
        first, second = sorted(pair)
        x, y, w = self._motion[second] - self._motion[first]
        return normalised((float(x), float(y), float(w)))

    def _trial_pole(self) -> tuple[Pair, Pole]:
        pair = max(self._lines, key=lambda each: bool(self._lines[each]))
        return pair, Pole(self._relative(pair), "trial", tuple(self._lines[pair][:1]))

    def _offer(self, pair: Pair, pole: Pole) -> None:
        heapq.heappush(self._candidates, (0 if pole.by == "joint" else pole.doubt, next(self._order), pair, pole))

    def _add_line(self, pair: Pair, new: PoleLine) -> None:
        known = self._lines[pair]
        crossings = [(old, sine) for old in known if (sine := apart(old.line, new.line)) > INCIDENT]
        if crossings:
            old, sine = min(crossings, key=lambda crossing: (crossing[0].doubt + new.doubt) / crossing[1])
            by = "joint" if old.joint and old.joint == new.joint else "kennedy"
            self._offer(
                pair, Pole(normalised(span(old.line, new.line)), by, (old, new), (old.doubt + new.doubt) / sine)
            )
        if len(known) < 8:  # enough to choose a good crossing from
            known.append(new)

    def _fix(self, pair: Pair, pole: Pole) -> None:
        self.poles[pair] = pole
        del self._lines[pair]
        first, second = sorted(pair)
        for shared, end in ((first, second), (second, first)):
            for third in self._partners[shared]:
                if (wanted := frozenset((end, third))) in self._lines:
                    self._join(wanted, pair, frozenset((shared, third)))
        self._partners[first].append(second)
        self._partners[second].append(first)

    def _join(self, wanted: Pair, *via: Pair) -> None:
        one, other = (self.poles[pair] for pair in via)
        distance, doubt = apart(one.point, other.point), one.doubt + other.doubt
        if distance > INCIDENT:
            self._add_line(wanted, PoleLine(normalised(span(one.point, other.point)), "", via, doubt / distance))
        else:
            self._offer(wanted, Pole(one.point, "coincident", (), doubt))

    def ancestry(self, pairs: Sequence[Pair]) -> list[Pair]:
        """These poles and all that fix them, in the order in which they were found."""
        needed, stack = set(), list(pairs)
        while stack:
            if (pair := stack.pop()) not in needed:
                needed.add(pair)
                stack += [earlier for line in self.poles[pair].lines for earlier in line.via]
        return [pair for pair in self.poles if pair in needed]

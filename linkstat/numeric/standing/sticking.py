"""Static friction in one pose, by the rule of `stance.py`. Here a contact may open, and a drive may be let go."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.ropes import Rope
from linkstat.numeric.standing.contacts import Contacts, Seat, unit_friction
from linkstat.numeric.standing.slipping import NOISE
from linkstat.numeric.standing.stance import Stance
from linkstat.numeric.system.reactions import Reactions

# A factor on the coefficients up to this is 1 but for rounding.
JUST_HOLDS = 1 + 1e-8
# Sets of open contacts that are tried. Giving up errs on the safe side.
_MOST_OPENINGS = 64
# Efforts that are tried, in the sum of the loads. What holds at the last holds at any size.
_EFFORT_STEPS = 2.0 ** np.arange(-6, 21)
# In the same unit: a range narrower than this is one effort, widened by `NOISE`.
_NARROWEST = 100 * NOISE
# Root finders need finite values, and beyond this it does not matter how badly it fails.
_MOST_UTILISATION = 1e3


class State(NamedTuple):
    """With the least friction that holds. If none does, `factor` is infinite, and `opening` are to blame."""

    factor: float
    values: np.ndarray
    opening: tuple[Seat, ...] = ()
    # How far the loads that lift a contact exceed those that press it, as a ratio.
    tipping: float = 0.0
    # Whether the loads drive a motion that no friction resists.
    runs_away: bool = False

    @property
    def holds(self) -> bool:
        return self.factor <= JUST_HOLDS

    @property
    def lifting(self) -> tuple[str, ...]:
        """The joints of those seats."""
        return tuple(dict.fromkeys(seat.joint for seat in self.opening))


class Sticking:
    """The drive that is `let_go`, with those coupled to it, gives no effort or a given one. Any others hold."""

    def __init__(self, linkage: Linkage, frames: Frames, loads: Sequence[Applied], let_go: str | None) -> None:
        self._linkage, self._frames, self._applied, self._let_go = linkage, frames, loads, let_go
        self._closed = Contacts(linkage, frames, count=1, rough=linkage.joints)
        self._contacts = {frozenset[Seat](): self._closed}
        self._loads = self._closed.loads(loads)
        self._weights = linkage.drives.weights(let_go) if let_go else {}
        # From the constraints' forces, the effort.
        self._effort = np.zeros(len(linkage.constraints))
        for key, weight in self._weights.items():
            own = linkage.parts[key][-1]
            self._effort[self._closed.index[own]] = weight * self._closed.equations.lever(own)

    def _parted(self, opened: frozenset[Seat]) -> set[str]:
        """The joints that touch nowhere."""
        touching = {seat.joint for seat in self._closed.seats if seat not in opened}
        return {seat.joint for seat in opened} - touching

    def _free_forces(self, opened: frozenset[Seat]) -> np.ndarray:
        """Columns that span the constraints' forces which leave these seats unloaded."""
        parted, count = self._parted(opened), len(self._linkage.constraints)
        free = np.diag([float(each.joint not in parted) for each in self._linkage.constraints])
        for seat in opened:
            if seat.joint not in parted:  # a face on one end
                row = self._closed.pushing[self._closed.seats.index(seat), :count]
                free -= np.outer(row, row) / (row @ row)
        return free

    def _stance(self, opened: frozenset[Seat], effort: float) -> Stance:
        if opened not in self._contacts:
            rough = self._linkage.joints.keys() - self._parted(opened)
            self._contacts[opened] = Contacts(self._linkage, self._frames, count=1, rough=rough)
        free = self._free_forces(opened)
        contacts = self._contacts[opened]
        if not self._let_go:
            return Stance(contacts, self._loads, free=free)
        # One of the coupled drives makes up the effort, whatever the others give.
        last = abs(self._effort).argmax()
        free[last] -= self._effort / self._effort[last]
        return Stance(
            contacts, self._loads, free=free, drive=np.eye(len(free))[last], effort=effort / self._effort[last]
        )

    def _state_with(self, opened: frozenset[Seat], effort: float) -> State:
        """As if the other contacts could pull."""
        stance = self._stance(opened, effort)
        contacts, limit = self._contacts[opened], stance.limit()
        values = np.zeros(len(self._closed.index))
        values[[self._closed.index[each] for each in contacts.index]] = limit.unknowns[0]
        if stance.runs_away[0]:
            return State(math.inf, values, runs_away=True)
        lifting, pressing, excess = (each[0] for each in stance.lifting(limit))
        lifts = excess > 0
        return State(
            factor=float(limit.factor[0]),
            values=values,
            opening=tuple(dict.fromkeys(contacts.seats[index] for index in np.flatnonzero(lifts))),
            tipping=float(np.max(lifting[lifts] / np.maximum(pressing[lifts], NOISE * lifting[lifts]), initial=0.0)),
        )

    def _openings(self, closed: State, effort: float) -> Iterator[State]:
        """Each contact that would pull is opened in turn, and then each that would pull after that."""
        queue = [frozenset([seat]) for seat in closed.opening]
        for opened in queue:
            if any(seat.joint in self._weights for seat in opened):
                yield closed._replace(runs_away=True)
                continue
            state = self._state_with(opened, effort)
            yield state
            if len(queue) < _MOST_OPENINGS:
                queue += [more for seat in state.opening if (more := opened | {seat}) not in queue]

    def _trial(self, effort: float) -> tuple[State, float]:
        """The state; and its utilisation, which is finite and above 1 just where it does not hold."""
        closed = self._state_with(frozenset(), effort)
        if not closed.lifting:
            return closed, min(closed.factor, _MOST_UTILISATION)
        opened = list(self._openings(closed, effort))
        standing = [state for state in opened if not state.lifting and state.factor < math.inf]
        if standing:
            best = min(standing, key=lambda state: state.factor)
            return best, min(best.factor, _MOST_UTILISATION)
        blamed = closed.opening if any(state.runs_away for state in opened) else ()
        utilisation = min(max(closed.factor, closed.tipping, JUST_HOLDS + NOISE), _MOST_UTILISATION)
        return closed._replace(factor=math.inf, opening=blamed), utilisation

    @cached_property
    def state(self) -> State:
        """With no effort."""
        return self._trial(0.0)[0]

    def least_factor(self) -> tuple[float, np.ndarray] | None:
        """On all coefficients, with the unknowns at that factor. None if no friction is enough."""
        return (self.state.factor, self.state.values) if self.state.factor < math.inf else None

    def _utilisation(self, effort: float) -> float:
        return self._trial(effort)[1]

    def _holding_effort(self, scale: float) -> float | None:
        """Any one that holds. That of the held drive usually does, but a brake must be pressed."""
        from scipy.optimize import minimize_scalar

        if self.state.holds:
            return 0.0
        held = Sticking(self._linkage, self._frames, self._applied, None).state
        if held.runs_away:
            return None
        first = float(self._effort @ held.values[: len(self._effort)])
        tried = {}
        for effort in (first, *(first + sense * scale * step for step in _EFFORT_STEPS for sense in (1, -1))):
            tried[effort] = self._utilisation(effort)
            if tried[effort] <= JUST_HOLDS:
                return float(effort)
        efforts = sorted(tried)
        best = efforts.index(min(tried, key=tried.__getitem__))
        beside = efforts[max(best - 1, 0)], efforts[min(best + 1, len(efforts) - 1)]
        found = minimize_scalar(self._utilisation, bounds=beside, options={"xatol": NOISE * scale})
        return float(found.x) if found.fun <= JUST_HOLDS else None

    def _end(self, start: float, reach: float) -> float:
        """The last effort that holds, from `start` in the sense of `reach`."""
        from scipy.optimize import brentq

        most, holding = max(self._utilisation(start), 1.0), [start]

        def beyond(effort: float) -> float:
            excess = self._utilisation(effort) - most
            if excess <= 0:
                holding.append(effort)
            return excess

        if beyond(start + _NARROWEST * reach) > 0:
            return start
        efforts = [start + step * reach for step in _EFFORT_STEPS[::2]]
        if start * reach < 0:
            # So the range agrees with the state that has no effort.
            efforts = sorted([*efforts, 0.0], reverse=reach < 0)
        failing = next((effort for effort in efforts if beyond(effort) > 0), None)
        if failing is None:
            return math.copysign(math.inf, reach)
        brentq(beyond, holding[-1], failing, xtol=NOISE * abs(reach) / 1000, disp=False)
        end = float(max(holding) if reach > 0 else min(holding))
        return 0.0 if abs(end) < _NARROWEST * abs(reach) and self.state.holds else end

    def effort_range(self) -> tuple[float, float] | None:
        """In which nothing moves; an end may be infinite."""
        scale = float(np.linalg.norm(self._loads, axis=1).sum() or 1.0) * float(abs(self._effort).max())
        start = self._holding_effort(scale)
        return None if start is None else (self._end(start, -scale), self._end(start, scale))

    def reactions(self, values: np.ndarray) -> tuple[Reactions, list[Applied]]:
        """The joints' whole forces; and their friction alone, as loads."""
        linkage, frames, contacts = self._linkage, self._frames, self._closed
        whole, friction = Reactions(linkage, frames, self._applied), Reactions(linkage, frames, [])
        for each in linkage.constraints:
            value = values[contacts.index[each]]
            if isinstance(each, Rope):
                strands = np.array([contacts.strand(each, number) @ values for number in range(len(each.stations) - 1)])
                value = strands[-1]
                whole.grips[each.joint] = list(strands / value) if value else [1.0] * len(strands)
                friction.grips[each.joint] = list(strands - value)
                friction.carry(each, 1.0)
            whole.carry(each, value * contacts.equations.lever(each))
        for place in contacts.places:
            if place.joint not in linkage.ropes:
                size, (force, couple) = values[contacts.index[place]], unit_friction(linkage, place.joint, frames)
                for reactions in (whole, friction):
                    reactions.add(linkage.parts[place.joint][0], size * force, size * couple)
        return whole, [load for loads in friction.loads.values() for load in loads]

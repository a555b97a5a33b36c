"""The rule of static friction and of contacts that only push, in many poses at once.

That some forces inside the cones balance the loads is not enough: they may be wedged in. So each way of slipping is
tried, with the full friction against the slip, as in `friction.py`. Where statics cannot share the pressing forces,
the least favourable sharing counts. Contacts lift only if no sharing lets all of them push.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstat.numeric.standing.contacts import Contacts
from linkstat.numeric.standing.slipping import MOST_FACTOR, NOISE, Pressing, Restraint, sharing, stop
from linkstat.numeric.standing.subspaces import elementary_vectors, pseudo_inverse, spanning_rows, times

# Two factors that differ by less than this part are the same but for the root finder's error.
_SAME_FACTOR = 1e-7


class Limit(NamedTuple):
    """By pose, the state with the least friction that holds. Forces are in the file's unit."""

    # On all coefficients; infinite if none is enough.
    factor: np.ndarray
    unknowns: np.ndarray
    # By rough place, for the worst slip that it takes part in: the factor, and the driving less the resisting force.
    factors: np.ndarray
    excess: np.ndarray


class Lifting(NamedTuple):
    """By pose and contact, for the worst way of tipping that lifts it."""

    # What the loads that lift it add up to, and those that press it.
    lifting: np.ndarray
    pressing: np.ndarray
    # Above zero just where it lifts.
    excess: np.ndarray


def _pick(values: np.ndarray, choice: np.ndarray) -> np.ndarray:
    """For each pose, from the first axis."""
    return np.asarray(values[choice, np.arange(len(choice))])


class Stance:
    """`loads` has a column for each load.

    The constraints' forces are any mixture of the `free` columns, plus `effort` times the column of a `drive`
    that is let go.
    """

    def __init__(
        self,
        contacts: Contacts,
        loads: np.ndarray,
        *,
        free: np.ndarray | None = None,
        drive: np.ndarray | None = None,
        effort: float = 0.0,
    ) -> None:
        self._contacts, self._cones = contacts, contacts.cones
        self._count = count = contacts.smooth.shape[-1]
        self._free = np.eye(count) if free is None else free
        self._drive = np.zeros(count) if drive is None else drive
        total = np.linalg.norm(loads, axis=1).sum(axis=-1) + abs(effort)
        self.scale = np.where(total > 0, total, 1.0)[:, None]
        self._effort, self._loads = effort / self.scale, loads / self.scale[..., None]
        self._solve(contacts.smooth)
        if contacts.teeth:
            self._press_teeth(self._stuck_state())

    def _solve(self, smooth: np.ndarray) -> None:
        """The unknowns are `_start`, by load, plus `_gain @ friction`, plus any mixture of `_stresses`."""
        friction, places = self._contacts.friction, len(self._contacts.places)
        loads = np.concatenate([self._loads, times(smooth, self._drive)[..., None]], axis=-1)
        matrix = smooth @ self._free
        inverse = pseudo_inverse(matrix)
        no_friction = ((0, 0), (0, places), (0, 0))
        self._start = np.pad(-self._free @ inverse @ loads, no_friction)
        self._start[:, : self._count, -1] += self._drive
        self._gain = np.pad(-self._free @ inverse @ friction, no_friction)
        self._gain[:, self._count :] = np.eye(places)
        self._stresses = np.pad(self._free @ (np.eye(matrix.shape[-1]) - inverse @ matrix), no_friction)
        # What the constraints cannot take lies in the free motions.
        driving, resisting = (each - matrix @ (inverse @ each) for each in (loads, friction))
        undoing = pseudo_inverse(resisting)
        self._balance, self._needed = undoing @ resisting, -undoing @ driving
        unresisted = driving + resisting @ self._needed
        # So far, the last load is a unit of effort. One that sets other parts running cannot restrain a slip.
        restrains = np.linalg.norm(unresisted[..., -1], axis=-1, keepdims=True) <= NOISE
        self._unit_start, self._unit_needed = self._start[..., -1].copy(), np.where(restrains, self._needed[..., -1], 0)
        for by_load in (self._start, self._needed, unresisted):
            by_load[..., -1] *= self._effort
        # Where the loads drive a motion that no friction resists.
        self.runs_away = np.linalg.norm(unresisted.sum(axis=-1), axis=-1) > NOISE

    def _press_teeth(self, unknowns: np.ndarray) -> None:
        """Teeth push apart whichever flank is pressed, so the equations depend on the signs of their forces."""
        contacts = self._contacts
        smooth = contacts.smooth.copy()
        smooth[..., contacts.teeth] += contacts.separating * np.sign(unknowns[:, None, contacts.teeth])
        self._solve(smooth)

    def _stuck_state(self) -> np.ndarray:
        return np.asarray(self._start.sum(axis=-1) + times(self._gain, self._needed.sum(axis=-1)))

    def _relieving(self, rows: np.ndarray) -> np.ndarray:
        """Adds to the unknowns the stress that makes these forces least."""
        return np.asarray(np.eye(rows.shape[-1]) - self._stresses @ pseudo_inverse(rows @ self._stresses) @ rows)

    def _sharings(self) -> Iterator[np.ndarray]:
        """The even one; then the extreme ones, in which as many contacts as possible carry nothing."""
        contacts = self._contacts
        even = self._relieving(contacts.pressing)
        yield even
        flat = contacts.pressing[np.repeat(~self._cones.is_pin, 2)]
        rows = np.unique(np.vstack([contacts.pushing, flat]), axis=0)
        for chosen in spanning_rows(rows @ self._stresses):
            yield self._relieving(rows[chosen]) @ even

    @cached_property
    def _slips(self) -> np.ndarray:
        """The ways of slipping in which the most places stick, each in the sense that the loads drive."""
        slips = elementary_vectors(self._balance)
        work = -np.sum(slips * self._needed.sum(axis=-1), axis=-1, keepdims=True)
        return np.where(work < 0, -slips, slips)

    def _factors_for(self, pressing: Pressing, friction: np.ndarray) -> np.ndarray:
        """That each place needs for this friction. One that pulls is no matter of friction."""
        pressed = self._cones.pressing(pressing.parts(friction), signed=True)
        with np.errstate(all="ignore"):
            slopes = np.where(pressed > 0, abs(friction) / pressed, np.inf)
        return self._cones.factors(np.where((abs(friction) <= NOISE) | (pressed < -NOISE), 0.0, slopes))

    def _limit_with(self, shared: np.ndarray, *, signed: bool) -> Limit:
        cones, slips, needed = self._cones, self._slips, self._needed.sum(axis=-1)
        start, gain = times(shared, self._start.sum(axis=-1)), shared @ self._gain
        if not len(slips):
            return Limit(
                factor=np.zeros(len(start)),
                unknowns=start,
                factors=np.zeros_like(needed),
                excess=np.full_like(needed, -1.0),
            )
        pressing = Pressing(times(self._contacts.pressing, start), self._contacts.pressing @ gain)
        drive = Restraint(times(self._contacts.pressing @ shared, self._unit_start), self._unit_needed)

        def strengths(friction: np.ndarray) -> np.ndarray:
            return np.asarray(cones.slopes(1.0) * cones.pressing(pressing.parts(friction), signed=signed))

        friction = needed
        # The places that stick share by their strength, which is known better the second time.
        for _ in range(min(len(slips), 2)):
            stopping, friction = stop(
                cones,
                pressing,
                slips=slips,
                balance=self._balance,
                needed=needed,
                strengths=strengths(friction),
                drive=drive,
                signed=signed,
            )
        work = -np.sum(slips * needed, axis=-1)
        is_driven = work > NOISE
        sticking = np.where(slips == 0, self._factors_for(pressing, friction), 0.0).max(axis=-1)
        enough = np.where(is_driven, np.maximum(stopping, sticking), np.inf)
        # A slip can begin only if the other places do stick. Failing that, any of these equilibria will do.
        can_begin = np.isfinite(enough) & (sticking <= stopping * (1 + _SAME_FACTOR))
        first = np.where(can_begin, enough, -1.0).argmax(axis=0)
        fallback = np.where(np.isfinite(enough).any(axis=0), enough.argmin(axis=0), stopping.argmax(axis=0))
        deciding = np.where(can_begin.any(axis=0), first, fallback)
        factor = np.where(is_driven.any(axis=0), _pick(enough, deciding), 0.0)
        has_state = (factor > 0) & (factor < np.inf)
        unknowns = start + times(gain, np.where(has_state[:, None], _pick(friction, deciding), needed))

        by_slip = np.where(np.arange(len(slips))[:, None] == deciding, factor, np.minimum(stopping, factor))
        resisting = np.maximum(np.sum(abs(slips) * strengths(needed), axis=-1), 0.0)
        resisting = np.where(by_slip == np.inf, np.minimum(resisting, work / MOST_FACTOR), resisting)
        np.divide(work, by_slip, out=resisting, where=is_driven & (by_slip < np.inf))
        excess = np.where(is_driven, work, 0.0) - resisting
        return Limit(
            factor=factor,
            unknowns=unknowns,
            factors=np.where(slips != 0, by_slip[..., None], 0.0).max(axis=0),
            excess=np.where(slips != 0, excess[..., None], -1.0).max(axis=0),
        )

    def _worst_limit(self, *, signed: bool) -> Limit:
        limits = [self._limit_with(shared, signed=signed) for shared in self._sharings()]
        every = Limit(*map(np.stack, zip(*limits, strict=True)))
        pushes = np.all(times(self._contacts.pushing, every.unknowns) >= -NOISE, axis=-1)
        # The first, even sharing wins a tie, and stands in where none lets all contacts push.
        rank = np.where(pushes, every.factor, -1.0)
        rank[0] *= np.where(pushes[0], 1 + NOISE, 1.0)
        return Limit(*(_pick(values, rank.argmax(axis=0)) for values in every))

    def limit(self, *, signed: bool = True) -> Limit:
        """With all contacts closed. If `signed`, one that pulls lessens the friction, which keeps the excess convex."""
        found = self._worst_limit(signed=signed)
        if self._contacts.teeth:
            self._press_teeth(found.unknowns)
            found = self._worst_limit(signed=signed)
        return found._replace(unknowns=found.unknowns * self.scale, excess=found.excess * self.scale)

    def _by_load(self, unknowns: np.ndarray) -> np.ndarray:
        """Each load's part in the unknowns. One more part holds the friction that no single load asks for."""
        friction = unknowns[:, self._count :] / self.scale
        parts = times(self._contacts.pressing, unknowns / self.scale).reshape(*friction.shape, 2)
        strengths = self._cones.slopes(1.0) * self._cones.pressing(parts, signed=False)
        own = sharing(self._balance, strengths) @ self._needed
        rest = self._gain @ (friction - own.sum(axis=-1))[..., None]
        return np.concatenate([self._start + self._gain @ own, rest], axis=-1)

    def lifting(self, limit: Limit | None) -> Lifting:
        """With the friction of that limit, or with none.

        A way of tipping opens contacts and closes none. No stress does work in it, so statics fixes the weighted sum
        of their forces; and by Farkas' lemma, all contacts can push unless such a sum is negative.
        """
        rows = self._contacts.pushing
        stressed = rows @ self._stresses
        openings = elementary_vectors(np.eye(len(rows)) - stressed @ pseudo_inverse(stressed))
        openings = np.where(np.all(openings >= 0, axis=-1, keepdims=True), openings, 0.0)
        # A contact that is clamped takes part in no tipping, so one that opens nothing is added.
        openings = np.concatenate([openings, np.zeros((1, len(self.scale), len(rows)))])
        by_load = self._start if limit is None else self._by_load(limit.unknowns)
        works = times((rows @ by_load).swapaxes(-1, -2), openings)
        lifting, pressing = np.maximum(-works, 0.0).sum(axis=-1), np.maximum(works, 0.0).sum(axis=-1)
        # What is within rounding of zero neither lifts nor fails.
        lifting = np.where(lifting <= pressing + NOISE, np.minimum(lifting, pressing), lifting)
        lifting = np.where(lifting <= NOISE, 0.0, lifting)
        with np.errstate(all="ignore"):
            ratios = np.where(lifting > 0, lifting / pressing, 0.0)
        worst = np.where(openings > 0, ratios[..., None], -1.0).argmax(axis=0)
        poses, can_lift = np.arange(len(self.scale))[:, None], np.any(openings > 0, axis=0)
        return Lifting(
            lifting=np.where(can_lift, lifting[worst, poses], 0.0) * self.scale,
            pressing=np.where(can_lift, pressing[worst, poses], 1.0) * self.scale,
            excess=np.where(openings > 0, (lifting - pressing)[..., None], -1.0).max(axis=0) * self.scale,
        )

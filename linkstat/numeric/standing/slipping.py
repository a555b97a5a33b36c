"""The friction that just stops one way of slipping. Arrays are by way of slipping, then by pose and rough place."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linkstat.numeric.standing.contacts import Cones
from linkstat.numeric.standing.subspaces import pseudo_inverse, times

# Forces are counted in the sum of the loads. One below this is a rounding error.
NOISE = 1e-9
# A factor on the coefficients beyond which no real friction would do.
MOST_FACTOR = 1000.0
# Equilibrium is sought a hundred times finer than it is checked.
_BALANCED = NOISE / 100
# A drive that moves by less than this part of the slip cannot restrain it.
_DRIVE_MOVES = 1e-6
# Enough to take a shortfall of `NOISE` clearly past zero.
_A_LITTLE_MORE = 1.02
_LAST_DIGITS = 4 * np.finfo(float).eps
_NEWTON_STEPS, _ROOT_STEPS = 20, 100


class Pressing(NamedTuple):
    """The parts of the pressing forces are `start + gain @ friction`."""

    start: np.ndarray
    gain: np.ndarray

    def parts(self, friction: np.ndarray) -> np.ndarray:
        flat = self.start + times(self.gain, friction)
        return flat.reshape(*flat.shape[:-1], flat.shape[-1] // 2, 2)


class Restraint(NamedTuple):
    """A force that keeps the balance while the factor is sought: what it adds to the pressing and to what is needed."""

    pressing: np.ndarray
    needed: np.ndarray


class Stop(NamedTuple):
    """`factor` on the coefficients just stops the slip, and `friction` is then at each place. Infinite if none does."""

    factor: np.ndarray
    friction: np.ndarray


def sharing(balance: np.ndarray, strengths: np.ndarray, among: np.ndarray | bool = True) -> np.ndarray:
    """Turns friction into other friction, `among` some places, that is the same to `balance` and goes by strength."""
    weights = np.where(among, np.sqrt(np.maximum(strengths, NOISE / 10)), 0.0)
    return np.asarray(weights[..., None] * pseudo_inverse(balance * weights[..., None, :]) @ balance)


def _full_friction(
    cones: Cones, pressing: Pressing, against: np.ndarray, factor: np.ndarray, *, signed: bool
) -> tuple[np.ndarray, np.ndarray]:
    """With each slipping place on the edge of its cone, by Newton's method; and where that jams."""
    slopes, friction = against * cones.slopes(factor), np.zeros(against.shape)
    count = against.shape[-1]
    start = pressing.parts(friction)
    gain = pressing.gain.reshape(*pressing.gain.shape[:-2], count, 2, count)
    for _ in range(_NEWTON_STEPS):
        parts = pressing.parts(friction)
        # A place that is not pressed has no side on which it could jam.
        parts[abs(parts) < _BALANCED / 10] = 0
        rows = slopes[..., None] * cones.directions(parts, signed=signed)
        matrix = np.eye(count) - np.sum(rows[..., None] * gain, axis=-2)
        # The determinant changes sign where the forces pass through infinity.
        jams = np.linalg.det(matrix) <= 0
        matrix[jams] = np.eye(count)
        before, friction = friction, np.linalg.solve(matrix, np.sum(rows * start, axis=-1)[..., None])[..., 0]
        settled = abs(friction - before).max(axis=-1) <= _BALANCED * (1 + abs(friction).max(axis=-1))
        if np.all(settled | jams):
            break
    return friction, jams | ~settled


def _first_zero(
    shortfall: Callable[[np.ndarray], np.ndarray], at_zero: np.ndarray, guess: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The factor with no shortfall, or infinity; and the greatest that was found too little.

    The guess is doubled until the shortfall is negative, and the Illinois rule then closes in.
    """
    low, high = np.zeros_like(guess), np.full_like(guess, np.inf)
    at_low, at_high, was_short = at_zero, -high, np.zeros(guess.shape, bool)
    found = np.where(at_zero > NOISE, np.inf, 0.0)
    is_open = at_zero > NOISE
    for _ in range(_ROOT_STEPS):
        value = shortfall(np.where(is_open, guess, 0.0))
        found = np.where(is_open & (abs(value) <= _BALANCED), guess, found)
        is_short = value > 0
        same_side = np.where(is_short == was_short, 0.5, 1.0)
        low, at_low = np.where(is_short, guess, low), np.where(is_short, value, same_side * at_low)
        high, at_high = np.where(is_short, high, guess), np.where(is_short, same_side * at_high, value)
        # Just short of jamming, the shortfall is so steep that no factor makes it small.
        is_closed = high - low <= _LAST_DIGITS * low
        found = np.where(is_open & is_closed & np.isfinite(at_high), low, found)
        is_open &= np.isinf(found) & (low < MOST_FACTOR) & ~is_closed
        if not is_open.any():
            break
        with np.errstate(all="ignore"):
            between = np.where(np.isfinite(at_high), low + (high - low) * at_low / (at_low - at_high), (low + high) / 2)
        guess = np.where(is_open, np.where(np.isinf(high), 2 * low, between), 0.0)
        was_short = is_short
    # The shortfall of a rope with a free end only tends to zero.
    crosses = shortfall(np.nan_to_num(found, posinf=0) * _A_LITTLE_MORE) < -_BALANCED / 100
    return np.where(crosses | (found == 0), found, np.inf), low


def _restraint(
    pressing: Pressing, drive: Restraint, *, slips: np.ndarray, balance: np.ndarray, resistances: np.ndarray
) -> Restraint:
    """For a unit of shortfall: the drive's effort, as in sliding friction; else help for the place that resists most.

    It is nothing once the factor is found. But where several factors give equilibrium, it leads to the right one.
    """
    main = np.eye(slips.shape[-1])[np.where(slips != 0, resistances, -np.inf).argmax(axis=-1)]
    drive_moves = abs(np.sum(slips * drive.needed, axis=-1, keepdims=True)) > _DRIVE_MOVES
    needed = np.where(drive_moves, drive.needed, -times(balance, main))
    parts = np.where(drive_moves, drive.pressing, times(pressing.gain, main))
    work = np.sum(slips * needed, axis=-1, keepdims=True)
    size = np.divide(1, work, out=np.zeros_like(work), where=work != 0)
    return Restraint(size * parts, size * needed)


def stop(
    cones: Cones,
    pressing: Pressing,
    *,
    slips: np.ndarray,
    balance: np.ndarray,
    needed: np.ndarray,
    strengths: np.ndarray,
    drive: Restraint,
    signed: bool,
) -> Stop:
    """The places that slip have their full friction against the slip, and those that stick take what is left.

    Friction is in equilibrium if the projection `balance` turns it into `needed`. The loads drive the `slips`.
    """
    length = np.linalg.norm(slips, axis=-1, keepdims=True)
    way = np.divide(slips, length, out=np.zeros_like(slips), where=length > 0)
    sticking = sharing(balance - way[..., None] * way[..., None, :], strengths, among=slips == 0)
    work, against = -np.sum(slips * needed, axis=-1), -np.sign(slips)
    start, gain = times(sticking, needed), np.eye(slips.shape[-1]) - sticking
    resistances = abs(slips) * strengths
    resisting = resistances.sum(axis=-1)
    guess = np.divide(work, resisting, out=np.ones_like(work), where=resisting > abs(work))

    def search(restraint: Restraint) -> tuple[Stop, np.ndarray]:
        # The restraint takes the shortfall, which is `work + slips @ friction`.
        restrained = restraint.pressing + times(pressing.gain, times(sticking, restraint.needed))
        whole = Pressing(
            start=pressing.start + times(pressing.gain, start) + restrained * work[..., None],
            gain=pressing.gain @ gain + restrained[..., None] * slips[..., None, :],
        )

        def shortfall(factor: np.ndarray) -> np.ndarray:
            friction, jams = _full_friction(cones, whole, against, factor, signed=signed)
            return np.where(jams, -np.inf, work + np.sum(slips * friction, axis=-1))

        factor, too_little = _first_zero(shortfall, work, guess)
        friction, _ = _full_friction(cones, whole, against, np.nan_to_num(factor, posinf=0), signed=signed)
        return Stop(factor, start + times(gain, friction)), too_little

    found, too_little = search(_restraint(pressing, drive, slips=slips, balance=balance, resistances=resistances))
    jammed = np.isinf(found.factor) & (too_little < MOST_FACTOR)
    if not (drive.needed.any() and jammed.any()):
        return found
    # Once the drive jams it can restrain nothing, though more friction may yet stop the slip.
    idle = drive._replace(needed=np.zeros_like(drive.needed))
    later, _ = search(_restraint(pressing, idle, slips=slips, balance=balance, resistances=resistances))
    counts = jammed & (later.factor >= too_little)
    return Stop(
        factor=np.where(counts, later.factor, found.factor),
        friction=np.where(counts[..., None], later.friction, found.friction),
    )

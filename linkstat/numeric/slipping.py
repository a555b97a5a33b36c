"""The friction that just stops one way of slipping. Arrays are by way of slipping, then by pose and rough place."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linkstat.numeric.contacts import Cones
from linkstat.numeric.subspaces import pseudo_inverse, times

# Forces are counted in the sum of the loads. One below this is a rounding error.
NOISE = 1e-9
# A factor on the coefficients beyond which no real friction would do.
_MOST_FACTOR = 1000.0
# Equilibrium is sought a hundred times finer than it is checked.
_BALANCED = NOISE / 100
_NEWTON_STEPS, _ROOT_STEPS = 20, 100


class Pressing(NamedTuple):
    """The parts of the pressing forces are `start + gain @ friction`."""

    start: np.ndarray
    gain: np.ndarray

    def parts(self, friction: np.ndarray) -> np.ndarray:
        flat = self.start + times(self.gain, friction)
        return flat.reshape(*flat.shape[:-1], flat.shape[-1] // 2, 2)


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
        rows = slopes[..., None] * cones.directions(pressing.parts(friction), signed=signed)
        matrix = np.eye(count) - np.sum(rows[..., None] * gain, axis=-2)
        # The determinant changes sign where the forces pass through infinity.
        jams = np.linalg.det(matrix) <= 0
        matrix[jams] = np.eye(count)
        before, friction = friction, np.linalg.solve(matrix, np.sum(rows * start, axis=-1)[..., None])[..., 0]
        settled = abs(friction - before).max(axis=-1) <= _BALANCED * (1 + abs(friction).max(axis=-1))
        if np.all(settled | jams):
            break
    return friction, jams | ~settled


def _first_zero(shortfall: Callable[[np.ndarray], np.ndarray], at_zero: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """Doubles the guess until the shortfall is negative, then closes in by the Illinois rule. Infinite if it fails."""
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
        is_open &= np.isinf(found) & (low < _MOST_FACTOR) & (np.nextafter(low, np.inf) < high)
        if not is_open.any():
            break
        with np.errstate(all="ignore"):
            between = np.where(np.isfinite(at_high), low + (high - low) * at_low / (at_low - at_high), (low + high) / 2)
        guess = np.where(is_open, np.where(np.isinf(high), 2 * low, between), 0.0)
        was_short = is_short
    return found


def stop(
    cones: Cones,
    pressing: Pressing,
    *,
    slips: np.ndarray,
    balance: np.ndarray,
    needed: np.ndarray,
    strengths: np.ndarray,
    signed: bool,
) -> Stop:
    """The places that slip have their full friction against the slip, and those that stick take what is left.

    Friction is in equilibrium if the projection `balance` turns it into `needed`. The loads drive the `slips`.
    """
    length = np.linalg.norm(slips, axis=-1, keepdims=True)
    way = np.divide(slips, length, out=np.zeros_like(slips), where=length > 0)
    sticking = sharing(balance - way[..., None] * way[..., None, :], strengths, among=slips == 0)
    start, gain = times(sticking, needed), np.eye(slips.shape[-1]) - sticking
    with_sticking = Pressing(pressing.start + times(pressing.gain, start), pressing.gain @ gain)
    work, against = -np.sum(slips * needed, axis=-1), -np.sign(slips)

    def shortfall(factor: np.ndarray) -> np.ndarray:
        friction, jams = _full_friction(cones, with_sticking, against, factor, signed=signed)
        return np.where(jams, -np.inf, work + np.sum(slips * friction, axis=-1))

    resisting = np.sum(abs(slips) * strengths, axis=-1)
    guess = np.divide(work, resisting, out=np.ones_like(work), where=resisting > abs(work))
    factor = _first_zero(shortfall, work, guess)
    friction, _ = _full_friction(cones, with_sticking, against, np.nan_to_num(factor, posinf=0), signed=signed)
    return Stop(factor, start + times(gain, friction))

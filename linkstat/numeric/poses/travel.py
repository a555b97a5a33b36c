"""The poses that a mechanism takes as its drives move together from a starting pose."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from linkstat.errors import InputError, NoAnswerError
from linkstat.model.frames import Frame, Frames, Pose
from linkstat.model.linkage import Linkage
from linkstat.model.tolerances import NEGLIGIBLE
from linkstat.numeric.poses.balance import Balance
from linkstat.numeric.poses.continuation import Continuation, Limit
from linkstat.numeric.poses.placing import Branch, is_clear, placer
from linkstat.numeric.poses.refining import refined
from linkstat.numeric.poses.spline import Spline
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.groups import Opening
from linkstat.numeric.system.rank import ROUNDING_GROWS
from linkstat.plane import Value, near_angle
from linkstat.words import amount

MOST_TURNS = 1000
MOST_SIZES = 100
# From so many poses on, it pays to refine the spline first.
_MANY, _MOST_KNOT_ENTRIES = 3000, 300_000
# A free motion is out of balance beyond this part of the forces, or of the size. Less is a rounding error.
_UPSET = 1e-11
# Looser than that, since a start that was let settle keeps the error of Newton's method.
_STARTS_BALANCED = 1e-8
# A closed form that misses the start by more than this part of the size is on its other branch.
_SAME_BRANCH = 1e-6
# Limits and singular poses are found to about this part of the travel's scale.
_SAME_STROKE = 1e-8
# A shift below this part of the size does not show in a drawing.
_VISIBLE = 1e-4


def longest_stroke(linkage: Linkage, drive: str) -> float:
    return 360 * MOST_TURNS if linkage.drives.turns(drive) else MOST_SIZES * linkage.size


class Travel:
    """At the stroke s, each drive has gone its ratio times s from `start`. Scouted from `low` to `high`."""

    def __init__(
        self, assembly: Assembly, start: Pose, ratios: dict[str, float], low: float, high: float, case: str | None
    ) -> None:
        self.assembly, self.start, self.ratios = assembly, start, ratios
        self.balance = Balance(assembly, case)
        linkage = assembly.linkage
        low, high = min(low, 0.0), max(high, 0.0)
        for drive, ratio in ratios.items():
            most = longest_stroke(linkage, drive)
            if abs(ratio) * max(-low, high) > most:
                limit = amount(most, linkage.drives.stroke_unit(drive))
                raise InputError(f"the stroke of {drive} is past the limit of {limit}; check it and its unit")
        # The stroke that turns a crank by a radian, or moves a slider across the drawing.
        self.scale = min(
            (
                (180 / np.pi if linkage.drives.turns(drive) else linkage.size) / abs(ratio)
                for drive, ratio in ratios.items()
            ),
            default=1.0,
        )
        self._ends = low, high
        self.limits: dict[int, Limit] = {}
        self.singular: list[tuple[float, float]] = []
        self.near_change_points: list[float] = []
        self.misfit = 0.0
        self._windings: dict[str, np.ndarray] = {}
        with np.errstate(all="ignore"):
            self._placers = self._closed_forms(low, high)
            if self._placers is None:
                self._follow(low, high, None)
            # Whether free motions have to move, to stay in balance.
            self.follows = self._loses_balance()
            if self.follows:
                self._placers = None
                self._follow(low, high, self.balance)

    def strokes_at(self, stroke: Value) -> dict[str, Value]:
        moved = {drive: self.start.strokes.get(drive, 0.0) + ratio * stroke for drive, ratio in self.ratios.items()}
        return {**self.start.strokes, **moved}

    def _opening_at(self, stroke: Value) -> Opening:
        return self.assembly.driven(self.strokes_at(stroke), self.assembly.steadied)

    def _loses_balance(self) -> bool:
        """With the free motions held still, from a start that is in balance."""
        if not self.balance.free:
            return False
        samples = np.append(0.0, 0.999 * np.linspace(*self.reached, 38))
        forces, largest = self.balance.unbalanced(self.place(samples)[0], samples.shape)
        upset = (abs(forces) > _UPSET * largest).any(axis=-1)
        return bool(upset.any() and np.all(abs(forces[0]) < _STARTS_BALANCED * largest[0]))

    def _closed_forms(self, low: float, high: float) -> list[Branch] | None:
        """Each group's placer and branch, if all have one and none comes near a singular pose."""
        if self.assembly.surplus:
            return None
        linkage, period = self.assembly.linkage, 2 * np.pi * self.scale
        # Without gears, a further turn of a crank repeats the poses.
        self._repeats = len(self.ratios) == 1 and linkage.drives.turns(next(iter(self.ratios))) and high - low > period
        self._repeats &= not any(each.winds for each in linkage.constraints)
        low, high = (0.0, period) if self._repeats else (low, high)
        samples = np.append(np.linspace(low, high, 512 + int(100 * (high - low) / self.scale)), 0.0)
        frames, opening, found = {linkage.ground: Frame()}, self._opening_at(samples), []
        self._scouted = samples[:-1], frames
        for group, form in zip(self.assembly.groups, self.assembly.forms, strict=True):
            place = placer(form)
            if place is None:
                return None
            for branch in (1, -1):
                margin = np.broadcast_to(place(frames, opening, branch), samples.shape)[:-1]
                if is_clear(margin) and all(self._starts_right(link, frames[link]) for link in group.links):
                    found.append(Branch(place, branch))
                    break
            else:
                return None
            for link in group.links if linkage.winds else ():
                self._wind(link, frames[link], samples)
                if abs(np.diff(np.broadcast_to(frames[link].angle, samples.shape)[:-1])).max() > 0.3:
                    return None  # geared up so far that these samples could miss a dead centre
        return found

    def _wind(self, link: str, frame: Frame, strokes: np.ndarray) -> None:
        """Give a frame of a closed form its whole turns, from those that were counted while scouting."""
        if isinstance(frame.wound, np.ndarray):
            return
        samples, scouted = self._scouted
        if link not in self._windings:
            angles = np.unwrap(np.angle(np.broadcast_to(scouted[link].turn, len(samples) + 1)[:-1]))
            self._windings[link] = angles + self.start.frames[link].angle - np.interp(0.0, samples, angles)
        angles = self._windings[link]
        rounds, within = np.divmod(strokes, samples[-1]) if self._repeats else (0, strokes)
        frame.wound = near_angle(frame.turn, np.interp(within, samples, angles) + rounds * (angles[-1] - angles[0]))

    def wound(self, frames: Frames, strokes: np.ndarray) -> Frames:
        """The frames at these strokes, each with its `angle`."""
        for link in self.assembly.linkage.moving:
            if self._placers is not None:
                self._wind(link, frames[link], strokes)
            elif frames[link].wound is None:
                angles = self.assembly.equations.twist(self._spline.states, link)[1]
                frames[link].wound = near_angle(frames[link].turn, np.interp(strokes, self._spline.strokes, angles))
        return frames

    def _starts_right(self, link: str, frame: Frame) -> bool:
        start = self.start.frames[link]
        shift = (np.ravel(frame.position)[-1] - start(frame.anchor)) / self.assembly.linkage.size
        return bool(abs(shift) + abs(np.ravel(frame.turn)[-1] - start.turn) < _SAME_BRANCH)

    def _follow(self, low: float, high: float, balance: Balance | None) -> None:
        self._continuation = Continuation(
            self.assembly, self.strokes_at, self.ratios, scale=self.scale, balance=balance
        )
        start = self._continuation.start(self.start.frames)
        backward, forward = (self._continuation.scout(start, end) for end in (low, high))
        knots = [(knot.stroke, knot.state, knot.tangent) for knot in backward.knots[:0:-1] + forward.knots]
        self._spline = Spline(*map(np.array, zip(*knots, strict=True)))
        self._branches: dict[int, Branch] = {}
        self._entries: np.ndarray | None = None
        self.singular = backward.singular + forward.singular
        self.near_change_points = backward.near_change_points + forward.near_change_points
        self.misfit = self._continuation.misfit
        self.limits = {sense: route.limit for sense, route in ((-1, backward), (1, forward)) if route.limit}

    def expect(self, poses: int) -> None:
        if self._placers is None and self._entries is None and poses >= _MANY:
            singular = [stroke for stroke, _ in self.singular]
            with np.errstate(all="ignore"):
                self._spline, self._branches, self._entries = refined(
                    self.assembly,
                    self._continuation,
                    self._spline,
                    singular=singular,
                    most_knots=min(poses // 3, _MOST_KNOT_ENTRIES // self._spline.states.shape[1]),
                )

    @property
    def reached(self) -> tuple[float, float]:
        """The part of the stroke asked for that the mechanism can do, the start included."""
        return self.within(*self._ends)

    def within(self, low: float, high: float) -> tuple[float, float]:
        least, most = (self.limits[sense].stroke if sense in self.limits else sense * np.inf for sense in (-1, 1))
        return max(low, least), min(high, most)

    def reaches(self, strokes: np.ndarray) -> np.ndarray:
        reached = np.ones(strokes.shape, bool)
        for sense, limit in self.limits.items():
            reached &= sense * (strokes - limit.stroke) <= _SAME_STROKE * self.scale
        return reached

    def place(self, strokes: np.ndarray) -> tuple[Frames, Value]:
        """The frames at strokes within reach, and which of these poses are singular."""
        if self._placers is not None:
            frames, opening = {self.assembly.linkage.ground: Frame()}, self._opening_at(strokes)
            for (place, branch), group in zip(self._placers, self.assembly.groups, strict=True):
                place(frames, opening, branch)
                for link in group.links if self.assembly.linkage.winds else ():
                    self._wind(link, frames[link], strokes)
            return frames, False
        state = self._spline(strokes, self._entries)
        settled_frames, settled = self._continuation.settle(state, strokes, rounds=20, branches=self._branches)
        singular = ~settled
        for stroke, width in self.singular:
            singular |= abs(strokes - stroke) <= max(width, _SAME_STROKE * self.scale)
        if not settled.all():  # rounded coordinates can leave a hair's gap at a change point
            state[~settled] = self._spline(strokes[~settled])
            settled_frames = self._continuation.settle(state, strokes, rounds=0, branches=self._branches)[0]
        return settled_frames, singular

    def pose(self, stroke: float) -> tuple[Pose, bool]:
        with np.errstate(all="ignore"):
            frames, singular = self.place(np.array([stroke]))

        single = {
            link: Frame(
                frame.anchor,
                *(np.ravel(each)[0].item() for each in (frame.position + 0j, frame.turn + 0j, frame.angle)),
            )
            for link, frame in self.wound(frames, np.array([stroke])).items()
        }
        return Pose(single, self.strokes_at(stroke)), bool(np.any(singular))


class KnownPoses(Travel):
    """Poses that are known already. It gives them all at once, for strokes of the one `drive` that belong to them."""

    def __init__(self, assembly: Assembly, frames: Frames, drive: str) -> None:
        self.assembly, self._frames, self._placers, self.follows = assembly, frames, [], False
        self.start, self.ratios = assembly.linkage.drawn, {drive: 1.0}

    def place(self, strokes: np.ndarray) -> tuple[Frames, Value]:
        return self._frames, False


def balanced(linkage: Linkage, case: str | None, swing: float = 0.0) -> Pose:
    """The drawn pose; or the balanced one beside it, if a free motion is out by no more than rounding or `swing`."""
    drawn = linkage.drawn
    if len(linkage.constraints) >= 3 * len(linkage.moving) - len(linkage.spinning):
        return drawn
    with suppress(NoAnswerError), np.errstate(all="ignore"):
        assembly = Assembly(linkage, drawn.frames)
        balance = Balance(assembly, case)
        # Nobody can draw just where a block hangs in its tackle.
        near = 0.05 if linkage.ropes else ROUNDING_GROWS * linkage.rounding
        if balance.free and _UPSET < balance.correction(drawn.frames)[1] < max(near, swing):
            continuation = Continuation(assembly, strokes_at=lambda _: {}, ratios={}, scale=1.0, balance=balance)
            frames, settled = continuation.settle(continuation.start(drawn.frames).state, 0.0, rounds=10)
            return Pose(frames) if settled else drawn
    return drawn


def hangs_in_balance(linkage: Linkage, case: str | None) -> bool:
    """Whether it has a free motion, and is drawn where the loads leave that alone."""
    with suppress(NoAnswerError), np.errstate(all="ignore"):
        frames = balanced(linkage, case).frames
        assembly = Assembly(linkage, frames)
        return (
            bool(Balance(assembly, case).free) and not assembly.hold(frames, linkage.applied(frames, case), ()).unheld
        )
    return False


def settling(linkage: Linkage, case: str | None) -> list[str]:
    """A warning, if the balanced pose lies visibly beside the drawn one."""
    if not linkage.ropes:
        return []
    frames = balanced(linkage, case).frames
    shifts = {
        link: max(abs(frames[link](each.at) - each.at) for each in linkage.touches[link]) for link in linkage.moving
    }
    link = max(shifts, key=shifts.__getitem__)
    if shifts[link] > _VISIBLE * linkage.size:
        shift = amount(shifts[link], linkage.units.length, 3)
        return [f"link {link} is not in balance as drawn, so it is let settle by {shift}"]
    return []


def reach(linkage: Linkage, strokes: Mapping[str, float], case: str | None, swing: float = 0.0) -> tuple[Pose, bool]:
    """The pose at these strokes, all drives moving together from the drawn pose; and whether it is singular."""
    moved = {drive: stroke for drive, stroke in strokes.items() if abs(stroke) > NEGLIGIBLE}
    start = balanced(linkage, case, swing)
    if not moved:
        return Pose(start.frames, dict(strokes)), False
    travel = Travel(Assembly(linkage, start.frames), start, moved, low=0.0, high=1.0, case=case)
    if not travel.reaches(np.array([1.0]))[0]:
        limit = travel.limits[1]
        where = ", ".join(
            f"{drive} = {amount(stroke * limit.stroke, linkage.drives.stroke_unit(drive), 6)}"
            for drive, stroke in moved.items()
        )
        raise NoAnswerError(f"that pose cannot be reached: the stroke ends at {where} ({limit.cause}); stay within it")
    return travel.pose(1.0)

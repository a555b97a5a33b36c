"""Follows a mechanism along its own branch in small Newton steps, through change points, up to its limits."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from linkstat.model.frames import Frame, Frames
from linkstat.model.linkage import Linkage
from linkstat.model.ropes import Rope
from linkstat.model.wheels import Mesh
from linkstat.numeric.poses.balance import Balance
from linkstat.numeric.poses.placing import Branch
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.equations import clearance, solve_each
from linkstat.numeric.system.groups import Opening, gap
from linkstat.plane import Value, joined, runs
from linkstat.words import listed

# Steps are measured as the fastest link's turn in radians, or its travel over the drawing's size.
LONGEST_STEP = 0.08
SHORTEST_STEP = 1e-9
# A step's correction may be this part of the step; more would mean a jump to another branch.
LARGEST_CORRECTION = 0.15
# Below this clearance, forces are thousands of times the loads, and a pose counts as singular.
SINGULAR = 3e-4
# A redundant constraint that is broken by more than this part of the size jams the mechanism.
JAMMED = 1e-6
# The part of its usual clearance below which a group is close to a change point.
NEAR_CHANGE = 0.06
# Newton's method stops at a gap, or a move towards balance, of this part of the size.
_CLOSED = 1e-12
# Some ten units in a float's last place: far from the origin, no gap closes better than this part of the distance.
_LAST_DIGITS = 2e-15
# Where the rounds run out, a move towards balance below this part of the size is still good enough.
_BALANCED = 1e-9
# Even the shortest step may be corrected by this much, for the error that the last knot kept.
_LEAST_CORRECTION = 1e-9
# A wheel may turn so many times as far in a step as another link.
_WHEEL_STEPS = 30


@dataclass(frozen=True)
class Knot:
    stroke: float
    state: np.ndarray
    tangent: np.ndarray
    # One for each group, with the sign of its determinant: that tells the group's branches apart.
    clearances: np.ndarray
    # The Jacobians that are not square, by group. They take their sign from the knot before.
    oblong: dict[int, np.ndarray]


@dataclass(frozen=True)
class Limit:
    stroke: float
    cause: str


@dataclass
class Route:
    """What was found on one side of the start. `singular` holds strokes, each with the half-width of its zone."""

    knots: list[Knot]
    singular: list[tuple[float, float]] = field(default_factory=list)
    limit: Limit | None = None
    # Strokes where the way on hangs on small errors in the lengths.
    near_change_points: list[float] = field(default_factory=list)


def _bend(before: Knot, last: Knot, stroke: float) -> np.ndarray:
    """How far the cubic through two knots leaves the last one's tangent. Starting there saves Newton a round."""
    width, ahead = last.stroke - before.stroke, stroke - last.stroke
    slope = (last.state - before.state) / width
    square, cubic = before.tangent + 2 * last.tangent - 3 * slope, before.tangent + last.tangent - 2 * slope
    return (square + cubic * ahead / width) * ahead**2 / width


def _wheels(linkage: Linkage) -> set[str]:
    """The links that are held at their centre alone, and turned at their rim."""
    guides = {
        each.source
        for each in linkage.constraints
        if not isinstance(each, Mesh | Rope) and linkage.joints[each.joint].type != "pin"
    }
    return {
        link
        for link, touches in linkage.touches.items()
        if link not in guides and len({each.at for each in touches}) == 1 and any(each.radius for each in touches)
    }


class Continuation:
    """A state holds each link's displacement from the drawn pose, in the equations' row order."""

    def __init__(
        self,
        assembly: Assembly,
        strokes_at: Callable[[Value], Mapping[str, Value]],
        ratios: Mapping[str, float],
        scale: float,
        balance: Balance | None,
    ) -> None:
        """With `balance`, the free motions follow equilibrium; without, they stand still."""
        self._assembly, self._equations = assembly, assembly.equations
        self._strokes_at, self._ratios, self._scale, self._balance = strokes_at, ratios, scale, balance
        middle, self._size = assembly.linkage.extent
        self.tolerance = _CLOSED * self._size + _LAST_DIGITS * abs(middle)
        self._jammed = max(JAMMED, 3 * assembly.linkage.rounding) * self._size
        # The most by which a redundant constraint has been broken.
        self.misfit = 0.0
        radius = self._equations.radius
        # A drum or a gear looks the same however far it has turned, so it may take long steps.
        wheels = set() if balance else _wheels(assembly.linkage)
        arcs = [radius[link] * _WHEEL_STEPS if link in wheels else radius[link] for link in radius]
        self._weights = 1 / np.array([(self._size, self._size, arc) for arc in arcs]).ravel()

    @property
    def balances(self) -> bool:
        return self._balance is not None

    def opening(self, stroke: Value) -> Opening:
        return self._assembly.driven(self._strokes_at(stroke), self._assembly.steadied)

    def _frame(self, state: np.ndarray, link: str) -> Frame:
        row, anchor = self._equations.first_row[link], self._equations.anchors[link]
        # Plain numbers are faster than numpy's.
        x, y, arc = state[row : row + 3].tolist() if state.ndim == 1 else state.T[row : row + 3]
        return Frame.turned(anchor, joined(x, y) + anchor, arc * (1 / self._equations.radius[link]))

    def settle(
        self,
        state: np.ndarray,
        stroke: Value,
        rounds: int,
        branches: Mapping[int, Branch] = {},
        *,
        exactly: bool = False,
    ) -> tuple[Frames, Value]:
        """Close every constraint, and balance the free motions, changing `state`. Also says where it could.

        The groups among `branches` are placed in closed form. `exactly` takes a step even where none is needed.
        """
        if self._balance is None:
            return self._close(state, self.opening(stroke), rounds=rounds, branches=branches, exactly=exactly)
        free, strokes = dict(self._assembly.steadied), self._strokes_at(stroke)
        frames = self._close(state, self._assembly.driven(strokes, free), rounds=0, branches={}, exactly=False)[0]
        free |= {each: each.measure(frames)[0] for each in self._balance.free}
        for left in range(2 * rounds, -1, -1):
            frames, settled = self._close(
                state, self._assembly.driven(strokes, free), rounds=rounds, branches={}, exactly=exactly
            )
            moves, length = self._balance.correction(frames, state.shape[:-1])
            if np.all(length < _CLOSED) or not left:
                break
            free |= {each: free[each] + move for each, move in moves.items()}
        return frames, settled & (length < _BALANCED)

    def _close(
        self, state: np.ndarray, opening: Opening, rounds: int, branches: Mapping[int, Branch], exactly: bool
    ) -> tuple[Frames, Value]:
        """Newton's method, group by group."""
        shape = state.shape[:-1]
        frames, settled = {self._assembly.linkage.ground: Frame()}, np.ones(shape, bool)
        tolerance = self.tolerance
        for index, group in enumerate(self._assembly.groups):
            if index in branches:
                branches[index].place(frames, opening, branches[index].sign)
                continue
            tolerance = max(tolerance, self.tolerance + _LAST_DIGITS * abs(state.T[group.rows]).max(initial=0))
            longest = LONGEST_STEP / self._weights[group.rows]
            for done in range(rounds + 1):
                frames |= {link: self._frame(state, link) for link in group.links}
                gaps, forced = group.gaps(frames, opening, shape), exactly and not done
                # Of a redundant group, only the part of the gaps that some motion can close.
                jacobian = group.jacobian(frames, shape) if group.is_redundant else None
                left = gaps if jacobian is None else (gaps[..., None, :] @ jacobian)[..., 0, :]
                closed = abs(left).max(axis=-1) <= (-1 if forced else tolerance)
                if closed.all() or done == rounds:
                    break
                step = solve_each(group.jacobian(frames, shape) if jacobian is None else jacobian, gaps)
                step[np.isnan(step)] = step[closed] = 0
                state[..., group.rows] -= np.minimum(np.maximum(step, -longest), longest)
            settled &= closed
        return frames, settled

    def _rates(self, frames: Frames, shape: tuple[int, ...] = ()) -> Opening:
        return (
            self._balance.rates(frames, self._ratios, shape) if self._balance else self._assembly.driven(self._ratios)
        )

    def tangents(self, frames: Frames, shape: tuple[int, ...], groups: int | None = None) -> np.ndarray:
        return self._assembly.motion(frames, self._rates(frames, shape), shape, groups)

    def _knot(self, stroke: float, state: np.ndarray, frames: Frames, last: Knot | None = None) -> Knot:
        tangent, clearances, oblong = np.zeros_like(state), [], {}
        rates = self._rates(frames)
        for index, group in enumerate(self._assembly.groups):
            columns = [self._equations.column(each, frames)[1] for each in group.constraints]
            signed = jacobian = group.follow(columns, rates, tangent)
            sign = np.sign(last.clearances[index]) if last and group.is_redundant else 1
            if group.is_redundant:
                oblong[index], signed = jacobian, (last.oblong[index] if last else jacobian).T @ jacobian
            clearances.append(sign * clearance(jacobian) * np.linalg.slogdet(signed)[0])
        return Knot(stroke=stroke, state=state, tangent=tangent, clearances=np.array(clearances), oblong=oblong)

    def start(self, frames: Frames) -> Knot:
        state = []
        for link, radius in self._equations.radius.items():
            shift = frames[link](self._equations.anchors[link]) - self._equations.anchors[link]
            state += [shift.real, shift.imag, frames[link].angle * radius]
        return self._knot(0.0, np.array(state), frames)

    def _pace(self, knot: Knot) -> float:
        return max(float(abs(knot.tangent * self._weights).max()), 0.03 / self._scale)

    def _step(self, last: Knot, stroke: float, before: Knot | None = None) -> Knot | str:
        """The knot at `stroke`, or why there is none; no reason is given where Newton's method merely failed."""
        guess = last.state + (stroke - last.stroke) * last.tangent
        allowed = LARGEST_CORRECTION * abs(stroke - last.stroke) * self._pace(last) + _LEAST_CORRECTION
        state = guess.copy()
        if before:
            bend = _bend(before, last, stroke)
            if abs(bend * self._weights).max() < allowed / 2:
                state += bend
        frames, settled = self.settle(state, stroke, rounds=6)
        if not settled or abs((state - guess) * self._weights).max() > allowed:
            return ""
        for constraint in self._assembly.linkage.constraints:
            if cause := constraint.overrun(frames):
                return cause
        opening = self._assembly.driven(self._strokes_at(stroke))
        for each in self._assembly.surplus:
            misfit = float(abs(gap(self._equations, each, each.measure(frames)[0], opening)))
            if misfit > self._jammed:
                return f"it jams: joint {each.joint} cannot follow, because of a constraint too many"
            self.misfit = max(self.misfit, misfit)
        return self._knot(stroke, state, frames, last)

    def scout(self, start: Knot, end: float) -> Route:
        route, sense = Route([start]), np.sign(end)
        floor = np.minimum(SINGULAR, 0.1 * abs(start.clearances))
        step, cause = LONGEST_STEP, ""
        while route.limit is None and abs((last := route.knots[-1]).stroke) < abs(end):
            found = self._step(last, last.stroke + sense * step / self._pace(last), *route.knots[-2:-1])
            if isinstance(found, Knot) and np.all(found.clearances * np.sign(last.clearances) > floor):
                route.knots.append(found)
                step = min(LONGEST_STEP, 1.3 * step)
                continue
            step, cause = step / 3, found if isinstance(found, str) else ""
            group = int(np.argmin(abs(last.clearances) / floor))
            if not cause and abs(last.clearances[group]) < 1.2 * floor[group]:
                self._meet_singularity(route, group)
                step = LONGEST_STEP / 10
            elif step < SHORTEST_STEP:
                route.limit = Limit(last.stroke, cause or self._why_stuck(last))
        route.near_change_points = self._near_change_points(route)
        return route

    def _why_stuck(self, last: Knot) -> str:
        if self._balance is None:
            return "a roller cannot follow its cam, or an actuator has no length"
        return self._balance.why_lost(
            self._close(last.state, self.opening(last.stroke), rounds=0, branches={}, exactly=False)[0]
        )

    def _near_change_points(self, route: Route) -> list[float]:
        """Towards a dead centre the links speed up as the clearance falls. Towards a change point they do not."""
        strokes = np.array([knot.stroke for knot in route.knots])
        clearances = abs(np.array([knot.clearances for knot in route.knots]))
        paces, found = np.array([self._pace(knot) for knot in route.knots]), set()
        for own in clearances.T:
            near = (own < NEAR_CHANGE * own.max()) & (own * paces < NEAR_CHANGE * (own * paces).max())
            for first, last in runs(near):
                around = strokes[max(first - 1, 0) : last + 1]
                crossed = route.singular[:-1] if route.limit else route.singular
                if not any(around.min() <= stroke <= around.max() for stroke, _ in crossed):
                    found.add(float(strokes[first + np.argmin(own[first:last])]))
        return sorted(found)

    def _meet_singularity(self, route: Route, group: int) -> None:
        """Leap over a change point, where the branch goes on smoothly; else it is a dead centre, and the limit."""
        last = route.knots[-1]
        near = abs(last.clearances[group])
        index = max((i for i, knot in enumerate(route.knots) if abs(knot.clearances[group]) > 4 * near), default=0)
        base = route.knots[index]
        far, run = abs(base.clearances[group]), last.stroke - base.stroke
        crossing = last.stroke + run * near / (far - near)
        for reach in (1, 2.3):
            landed = self._step(base, crossing + reach * (crossing - base.stroke))
            if isinstance(landed, Knot) and abs(landed.clearances[group]) > near:
                route.knots[index + 1 :] = [landed]
                route.singular.append((crossing, abs(crossing - last.stroke)))
                return
        beyond = run * near**2 / (far**2 - near**2)  # at a fold, the squared clearance falls linearly
        route.singular.append((last.stroke + beyond, abs(beyond)))
        route.limit = Limit(
            last.stroke + beyond, f"a dead centre of {listed(self._assembly.groups[group].links, 'link')}"
        )

"""Static friction: is there an equilibrium with every force inside its cone? Each try is a linear programme.

A joint's friction may reach μ times its pressing force. That is not linear where a contact has two sides, so each
side is tried in turn; and a pin's force is projected on its last direction, which errs on the safe side.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.joints import Pin
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.ropes import Rope
from linkstat.numeric.equations import Equations
from linkstat.numeric.groups import Columns
from linkstat.numeric.reactions import Reactions
from linkstat.plane import unit

# Forces are counted in the sum of the loads. One that reaches this size is there only because the parts are wedged.
WEDGED = 1e4
_MOST_CHOICES, _MOST_FACTOR, _TOLERANCE = 256, 1000.0, 1e-10
Choice = Mapping[str, np.ndarray]


def _least(matrix: np.ndarray, loads: np.ndarray) -> np.ndarray:
    """The least forces that come nearest to holding the loads. A QR decomposition is faster than numpy's SVD."""
    from scipy.linalg import lstsq

    return np.asarray(-lstsq(matrix, loads, cond=1e-13, lapack_driver="gelsy")[0])


class Sticking:
    """The unknowns: each constraint's force, but for a rope each strand's; then each rough joint's friction."""

    def __init__(self, linkage: Linkage, frames: Frames, loads: Sequence[Applied], let_go: str | None) -> None:
        self._linkage, self._frames, self._equations = linkage, frames, (equations := Equations(linkage))
        self._applied = loads
        self._scale = sum(load.size(linkage.size) for load in loads) or 1.0
        self._loads = equations.load_vector(loads, frames) / self._scale
        self._index: dict[Constraint | str, int] = {}
        columns: Columns = []
        for each in linkage.constraints:
            self._index[each] = len(columns)
            if isinstance(each, Rope):
                pulls = each.pulls(each.strands(frames))
                columns += [equations.shares_of(pulls[i : i + 2], frames) for i in range(0, len(pulls), 2)]
            else:
                columns.append(equations.column(each, frames)[1])
        self._rough = {
            key: each for key, each in linkage.joints.items() if each.coefficient and key not in linkage.ropes
        }
        for key in self._rough:
            self._index[key] = len(columns)
            columns.append(equations.shares(linkage.parts[key][0], frames, *self._friction(key)))
        self._matrix, self._unit = equations.assemble(columns, equations.links), np.eye(len(columns))
        weights = linkage.drives.weights(let_go) if let_go else {}
        self._effort = sum(
            (
                weight * equations.lever(own := linkage.parts[key][-1]) * self._of(own)
                for key, weight in weights.items()
            ),
            0 * self._unit[0],
        )
        self._lever = max(abs(self._effort).max(), 1e-100)
        self._guess = _least(self._matrix, self._loads)
        sides = {key: options for key in linkage.joints if (options := self._sides(key))}
        # Whether every side of every contact is tried.
        self.complete = math.prod(map(len, sides.values())) <= _MOST_CHOICES
        likely = [
            sorted(options, key=lambda row: -row @ self._guess)[: None if self.complete else 1]
            for options in sides.values()
        ]
        self._choices = [dict(zip(sides, rows, strict=True)) for rows in product(*likely)]

    def _of(self, unknown: Constraint | str, offset: int = 0) -> np.ndarray:
        return self._unit[self._index[unknown] + offset]

    def _friction(self, key: str) -> tuple[complex, float]:
        """A unit of friction: a force along the guide, or a couple at the pin's radius."""
        joint, first = self._rough[key], self._linkage.parts[key][0]
        return (0j, joint.radius or 0.0) if isinstance(joint, Pin) else (1j * first.measure(self._frames)[1], 0.0)

    def _sides(self, key: str) -> list[np.ndarray]:
        """The ways in which a joint may be pressed, each as its pressing force in the unknowns."""
        joint, parts = self._linkage.joints[key], self._linkage.parts[key]
        if parts[0] not in self._linkage.teeth and (key not in self._rough or isinstance(joint, Pin)):
            return []
        rows = [self._of(parts[0])]
        if length := getattr(joint, "length", None):
            rows.append(2 * self._equations.lever(parts[1]) / length * self._of(parts[1]))
        return [sign * row for row in rows for sign in ((1,) if joint.only_sense else (1, -1))]

    def _rows(self, factor: float, choice: Choice, near: np.ndarray) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """What must not be above zero: first the cones, and then the rest."""
        cones, firm = list[np.ndarray](), list[np.ndarray]()
        for key, joint in self._rough.items():
            pressing, slope = choice.get(key), factor * joint.coefficient
            if pressing is None:
                across = [self._of(part) for part in self._linkage.parts[key][:2]]
                way = unit(complex(across[0] @ near, across[1] @ near) or 1j)
                pressing, slope = way.real * across[0] + way.imag * across[1], math.sin(math.atan(slope))
            cones += [sign * self._of(key) - slope * pressing for sign in (1, -1)]
        for rope in self._linkage.ropes.values():
            for index, (station, wrap) in enumerate(
                zip(rope.stations[1:], rope.wraps(rope.strands(self._frames)), strict=False)
            ):
                slack = math.exp(-min(factor * station.friction * (wrap + math.tau * station.turns), 18))
                ends = self._of(rope, index), self._of(rope, index + 1)
                (cones if station.friction else firm).extend([ends[0] - slack * ends[1], ends[1] - slack * ends[0]])
        firm += [
            -joint.only_sense * self._of(self._linkage.parts[key][0]) for key, joint in self._linkage.joints.items()
        ]
        return cones, firm + [-choice[each.joint] for each in self._linkage.teeth]

    def _balance(self, choice: Choice) -> np.ndarray:
        matrix = self._matrix.copy()
        for each in self._linkage.teeth:
            apart = self._equations.shares(each, self._frames, each.separating(self._frames, 1.0), 0.0)
            matrix += np.outer(self._equations.assemble([apart], self._equations.links), choice[each.joint])
        return matrix

    def _programme(
        self, factor: float, choice: Choice, near: np.ndarray, sense: int
    ) -> tuple[np.ndarray, float] | None:
        """With `sense`, the effort is taken as far as it goes. Without, it is zero, and the cones are passed least."""
        from scipy.optimize import linprog

        cones, firm = self._rows(factor, choice, near)
        upper = np.column_stack([[*cones, *firm], [-1.0] * len(cones) + [0.0] * len(firm)])
        balance = np.vstack([self._balance(choice), (not sense) * self._effort / self._lever])
        found = linprog(
            np.append(-sense * self._effort / self._lever, 0.0 if sense else 1.0),
            upper,
            np.zeros(len(upper)),
            np.pad(balance, ((0, 0), (0, 1))),
            np.append(-self._loads, 0.0),
            bounds=[(-WEDGED, WEDGED)] * len(near) + [(0, 0 if sense else None)],
            options={"primal_feasibility_tolerance": _TOLERANCE},
        )
        return (found.x[:-1], float(found.fun)) if found.success else None

    def _best(self, factor: float, choice: Choice, near: np.ndarray, sense: int = 0) -> np.ndarray | None:
        """The pins' directions are corrected until nothing more is gained."""
        found, pins = None, any(key not in choice for key in self._rough)
        for _ in range(30 if pins else 1):
            before, found = found, self._programme(factor, choice, found[0] if found else near, sense) or found
            if found is None or (before and found[1] > before[1] - 1e-13) or (not sense and found[1] <= _TOLERANCE):
                break
        return found[0] if found and (sense or found[1] <= _TOLERANCE) else None

    def least_factor(self) -> tuple[float, np.ndarray] | None:
        """On all coefficients, with the unknowns at that factor. None if no friction is enough."""
        best: tuple[float, np.ndarray] | None = None
        for choice in self._choices:
            if (values := self._best(0.0, choice, self._guess)) is not None:
                return 0.0, values
            tries = (best[0] * (1 - 1e-7),) if best else (1.0, 10.0, _MOST_FACTOR)
            found = next(((f, each) for f in tries if (each := self._best(f, choice, self._guess)) is not None), None)
            low = 0.0
            while found and found[0] - low > 1e-9 * found[0] + 1e-12:
                middle = (low + found[0]) / 2
                values = self._best(middle, choice, found[1])
                low, found = (middle, found) if values is None else (low, (middle, values))
            best = found if found and not (best and is_wedged(found[1])) else best
        return best

    def effort_range(self) -> tuple[float, float] | None:
        """In which nothing moves; an end may be infinite."""
        ends = []
        for choice, sense in product(self._choices, (-1, 1)):
            if (values := self._best(1.0, choice, self._smooth, sense)) is not None:
                effort = float(self._effort @ values)
                ends.append(
                    sense * math.inf
                    if is_wedged(values) and sense * effort > 10 * self._lever
                    else effort * self._scale
                )
        return (min(ends), max(ends)) if ends else None

    @cached_property
    def _smooth(self) -> np.ndarray:
        """The forces without friction."""
        count = len(self._guess) - len(self._rough)
        return np.pad(_least(self._matrix[:, :count], self._loads), (0, len(self._rough)))

    def reactions(self, values: np.ndarray) -> tuple[Reactions, list[Applied]]:
        """The joints' whole forces; and their friction alone, as loads."""
        linkage, frames, values = self._linkage, self._frames, values * self._scale
        whole, friction = Reactions(linkage, frames, self._applied), Reactions(linkage, frames, [])
        for each in linkage.constraints:
            value = values[first := self._index[each]]
            if isinstance(each, Rope):
                strands = values[first : first + len(each.stations) - 1]
                value = strands[-1]
                whole.grips[each.joint] = list(strands / value) if value else [1.0] * len(strands)
                friction.grips[each.joint] = list(strands - value)
                friction.carry(each, 1.0)
            whole.carry(each, value * self._equations.lever(each))
        for key in self._rough:
            for reactions in (whole, friction):
                reactions.add(linkage.parts[key][0], *(values[self._index[key]] * part for part in self._friction(key)))
        return whole, [load for loads in friction.loads.values() for load in loads]


def is_wedged(values: np.ndarray) -> bool:
    return bool(abs(values).max() > 0.5 * WEDGED)

"""A group's forces in many poses by Gauss's elimination, on arrays, and without the matrix's zeros.

A solver for each pose's matrix takes ten times as long. The pivots are chosen once, and kept while they stay sound.
"""

import numpy as np

from linkstat.model.constraints import Constraint, Track
from linkstat.model.joints import Fixed, Pin
from linkstat.numeric.system.groups import Group
from linkstat.numeric.system.reactions import Reactions
from linkstat.plane import Value, joined, plus

# With fewer poses, choosing the pivots costs more than it saves.
_LEAST_POSES = 1000
# A pivot is at least this part of its column's largest entry when it is chosen; and this much in every pose.
_GOOD, _SOUND = 0.3, 0.02
# An equation holds its entries by column, and its load under this key.
_LOAD = -1
Row = dict[int, Value]


def _is_zero(value: Value) -> bool:
    return not isinstance(value, np.ndarray) and value == 0


def _times(factor: Value, value: Value) -> Value:
    for one, other in ((factor, value), (value, factor)):
        if not isinstance(one, np.ndarray) and one == 1:
            return other
    return factor * value


def _pivot(rows: dict[int, Row]) -> tuple[int, int] | None:
    """Markowitz's choice in the middle pose: plain numbers first, and then the one that fills the fewest zeros."""
    columns: dict[int, dict[int, float]] = {}
    for index, row in rows.items():
        for column, value in row.items():
            middle = value[len(value) // 2] if isinstance(value, np.ndarray) else value
            columns.setdefault(column, {})[index] = abs(middle)
    columns.pop(_LOAD, None)
    choices = [
        (isinstance(rows[index][column], np.ndarray), (len(rows[index]) - 1) * (len(sizes) - 1), index, column)
        for column, sizes in columns.items()
        for index, size in sizes.items()
        if size >= _GOOD * max(sizes.values()) > 0
    ]
    return min(choices)[2:] if choices else None


def _solved(given: list[Row], pivots: list[tuple[int, int]]) -> dict[int, Value] | None:
    """The values that balance the loads; None unless the `pivots` are sound. Those that are missing are added."""
    rows, done = {index: dict(row) for index, row in enumerate(given)}, []
    for step in range(len(given)):
        if step == len(pivots) and (pivot := _pivot(rows)):
            pivots.append(pivot)
        if step == len(pivots) or pivots[step][1] not in rows[pivots[step][0]]:
            return None
        index, column = pivots[step]
        own = rows.pop(index)
        scale = np.divide(-1, own.pop(column))
        done.append((column, scale, own))
        for row in (row for row in rows.values() if column in row):
            factor = _times(row.pop(column), scale)
            if not np.abs(factor).max() < 1 / _SOUND:
                return None
            for other, value in own.items():
                row[other] = plus(row.get(other, 0.0), _times(factor, value))
    values: dict[int, Value] = {_LOAD: 1.0}
    for column, scale, own in reversed(done):
        total = 0.0
        for other, value in own.items():
            total = plus(total, _times(value, values[other]))
        values[column] = _times(total, scale)
    return values if all(np.isfinite(np.sum(value)) for value in values.values()) else None


class Elimination:
    """Holds a group as the group itself would, and leaves to it what it cannot do safely."""

    def __init__(self, group: Group) -> None:
        self._group, self._pivots, linkage = group, list[tuple[int, int]](), group.equations.linkage
        self._is_plain = not group.is_redundant and not any(each in linkage.teeth for each in group.constraints)
        tracks: dict[str, list[Constraint]] = {}
        for each in group.constraints:
            if isinstance(each, Track) and isinstance(linkage.joints.get(each.joint), Pin | Fixed):
                tracks.setdefault(each.joint, []).append(each)
        # A hinge's force is sought along x and y, which puts plain ones into the matrix.
        self._hinges = [own[0] for own in tracks.values() if len(own) == 2]
        self._others = [
            each for each in group.constraints if each not in tracks.get(each.joint, ()) or len(tracks[each.joint]) != 2
        ]

    def _rows(self, reactions: Reactions) -> list[Row]:
        equations, frames = self._group.equations, reactions.frames
        rows = {link: (Row(), Row(), Row()) for link in self._group.links}

        def enter(link: str, column: int, share: tuple[Value, Value, Value]) -> None:
            for row, entry in zip(rows[link], share, strict=True):
                if not _is_zero(entry):
                    row[column] = plus(row.get(column, 0.0), entry)

        for index, shares in enumerate(equations.columns(self._others, frames, rows)):
            for link, share in shares:
                enter(link, index, share)
        for index, hinge in enumerate(self._hinges):
            for link in (link for link in hinge.links if link in rows):
                sign, column = float(hinge.sign(link)), len(self._others) + 2 * index
                arm = frames[link].turn * (sign * (hinge.at - equations.anchors[link]) / equations.radius[link])
                enter(link, column, (sign, 0.0, -arm.imag))
                enter(link, column + 1, (0.0, sign, arm.real))
        for link in rows:
            for load in reactions.loads[link]:
                enter(link, _LOAD, equations.share(link, frames, load.at, load.force, load.moment))
        return [row for own in rows.values() for row in own]

    def hold(self, reactions: Reactions) -> None:
        values = None
        if self._is_plain and len(reactions.shape) == 1 and reactions.shape[0] >= _LEAST_POSES:
            rows, had_pivots = self._rows(reactions), bool(self._pivots)
            if (values := _solved(rows, self._pivots)) is None and had_pivots:
                self._pivots.clear()
                values = _solved(rows, self._pivots)
        if values is None:
            self._group.hold(reactions)
            return
        for index, each in enumerate(self._others):
            reactions.carry(each, _times(values[index], self._group.equations.lever(each)))
        for index, hinge in enumerate(self._hinges):
            x, y = (values[len(self._others) + 2 * index + axis] for axis in (0, 1))
            reactions.add(hinge, joined(x, y), settled=self._group.links)

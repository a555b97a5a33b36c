"""For very many poses: closed forms for the groups that have them, and for the others a spline so fine that Newton's
method finds nothing left to do. It still checks every pose.
"""

from collections.abc import Sequence

import numpy as np

from linkstat.model.constraints import Contact
from linkstat.model.frames import Frames
from linkstat.numeric.poses.continuation import Continuation
from linkstat.numeric.poses.placing import Branch, is_clear, placer
from linkstat.numeric.poses.spline import Spline
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.groups import Opening

_FIRST_PIECES, _MOST_PIECES, _PASSES = 4, 40, 3
# The spline's error is to be so many times smaller than the tolerance, since it is only estimated.
_SPARE = 10
# A closed form gives Newton's pose if they differ by less than this part of the size; its other branch is far off.
_SAME_POSE = 1e-9


def _branches(assembly: Assembly, frames: Frames, opening: Opening) -> dict[int, Branch]:
    """By group, the closed form that gives these very frames and keeps clear of singular poses."""
    found, size = {}, assembly.linkage.size
    for index, (group, form) in enumerate(zip(assembly.groups, assembly.forms, strict=True)):
        place = placer(form)
        if place is None:
            continue
        for sign in (1, -1):
            placed = dict(frames)
            margin = place(placed, opening, sign)
            misses = (
                abs(own.position - frames[link](own.anchor)) / size + abs(own.turn - frames[link].turn)
                for link in group.links
                if (own := placed[link])
            )
            if is_clear(margin) and all(np.all(miss < _SAME_POSE) for miss in misses):
                found[index] = Branch(place, sign)
                break
    return found


def _inner(spline: Spline, pieces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The strokes that cut each piece into so many, and the piece of each."""
    owners = np.repeat(np.arange(len(pieces)), pieces - 1)
    counts = np.arange(len(owners)) - (np.cumsum(pieces - 1) - pieces)[owners]
    return spline.strokes[owners] + np.diff(spline.strokes)[owners] * counts / pieces[owners], owners


def refined(
    assembly: Assembly, continuation: Continuation, spline: Spline, singular: Sequence[float], most_knots: int
) -> tuple[Spline, dict[int, Branch], np.ndarray]:
    """Also returns the closed forms by group, and the entries of the state that the other groups need."""
    linkage, branches, entries = assembly.linkage, dict[int, Branch](), np.arange(spline.states.shape[1])
    # The error falls with the fourth power of a piece's width; with the third, across the joins of a cam's pieces.
    power = 3 if any(isinstance(each, Contact) for each in linkage.constraints) else 4
    rough, pieces = spline, np.full(len(spline.strokes) - 1, _FIRST_PIECES)
    for done in range(_PASSES):
        for stroke in singular:  # a knot there could lie on the other branch
            pieces[(spline.strokes[:-1] <= stroke) & (stroke <= spline.strokes[1:])] = 1
        strokes, owners = _inner(spline, pieces)
        if not 0 < len(strokes) <= most_knots:
            break
        guess = rough(strokes)
        guess[:, entries] = spline(strokes, entries)[:, entries]
        states = guess.copy()
        frames, settled = continuation.settle(states, strokes, rounds=20, branches=branches, exactly=True)
        if not settled.all():
            break
        if not (done or singular or linkage.winds or continuation.balances):
            branches = _branches(assembly, frames, continuation.opening(strokes))
            rows = [group.rows for index, group in enumerate(assembly.groups) if index not in branches]
            entries = np.concatenate([entries[:0], *rows])
        errors = np.zeros(len(pieces))
        np.maximum.at(errors, owners, abs(states - guess)[:, entries].max(axis=1, initial=0))
        needed = max((index + 1 for index in range(len(assembly.groups)) if index not in branches), default=0)
        # The other entries now serve only to count whole turns, at the knots.
        spline = spline.with_knots(strokes, states, continuation.tangents(frames, strokes.shape, needed))
        wanted = np.ceil((_SPARE * errors / continuation.tolerance) ** (1 / power) / pieces).clip(1, _MOST_PIECES)
        pieces = np.repeat(wanted.astype(int), pieces)
        if len(pieces) != len(spline.strokes) - 1:  # a piece was too narrow to be cut
            break
    return spline, branches, entries

"""Applies the direct rules, simplest first, for as long as one yields something new."""

from collections.abc import Callable, Sequence

from linkstat.construction import cuts
from linkstat.construction.forces import significant
from linkstat.construction.narrowing import Narrowing, line_of_action, two_force
from linkstat.construction.rules import FreeBody, section
from linkstat.construction.work import Work
from linkstat.geometry import common_point, finite, product
from linkstat.steps import Step

# A force with a shorter arm on the board passes through the point, so moments about it cannot give that force.
_LEAST_ARM = 1e-6


def _narrow(work: Work, body: str, rule: Callable[[FreeBody], Narrowing | None]) -> bool:
    cut = work.cut([body])
    narrowing = None if work.known[body] or not cut else rule(work.free_body([body], cut))
    if narrowing:
        work.record([narrowing[1]], [body])
        for index, line in narrowing[0].items():
            work.narrow(cut[index][0], (line,))
    return narrowing is not None


def _length(steps: Sequence[Step]) -> int:
    """What a draughtsman has to draw. A string needs its ray too, and a polygon that only closes needs no line."""
    return sum(len(step.lines) + 2 * len(step.strings) for step in steps if step.rule != "closing")


def _balance(work: Work, bodies: Sequence[str]) -> bool:
    cut = work.cut(bodies)
    if not 0 < work.components(cut) <= 3:
        return False
    body, counts = work.free_body(bodies, cut), dict(work.names.counts)
    finding = body.balance()
    if finding and len(significant(body.known)) > 1 and len(wider := work.with_finished(bodies)) > len(bodies):
        work.names.counts, after = counts, work.names.counts
        other = work.free_body(wider, cut).balance()
        if other and _length(other[1]) < _length(finding[1]):
            finding, bodies = other, wider
        else:
            work.names.counts = after
    if finding:
        work.record(finding[1], bodies, (unknown for unknown, _ in cut))
        for (unknown, on), force in zip(cut, finding[0], strict=True):
            work.settle(unknown, force if body.known else None, on)
    return finding is not None


def _single_out(work: Work, name: str) -> bool:
    """Find the one force on a body that misses the point where all its other unknowns meet."""
    cut = work.cut([name])
    for index, (unknown, _) in enumerate(cut if len(cut) > 2 else []):
        line, *more = work.open[unknown]
        if more or line.is_couple:
            continue
        point = common_point([each for other, _ in cut if other is not unknown for each in work.open[other]])
        centre = finite(point) if point and abs(product(line.triple, point)) > _LEAST_ARM else None
        if centre is not None and abs(centre) < 10:
            body = work.free_body([name], cut)
            (force,), steps = section(body, index, centre)
            work.record(steps, [name], [unknown])
            work.settle(unknown, force if body.known else None, name)
            return True
    return False


def _by_single_bodies(work: Work) -> None:
    for body in reversed(list(work.changed)):
        _narrow(work, body, two_force)
    while work.changed:
        body = work.changed.popitem()[0]
        if not _narrow(work, body, two_force):
            _balance(work, [body])


def _by_groups(work: Work) -> bool:
    pieces = cuts.pieces(work)
    if any(_balance(work, piece) for piece in pieces if len(piece) > 1):
        return True
    if any(_narrow(work, body, line_of_action) for piece in pieces for body in piece):
        return True
    for piece in pieces:
        bodies = cuts.without_base(work, piece)
        # Where the piece stands on the ground, a cut that helps its outermost group lies within that group.
        among = cuts.outermost_group(work, bodies) if len(bodies) == len(piece) else bodies
        if any(_balance(work, inside) for inside in cuts.sections(work, among)):
            return True
    return any(_single_out(work, body) for piece in pieces for body in piece)


def apply_direct_rules(work: Work) -> None:
    _by_single_bodies(work)
    while work.open and _by_groups(work):
        _by_single_bodies(work)

"""Candidate free bodies, from the graph of the forces that are still open."""

from collections import deque
from collections.abc import Iterator, Sequence

from linkstat.construction.network import Unknown
from linkstat.construction.work import Work
from linkstat.model.structure import assur_groups


def pieces(work: Work) -> list[list[str]]:
    """The bodies that open forces still tie together."""
    piece_of: dict[str, int] = {}
    for index, start in enumerate(work.known):
        stack = [start] if start not in piece_of and work.open_on(start) else []
        while stack:
            body = stack.pop()
            if body in work.known and body not in piece_of:
                piece_of[body] = index
                stack += work.neighbours(body)
    found: dict[int, list[str]] = {}
    for body in work.known:
        if body in piece_of:
            found.setdefault(piece_of[body], []).append(body)
    return list(found.values())


def without_base(work: Work, piece: Sequence[str]) -> list[str]:
    """A piece whose supports are all known needs a base: its best connected body."""
    if work.cut(piece):
        return list(piece)
    base = max(piece, key=lambda body: (body not in work.network.spinning, work.components(work.cut([body]))))
    return [body for body in piece if body != base]


def outermost_group(work: Work, bodies: Sequence[str]) -> list[str]:
    """An Assur group that carries no other, so that its own equations fix all its forces."""
    members = work.network.members
    unknowns = dict.fromkeys(members.get(unknown, [unknown])[0] for body in bodies for unknown in work.open_on(body))
    groups = assur_groups(
        {body: 2 if body in work.network.spinning else 3 for body in bodies},
        [
            [each.target for each in members[unknown]] if unknown in members else [unknown.source, unknown.target]
            for unknown in unknowns
            for _ in unknown.lines
        ],
    )
    return groups[-1][0] if groups else list(bodies)


def _smallest_cut(work: Work, start: str, bodies: set[str]) -> set[str] | None:
    """The least set round `start` that three components or fewer tie to the outside (max-flow, min-cut)."""
    flow: dict[tuple[Unknown, str], int] = {}
    for _ in range(4):
        came_by: dict[str, Unknown | None] = {start: None}
        queue = deque([start])
        while queue and queue[-1] in bodies:
            body = queue.popleft()
            for unknown in work.open_on(body):
                other = unknown.other(body)
                if other not in came_by and flow.get((unknown, body), 0) < len(work.open[unknown]):
                    came_by[other] = unknown
                    queue.append(other)
                    if other not in bodies:
                        break
        if not queue:
            return set(came_by)
        body = queue[-1]
        while (edge := came_by[body]) is not None:
            flow[edge, body] = flow.get((edge, body), 0) - 1
            body = edge.other(body)
            flow[edge, body] = flow.get((edge, body), 0) + 1
    return None


def sections(work: Work, bodies: Sequence[str]) -> Iterator[list[str]]:
    """Groups among these bodies that a cut through three components or fewer sets free."""
    among = set(bodies)
    for start in bodies:
        inside = _smallest_cut(work, start, among)
        if inside and len(inside) > 1:
            yield [body for body in bodies if body in inside]


def hinged_pairs(work: Work, bodies: Sequence[str]) -> Iterator[list[str]]:
    """Two bodies with two components between them, and two more on each."""
    four = {body: index for index, body in enumerate(bodies) if work.components(work.cut([body])) == 4}
    for body in four:
        for other in dict.fromkeys(unknown.other(body) for unknown in work.open_on(body)):
            if four.get(other, -1) > four[body] and work.components(work.cut([body, other])) == 4:
                yield [body, other]

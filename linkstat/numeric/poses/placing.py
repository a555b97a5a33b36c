"""Single links and dyads: their positions in closed form, for all poses at once.

A placer adds its links' frames for the `branch` +1 or −1, and returns its margin: about the squared sine of the
transmission angle, so zero at a dead centre and negative out of reach.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from linkstat.model.constraints import Distance, Track
from linkstat.model.frames import Frame
from linkstat.model.wheels import Mesh
from linkstat.numeric.system.dyads import Dyad, Single
from linkstat.numeric.system.groups import Opening
from linkstat.plane import Value, cross, dot, joined, unit

Placed: TypeAlias = dict[str, Frame]
Placer: TypeAlias = Callable[[Placed, Opening, int], Value]


# Closed forms keep their branch only while every transmission angle stays above about 3°.
_SAFE_MARGIN = 0.0025


class Branch(NamedTuple):
    place: Placer
    sign: int


def is_clear(margins: Value) -> bool:
    """Whether no singular pose can lie among or between these samples."""
    margins = np.atleast_1d(margins)
    return bool(margins.min() > _SAFE_MARGIN and np.all(abs(np.diff(margins)) < 0.5 * margins[1:]))


def _onto_circle(arm: complex, centre: Value, radius: Value, branch: int) -> tuple[Value, Value]:
    """The turn that puts the tip of `arm` on a circle, with the pivot as origin; and the margin."""
    reach, square = abs(arm), dot(centre, centre)
    along = (square + (reach**2 - radius**2)) * (0.5 / reach)
    across = square - along * along
    scale = 1 / square
    turn = centre * joined(along * scale, np.sqrt(across) * scale * branch) * unit(arm).conjugate()
    return turn, across * (1 / radius**2)


def _onto_line(arm: complex, normal: Value, distance: Value, branch: int) -> tuple[Value, Value]:
    """The turn that puts the tip of `arm` on the line at `distance` along `normal` from the pivot."""
    along = distance / abs(arm)
    across = 1 - along * along
    return normal * joined(along, branch * np.sqrt(across)) * unit(arm).conjugate(), across


def _through_point(normal: complex, distance: Value, point: Value, drawn: complex, branch: int) -> tuple[Value, Value]:
    """The turn that lays the link's own line, at `distance` along `normal` from the pivot, through `point`."""
    square = dot(point, point)
    across = square - distance**2
    turn = point * joined(distance / square, branch * np.sqrt(across) / square) * normal.conjugate()
    return turn, across / np.maximum(square, abs(drawn) ** 2)


def _hinged(single: Single, frames: Placed, opening: Opening, branch: int) -> Value:
    link, extra, hinge = single.link, single.extra, single.pair.track
    pivot, other = frames[hinge.other(link)](hinge.at), frames[extra.other(link)]
    arm, stroke = extra.point_on(link) - hinge.at, opening(extra)
    far = other(extra.point_on(extra.other(link))) - pivot if not extra.is_couple else 0j
    if isinstance(extra, Distance):
        turn, margin = _onto_circle(arm, far, np.maximum(extra.length + stroke, 0), branch)
    elif isinstance(extra, Track) and link == extra.target:
        normal = other.turn * extra.normal
        turn, margin = _onto_line(arm, normal, dot(normal, far) + stroke, branch)
    elif isinstance(extra, Track):
        turn, margin = _through_point(
            extra.normal, distance=dot(extra.normal, arm) + stroke, point=far, drawn=arm, branch=branch
        )
    else:
        angle = stroke if link == extra.target else -stroke
        turn, margin = joined(np.cos(angle), np.sin(angle)) * other.turn, 1.0
    frames[link] = Frame(hinge.at, pivot, turn)
    return margin


def _geared(single: Single, frames: Placed, opening: Opening, branch: int) -> Value:
    """A wheel on its axle: the mesh opens in proportion to its angle."""
    link, mesh, hinge = single.link, single.extra, single.pair.track
    assert isinstance(mesh, Mesh)
    pivot = frames[hinge.other(link)](hinge.at)
    frames[link] = Frame(hinge.at, pivot)
    frames[link] = Frame.turned(hinge.at, pivot, -mesh.measure(frames)[0] / mesh.lever(link))
    return 1.0


def _guided(single: Single, frames: Placed, opening: Opening, branch: int) -> Value:
    link, extra, guide = single.link, single.extra, single.pair.track
    base, other, point = frames[guide.other(link)], frames[extra.other(link)], extra.point_on(link)
    along, far = base.turn * guide.normal * 1j, other(extra.point_on(extra.other(link))) - base(point)
    if isinstance(extra, Distance):
        radius = np.maximum(extra.length + opening(extra), 0)
        across = radius**2 - cross(along, far) ** 2
        travel, margin = dot(along, far) + branch * np.sqrt(across), across / np.maximum(radius, extra.length) ** 2
    else:
        assert isinstance(extra, Track)
        normal = (other if link == extra.target else base).turn * extra.normal
        slope = dot(normal, along)
        travel, margin = (dot(normal, far) + extra.sign(link) * opening(extra)) / slope, slope * abs(slope) * branch
    frames[link] = Frame(point, base(point) + travel * along, base.turn)
    return margin


def _dyad(dyad: Dyad, first: str, frames: Placed, opening: Opening, branch: int) -> Value:
    """`first` is hinged to a placed link; the second link acts on it as a circle or a line would."""
    inner = dyad.inner.track
    second = inner.other(first)
    hinge, held = dyad.outer[first].track, dyad.outer[second].track
    pivot, base, arm = frames[hinge.other(first)](hinge.at), frames[held.other(second)], inner.at - hinge.at
    if not dyad.inner.is_hinge:
        span = held.at - hinge.at
        turn, margin = _through_point(
            inner.normal, distance=dot(inner.normal, span), point=base(held.at) - pivot, drawn=span, branch=branch
        )
        frames[first], frames[second] = Frame(hinge.at, pivot, turn), Frame(held.at, base(held.at), turn)
    elif dyad.outer[second].is_hinge:
        turn, margin = _onto_circle(arm, base(held.at) - pivot, abs(inner.at - held.at), branch)
        frames[first] = Frame(hinge.at, pivot, turn)
        knee = frames[first](inner.at)
        frames[second] = Frame(held.at, base(held.at), (knee - base(held.at)) * (1 / (inner.at - held.at)))
        frames[second].know(inner.at, knee)
    else:
        normal = base.turn * held.normal
        turn, margin = _onto_line(arm, normal, dot(normal, base(inner.at) - pivot), branch)
        frames[first] = Frame(hinge.at, pivot, turn)
        frames[second] = Frame(inner.at, frames[first](inner.at), base.turn)
    return margin


def _two_guides(dyad: Dyad, frames: Placed, opening: Opening, branch: int) -> Value:
    """With two guides no link turns freely, and the hinge is where two lines cross."""
    pairs = [dyad.inner, *dyad.outer.values()]
    point = next(pair.track.at for pair in pairs if pair.is_hinge)
    bases = {link: frames[pair.track.other(link)] for link, pair in dyad.outer.items()}
    first, second = sorted(dyad.outer, key=lambda link: dyad.outer[link].is_hinge)
    along = bases[first].turn * dyad.outer[first].track.normal * 1j
    guide, leads = (dyad.outer[second], second) if dyad.inner.is_hinge else (dyad.inner, first)
    normal = bases[leads].turn * guide.track.normal
    slope = dot(normal, along)
    place = bases[first](point) + along * (dot(normal, bases[second](point) - bases[first](point)) / slope)
    frames[first] = Frame(point, place, bases[first].turn)
    frames[second] = Frame(point, place if dyad.inner.is_hinge else bases[second](point), bases[leads].turn)
    return slope * abs(slope) * branch


def placer(form: Single | Dyad | None) -> Placer | None:
    if isinstance(form, Single) and (form.extra.is_couple or isinstance(form.extra, Distance | Track)):
        return partial(_hinged if form.pair.is_hinge else _guided, form)
    if isinstance(form, Single) and isinstance(mesh := form.extra, Mesh):
        hinge = form.pair.track
        on_axle = form.pair.is_hinge and hinge.at == mesh.point_on(form.link) and mesh.carrier == hinge.other(form.link)
        return partial(_geared, form) if on_axle else None
    if isinstance(form, Dyad):
        if sum(pair.is_hinge for pair in (form.inner, *form.outer.values())) == 1:
            return partial(_two_guides, form)
        return partial(_dyad, form, next(link for link, pair in form.outer.items() if pair.is_hinge))
    return None

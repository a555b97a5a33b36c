"""Takes each link's free body from a solution, and finds the forces along it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from linkstat.analysis.bending.constructed import funicular_of
from linkstat.analysis.bending.envelope import Envelopes
from linkstat.analysis.bending.free_body import loading_in, point_loads, spread_loads, unknown_joints
from linkstat.analysis.bending.result import QUANTITIES, Bending, Curves, CutForces, LinkForces
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.noise import denoised
from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.worst import FIND_AND_WORST, scope_of
from linkstat.analysis.worst import worst as worst_pose
from linkstat.errors import InputError
from linkstat.model.axes import Axis, axis_of, is_point
from linkstat.model.centre_lines import ON_LINE
from linkstat.model.linkage import Linkage
from linkstat.model.loading_assumptions import assumptions_of
from linkstat.numeric.forces.inner import Cut, InnerForces
from linkstat.plane import Value, xy
from linkstat.units import Quantity
from linkstat.words import amount, listed, suggestion

# Between two loads. A hill of the curve is then true to about four digits.
_CURVE_POINTS = 81


def _links_asked(linkage: Linkage, link: str | None) -> list[str]:
    if link is None:
        return [key for key in linkage.moving if not is_point(linkage, key)]
    if link == linkage.ground:
        raise InputError(f"link: {link} is the ground, whose supports are not known; name a moving link")
    if link not in linkage.moving:
        raise InputError(f'link: there is no link "{link}"; {suggestion(link, linkage.moving)}')
    return [link]


def _distance(axis: Axis, point: complex) -> float:
    return float(abs(point - axis.nearest(point)))


def _link_cut_at(linkage: Linkage, axes: Mapping[str, Axis], name: str) -> str:
    if name not in linkage.places:
        raise InputError(f'cut: there is no point "{name}"; {suggestion(name, linkage.places)}')
    place = linkage.places[name]
    through = [key for key, axis in axes.items() if _distance(axis, place) <= ON_LINE * axis.length]
    if len(through) > 1:
        raise InputError(f"cut: {name} lies on {listed(through, 'link')}; choose one with --link")
    if not through:
        raise InputError(f'cut: {name} lies on no known "axis" of a link; name the link with --link')
    return through[0]


def _cut_links(linkage: Linkage, links: Sequence[str], axes: Mapping[str, Axis], cuts: Sequence[str]) -> dict[str, str]:
    """The link of each cut: the only one asked for, or else the one whose axis passes through the point."""
    return {
        name: links[0] if len(links) == 1 and name in linkage.places else _link_cut_at(linkage, axes, name)
        for name in cuts
    }


def _tidied(solution: Solution, cut: Cut, name: str) -> Value:
    """Rounding error is shown as zero."""
    return denoised(getattr(cut, name), solution.largest * (solution.linkage.size if name == "moment" else 1))


def _link_forces(solution: Solution, link: str, inner: InnerForces) -> LinkForces:
    loading, axis = inner.loading, inner.axis
    peaks = {name: inner.peak(name) for name in QUANTITIES}
    normal, shear, moment = (float(_tidied(solution, peak, name)[0]) for name, peak in peaks.items())
    curves = inner.curves(points_a_field=_CURVE_POINTS)
    is_constructed = axis.is_straight and solution.method == "graphical" and moment != 0
    assumes = assumptions_of(solution.linkage, link, axis)
    if any(not load.is_placed and load.moment for load in loading.points):
        assumes += ("a couple without a place acts where the diagram of loads shows it; elsewhere it may bend more",)
    return LinkForces(
        link=link,
        normal=normal,
        shear=shear,
        moment=moment,
        at=xy(solution.pose.frames[link](complex(peaks["moment"].at[0]))),
        assumes=assumes,
        curves=tuple(Curves(cut.at, *(_tidied(solution, cut, name) for name in QUANTITIES)) for cut in curves),
        points=tuple(point_loads(solution, link, loading)),
        spreads=tuple(spread_loads(solution, link, loading)),
        is_straight=axis.is_straight,
        funicular=funicular_of(solution, link, loading, inner) if is_constructed else None,
    )


def _cut_forces(solution: Solution, link: str, inner: InnerForces, name: str) -> CutForces:
    cut = inner.at(solution.linkage.places[name])
    normal, shear, moment = (float(_tidied(solution, cut, each)[0]) for each in QUANTITIES)
    at = xy(solution.pose.frames[link](complex(cut.at[0])))
    return CutForces(link=link, normal=normal, shear=shear, moment=moment, at=at)


def _why_left_out(solution: Solution, link: str, axis: Axis | str) -> str | None:
    if isinstance(axis, str):
        return axis
    if solution.status == "no-equilibrium":
        return "the mechanism is not in equilibrium"
    if unknown := unknown_joints(solution, link):
        return f"statics cannot fix the force in {listed(unknown, 'joint')}; remove a redundant constraint"
    return None


def _cut_warnings(linkage: Linkage, axes: Mapping[str, Axis], cut_links: Mapping[str, str]) -> list[str]:
    beside = {name: _distance(axes[key], linkage.places[name]) for name, key in cut_links.items() if key in axes}
    return [
        f"{name} lies {amount(distance, linkage.units.length)} from the axis, so the cut is at the nearest place"
        for name, distance in beside.items()
        if distance > ON_LINE * axes[cut_links[name]].length
    ]


def bending_of(
    solution: Solution, link: str | None = None, cuts: Sequence[str] = (), situations: Situations | None = None
) -> Bending:
    """In a solution's pose; with `situations`, each link has its envelope over them too."""
    linkage = solution.linkage
    shapes = {key: axis_of(linkage, key) for key in _links_asked(linkage, link)}
    axes = {key: axis for key, axis in shapes.items() if isinstance(axis, Axis)}
    cut_links = _cut_links(linkage, list(shapes), axes, cuts)
    left_out = {key: why for key, axis in shapes.items() if (why := _why_left_out(solution, key, axis))}
    inner = {key: InnerForces(loading_in(solution, key, axis)) for key, axis in axes.items() if key not in left_out}
    links = {key: _link_forces(solution, key, forces) for key, forces in inner.items()}

    faults = [solution.message] if solution.status != "ok" else []
    if solution.status != "no-equilibrium":
        faults += [f"Link {key} has no diagrams: {why}." for key, why in left_out.items()]
    if not shapes:
        faults.append("All forces on each link act at one place, so nothing bends.")
    if situations:
        envelopes = Envelopes(situations, solution.largest)
        links = {key: replace(forces, envelope=envelopes.of(forces, axes[key])) for key, forces in links.items()}
        faults += envelopes.gaps
    return Bending(
        solution=solution,
        status="incomplete" if faults and solution.status == "ok" else solution.status,
        message=" ".join(faults),
        links=links,
        cuts={name: _cut_forces(solution, key, inner[key], name) for name, key in cut_links.items() if key in inner},
        left_out=left_out,
        warnings=(*solution.warnings, *_cut_warnings(linkage, axes, cut_links)),
    )


def bending(
    mechanism: MechanismLike,
    link: str | None = None,
    cuts: str | Sequence[str] = (),
    *,
    worst: bool = False,
    case: str | None = None,
    at: Strokes | None = None,
    method: str = "graphical",
    pole_force: str | bool = False,
    friction: str | None = None,
    drive: str | None = None,
    speed: Quantity | None = None,
    acceleration: Quantity | None = None,
    find: str | Sequence[str] = (),
) -> Bending:
    """Normal force, shear and moment along the links. A straight link's moment is constructed too, and compared.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        link: only this one; by default, every link that has a length.
        cuts: points at which the three forces are wanted.
        worst: take the pose where the effort of `drive` peaks, and add the envelope of all that `check` would try.
        case, at, method, pole_force, friction, drive, speed, acceleration, find: as for `solve`.

    Returns a Bending in the file's units. A link that has no figures raises nothing: see `status` and `left_out`.

    >>> list(linkstat.bending("beam").links)
    ['2', '3']
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    link = None if link is None else str(link)
    cuts = [cuts] if isinstance(cuts, str) else list(cuts)
    setting: dict[str, Any] = {"case": case, "at": at, "speed": speed, "acceleration": acceleration}
    how: dict[str, Any] = {"drive": drive, "method": method, "pole_force": pole_force, "friction": friction}
    if not worst:
        return bending_of(solve(mechanism, **setting, **how, find=find), link, cuts)
    if find:
        raise InputError(FIND_AND_WORST)
    if not linkage.drives:  # a structure has one pose, but its variable loads may be on or off
        situations = Situations(linkage, Scope(ranges={}, case=case, friction=True))
        return bending_of(solve(mechanism, **setting, **how), link, cuts, situations)
    solution = worst_pose(mechanism, **setting, **how)
    scope = scope_of(linkage, linkage.drives.pick(drive), **setting, friction=None)
    return bending_of(solution, link, cuts, Situations(linkage, replace(scope, friction=True)))

"""The funicular polygon of a straight link, which is let out only if the equations agree with it."""

from collections.abc import Iterator

import numpy as np

from linkstat.analysis.bending.free_body import point_loads
from linkstat.analysis.bending.result import Funicular
from linkstat.analysis.noise import denoised
from linkstat.analysis.solve.forces import MUST_AGREE
from linkstat.analysis.solve.solution import Solution
from linkstat.construction.moments import CrossForce, CrossSpread, MomentPolygon, moment_polygon
from linkstat.errors import NoAnswerError
from linkstat.model.axes import Segment
from linkstat.model.loading import Loading
from linkstat.numeric.forces.inner import InnerForces
from linkstat.plane import cross, dot

# Points of the curve that are nearer than this part of the link lie on the two sides of one load.
_AT_ONE_LOAD = 1e-6


def _cross_forces(solution: Solution, link: str, loading: Loading, line: Segment) -> Iterator[CrossForce]:
    """A force on a lug brings a couple with it."""
    for load in point_loads(solution, link, loading):
        force = denoised(cross(line.way, load.force), solution.largest)
        couple = denoised(load.couple + cross(load.at - load.foot, load.force), solution.largest * line.length)
        if force or couple:
            place = float(np.clip(line.part(load.foot), 0, 1)) * line.length
            is_aslant = denoised(dot(line.way, load.force), solution.largest) != 0
            yield CrossForce(f"{load.name}⊥" if is_aslant else load.name, place, force, couple)


def _cross_spreads(solution: Solution, loading: Loading, line: Segment) -> Iterator[CrossSpread]:
    for load in loading.spreads:
        feet = Segment(*(complex(loading.axis.point(np.asarray(station))) for station in load.stations))
        first, last = (complex(denoised(each, solution.largest)) / feet.length for each in load.intensities)
        parts = (0.0, 0.5, 1.0) if line.part(feet.start) < line.part(feet.end) else (1.0, 0.5, 0.0)
        intensities = [first + part * (last - first) for part in parts]
        arms = [load.line.at(part) - feet.at(part) for part in parts]
        start, middle, end = (
            denoised(cross(arm, intensity), solution.largest) for arm, intensity in zip(arms, intensities, strict=True)
        )
        yield CrossSpread(
            start=line.part(feet.at(parts[0])) * line.length,
            end=line.part(feet.at(parts[-1])) * line.length,
            first=cross(line.way, intensities[0]),
            last=cross(line.way, intensities[-1]),
            couples=(start, middle, end),
        )


def _difference(polygon: MomentPolygon, inner: InnerForces, line: Segment) -> float:
    """The largest along the link. At a couple, the equations give one side, which must be one of the polygon's."""
    sign = 1 if line == inner.axis.segments[0] else -1
    places = np.real(polygon.curve)
    moments = np.array([polygon.moment(point) for point in polygon.curve])
    differences = [polygon.gap]
    for place in np.unique(places):
        calculated = sign * inner.at(line.at(place / line.length)).moment[0]
        here = abs(places - place) <= _AT_ONE_LOAD * line.length
        differences.append(abs(moments[here] - calculated).min())
    return float(np.max(differences))


def funicular_of(solution: Solution, link: str, loading: Loading, inner: InnerForces) -> Funicular:
    """From the end that lies to the left in the pose. The solution's forces must be those of the construction."""
    line = loading.axis.segments[0]
    if round((line.way * solution.pose.frames[link].turn).real, 9) < 0:
        line = Segment(line.end, line.start)
    polygon = moment_polygon(
        line.length, list(_cross_forces(solution, link, loading, line)), list(_cross_spreads(solution, loading, line))
    )
    agreement = _difference(polygon, inner, line) / (solution.largest * max(solution.linkage.size, line.length))
    if not agreement <= MUST_AGREE:
        raise NoAnswerError(
            f"the funicular polygon and the equations disagree on the moment in link {link}, so neither is given; "
            "try --method numeric"
        )
    return Funicular(polygon, start=line.start, direction=line.way, agreement=agreement)

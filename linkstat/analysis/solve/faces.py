"""Where on a face its force really acts."""

from linkstat.analysis.noise import denoised
from linkstat.analysis.solve.solution import Solution
from linkstat.model.joints import Flat
from linkstat.plane import dot, unit
from linkstat.words import amount


def point_on_face(solution: Solution, key: str) -> complex | None:
    """None for any other joint, and for a force whose line is unknown or nowhere near."""
    joint, found = solution.linkage.joints[key], solution.joints[key]
    if not isinstance(joint, Flat) or found.force is None or found.moment is None:
        return None
    if not denoised(found.magnitude or 0.0, solution.largest):
        return None
    return joint.acting_point(solution.linkage.places, solution.pose.frames, complex(*found.force), found.moment)


def acting_point(solution: Solution, key: str) -> complex:
    """Where a joint's force is drawn."""
    on_face = point_on_face(solution, key)
    return complex(*solution.joints[key].at) if on_face is None else on_face


def place_in_words(solution: Solution, key: str) -> str:
    """Like "12 mm from B", by the nearer end. Empty where there is no `point_on_face`."""
    linkage, point = solution.linkage, point_on_face(solution, key)
    if point is None:
        return ""
    joint = linkage.joints[key]
    ends = {name: solution.pose.frames[link](linkage.places[name]) for link, name in joint.uses()}
    near, far = sorted(ends, key=lambda name: abs(ends[name] - point))
    inside = float(denoised(dot(unit(ends[far] - ends[near]), point - ends[near]), linkage.size))
    if not inside:
        return f"at {near}"
    return f"{amount(abs(inside), linkage.units.length)} {'from' if inside > 0 else 'beyond'} {near}"

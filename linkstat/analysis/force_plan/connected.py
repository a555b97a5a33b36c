"""Joins the polygons of any mechanism into one plan."""

from collections.abc import Mapping, Sequence

from linkstat.analysis.force_plan.gluing import Edge, glue
from linkstat.analysis.force_plan.orders import plane_orders
from linkstat.analysis.force_plan.plan import ForcePlan
from linkstat.closure import Polygon, Side
from linkstat.model.linkage import Linkage
from linkstat.steps import Step

# Drawings of the graph that are tried: for one with a few forces, and for one that is not planar.
_TRIES, _TRIES_NOT_PLANAR, _FEW = 16, 40, 40


def has_auxiliaries(step: Step) -> bool:
    return not step.partial and bool(step.strings or any(arrow.role == "auxiliary" for arrow in step.arrows))


def link_sides(linkage: Linkage, polygons: Sequence[Polygon]) -> dict[str, list[Side]] | None:
    """None unless every force is known. A couple has no place in a force plan."""
    own = {each.links[0]: each.forces for each in reversed(polygons) if len(each.links) == 1}
    if len(own) < len(linkage.moving):
        return None
    return {
        link: [side for side in own[link] if any(side.vector) or not side.key.startswith("load")]
        for link in linkage.moving
    }


def _edges(linkage: Linkage, sides: Mapping[str, Sequence[Side]]) -> list[Edge]:
    edges: dict[str, Edge] = {}
    for link, own in sides.items():
        for side in own:
            ends, sign = ((link, side.by), -1) if side.reaction else ((side.by, link), 1)
            last = (
                side.id not in linkage.ropes
                or side.key == f"strand {len(linkage.ropes[side.id].stations) - 2} {side.id}"
            )
            name = side.id if last else f"{side.id}({int(side.key.split()[1]) + 1})"
            edge = edges.setdefault(side.key, Edge(name, (side.label, side.label), *ends, sign * complex(*side.vector)))
            labels = (side.label, edge.labels[1]) if side.reaction else (edge.labels[0], side.label)
            edges[side.key] = edge._replace(labels=labels)
    return list(edges.values())


def connected_plan(
    linkage: Linkage, polygons: Sequence[Polygon], steps: Sequence[Step] = (), seed: int | None = None
) -> ForcePlan | None:
    """Of the graph's drawings, one that repeats the fewest forces, and has room for the most auxiliary ones."""
    if (sides := link_sides(linkage, polygons)) is None:
        return None
    edges, wanted, found = _edges(linkage, sides), list(filter(has_auxiliaries, steps)), []
    for each in range(_TRIES_NOT_PLANAR) if seed is None else [seed]:
        plan = ForcePlan(edges, glue(edges, plane_orders(edges, each), linkage.ground), each)
        if len(edges) > _FEW:
            return plan
        found.append(((plan.repeated, sum(plan.fitted(step) is None for step in wanted), each), plan))
        repeated, left_out, _ = min(score for score, _ in found)
        if not repeated and (not left_out or each >= _TRIES):
            break
    return min(found, key=lambda each: each[0])[1]

"""The one connected force plan (Kräfteplan), in which the links' polygons share their sides."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from linkstat.analysis.force_plan.gluing import Edge, Glued, glue
from linkstat.analysis.force_plan.orders import plane_orders, truss_orders
from linkstat.closure import Polygon, Side
from linkstat.model.linkage import Linkage
from linkstat.plane import xy
from linkstat.steps import Step
from linkstat.words import lettered, symbol

# Drawings of the graph that are tried: for one with a few forces, and for one that is not planar.
_TRIES, _TRIES_NOT_PLANAR, _FEW = 16, 40, 40


class PlanForce(NamedTuple):
    edge: Edge
    start: str
    end: str


class ForcePlan:
    """`points` are named a, b, c…; each force on its target runs from one to another.

    In Cremona's plan of a truss, the bodies are its `nodes`, and the points' names are Bow's letters.
    """

    def __init__(
        self, edges: Sequence[Edge], glued: Glued, seed: int = 0, nodes: Mapping[str, complex] | None = None
    ) -> None:
        self.seed, self.nodes = seed, nodes or {}
        # For a truss, the spaces between the outer forces come first.
        outer = {
            end
            for index, *ends in glued.sides
            for end in ends
            if nodes and not {edges[index].source, edges[index].target} <= nodes.keys()
        }
        order = sorted(range(len(glued.points)), key=lambda index: index not in outer)
        names = {index: lettered(rank) for rank, index in enumerate(order)}
        self.points = {names[index]: glued.points[index] for index in order}
        self.forces = [PlanForce(edges[index], names[start], names[end]) for index, start, end in glued.sides]
        self.polygons = {body: [names[index] for index in corners] for body, corners in glued.polygons.items()}
        self.repeated = len(glued.sides) - len(edges)

    def fitted(self, step: Step) -> Step | None:
        """A step's auxiliary forces and pole rays, moved on to this plan; None unless they end in its points."""
        auxiliary = [arrow for arrow in step.arrows if arrow.role == "auxiliary"]
        ends = [end for arrow in auxiliary for end in (arrow.start, arrow.start + arrow.vector)]
        wanted, points = (
            np.array([*ends, *(string.ray_end for string in step.strings)]),
            np.array(list(self.points.values())),
        )
        for sign in (1, -1) if len(wanted) else ():
            shifts = points - sign * wanted[0]
            misses = abs(shifts[:, None, None] + sign * wanted[:, None] - points).min(axis=2).max(axis=1)
            if (fits := misses <= 1e-7 * abs(points - points[0]).max()).any():
                shift = complex(shifts[np.argmax(fits)])
                return replace(
                    step,
                    arrows=[
                        each._replace(start=shift + sign * each.start - (sign < 0) * each.vector) for each in auxiliary
                    ],
                    strings=[each._replace(ray_end=shift + sign * each.ray_end) for each in step.strings],
                    pole=None if step.pole is None else shift + sign * step.pole,
                )
        return None

    def to_dict(self) -> dict[str, Any]:
        forces = [
            {"id": edge.id, "from": start, "to": end, "source": edge.source, "target": edge.target}
            for edge, start, end in self.forces
        ]
        return {"points": {name: xy(point) for name, point in self.points.items()}, "forces": forces}


def has_auxiliaries(step: Step) -> bool:
    return not step.partial and bool(step.strings or any(arrow.role == "auxiliary" for arrow in step.arrows))


def _link_sides(linkage: Linkage, polygons: Sequence[Polygon]) -> dict[str, list[Side]] | None:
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
    if (sides := _link_sides(linkage, polygons)) is None:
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


def cremona(linkage: Linkage, polygons: Sequence[Polygon]) -> ForcePlan | None:
    """If the mechanism is a truss: every link is a node or a bar, and nothing carries a moment."""
    if (sides := _link_sides(linkage, polygons)) is None:
        return None
    nodes, edges, ends = dict[str, complex](), list[Edge](), defaultdict[str, list[tuple[str, Side]]](list)
    noise = 1e-9 * linkage.size * max(abs(complex(*side.vector)) for own in sides.values() for side in own)
    if any(abs(side.moment) > noise for polygon in polygons for side in polygon.forces):
        return None

    names: dict[complex, str] = {}

    def node(side: Side) -> str:
        """A node that is a link has that link's name."""
        place = complex(np.round(complex(*side.at) / linkage.size, 9))
        name = names.setdefault(place, link if link in linkage.spinning else f"\0{len(names)}")
        nodes.setdefault(name, complex(*side.at))
        return name

    for link, own in sides.items():
        first, *others = dict.fromkeys(map(node, own))
        if len(others) > 1:
            return None
        held = sum(complex(*side.vector) for side in own if node(side) != first)
        label = symbol(f"F{link}") if link.isdecimal() else link
        edges += [Edge(link, (label, label), first, second, -held) for second in others]
        for side in own:
            ends[side.key].append((node(side), side))
    for (here, side), *there in ends.values():
        other, label = (there[0][0], there[0][1].label) if there else (linkage.ground, side.label)
        if other != here and side.reaction:
            edges.append(Edge(side.id, (side.label, label), here, other, -complex(*side.vector)))
        elif other != here:
            edges.append(Edge(side.id, (label, side.label), other, here, complex(*side.vector)))
    bars = nx.Graph((edge.source, edge.target) for edge in edges if linkage.ground not in (edge.source, edge.target))
    if (
        len(bars) != len(nodes)
        or len(bars) < 3
        or bars.number_of_edges() < 2 * len(bars) - 3
        or not nx.is_connected(bars)
    ):
        return None
    plan = ForcePlan(edges, glue(edges, truss_orders(edges, nodes), linkage.ground), 0, nodes)
    return None if plan.repeated else plan

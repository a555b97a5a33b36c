"""A force plan: its named points, and the forces between them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from linkstat.analysis.force_plan.gluing import Edge, Glued
from linkstat.plane import xy
from linkstat.steps import Step
from linkstat.words import lettered

# Nearer than this part of the plan's size, two points differ by the construction's rounding.
_SAME_POINT = 1e-7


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
        wanted = np.array([*ends, *(string.ray_end for string in step.strings)])
        if not len(wanted):
            return None
        points = np.array(list(self.points.values()))
        for sign in (1, -1):
            shifts = points - sign * wanted[0]
            misses = abs(shifts[:, None, None] + sign * wanted[:, None] - points).min(axis=2).max(axis=1)
            if (fits := misses <= _SAME_POINT * abs(points - points[0]).max()).any():
                shift = complex(shifts[np.argmax(fits)])
                arrows = []
                for arrow in auxiliary:
                    start = shift + sign * arrow.start
                    if sign < 0:  # mirrored through a point, its tail has become its tip
                        start -= arrow.vector
                    arrows.append(arrow._replace(start=start))
                return replace(
                    step,
                    arrows=arrows,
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

"""Cremona's plan of a truss."""

from collections import defaultdict
from collections.abc import Sequence

import networkx as nx
import numpy as np

from linkstat.analysis.force_plan.connected import link_sides
from linkstat.analysis.force_plan.gluing import Edge, glue
from linkstat.analysis.force_plan.orders import truss_orders
from linkstat.analysis.force_plan.plan import ForcePlan
from linkstat.closure import Polygon, Side
from linkstat.model.linkage import Linkage
from linkstat.words import symbol

# A moment below this part of the largest force times the drawing's size is rounding.
_NO_MOMENT = 1e-9
# Forces whose places agree to so many decimals of the drawing's size act at one node.
_NODE_DIGITS = 9


def cremona(linkage: Linkage, polygons: Sequence[Polygon]) -> ForcePlan | None:
    """If the mechanism is a truss: every link is a node or a bar, and nothing carries a moment."""
    if (sides := link_sides(linkage, polygons)) is None:
        return None
    nodes, edges, ends = dict[str, complex](), list[Edge](), defaultdict[str, list[tuple[str, Side]]](list)
    noise = _NO_MOMENT * linkage.size * max(abs(complex(*side.vector)) for own in sides.values() for side in own)
    if any(abs(side.moment) > noise for polygon in polygons for side in polygon.forces):
        return None

    names: dict[complex, str] = {}

    def node(side: Side) -> str:
        """A node that is a link has that link's name."""
        place = complex(np.round(complex(*side.at) / linkage.size, _NODE_DIGITS))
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

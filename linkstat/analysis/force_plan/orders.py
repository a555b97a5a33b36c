"""The order in which each body's forces follow one another: a plane drawing of the graph, where there is one."""

import cmath
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from random import Random

import networkx as nx

from linkstat.analysis.force_plan.gluing import Edge, Orders

_MOST_FOR_SEARCH = 150


def _plane_part(graph: nx.Graph) -> nx.PlanarEmbedding:
    """As much of the graph as can be drawn without a crossing."""
    if (found := nx.check_planarity(graph))[0]:
        return found[1]
    part = nx.minimum_spanning_tree(graph)
    for edge in list(graph.edges) if graph.number_of_edges() <= _MOST_FOR_SEARCH else ():
        if not part.has_edge(*edge):
            part.add_edge(*edge)
            if not nx.is_planar(part):
                part.remove_edge(*edge)
    return nx.check_planarity(part)[1]


def plane_orders(edges: Sequence[Edge], seed: int) -> Orders:
    """Each seed gives another drawing. Forces between the same two bodies stay side by side."""
    return _drawn(tuple((edge.source, edge.target) for edge in edges), seed)


@lru_cache(maxsize=64)
def _drawn(edges: tuple[tuple[str, str], ...], seed: int) -> Orders:
    random, indices = Random(seed), list(range(len(edges)))
    if seed:
        random.shuffle(indices)
    graph = nx.Graph()
    for index in indices:
        graph.add_edge(*edges[index])
        graph.edges[edges[index]].setdefault("forces", []).append(index)
    plane, orders = _plane_part(graph), {}
    for body in graph:
        around = list(plane.neighbors_cw_order(body))
        for other in (other for other in graph[body] if not plane.has_edge(body, other)):
            around.insert(random.randrange(len(around)), other)
        orders[body] = [
            index for other in around for index in graph.edges[body, other]["forces"][:: 1 if body < other else -1]
        ]
    return orders


def truss_orders(edges: Sequence[Edge], nodes: Mapping[str, complex]) -> Orders:
    """Clockwise round each node as the truss is drawn, with the outer forces on its outside."""
    orders: Orders = {node: [] for node in nodes}
    outer: Orders = {node: [] for node in nodes}
    for index, edge in enumerate(edges):
        for node in (end for end in (edge.source, edge.target) if end in nodes):
            (orders if edge.other(node) in nodes else outer)[node].append(index)

    def bearing(node: str, index: int) -> float:
        return (math.pi - cmath.phase(nodes[edges[index].other(node)] - nodes[node])) % math.tau

    for node, order in orders.items():
        order.sort(key=partial(bearing, node))
    # The outside is to the left of the leftmost node. From there, walk once round the truss.
    node = min(nodes, key=lambda each: (nodes[each].real, nodes[each].imag))
    bar, before = orders[node][0], dict[str, int]()
    for _ in range(2 * len(edges)):
        before.setdefault(node, bar)
        node = edges[bar].other(node)
        bar = orders[node][(orders[node].index(bar) + 1) % len(orders[node])]
    for node, order in orders.items():
        place = order.index(before[node]) if node in before else 0
        order[place:place] = outer[node]
    return {node: orders[node] for node in (*before, *orders)}

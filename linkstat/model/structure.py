"""Splits a link graph into its smallest solvable groups (Assur groups), by counting alone."""

from collections import deque
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

import networkx as nx

Body = TypeVar("Body", bound=Hashable)


def _assign(equations: Mapping[Body, int], unknowns: Sequence[Sequence[Body]]) -> list[Body] | None:
    """Give each unknown to one of its bodies, none more than it has equations (the pebble game)."""
    owners: dict[int, Body] = {}
    held: dict[Body, list[int]] = {body: [] for body in equations}
    for index, ends in enumerate(unknowns):
        reached_by = {body: index for body in ends if body in held}
        queue = deque(reached_by)
        while queue and len(held[queue[0]]) >= equations[queue[0]]:
            for passed_on in held[queue.popleft()]:
                for body in unknowns[passed_on]:
                    if body in held and body not in reached_by:
                        reached_by[body] = passed_on
                        queue.append(body)
        if not queue:
            return None
        body = queue[0]
        while (moved := reached_by[body]) != index:
            held[body].append(moved)
            body, owners[moved] = owners[moved], body
            held[body].remove(moved)
        held[body].append(index)
        owners[index] = body
    return [owners[index] for index in range(len(unknowns))]


def assur_groups(
    equations: Mapping[Body, int], unknowns: Sequence[Sequence[Body]]
) -> list[tuple[list[Body], list[int]]] | None:
    """Each group's bodies and the indices of its unknowns, from the ground outwards; None if some part has too many.

    Groups are placed in this order, and their forces are found in the reverse order. Bodies that are not in
    `equations` count as ground. This is the Dulmage–Mendelsohn decomposition, on bodies instead of single equations.
    """
    owners = _assign(equations, unknowns)
    if owners is None:
        return None
    carries = nx.DiGraph()
    carries.add_nodes_from(equations)
    for owner, ends in zip(owners, unknowns, strict=True):
        carries.add_edges_from((body, owner) for body in ends if body != owner and body in equations)
    condensed = nx.condensation(carries)
    groups: dict[int, tuple[list[Body], list[int]]] = {group: ([], []) for group in nx.topological_sort(condensed)}
    group_of = condensed.graph["mapping"]
    for body in equations:
        groups[group_of[body]][0].append(body)
    for index, owner in enumerate(owners):
        groups[group_of[owner]][1].append(index)
    return list(groups.values())

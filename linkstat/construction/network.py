"""The link graph as the rules see it: bodies, and unknown forces on lines or in pencils, on a board of size one."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

import networkx as nx

from linkstat.construction.forces import Force, Names
from linkstat.geometry import Line, common_point
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.joints import Pin
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.plane import extent
from linkstat.steps import Step
from linkstat.words import listed, symbol

Place = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Unknown:
    """A force of `source` on `target`. `labels` name it as it acts on each. `joint` is None for a pin's own force."""

    id: str
    joint: str | None
    source: str
    target: str
    lines: tuple[Line, ...]
    labels: tuple[str, str]
    driven: bool = False

    def other(self, body: str) -> str:
        return self.source if body == self.target else self.target

    def label(self, body: str) -> str:
        return self.labels[body == self.target]


@dataclass
class Node:
    """A pin taken as a body of its own, as in a truss. It takes over the forces that its bars get at that point."""

    point: str
    tree: nx.Graph
    spokes: dict[str, Unknown] = field(default_factory=dict)
    taken_over: list[tuple[str, Unknown]] = field(default_factory=list)


class Network:
    def __init__(self, linkage: Linkage, frames: Frames, loads: Sequence[Applied], *, nodes: bool = True) -> None:
        self.linkage, self.frames, self.ground = linkage, frames, linkage.ground
        places = [c.place_on(link, frames) for c in linkage.constraints for link in (c.source, c.target)]
        self.middle, self.size = extent([*places, *(load.at for load in loads)])
        self.unknowns = [unknown for joint in linkage.joints for unknown in self._unknowns_of(joint)]
        self.nodes: dict[str, Node] = {}
        self._node_at: dict[tuple[str, Place], str] = {}
        if nodes:
            self._free_the_pins(loads)
        self.incident: dict[str, list[Unknown]] = {body: [] for body in (*linkage.moving, *self.nodes)}
        for unknown in self.unknowns:
            for body in (unknown.source, unknown.target):
                if body != self.ground:
                    self.incident[body].append(unknown)
        # A body whose forces all pass through one point spins freely, and has only two equations.
        centres = {body: common_point([line for u in own for line in u.lines]) for body, own in self.incident.items()}
        self.spinning = {body: centre for body, centre in centres.items() if centre is not None}

    def on_board(self, point: complex) -> complex:
        return complex((point - self.middle) / self.size)

    def line(self, constraint: Constraint) -> Line:
        return Line(self.on_board(constraint.place(self.frames)), complex(constraint.measure(self.frames)[1]))

    def _unknowns_of(self, joint: str) -> Iterable[Unknown]:
        parts = self.linkage.parts[joint]
        source, target = parts[0].source, parts[0].target
        guided = joint in self.linkage.drives.sliders
        for driven in (False, True):
            mark = "⊥" * (guided and not driven)
            labels = (self.linkage.notation.symbol(joint, source) + mark, self.linkage.notation.symbol(joint) + mark)
            if lines := tuple(self.line(part) for part in parts if part.driven == driven):
                yield Unknown(joint, joint, source, target, lines, labels, driven)

    def _place(self, point: complex) -> Place:
        return round(self.on_board(point).real * 1e12), round(self.on_board(point).imag * 1e12)

    def _end(self, joint: str, link: str) -> Place:
        return self._place(self.linkage.parts[joint][0].place_on(link, self.frames))

    def _free_the_pins(self, loads: Sequence[Applied]) -> None:
        """Make a node of each pin that joins three links or more, or that keeps a bar from being a two-force link."""
        pins: dict[Place, nx.MultiGraph] = defaultdict(nx.MultiGraph)
        met: dict[str, list[Place | None]] = defaultdict(list)
        for key, joint in self.linkage.joints.items():
            if isinstance(joint, Pin):
                pins[self._end(key, joint.target)].add_edge(joint.source, joint.target, key, point=joint.at)
            for link in (joint.source, joint.target):
                met[link] += [self._end(key, link), *(None for part in self.linkage.parts[key] if part.is_couple)]
        for load in loads:
            met[load.link].append(None if load.moment else self._place(load.at))
        pinned = {(link, place) for place, graph in pins.items() for link in graph}
        bars = {
            link for link, ends in met.items() if len(set(ends)) == 2 and all((link, end) in pinned for end in ends)
        }
        bars.discard(self.ground)
        for place, graph in pins.items():
            for links in nx.connected_components(graph):
                if len(links) > 2 or any(met[link].count(place) > 1 for link in links & bars):
                    tree = nx.MultiGraph([edge for edge in graph.edges(keys=True, data=True) if edge[0] in links])
                    if nx.is_tree(tree):
                        self._add_node(place, tree, bars)

    def _add_node(self, place: Place, tree: nx.MultiGraph, bars: set[str]) -> None:
        body, joints = f"\0{len(self.nodes)}", [key for _, _, key in tree.edges(keys=True)]
        node = self.nodes[body] = Node(next(iter(tree.edges.data("point")))[2], tree)
        self._node_at |= {(link, place): body for link in tree if link in bars}
        lines = next(unknown.lines for unknown in self.unknowns if unknown.joint == joints[0] and not unknown.driven)
        self.unknowns = [unknown for unknown in self.unknowns if unknown.joint not in joints or unknown.driven]
        for link in tree:
            labels = (f"{link}→{symbol(node.point)}", f"{symbol(node.point)}→{link}")
            node.spokes[link] = Unknown(next(iter(tree.edges(link, keys=True)))[2], None, body, link, lines, labels)
        for index, unknown in enumerate(self.unknowns):
            for end, link in (("source", unknown.source), ("target", unknown.target)):
                mine = link in tree and link in bars and unknown.joint and len(unknown.lines) == 1
                if mine and unknown.other(link) not in tree and self._end(unknown.id, link) == place:
                    self.unknowns[index] = replace(unknown, **{end: body})  # type: ignore[arg-type]
                    node.taken_over.append((link, unknown))
        self.unknowns += node.spokes.values()

    def body_of(self, load: Applied) -> str:
        return self._node_at.get((load.link, self._place(load.at)), load.link)

    def force_of(self, load: Applied) -> Force:
        label = symbol(load.id)
        if load.kind == "spring" and load.link == getattr(self.linkage.loads[load.id], "source", None):
            label = f"−{label}"
        return Force(load.id, label, self.on_board(load.at), complex(load.force), float(load.moment) / self.size)

    def names(self) -> Names:
        return Names(frozenset((*self.linkage.places, *self.linkage.joints, *self.linkage.loads)))

    def links_of(self, bodies: Collection[str]) -> list[str]:
        links = [body for body in bodies if body not in self.nodes]
        return links or list(dict.fromkeys(link for body in bodies for link in self.nodes[body].tree))

    def short_name(self, body: str) -> str:
        return self.nodes[body].point if body in self.nodes else body

    def describe(self, bodies: Collection[str]) -> str:
        links = [body for body in bodies if body not in self.nodes]
        if not links:
            return "the " + listed((symbol(self.nodes[body].point) for body in bodies), "pin")
        if len(links) == len(self.linkage.moving) > 1:
            return "the whole machine"
        return listed(links, "link") + (" together" if len(links) > 1 else "")

    def off_board(self, step: Step) -> Step:
        """The step in the file's coordinates."""

        def place(point: complex) -> complex:
            return self.middle + self.size * point

        return replace(
            step,
            points={name: place(point) for name, point in step.points.items()},
            lines=[
                line._replace(through=place(line.through), to=None if line.to is None else place(line.to))
                for line in step.lines
            ],
            strings=[string._replace(start=place(string.start), end=place(string.end)) for string in step.strings],
            arrows=[arrow._replace(moment=arrow.moment * self.size) for arrow in step.arrows],
        )

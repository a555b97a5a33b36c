"""The link graph as the rules see it: bodies, and unknown forces on lines or in pencils, on a board of size one."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import networkx as nx

from linkstat.construction.forces import Force, Names, line_of_sum
from linkstat.geometry import Line, common_point
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.joints import Flat, Pin
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.model.notation import load_symbol
from linkstat.model.ropes import Rope
from linkstat.model.wheels import Pitch
from linkstat.plane import dot, extent, unit
from linkstat.steps import Arrow, Step
from linkstat.words import listed, pole_name, symbol

Place = tuple[int, int]

# Places are rounded to so many steps across the board, so that those which differ by rounding are one.
_GRID = 1e12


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
    # For a rope, the size of this force, or of this couple on the board, for a unit of the rope's own.
    share: float = 0.0

    def other(self, body: str) -> str:
        return self.source if body == self.target else self.target

    def label(self, body: str) -> str:
        return self.labels[1] if body == self.target else self.labels[0]

    def force(self, value: float) -> Force:
        """On the target, when its rope carries this much."""
        line, size = self.lines[0], value * self.share
        moment = size if line.is_couple else 0.0
        return Force(self.id, self.labels[1], line.through, size * line.direction, moment)

    def value(self, force: Force) -> float:
        """What its rope carries, when this is its force on the target."""
        line = self.lines[0]
        return float((force.moment if line.is_couple else dot(line.direction, force.vector)) / self.share)


@dataclass
class Node:
    """A pin taken as a body of its own, as in a truss. It takes over the forces that its bars get at that point."""

    point: str
    tree: nx.Graph
    spokes: dict[str, Unknown] = field(default_factory=dict)
    taken_over: list[tuple[str, Unknown]] = field(default_factory=list)


class Network:
    def __init__(
        self,
        linkage: Linkage,
        frames: Frames,
        loads: Sequence[Applied],
        flanks: Mapping[str, int] | None = None,
        *,
        nodes: bool = True,
    ) -> None:
        """`flanks` say for each gear in which sense its teeth bear. Without them, it acts along its pitch line."""
        self.flanks = flanks or {}
        self.linkage, self.frames, self.ground = linkage, frames, linkage.ground
        places = [place for each in linkage.constraints for place in self._places_of(each)]
        self.middle, self.size = extent([*places, *(load.at for load in loads)])
        self.unknowns = [unknown for joint in linkage.joints for unknown in self._unknowns_of(joint)]
        # A rope on three links or more is one unknown with a member on each, as if from the ground.
        self.members: dict[Unknown, list[Unknown]] = {}
        for key in linkage.ropes:
            members = [unknown for unknown in self.unknowns if unknown.joint == key]
            self.members |= dict.fromkeys(members, members) if len(members) > 1 else {}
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

    def _places_of(self, constraint: Constraint) -> list[complex]:
        if isinstance(constraint, Rope):
            return [pull.at for pull in constraint.actions(self.frames)[1]]
        return [constraint.place_on(link, self.frames) for link in constraint.links]

    def line(self, constraint: Constraint) -> Line:
        direction = complex(constraint.measure(self.frames)[1])
        if isinstance(constraint, Pitch) and (sense := self.flanks.get(constraint.joint)):
            direction = complex(unit(direction + sense * constraint.separating(self.frames, 1.0)))
        return Line(self.on_board(constraint.place(self.frames)), direction)

    def pulls(self, rope: Rope) -> dict[str, list[Force]]:
        """On each link, the unit forces of the strands that come from other links."""
        found: dict[str, list[Force]] = defaultdict(list)
        actions = rope.actions(self.frames)[1]
        for index, ends in enumerate(zip(actions[::2], actions[1::2], strict=True)):
            label = self.linkage.notation.strand_symbol(rope.joint, index)
            for link, at, force, _ in ends if ends[0].link != ends[1].link else ():
                found[link].append(Force(rope.joint, label, self.on_board(at), complex(force)))
        return found

    def _unknowns_of_rope(self, rope: Rope) -> Iterable[Unknown]:
        pulls = self.pulls(rope)
        labels = {link: own[0].label if len(own) == 1 else f"Σ{symbol(rope.joint)}" for link, own in pulls.items()}
        sums = {link: found for link, own in pulls.items() if (found := line_of_sum(own))}
        moving = [link for link in sums if link != self.ground]
        between = len(moving) == len(sums) == 2
        for link in moving[between:]:
            source, (line, share) = moving[0] if between else self.ground, sums[link]
            yield Unknown(
                id=rope.joint,
                joint=rope.joint,
                source=source,
                target=link,
                lines=(line,),
                labels=(labels.get(source, ""), labels[link]),
                driven=rope.driven,
                share=share,
            )

    def _unknowns_of(self, joint: str) -> Iterable[Unknown]:
        if joint in self.linkage.ropes:
            yield from self._unknowns_of_rope(self.linkage.ropes[joint])
            return
        parts, notation = self.linkage.parts[joint], self.linkage.notation
        source, target = parts[0].source, parts[0].target
        guided = joint in self.linkage.drives.sliders
        # A drive's effort is an unknown by itself, and so is the moment of a fixed end.
        apart = parts[-1:] if parts[-1].driven or len(parts) == 3 else []
        for group in filter(None, ([part for part in parts if part not in apart], apart)):
            name = notation.moment_symbol if group[0].is_couple else notation.symbol
            mark = "⊥" if guided and not group[0].driven else ""
            labels = (name(joint, source) + mark, name(joint) + mark)
            yield Unknown(
                id=joint,
                joint=joint,
                source=source,
                target=target,
                lines=tuple(map(self.line, group)),
                labels=labels,
                driven=group[0].driven,
            )

    def together(self, members: Sequence[Unknown]) -> Unknown | None:
        """One rope's members on several links, as one force on them all. None if they cancel."""
        found = line_of_sum([each.force(1.0) for each in members])
        label = f"Σ{symbol(members[0].id)}"
        return found and replace(members[0], lines=found[:1], share=found[1], labels=(label, label))

    def _place(self, point: complex) -> Place:
        return round(self.on_board(point).real * _GRID), round(self.on_board(point).imag * _GRID)

    def _end(self, joint: str, link: str) -> Place:
        return self._place(self.linkage.parts[joint][0].place_on(link, self.frames))

    def _free_the_pins(self, loads: Sequence[Applied]) -> None:
        """Make a node of each pin that joins three links or more, or that keeps a bar from being a two-force link."""
        pins: dict[Place, nx.MultiGraph] = defaultdict(nx.MultiGraph)
        met: dict[str, list[Place | None]] = defaultdict(list)
        for key, joint in self.linkage.joints.items():
            if isinstance(joint, Pin):
                pins[self._end(key, joint.target)].add_edge(joint.source, joint.target, key, point=joint.at)
            for link in self.linkage.parts[key][0].links:
                met[link] += (
                    [None]
                    if key in self.linkage.ropes
                    else [self._end(key, link), *(None for part in self.linkage.parts[key] if part.is_couple)]
                )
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
            node.spokes[link] = Unknown(
                id=next(iter(tree.edges(link, keys=True)))[2],
                joint=None,
                source=body,
                target=link,
                lines=lines,
                labels=labels,
            )
        for index, unknown in enumerate(self.unknowns):
            for end, link in (("source", unknown.source), ("target", unknown.target)):
                mine = (
                    link in tree
                    and link in bars
                    and unknown.joint
                    and len(unknown.lines) == 1
                    and not unknown.lines[0].is_couple
                )
                if mine and unknown.other(link) not in tree and self._end(unknown.id, link) == place:
                    self.unknowns[index] = replace(unknown, **{end: body})  # type: ignore[arg-type]
                    node.taken_over.append((link, unknown))
        self.unknowns += node.spokes.values()

    def body_of(self, load: Applied) -> str:
        return self._node_at.get((load.link, self._place(load.at)), load.link)

    def force_of(self, load: Applied) -> Force:
        label = load_symbol(load)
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

    def is_support(self, unknown: Unknown) -> bool:
        """Whether it comes straight from the ground, as a wheel's or a sole's does, and not through the linkage."""
        joint = self.linkage.joints.get(unknown.joint or "")
        return (
            joint is not None and joint.type in ("slot", "cam", "load") and self.ground in (joint.source, joint.target)
        )

    def pole_of(self, bodies: Collection[str]) -> str:
        """The name of one link's pole against the ground."""
        (link, *others), order = bodies, list(self.linkage.links)
        return "" if others or link in self.nodes else pole_name(*sorted((link, self.ground), key=order.index))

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
            size=self.size,
            points={name: place(point) for name, point in step.points.items()},
            lines=[
                line._replace(through=place(line.through), to=None if line.to is None else place(line.to))
                for line in step.lines
            ],
            strings=[string._replace(start=place(string.start), end=place(string.end)) for string in step.strings],
            arrows=[arrow._replace(moment=self._stated_moment(arrow)) for arrow in step.arrows],
        )

    def _stated_moment(self, arrow: Arrow) -> float:
        """Zero for a force that is drawn where it acts on its face."""
        moment = arrow.moment * self.size
        if arrow.id in self.faces and abs(moment) < self.faces[arrow.id] * abs(arrow.vector):
            return 0.0
        return moment

    @cached_property
    def faces(self) -> dict[str, float]:
        """Their widths."""
        joints, places = self.linkage.joints, self.linkage.places
        return {key: abs(joint.width(places)) for key, joint in joints.items() if isinstance(joint, Flat)}

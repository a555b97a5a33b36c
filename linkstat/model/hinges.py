"""What sits on one pin: the links that are pinned together at a place, and the ends and rollers that lie there."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from linkstat.model.joints import BetweenEnds, Cam, Pin, Slot
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Load
from linkstat.model.springs import Spring
from linkstat.model.tolerances import SAME_PLACE
from linkstat.model.transmissions import Cable


class Rider(NamedTuple):
    """An end, a sheave or a roller of the joint or spring `part`. Its force reaches `link` through the pin."""

    part: str
    link: str
    at: complex
    # Its place along the part, counted from the source's end: 0 or 1, or else a rope's station.
    station: int
    is_spring: bool = False


class Hinge(NamedTuple):
    joints: tuple[Pin, ...]
    links: tuple[str, ...]
    riders: tuple[Rider, ...]
    # The ids of the loads that act at its place.
    loads: tuple[str, ...]


def _possible_riders(linkage: Linkage) -> Iterator[Rider]:
    places = linkage.places
    for key, joint in linkage.joints.items():
        if key in linkage.ropes:
            stations = linkage.ropes[key].stations
            for index, station in enumerate(stations):
                is_drum = station.radius and index in (0, len(stations) - 1)
                is_fixed_surface = station.radius and station.friction
                if not (is_drum or is_fixed_surface):
                    yield Rider(key, station.link, station.at, index)
        elif isinstance(joint, BetweenEnds | Cable):
            for index, (link, point) in enumerate(joint.uses()):
                yield Rider(key, link, places[point], index)
        elif isinstance(joint, Slot | Cam):
            yield Rider(key, joint.target, places[joint.at], station=1)
    for key, spring in linkage.springs.items():
        if isinstance(spring, Spring):
            for index, (link, point) in enumerate(spring.uses()):
                yield Rider(key, link, places[point], index, is_spring=True)


def hinges_of(linkage: Linkage) -> list[Hinge]:
    """Pin joints are one hinge if they share a link and a place. Those that only pass each other are not."""
    places = linkage.places

    def coincide(first: complex, second: complex) -> bool:
        return abs(first - second) <= SAME_PLACE * linkage.size

    pins = {key: joint for key, joint in linkage.joints.items() if isinstance(joint, Pin)}
    together = nx.empty_graph(pins)
    pins_on: dict[str, list[Pin]] = defaultdict(list)
    for key, pin in pins.items():
        for link in (pin.source, pin.target):
            together.add_edges_from(
                (key, each.id) for each in pins_on[link] if coincide(places[each.at], places[pin.at])
            )
            pins_on[link].append(pin)
    riders_on: dict[str, list[Rider]] = defaultdict(list)
    for rider in _possible_riders(linkage):
        riders_on[rider.link].append(rider)
    loads_on: dict[str, list[tuple[str, complex]]] = defaultdict(list)
    for key, load in linkage.loads.items():
        if isinstance(load, Load) and load.at:
            loads_on[load.link].append((key, places[load.at]))

    hinges = []
    for keys in nx.connected_components(together):
        joints = tuple(pins[key] for key in sorted(keys))
        links = tuple(dict.fromkeys(link for joint in joints for link in (joint.source, joint.target)))
        at = places[joints[0].at]
        riders = tuple(rider for link in links for rider in riders_on[link] if coincide(rider.at, at))
        loads = tuple(key for link in links for key, place in loads_on[link] if coincide(place, at))
        hinges.append(Hinge(joints, links, riders, loads))
    return hinges

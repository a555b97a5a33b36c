"""The centre line of a link: as the file gives it, or as its outline or its joints leave no doubt of it."""

from collections.abc import Iterator
from functools import lru_cache

from linkstat.errors import InputError
from linkstat.model.axis_key import paths_of, placed
from linkstat.model.centre_lines import ON_LINE, Axis, Segment, axis_along, line_through
from linkstat.model.constraints import Arc, Contact, Track
from linkstat.model.joints import Flat, Joint, Pin, Slider, Slot
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Load, TorsionSpring
from linkstat.model.tolerances import SAME_PLACE
from linkstat.model.transmissions import OnLine, Toothed
from linkstat.model.wheels import Roll
from linkstat.plane import dot

__all__ = ["Axis", "Segment", "axis_of", "guides_of", "is_point", "joints_on", "load_places", "seat_of", "spring_seat"]


def joints_on(linkage: Linkage, link: str) -> list[Joint]:
    return [linkage.joints[key] for key, parts in linkage.parts.items() if link in parts[0].links]


def guides_of(linkage: Linkage, link: str) -> list[Joint]:
    """The joints whose contact travels over this link."""
    return [
        joint
        for joint in joints_on(linkage, link)
        if joint.source == link and (isinstance(joint, Slider | Slot | Flat | OnLine) or joint.type == "cam")
    ]


def spring_seat(linkage: Linkage, spring: TorsionSpring) -> complex | None:
    """Its `at`, or else the pin between its links, if there is one."""
    ends = {spring.source, spring.target}
    pins = (each.at for each in linkage.joints.values() if isinstance(each, Pin) and {each.source, each.target} == ends)
    name = spring.at or next(pins, None)
    return None if name is None else linkage.places[name]


def seat_of(linkage: Linkage, joint: Joint, link: str) -> list[complex]:
    """Where a joint meets a link, as drawn. A wheel's or a sheave's forces come in at its centre."""
    if isinstance(joint, Flat):
        return [linkage.places[end] for end in joint.ends]
    first = linkage.parts[joint.id][0]
    if isinstance(first, Arc):
        return [first.at]
    return [touch.at for touch in first.touches() if touch.link == link]


def load_places(linkage: Linkage, link: str) -> Iterator[complex | None]:
    """None for a couple that has no place."""
    for load in linkage.loads.values():
        if isinstance(load, TorsionSpring) and link in (load.source, load.target):
            yield spring_seat(linkage, load)
        elif isinstance(load, Load) and load.link == link and load.at is None:
            yield None
        yield from (linkage.places[name] for own, name in load.uses() if own == link)
    keys = linkage.links[link]
    if keys.mass and keys.centre:
        yield linkage.places[keys.centre]


def _places(linkage: Linkage, link: str) -> list[complex]:
    seats = [place for joint in joints_on(linkage, link) for place in seat_of(linkage, joint, link)]
    return seats + [place for place in load_places(linkage, link) if place is not None]


def _at_one_place(linkage: Linkage, link: str) -> bool:
    places = _places(linkage, link)
    return all(abs(place - places[0]) <= SAME_PLACE * linkage.size for place in places)


def _has_rim(linkage: Linkage, link: str) -> bool:
    """Whether teeth or a drum drive it at its rim."""
    drums = (rope.stations[end] for rope in linkage.ropes.values() for end in (0, -1))
    has_drum = any(drum.link == link and drum.radius for drum in drums)
    return has_drum or any(isinstance(joint, Toothed) for joint in joints_on(linkage, link))


@lru_cache(maxsize=256)
def _bar(corners: tuple[complex, ...]) -> Axis | None:
    """Of an outline that encloses nothing."""
    try:
        return axis_along([[*corners, corners[0]]]) if corners else None
    except InputError:
        return None


@lru_cache(maxsize=256)
def _given(paths: tuple[tuple[complex, ...], ...]) -> Axis:
    """Kept, since `capacity` and `optimise` build the same link again and again."""
    return axis_along(paths)


def _drawn_axis(linkage: Linkage, link: str) -> Axis | None:
    keys = linkage.links[link]
    if keys.axis:
        return _given(tuple(tuple(placed(path, linkage.places)) for path in paths_of(keys.axis)))
    return _bar(tuple(placed(keys.outline, linkage.places)))


def is_point(linkage: Linkage, link: str) -> bool:
    """Whether all its forces act at one place, so that nothing bends it: a node, a hook, a roller, a block."""
    keys = linkage.links[link]
    if keys.axis or not _at_one_place(linkage, link) or guides_of(linkage, link) or _has_rim(linkage, link):
        return False
    is_loaded_along = keys.mass or keys.inertia or None in load_places(linkage, link)
    return not (is_loaded_along and _drawn_axis(linkage, link))


def _runs_along(linkage: Linkage, guide: Joint, line: Segment) -> bool:
    first = linkage.parts[guide.id][0]
    if isinstance(first, Arc | Contact):
        return False
    assert isinstance(first, Track | Roll)
    normal = first.normal if isinstance(first, Track) else first.apart(linkage.drawn.frames)
    return bool(abs(dot(normal, line.way)) <= ON_LINE)


def axis_of(linkage: Linkage, link: str) -> Axis | str:
    """A link's centre line; or why its shape is unknown, with the cure."""
    if is_point(linkage, link):
        return f"all forces on link {link} act at one place, so nothing bends it"
    if axis := _drawn_axis(linkage, link):
        return axis
    cure = f'give link {link} its "axis"'
    if _at_one_place(linkage, link):
        return f"{cure}, since its joints do not show its shape"
    line = line_through(_places(linkage, link))
    if line is None:
        return f"{cure}, since its joints and loads are not on one line"
    for guide in guides_of(linkage, link):
        if not _runs_along(linkage, guide, line):
            return f"{cure}, since {guide.id} does not travel on the line of its joints"
    return Axis((line,))

"""What the loading of a link takes for granted, since rigid statics never had to ask."""

from collections.abc import Iterator

from linkstat.model.axes import Axis, guides_of, joints_on, load_places, seat_of, spring_seat
from linkstat.model.centre_lines import ON_LINE
from linkstat.model.joints import Flat, Slider, StuckSlider
from linkstat.model.linkage import Linkage
from linkstat.model.loading import rope_seat, spread_share, wheel_seat
from linkstat.model.loads import Load, TorsionSpring
from linkstat.model.ropes import Rope
from linkstat.model.spreading import mass_strips
from linkstat.model.wheels import Pitch

# A mass counts as wholly spread if less than this part is left at its centre, since an inertia is rounded.
_ALL_BUT = 0.01


def _of_mass(linkage: Linkage, link: str, axis: Axis) -> Iterator[str]:
    keys = linkage.links[link]
    if keys.inertia and keys.centre is None:
        yield f'the inertia of link {link} acts wherever it is worst; give the link its "centre"'
    if not (keys.mass and keys.centre):
        return
    if keys.inertia is None and any(drive.speed or drive.acceleration for drive in linkage.drives.values()):
        yield f'link {link} has no moment of inertia, so speeding up bends it too little; give its "inertia"'
    share = spread_share(linkage, link, mass_strips(axis, linkage.places[keys.centre]))
    along = "along its axis, evenly or growing steadily towards its centre's side"
    if share == 0:
        yield f"the mass of link {link} is all at its centre"
    elif share < 1 - _ALL_BUT:
        yield f"{share:.0%} of the mass of link {link} lies {along}, and the rest at its centre, to match its inertia"
    else:
        yield f"a link's mass lies {along}; give a heavy part on it as a load"


def _of_joints(linkage: Linkage, link: str, axis: Axis) -> Iterator[str]:
    guides = guides_of(linkage, link)
    for joint in joints_on(linkage, link):
        first = linkage.parts[joint.id][0]
        if isinstance(joint, Flat):
            yield f"face {joint.id} presses with one force; a check also tries it on its two ends, and takes the worse"
        elif isinstance(joint, Slider | StuckSlider) and not joint.length:
            yield f'the moment of slider {joint.id} comes in at one point; give it its "length"'
        elif isinstance(first, Rope) and any(each.radius for each in first.stations if each.link == link):
            if any(rope_seat(first, each, axis) != each.at for each in first.stations if each.link == link):
                yield f"the axis carries the whole pull of {joint.id} as one spoke; the drum's shell is not checked"
            else:
                yield f"the pull of {joint.id} comes in at the centre of each sheave or drum, which is not checked"
        elif isinstance(first, Pitch) and joint not in guides:
            is_hub = wheel_seat(linkage, first, link, axis) == first.point_on(link)
            place = "the centre of its wheel" if is_hub else "the end of the axis"
            yield f"the force of {joint.id} comes in at {place}; wheel and teeth are not checked"


def _of_couples(linkage: Linkage, link: str) -> Iterator[str]:
    for key, load in linkage.loads.items():
        if isinstance(load, TorsionSpring):
            has_no_place = link in (load.source, load.target) and spring_seat(linkage, load) is None
        else:
            has_no_place = isinstance(load, Load) and load.link == link and load.at is None
        if has_no_place:
            yield f'the couple {key} has no place, so a check takes it wherever it is worst; give it its "at"'


def assumptions_of(linkage: Linkage, link: str, axis: Axis) -> tuple[str, ...]:
    found = [*_of_mass(linkage, link, axis), *_of_joints(linkage, link, axis), *_of_couples(linkage, link)]
    seats = [place for joint in joints_on(linkage, link) for place in seat_of(linkage, joint, link)]
    places = [*seats, *(place for place in load_places(linkage, link) if place is not None)]
    is_beside = any(abs(place - axis.nearest(place)) > ON_LINE * axis.length for place in places)
    if is_beside or guides_of(linkage, link):
        found.append("a force beside a link's axis reaches the nearest point by a stiff lug, which is not checked")
    return tuple(found)

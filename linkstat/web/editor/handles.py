"""Where the mouse can take hold: points, links, joints and loads, in the file's units."""

from typing import Any

import shapely

from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Load
from linkstat.plane import Value, xy
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.paper.canvas import points_of
from linkstat.plates.paper.scene import FORCES, LINKS, Circle, Shape, Sheet, Vector


def _path(points: Value) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]


def point_handles(linkage: Linkage, frames: Frames) -> dict[str, Any]:
    """Each point as it is `drawn`, where it stands in this pose, and the `turn` of the link that took it there."""
    carriers = {name: link for link, name in reversed(linkage.carried)}
    found = {}
    for name, place in linkage.places.items():
        frame = frames[carriers.get(name, linkage.ground)]
        found[name] = {"drawn": xy(place), "at": xy(frame(place)), "turn": xy(frame.turn)}
    for load in linkage.loads.values():
        if isinstance(load, Load) and load.about and load.at and load.at not in carriers:
            found[load.at]["at"] = xy(load.applied(linkage.site, frames)[0].at)
    return found


def _link_handles(bodies: Bodies, frames: Frames) -> list[dict[str, Any]]:
    found = []
    for key, skeleton in bodies.skeletons.items():
        frame, rims = frames[key], bodies.wheels.get(key, ())
        discs = [shapely.Point(xy(at)).buffer(radius, quad_segs=6) for _, at, radius in rims]
        for part in (*shapely.get_parts(skeleton), *discs):
            filled = isinstance(part, shapely.Polygon)
            path = frame.position + frame.turn * (points_of(part.exterior if filled else part) - frame.anchor)
            found += [{"kind": "links", "id": key, "paths": [_path(path.tolist())], "filled": filled}] * bool(len(path))
    return found


def part_handles(bodies: Bodies, frames: Frames, sheet: Sheet, machine: int) -> list[dict[str, Any]]:
    """A joint or load is held by its symbol, which is among the sheet's first items: those of the `machine`."""
    view, linkage, paths = sheet.view, bodies.linkage, dict[tuple[str, str], list[Any]]()
    assert view is not None
    for item in sheet.items[:machine]:
        if item.layer not in (LINKS, FORCES) or not isinstance(item, Shape | Vector | Circle):
            continue
        is_load = item.force in linkage.loads and (item.layer == FORCES or item.force not in linkage.joints)
        if is_load or (item.force in linkage.joints and item.layer == LINKS):
            own = item.paths[:2] if isinstance(item, Shape) else [item[:2] if isinstance(item, Vector) else item[:1]]
            paths.setdefault(("loads" if is_load else "joints", item.force), []).extend(
                _path(view.middle + (point - view.box.middle) / view.scale for point in path) for path in own
            )
    symbols = [{"kind": kind, "id": key, "paths": own} for (kind, key), own in paths.items()]
    return symbols + _link_handles(bodies, frames)

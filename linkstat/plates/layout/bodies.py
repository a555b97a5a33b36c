"""The shapes of the links, from their outlines or else from the points that they join."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely

from linkstat.model.axis_key import paths_of, placed
from linkstat.model.constraints import Contact, Touch
from linkstat.model.frames import Frames
from linkstat.model.joints import Flat
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Load
from linkstat.model.outlines import outlined
from linkstat.plane import extent
from linkstat.plates.paper.canvas import coordinates, points_of

_CAM_POINTS = 61
# A wheel is at a point if only rounding error parts them: this part of the machine's size.
_AT_HUB = 1e-9


@lru_cache(maxsize=256)
def _body(outlines: tuple[tuple[complex, ...], ...], held: tuple[complex, ...]) -> Any:
    """Kept, since most links stay as they are while the editor drags a point."""
    if not outlines:
        return shapely.multipoints(coordinates(held)).convex_hull
    body = shapely.union_all([outlined(corners) for corners in outlines])
    for point in sorted(shapely.points(coordinates(held)), key=body.distance):
        if body.distance(point):  # a bracket joins whatever the outline misses
            body = shapely.union(body, shapely.shortest_line(body, point))
    return body


class Bodies:
    """All in the drawn pose and the file's units."""

    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage

    def place(self, corner: Any) -> complex:
        return self.linkage.places[corner] if isinstance(corner, str) else complex(*corner)

    @cached_property
    def held(self) -> dict[str, list[complex]]:
        """The points where something acts on each link, and the corners of its axis."""
        found = {key: [corner for path in self._axis_paths(key) for corner in path] for key in self.linkage.links}
        for key, (first, *_) in self.linkage.parts.items():
            joint = self.linkage.joints[key]
            kind = joint.type
            if isinstance(joint, Flat):
                found[joint.target] += map(self.place, joint.ends)
            for link, at, _ in first.touches():
                if link == first.target or kind not in ("cam", "slot"):
                    found[link].append(at)
                elif kind == "slot":
                    found[link].append(first.at)
        for load in self.linkage.loads.values():
            for link, name in load.uses():
                found[link].append(self.place(name))
        return found

    @cached_property
    def wheels(self) -> dict[str, list[Touch]]:
        """The pitch circles, drums and sheaves of the links that have any."""
        rims = {link: [each for each in touches if each.radius] for link, touches in self.linkage.touches.items()}
        return {link: list(dict.fromkeys(own)) for link, own in rims.items() if own}

    @cached_property
    def cams(self) -> dict[str, list[np.ndarray]]:
        """Each link's cam surfaces, as the outline of a strip behind each."""
        found: dict[str, list[np.ndarray]] = {link: [] for link in self.linkage.links}
        for each in self.linkage.constraints:
            if isinstance(each, Contact):
                surface = each.profile.outline[np.linspace(0, len(each.profile.outline) - 1, _CAM_POINTS).astype(int)]
                behind = surface - 0.4 * each.offset * each.profile.nearest(surface)[1]
                found[each.source].append(surface if each.profile.closed else np.concatenate([surface, behind[::-1]]))
        return found

    def _axis_paths(self, key: str) -> list[list[complex]]:
        """An axis gives a link its shape, unless an outline does."""
        link = self.linkage.links[key]
        if link.outline or link.parts:
            return []
        return [placed(path, self.linkage.places) for path in paths_of(link.axis)]

    def _skeleton(self, key: str) -> Any:
        link = self.linkage.links[key]
        outlines = tuple(tuple(map(self.place, corners)) for corners in (link.outline, *link.parts) if corners)
        cams = [outlined(list(outline)) for outline in self.cams[key]]
        if link.ground:
            return shapely.union_all([*map(outlined, outlines), *cams]) if cams else _body(outlines, ())
        if not outlines:  # there and back makes a bent bar, which the hull of its joints would fill in
            outlines = tuple((*path, *path[-2:0:-1]) for path in self._axis_paths(key))
        held = self.held[key]
        if not held and not outlines:
            held = [self.linkage.anchors[key]]
        body = _body(outlines, tuple(held))
        for back in (outline[_CAM_POINTS:] for outline in self.cams[key] if len(outline) > _CAM_POINTS):
            feet = points_of(shapely.shortest_line(body, shapely.points(coordinates(back))))[::2]
            cams.append(outlined([*back, *feet[::-1]]))  # the web behind a cam
        return shapely.union_all([body, *cams]) if cams else body

    @cached_property
    def skeletons(self) -> dict[str, Any]:
        return {key: self._skeleton(key) for key in self.linkage.links}

    @cached_property
    def discs(self) -> dict[str, tuple[complex, float]]:
        """The middle and radius of a circle round each link, its wheels included."""
        found = {}
        for key, skeleton in self.skeletons.items():
            wheels = self.linkage.links[key].wheels
            middle, size = extent([*points_of(skeleton).tolist(), *(self.place(each.at) for each in wheels)])
            found[key] = middle, size / 2 + max((each.radius for each in wheels), default=0)
        return found

    def wheel_at(self, link: str, point: complex) -> float:
        """The radius of the link's wheel there, or 0."""
        near = _AT_HUB * self.linkage.size
        return next(
            (each.radius for each in self.linkage.links[link].wheels if abs(self.place(each.at) - point) <= near), 0.0
        )

    def extremes(self, frames: Frames, links: list[str] | None = None) -> list[complex]:
        """Points that bound these links, or all, in a pose."""
        found: list[complex] = []
        for key in links or self.linkage.links:
            frame, hull = frames[key], points_of(self.skeletons[key].convex_hull)
            found += [frame(complex(point)) for point in (*hull, *self.held[key])]
            for _, at, radius in self.wheels.get(key, ()):
                found += list(frame(at) + 1.05 * radius * np.array([1, 1j, -1, -1j]))
            for wheel in self.linkage.links[key].wheels:
                found += list(frame(self.place(wheel.at)) + wheel.radius * np.array([1, 1j, -1, -1j]))
        for load in self.linkage.loads.values():
            if isinstance(load, Load) and load.about and (links is None or load.link in links):
                found.append(load.applied(self.linkage.site, frames)[0].at)
        for each in self.linkage.constraints:
            if isinstance(each, Contact) and (links is None or each.target in links):
                found += list(each.place(frames) + abs(each.offset) * np.array([1, 1j, -1, -1j]))
        return found

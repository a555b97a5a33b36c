"""`poles`: all instant centres, checked against the velocities that the equations give."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from linkstat.analysis.options import MechanismLike, Strokes, mechanism_of
from linkstat.analysis.setting import Setting
from linkstat.construction.poles import Pole, find_poles
from linkstat.errors import InputError, NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames, Pose
from linkstat.model.linkage import Linkage
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import Rank
from linkstat.plane import dot
from linkstat.words import listed, suggestion

MOST_LINKS = 120
# Velocities that differ by less than this part of the largest differ by the construction's rounding.
_SAME_VELOCITY = 1e-7


@dataclass(frozen=True, repr=False)
class Poles:
    """What `poles` returns: one pole for each pair of links. Iterate over it, or look one up.

    Each has its `links`, and its place `at` in the file's length unit; at infinity, its `direction` instead.

    >>> linkstat.poles("four-bar")["1", "4"].at
    (400.0, 0.0)
    """

    mechanism: Mechanism
    release: str | None
    poles: tuple[Pole, ...]
    warnings: tuple[str, ...]
    pose: Pose

    def __iter__(self) -> Iterator[Pole]:
        return iter(self.poles)

    def __len__(self) -> int:
        return len(self.poles)

    def __getitem__(self, links: tuple[str | int, str | int]) -> Pole:
        return {frozenset(pole.links): pole for pole in self.poles}[frozenset(map(str, links))]

    def __repr__(self) -> str:
        return f"<{len(self)} poles of {self.mechanism.name!r}>"

    @property
    def linkage(self) -> Linkage:
        return self.mechanism.linkage

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat poles --json` prints."""
        found = {"status": "ok", "release": self.release, "units": self.linkage.units.to_dict()}
        return as_json(found | {"warnings": self.warnings, "poles": [asdict(pole) for pole in self.poles]})


def _released(linkage: Linkage, release: str | None) -> dict[Constraint, float]:
    if release is None:
        return {}
    if release in linkage.drives:
        coupled = linkage.drives.coupled(release)
        return {linkage.parts[key][-1]: ratio * linkage.drives.opening(key) for key, ratio in coupled.items()}
    allowed = [key for key, parts in linkage.parts.items() if len(parts) == 1 or parts[-1].driven]
    if release not in allowed:
        raise InputError(f'release: "{release}" is not a drive or a one-force joint; {suggestion(release, allowed)}')
    return {linkage.parts[release][0]: 1.0}


def _check(equations: Equations, frames: Frames, motion: np.ndarray, found: list[Pole]) -> None:
    """At its pole, two links have the same velocity."""
    size, noise = equations.linkage.size, _SAME_VELOCITY * abs(motion).max()

    def velocity(link: str, point: complex) -> complex:
        travel, spin = equations.twist(motion, link)
        return complex(travel + 1j * spin * (point - frames[link](equations.anchors[link])))

    for pole in found:
        (first, second), middle = pole.links, equations.linkage.extent[0]
        point = complex(*pole.at) if pole.at else middle
        slip = velocity(second, point) - velocity(first, point)
        spin = equations.twist(motion, second)[1] - equations.twist(motion, first)[1]
        error = abs(dot(complex(*pole.direction), slip)) if pole.direction else abs(slip)
        if error / (1 + abs(point - middle) / size) + (0 if pole.at else abs(spin) * size) > 100 * noise:
            raise NoAnswerError(f"pole {pole.name} fails the check by velocities; is this pose close to a dead centre?")


def poles(mechanism: MechanismLike, release: str | None = None, *, at: Strokes | None = None) -> Poles:
    """All instant centres, by Kennedy's theorem, checked against the velocities.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        release: the drive or one-force joint that is set free; by default, the only drive.
        at: strokes from the drawn pose, as for `solve`.

    Returns Poles. Raises NoAnswerError unless exactly one motion is left.

    >>> len(linkstat.poles("four-bar"))
    6
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    if len(linkage.links) > MOST_LINKS:
        raise InputError(f"poles are found for up to {MOST_LINKS} links, since their number grows with the square")
    if release is not None:
        release = str(release)
    elif linkage.drives:
        release = linkage.drives.pick()
    released, setting = _released(linkage, release), Setting(linkage, at=at)
    frames, equations = setting.pose.frames, Equations(linkage)
    steadying = Rank(equations, linkage.constraints, frames).steadying(plumb=False) if released else []
    held = [each for each in (*linkage.constraints, *steadying) if each not in released]
    if steadying and not Rank(equations, held, frames).motions.size:
        held, steadying = [each for each in held if each not in steadying], []  # a dead centre: that is the motion
        released = dict(list(released.items())[:1])
    found = find_poles(linkage, frames, released, steadying)
    motions = Rank(equations, held, frames).motions
    if motions.shape[1] > 1:  # coupled drives: the one mixture that keeps their ratios
        rates = np.array([rate * equations.lever(each) for each, rate in released.items()])
        motions = motions @ np.linalg.lstsq(equations.matrix(released, frames).T @ motions, rates[:, None])[0]
    _check(equations, frames, motions[:, 0], found)
    warnings = []
    if steadying:
        links = listed(dict.fromkeys(each.target for each in steadying), "link")
        warnings.append(f"the free motions of {links} are held still against the ground")
    return Poles(mechanism, release, tuple(found), tuple(warnings), setting.pose)

"""Velocities, accelerations and d'Alembert's loads, for drives at constant speed."""

import numpy as np

from linkstat.model.constraints import Constraint
from linkstat.model.frames import Frames
from linkstat.model.loads import Applied
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.equations import Equations
from linkstat.plane import Value

# Balances the central difference's own error against rounding: both are near 1e-10.
NUDGE = 1e-5


def curvature(equations: Equations, constraint: Constraint, frames: Frames, motion: np.ndarray) -> Value:
    """How a constraint's rate of opening grows if the links keep their velocities: q̇ᵀ·∂²g·q̇."""
    twists = {link: equations.twist(motion, link) for link in constraint.links}
    pace = sum(abs(velocity) / equations.linkage.size + abs(spin) for velocity, spin in twists.values())
    step = NUDGE / np.where(pace > 0, pace, 1.0)
    origin = constraint.place(frames)  # so that a far origin costs no digits
    rates = []
    for time in (step, -step):
        nudged = {
            link: frames[link].moved(equations.anchors[link], time * velocity - origin, time * spin)
            for link, (velocity, spin) in twists.items()
        }
        rates.append(equations.rate(equations.column(constraint, nudged)[1], motion))
    return (rates[0] - rates[1]) / (2 * step)


class Motion:
    """`speeds` are strokes a second, by drive."""

    def __init__(
        self, assembly: Assembly, frames: Frames, speeds: dict[str, float], shape: tuple[int, ...] = ()
    ) -> None:
        equations = self._equations = assembly.equations
        self._frames = frames
        self._velocity = assembly.motion(frames, assembly.driven(speeds), shape)
        self._acceleration = assembly.motion(
            frames, lambda each: -curvature(equations, each, frames, self._velocity) / equations.lever(each), shape
        )

    def turning(self, link: str) -> tuple[Value, Value]:
        """In radians a second, and a second squared."""
        return self._equations.twist(self._velocity, link)[1], self._equations.twist(self._acceleration, link)[1]

    def of_point(self, link: str, point: complex) -> tuple[Value, Value]:
        """Velocity and acceleration of a link's point, in the file's length unit."""
        velocity, spin = self._equations.twist(self._velocity, link)
        acceleration, spin_up = self._equations.twist(self._acceleration, link)
        arm = self._frames[link].turn * (point - self._equations.anchors[link])
        return velocity + 1j * spin * arm, acceleration + (1j * spin_up - spin**2) * arm

    def inertia_loads(self) -> list[Applied]:
        linkage = self._equations.linkage
        units, loads = linkage.units, []
        for key in linkage.moving:
            link = linkage.links[key]
            if link.mass or link.inertia:
                centre = linkage.places[link.centre] if link.centre else linkage.anchors[key]
                force = self.of_point(key, centre)[1] * (-(link.mass or 0) * units.metres / units.newtons)
                moment = self.turning(key)[1] * (-(link.inertia or 0) / (units.metres * units.newtons))
                at = self._frames[key](centre)
                loads.append(Applied(f"m{key}a", link=key, at=at, force=force, moment=moment, kind="inertia"))
        return loads

"""Velocities, accelerations and d'Alembert's loads, from the drives' speeds and accelerations."""

from collections.abc import Mapping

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
    """By drive, `speeds` are strokes a second, and `accelerations` strokes a second squared."""

    def __init__(
        self,
        assembly: Assembly,
        frames: Frames,
        speeds: Mapping[str, float],
        accelerations: Mapping[str, float],
        shape: tuple[int, ...] = (),
    ) -> None:
        equations = self._equations = assembly.equations
        self._frames = frames
        self._velocity = assembly.motion(frames, assembly.driven(speeds), shape)
        driven = assembly.driven(accelerations)

        def opening(constraint: Constraint) -> Value:
            from_velocities = curvature(equations, constraint, frames, self._velocity) / equations.lever(constraint)
            return driven(constraint) - from_velocities

        self._acceleration = assembly.motion(frames, opening, shape)

    def turning(self, link: str) -> tuple[Value, Value]:
        """In radians a second, and a second squared."""
        return self._equations.twist(self._velocity, link)[1], self._equations.twist(self._acceleration, link)[1]

    def known_turning(self, link: str) -> tuple[Value, Value]:
        """As `turning`, but NaN for a link that is free to spin: no drive says how fast it does."""
        return (np.nan, np.nan) if link in self._equations.linkage.spinning else self.turning(link)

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

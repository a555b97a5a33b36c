"""The path of a roller over its cam that keeps the efforts constant.

With the efforts given, the cam's force has two unknowns in place of one, and equilibrium fixes both. Its direction
is the cam's normal, the normal fixes the velocities, and these are integrated along the stroke.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from linkstat.model.constraints import Constraint, Track
from linkstat.model.frames import Frame, Frames
from linkstat.model.tolerances import TINY
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.equations import solve_each

# Of the integration, the second as a part of the size: far finer than a cam can be cut.
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 1e-10, 1e-11
# Steps shrink below this part of the stroke only where the motion ends.
_STALLED = 1e-7


class Station(NamedTuple):
    """For each cam, in its link's drawn pose: the roller's centre, the normal, and the pressure angle in degrees."""

    stroke: float
    centres: np.ndarray
    normals: np.ndarray
    pressure_angles: np.ndarray
    overrun: str | None


class Synthesis:
    """`efforts` are conditions, one for each cam: the drives' weights, and what their weighted sum must be."""

    def __init__(
        self,
        assembly: Assembly,
        cams: Sequence[Constraint],
        ratios: dict[str, float],
        efforts: Sequence[tuple[Mapping[str, float], float]],
        case: str | None,
    ) -> None:
        self.equations, self.linkage, self.cams, self.case = assembly.equations, assembly.linkage, cams, case
        self.kept = [each for each in assembly.constraints if each not in cams]
        self._pencils = [
            Track(cam.joint, cam.source, cam.target, at=cam.at, normal=axis) for cam in cams for axis in (1 + 0j, 1j)
        ]
        levers = np.array([self.equations.lever(each) for each in self.kept])
        self._rates = np.array([*(levers * list(map(assembly.driven(ratios), self.kept))), *np.zeros(len(cams))])
        weights = [
            levers * [weight.get(each.joint, 0.0) if each.driven else 0.0 for each in self.kept]
            for weight, _ in efforts
        ]
        self._conditions = np.pad(weights, ((0, 0), (0, len(self._pencils))))
        self._efforts = [effort for _, effort in efforts]

    def _frames(self, state: np.ndarray) -> Frames:
        frames = {self.linkage.ground: Frame()}
        for link in self.equations.links:
            (shift, turn), anchor = self.equations.twist(state, link), self.equations.anchors[link]
            frames[link] = Frame.turned(anchor, anchor + shift, turn)
        return frames

    def _solved(self, state: np.ndarray) -> tuple[Frames, np.ndarray, np.ndarray, np.ndarray]:
        """The frames, the cams' normals, the constraints' Jacobian, and the rates of slip along the cams."""
        frames = self._frames(state)
        matrix = self.equations.matrix([*self.kept, *self._pencils], frames)
        loads = self.equations.load_vector(self.linkage.applied(frames, self.case), frames)
        forces = solve_each(np.vstack([matrix, self._conditions]), np.concatenate([-loads, self._efforts]))
        normals = forces[len(self.kept) :].copy().view(complex)
        normals /= abs(normals) + TINY
        along_x, along_y = matrix[:, len(self.kept) :: 2], matrix[:, len(self.kept) + 1 :: 2]
        jacobian = np.hstack([matrix[:, : len(self.kept)], along_x * normals.real + along_y * normals.imag]).T
        return frames, normals, jacobian, (along_y * normals.real - along_x * normals.imag).T

    def _station(self, stroke: float, state: np.ndarray) -> Station:
        frames, normals, jacobian, slips = self._solved(state)
        # With the drives held, lifting the roller off by one makes it slip by the tangent of the pressure angle.
        lifts = np.linalg.pinv(jacobian)[:, len(self.kept) :]
        angles = np.degrees(np.arctan(abs(np.diag(slips @ lifts))))
        centres = np.array([frames[cam.source].local(cam.place(frames)) for cam in self.cams])
        overrun = next((each.joint for each in self.kept if each.overrun(frames)), None)
        return Station(stroke=stroke, centres=centres, normals=normals, pressure_angles=angles, overrun=overrun)

    def stations(self, end: float, count: int) -> list[Station]:
        """From the drawn pose towards `end`, for as far as the motion exists."""
        from scipy.integrate import RK45

        def velocity(_: float, state: np.ndarray) -> np.ndarray:
            return solve_each(self._solved(state)[2], self._rates)

        start, strokes = np.zeros(3 * len(self.equations.links)), np.linspace(0, end, count + 1)
        found = [self._station(0.0, start)]
        solver = RK45(
            velocity,
            t0=0.0,
            y0=start,
            t_bound=end,
            max_step=abs(end) / 20,
            rtol=_RELATIVE_ERROR,
            atol=_ABSOLUTE_ERROR * self.linkage.size,
        )
        for _ in range(2000):
            failure = solver.step()
            if failure is not None or (solver.step_size < _STALLED * abs(end) and solver.status == "running"):
                break
            passed = [stroke for stroke in strokes[len(found) :] if abs(stroke) <= abs(solver.t)]
            found += [self._station(float(stroke), solver.dense_output()(stroke)) for stroke in passed]
            if solver.status == "finished":
                break
        return found

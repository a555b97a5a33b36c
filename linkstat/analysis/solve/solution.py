"""The forces in one pose."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from linkstat.analysis.force_plan import ForcePlan, connected_plan, cremona
from linkstat.analysis.solve.point_motion import PointMotion, point_motions
from linkstat.closure import Polygon
from linkstat.files import as_json
from linkstat.jupyter import Pictured
from linkstat.mechanism import Mechanism
from linkstat.model.frames import Pose, Twist
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.numeric.forces.equilibrium import equilibrium
from linkstat.numeric.poses.motion import Motion
from linkstat.plane import XY, Value, xy
from linkstat.steps import Step
from linkstat.units import Quantity


@dataclass(frozen=True)
class JointForce:
    """Of the source on the target, with its moment about `at`. None where statics cannot fix it.

    `sense` is tension or compression for a rod, cable or actuator, and push or pull for a contact. A cable has its
    `tension`: where it slips under friction, the greatest.
    """

    force: XY | None
    at: XY
    moment: float | None
    sense: str | None = None
    tension: float | None = None

    @property
    def magnitude(self) -> float | None:
        return None if self.force is None else math.hypot(*self.force)


@dataclass(frozen=True)
class DriveEffort:
    """The force or torque on the target, positive in the direction of growing stroke."""

    effort: float | None
    stroke: float


@dataclass(frozen=True)
class LinkTurn:
    """In degrees from the drawn pose, with all whole turns. In a sweep, an array.

    If a drive moves, `omega` and `alpha` are in rad/s and rad/s², anticlockwise; NaN for a link that is free to spin.
    """

    turn: Value
    omega: Value = None
    alpha: Value = None

    def to_dict(self) -> dict[str, Value]:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class SpringState:
    """A spring's `length` and `tension`; or a torsion spring's `angle` in degrees, and its `moment` on the target."""

    length: Value = None
    tension: Value = None
    angle: Value = None
    moment: Value = None

    def to_dict(self) -> dict[str, Value]:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True, repr=False)
class Solution(Pictured):
    """What `solve` returns: the forces in one pose, in the file's units.

    Attributes:
        status: ok, indeterminate or no-equilibrium; `message` then says why.
        method: graphical or numeric, the solver that gave these forces.
        joints: by id, the `force`, `magnitude` and `moment` of the source on the target; None if unknown.
        drives: by id, the `effort` and `stroke`.
        links, springs: by id, each link's `turn`, and each spring's `length` and `tension`, or `angle` and `moment`.
        velocities, accelerations: by point, if a drive moves; each link then has its `omega` and `alpha`.
        steps, polygons: the construction, and the force polygon of each link.

    >>> linkstat.solve("tipping-trailer").joints["P"].sense
    'compression'
    """

    mechanism: Mechanism
    status: str
    message: str
    method: str
    warnings: tuple[str, ...]
    free: int
    redundant: int
    joints: Mapping[str, JointForce]
    drives: Mapping[str, DriveEffort]
    steps: tuple[Step, ...]
    polygons: tuple[Polygon, ...]
    case: str | None
    friction: str | None
    # The largest difference between the construction and the equations, over the largest force.
    agreement: float | None
    pose: Pose
    loads: tuple[Applied, ...]
    motion: Mapping[str, Twist] = field(default_factory=dict)
    idle: Mapping[str, Twist] = field(default_factory=dict)
    unfixed: tuple[str, ...] = ()
    free_motions: tuple[str, ...] = ()
    # The drive that `friction` and `speed` mean, where one was named; and the speed, where one was given.
    drive: str | None = None
    speed: Quantity | None = None
    # The one effort at that drive, or the only one, which does the work of all that are coupled to it.
    combined_effort: float | None = None
    # For a rope that slips, each strand's tension over that at the target's end.
    grips: Mapping[str, Sequence[float]] = field(default_factory=dict)
    # For each load whose size was asked for: that size, and its unit.
    sizes: Mapping[str, tuple[float | None, str]] = field(default_factory=dict)
    # The solution in which those loads stood as unknown forces.
    sought: "Solution | None" = None
    # Of the worst situation: every drive that runs, if the file has speeds; and the variable loads that are off.
    speeds_of_all: Mapping[str, Quantity] | None = None
    without: tuple[str, ...] = ()
    # As `speed` and `speeds_of_all`.
    acceleration: Quantity | None = None
    accelerations_of_all: Mapping[str, Quantity] | None = None
    # None at rest, and where the drives do not fix the motion.
    kinematics: Motion | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Solution of {self.mechanism.name!r}: {self.status}, {self.method}, {len(self.steps)} steps>"

    @property
    def linkage(self) -> Linkage:
        return self.mechanism.linkage

    @property
    def found(self) -> Mapping[str, float | None]:
        """The sizes of the loads that were to be found, each along its direction."""
        return {key: size for key, (size, _) in self.sizes.items()}

    @property
    def links(self) -> Mapping[str, LinkTurn]:
        return {key: self._link(key) for key in self.linkage.links}

    def _link(self, key: str) -> LinkTurn:
        turn = math.degrees(self.pose.frames[key].angle) + 0.0
        if self.kinematics is None:
            return LinkTurn(turn)
        omega, alpha = self.kinematics.known_turning(key)
        return LinkTurn(turn, omega=float(omega) + 0.0, alpha=float(alpha) + 0.0)

    @cached_property
    def _points(self) -> dict[str, PointMotion]:
        return point_motions(self.linkage, self.pose.frames, self.kinematics) if self.kinematics else {}

    @property
    def velocities(self) -> Mapping[str, XY] | None:
        """Of the points, in length units a second; None unless a drive moves."""
        return {name: xy(point.velocity) for name, point in self._points.items()} or None

    @property
    def accelerations(self) -> Mapping[str, XY] | None:
        return {name: xy(point.acceleration) for name, point in self._points.items()} or None

    @property
    def springs(self) -> Mapping[str, SpringState]:
        """Those of the load case."""
        states = self.linkage.spring_states(self.pose.frames, self.case)
        return {
            key: SpringState(**{name: float(value) for name, value in state.items()}) for key, state in states.items()
        }

    @cached_property
    def efforts_without_springs(self) -> dict[str, float]:
        """Empty unless there are both springs and other loads, and the drives hold those alone."""
        loads = [load for load in self.loads if load.kind != "spring"]
        if self.friction or self.sizes or not (self.drives and 0 < len(loads) < len(self.loads)):
            return {}
        found = equilibrium(self.linkage, self.pose.frames, loads)
        return dict(found.reactions.efforts) if found.reactions and found.status == self.status == "ok" else {}

    @cached_property
    def force_plan(self) -> ForcePlan | None:
        """The links' polygons as one figure; None unless every force is known."""
        if self.cremona and set(self.cremona.nodes) == set(self.linkage.moving):
            return self.cremona
        return connected_plan(self.linkage, self.polygons, self.steps)

    @cached_property
    def cremona(self) -> ForcePlan | None:
        return cremona(self.linkage, self.polygons)

    @cached_property
    def largest(self) -> float:
        """The largest force, a moment counting as a force at the drawing's size."""
        size = self.linkage.size
        joints = [max(joint.magnitude or 0, abs(joint.moment or 0) / size) for joint in self.joints.values()]
        return max([*joints, *(max(abs(load.force), abs(load.moment) / size) for load in self.loads)])

    def figures(self) -> dict[str, Any]:
        """All that `verify` reads."""
        situation = {
            "speeds": self.speeds_of_all,
            "drive_accelerations": self.accelerations_of_all,
            "without": self.without or None,
        }
        return {key: value for key, value in situation.items() if value is not None} | {
            "case": self.case,
            "friction": self.friction,
            "drive": self.drive,
            "speed": self.speed,
            "acceleration": self.acceleration,
            "joints": {
                key: {
                    name: value
                    for name, value in vars(joint).items()
                    if name != "tension" or self.linkage.joints[key].type == "cable"
                }
                for key, joint in self.joints.items()
            },
            "drives": {key: vars(drive) for key, drive in self.drives.items()},
        }

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat solve --json` prints."""
        return as_json(
            {
                "status": self.status,
                "message": self.message or None,
                "method": self.method,
                "units": self.linkage.units.to_dict(),
                "warnings": self.warnings,
                "free": self.free,
                "free_motions": self.free_motions,
                "redundant": self.redundant,
                "agreement": self.agreement,
                **self.figures(),
                "combined_effort": self.combined_effort,
                **({"found": self.found} if self.found else {}),
                "links": {key: link.to_dict() for key, link in self.links.items()},
                **({"velocities": self.velocities, "accelerations": self.accelerations} if self.kinematics else {}),
                "springs": {key: spring.to_dict() for key, spring in self.springs.items()},
                "steps": [step.to_dict() for step in self.steps],
                "polygons": [polygon.to_dict() for polygon in self.polygons],
                "force_plan": self.force_plan and self.force_plan.to_dict(),
            }
        )

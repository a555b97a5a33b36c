"""The forces in one pose."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from linkstat.closure import Polygon
from linkstat.files import as_json
from linkstat.jupyter import Pictured
from linkstat.mechanism import Mechanism
from linkstat.model.frames import Pose
from linkstat.model.linkage import Linkage
from linkstat.model.loads import Applied
from linkstat.plane import XY
from linkstat.steps import Step
from linkstat.units import Quantity


@dataclass(frozen=True)
class JointForce:
    """Of the source on the target, with its moment about `at`. None where statics cannot fix it.

    `sense` is tension or compression for a rod, cable or actuator, and push or pull for a contact.
    """

    force: XY | None
    at: XY
    moment: float | None
    sense: str | None = None

    @property
    def magnitude(self) -> float | None:
        return None if self.force is None else math.hypot(*self.force)


@dataclass(frozen=True)
class DriveEffort:
    """The force or torque on the target, positive in the direction of growing stroke."""

    effort: float | None
    stroke: float


@dataclass(frozen=True, repr=False)
class Solution(Pictured):
    """What `solve` returns: the forces in one pose, in the file's units.

    Attributes:
        status: ok, indeterminate or no-equilibrium; `message` then says why.
        method: graphical or numeric, the solver that gave these forces.
        joints: by id, the `force`, `magnitude` and `moment` of the source on the target; None if unknown.
        drives: by id, the `effort` and `stroke`.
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
    motion: Mapping[str, tuple[complex, complex, float]] = field(default_factory=dict)
    unfixed: tuple[str, ...] = ()
    free_motions: tuple[str, ...] = ()
    # The drive that `friction` and `speed` mean, where one was named; and the speed, where one was given.
    drive: str | None = None
    speed: Quantity | None = None

    def __repr__(self) -> str:
        return f"<Solution of {self.mechanism.name!r}: {self.status}, {self.method}, {len(self.steps)} steps>"

    @property
    def linkage(self) -> Linkage:
        return self.mechanism.linkage

    @cached_property
    def largest(self) -> float:
        """The largest force, a moment counting as a force at the drawing's size."""
        size = self.linkage.size
        joints = [max(joint.magnitude or 0, abs(joint.moment or 0) / size) for joint in self.joints.values()]
        return max([*joints, *(max(abs(load.force), abs(load.moment) / size) for load in self.loads)])

    def figures(self) -> dict[str, Any]:
        """All that `verify` reads."""
        return {
            "case": self.case,
            "friction": self.friction,
            "drive": self.drive,
            "speed": self.speed,
            "joints": {key: vars(joint) for key, joint in self.joints.items()},
            "drives": {key: vars(drive) for key, drive in self.drives.items()},
        }

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat solve --json` prints."""
        return as_json(
            {
                "status": self.status,
                "message": self.message or None,
                "method": self.method,
                "units": self.linkage.units.model_dump(),
                "warnings": self.warnings,
                "free": self.free,
                "free_motions": self.free_motions,
                "redundant": self.redundant,
                "agreement": self.agreement,
                **self.figures(),
                "steps": [step.to_dict() for step in self.steps],
                "polygons": [polygon.to_dict() for polygon in self.polygons],
            }
        )

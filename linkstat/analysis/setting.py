"""A mechanism put into one pose, with all that loads it there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from linkstat.analysis.options import SENSES, Strokes, accelerations_of, speeds_of, strokes_of
from linkstat.errors import NoAnswerError
from linkstat.model.frames import Pose
from linkstat.model.linkage import Linkage
from linkstat.model.loads import MAIN_CASE, Applied
from linkstat.numeric.forces.diagnosis import check_teeth
from linkstat.numeric.forces.run import SWINGS
from linkstat.numeric.poses.balance import Balance
from linkstat.numeric.poses.motion import Motion
from linkstat.numeric.poses.travel import reach
from linkstat.numeric.system.assembly import Assembly
from linkstat.numeric.system.groups import Opening
from linkstat.units import Quantity, choice

_STALLED = "at a dead centre the drive cannot keep its speed; choose another pose, or speed 0 and no acceleration"


@dataclass
class Setting:
    linkage: Linkage
    case: str | None = None
    at: Strokes | None = None
    drive: str | None = None
    speed: Quantity | None = None
    # A pose that is given, and not reached by the drives.
    posed: Pose | None = None
    # For one of the judge's situations: the drives that run, in place of the file's speeds; and loads that are off.
    speeds_of_all: Mapping[str, Quantity] | None = None
    without: Sequence[str] = ()
    # As `speed` and `speeds_of_all`.
    acceleration: Quantity | None = None
    accelerations_of_all: Mapping[str, Quantity] | None = None

    def __post_init__(self) -> None:
        check_teeth(self.linkage)
        self.case = self.linkage.pick_case(self.case)
        self.drive = None if self.drive is None else self.linkage.drives.pick(self.drive)
        # Where one drive's motion is given, the others stand.
        self.is_motion_given = self.speed is not None or self.acceleration is not None
        self.speeds = speeds_of(self.linkage, self.drive, self.speed, alone=self.is_motion_given)
        if self.speeds_of_all is not None:
            self.speeds = {}
            for drive, speed in self.speeds_of_all.items():
                self.speeds |= speeds_of(self.linkage, drive, speed, alone=True)
        self.accelerations = accelerations_of(self.linkage, self.drive, self.acceleration, alone=self.is_motion_given)
        if self.accelerations_of_all is not None:
            self.accelerations = {}
            for drive, acceleration in self.accelerations_of_all.items():
                self.accelerations |= accelerations_of(self.linkage, drive, acceleration, alone=True)
        self.without = [choice("without", key, self.linkage.loads) for key in self.without]
        loaded = self.linkage.scaled(self.without, 0.0) if self.without else self.linkage
        strokes = strokes_of(self.linkage, self.at)
        self.pose, self.singular = (self.posed, False) if self.posed else reach(loaded, strokes, self.case)

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.linkage, self.pose.frames)

    @property
    def moving_drives(self) -> set[str]:
        """Those with a speed or an acceleration."""
        return {*self.speeds, *self.accelerations}

    @cached_property
    def _why_no_motion(self) -> str:
        """Empty if the drives fix the motion."""
        is_stalled = any(each.driven and each.joint in self.moving_drives for each in self.assembly.surplus)
        if is_stalled and self.assembly.steadying:
            return _STALLED
        balance = Balance(self.assembly, self.case)
        if any(balance.is_upset(self.pose.frames, rates) for rates in (self.speeds, self.accelerations) if rates):
            return SWINGS
        return ""

    @cached_property
    def motion(self) -> Motion | None:
        """None at rest, and where the drives do not fix it."""
        if not self.moving_drives or self.singular or self._why_no_motion:
            return None
        return Motion(self.assembly, self.pose.frames, self.speeds, self.accelerations)

    @cached_property
    def loads(self) -> list[Applied]:
        loads = [load for load in self.linkage.applied(self.pose.frames, self.case) if load.id not in self.without]
        if self.moving_drives and self.case in (None, MAIN_CASE) and not self.singular:
            if self.motion is None:
                raise NoAnswerError(self._why_no_motion)
            loads += self.motion.inertia_loads()
        return loads

    def rates(self, friction: str) -> Opening:
        """How the constraints open while the drive travels forward or backward."""
        coupled = self.linkage.drives.coupled(self.linkage.drives.pick(self.drive))
        ratios = {key: SENSES[choice("friction", friction, SENSES)] * ratio for key, ratio in coupled.items()}
        return Balance(self.assembly, self.case).rates(self.pose.frames, ratios)


def as_drawn(
    linkage: Linkage,
    case: str | None,
    at: Strokes | None,
    drive: str | None,
    speed: Quantity | None = None,
    acceleration: Quantity | None = None,
) -> Setting:
    """Unless a drive is moved, nothing is let settle: the question is about this very pose."""
    pose = None if any(strokes_of(linkage, at).values()) else linkage.drawn
    return Setting(linkage, case, at=at, drive=drive, speed=speed, acceleration=acceleration, posed=pose)

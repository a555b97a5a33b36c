"""A linkage's drives, and how they move together."""

import math
from collections.abc import Iterator, Mapping

from linkstat.errors import InputError
from linkstat.model.document import Units
from linkstat.model.drives import Drive, Screw
from linkstat.model.joints import Joint, Pin
from linkstat.words import Unit, listed, suggestion


class Drives(Mapping[str, Drive]):
    """Each drive's keys, by the id of its joint."""

    def __init__(self, joints: Mapping[str, Joint], units: Units) -> None:
        self._joints, self._units = joints, units
        self._keys = {key: keys for key, joint in joints.items() if (keys := joint.drive_keys)}
        # The drives that follow no other.
        self.leaders = [key for key, keys in self._keys.items() if keys.follows is None]
        self.sliders = [key for key in self._keys if joints[key].type == "slider"]

    def __getitem__(self, drive: str) -> Drive:
        return self._keys[drive]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def pick(self, drive: object = None) -> str:
        """The drive of that name, or the only one that follows no other."""
        if not self:
            raise InputError('the mechanism has no drive; add an actuator, or "drive": {} to a pin or slider')
        if drive is None:
            if len(self.leaders) > 1:
                raise InputError(f"the mechanism has {listed(self.leaders, 'drive')}; name the one that you mean")
            return self.leaders[0]
        if str(drive) not in self:
            raise InputError(f'there is no drive "{drive}"; {suggestion(str(drive), self)}')
        return str(drive)

    def leader(self, drive: str) -> tuple[str, float]:
        """The drive that this one follows in the end, and this one's stroke for a unit of the leader's."""
        ratio = 1.0
        while (leader := self[drive].follows) is not None:
            ratio, drive = ratio * (self[drive].ratio or 1.0), leader
        return drive, ratio

    def coupled(self, drive: str) -> dict[str, float]:
        """Every drive that moves with this one, and its stroke for a unit of this one's."""
        leader, own = self.leader(drive)
        leaders = {other: self.leader(other) for other in self}
        return {other: ratio / own for other, (first, ratio) in leaders.items() if first == leader}

    def screw(self, drive: str) -> Screw | None:
        """A drive's own; or, for a bare nut among coupled ones, the first that any of them names."""
        if self[drive].screw or self[drive].cylinder or self.turns(drive):
            return self[drive].screw
        leader = self.leader(drive)[0]
        among = (self[drive].follows or leader, leader, *self.coupled(leader))
        first = next(filter(None, [self[key].screw or self[key].cylinder for key in among]), None)
        return first if isinstance(first, Screw) else None

    def weights(self, drive: str) -> dict[str, float]:
        """What each coupled drive's effort counts for at this one, by virtual work."""
        return {key: ratio * self.opening(key) / self.opening(drive) for key, ratio in self.coupled(drive).items()}

    def turns(self, drive: str) -> bool:
        return isinstance(self._joints[drive], Pin)

    def stroke_unit(self, drive: str) -> str:
        return "°" if self.turns(drive) else self._units.length

    def speed_unit(self, drive: str) -> str:
        return "rpm" if self.turns(drive) else f"{self._units.length}/s"

    def acceleration_unit(self, drive: str) -> str:
        return "rad/s²" if self.turns(drive) else f"{self._units.length}/s²"

    def effort_unit(self, drive: str) -> Unit:
        return self._units.moment if self.turns(drive) else Unit(self._units.force)

    def opening(self, drive: str) -> float:
        """How far a unit of stroke opens the drive's constraint."""
        return math.pi / 180 if self.turns(drive) else 1.0

    def stroke_rate(self, drive: str) -> int:
        """Strokes a second for a unit of speed: one rpm is six degrees a second."""
        return 6 if self.turns(drive) else 1

"""A mechanism put into one pose, with all that loads it there."""

from dataclasses import dataclass
from functools import cached_property

from linkstat.analysis.options import SENSES, Strokes, speeds_of, strokes_of
from linkstat.errors import NoAnswerError
from linkstat.model.loads import MAIN_CASE, Applied
from linkstat.model.mechanism import Mechanism
from linkstat.numeric.balance import Balance
from linkstat.numeric.chain import Chain
from linkstat.numeric.groups import Opening
from linkstat.numeric.motion import Motion
from linkstat.numeric.run import SWINGS
from linkstat.numeric.travel import reach
from linkstat.units import Quantity, choice


@dataclass
class Setting:
    mechanism: Mechanism
    case: str | None = None
    at: Strokes | None = None
    drive: str | None = None
    speed: Quantity | None = None

    def __post_init__(self) -> None:
        self.case = self.mechanism._case(self.case)
        self.drive = None if self.drive is None else self.mechanism._drive(self.drive)
        self.speeds = speeds_of(self.mechanism, self.drive, self.speed, alone=self.drive is not None)
        self.pose, self.singular = reach(self.mechanism, strokes_of(self.mechanism, self.at), self.case)

    @cached_property
    def chain(self) -> Chain:
        return Chain(self.mechanism, self.pose.frames)

    @cached_property
    def loads(self) -> list[Applied]:
        loads = self.mechanism._applied(self.pose.frames, self.case)
        if self.speeds and self.case in (None, MAIN_CASE) and not self.singular:
            if any(each.driven and each.joint in self.speeds for each in self.chain.surplus) and self.chain.steadying:
                raise NoAnswerError("at a dead centre the drive cannot keep its speed; choose another pose, or speed 0")
            if Balance(self.chain, self.case).is_upset(self.pose.frames, self.speeds):
                raise NoAnswerError(SWINGS)
            loads += Motion(self.chain, self.pose.frames, self.speeds).inertia_loads()
        return loads

    def rates(self, friction: str) -> Opening:
        """How the constraints open while the drive travels forward or backward."""
        coupled = self.mechanism._coupled(self.mechanism._drive(self.drive))
        ratios = {key: SENSES[choice("friction", friction, SENSES)] * ratio for key, ratio in coupled.items()}
        return Balance(self.chain, self.case).rates(self.pose.frames, ratios)

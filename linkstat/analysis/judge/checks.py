"""What a check is: a part, a kind, and its utilisation in a batch of situations."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, NamedTuple

import numpy as np

from linkstat.analysis.judge.working import Step, given, ratio
from linkstat.model.frames import Frames
from linkstat.model.linkage import Linkage
from linkstat.numeric.forces.run import Poses
from linkstat.plane import Value

# A utilisation may pass 1 by so much through rounding.
ROUNDING = 1e-9


class Kind(StrEnum):
    """What can go wrong. The values are the keys of `check --json`."""

    PRESSURE = "pressure"
    BUCKLING = "buckling"
    RATING = "rating"
    LIFTS = "lifts"
    SLACK = "slack"
    REACH = "reach"
    STABLE = "stable"
    SLIDES = "slides"
    FIT = "fit"
    LOCKS = "locks"
    LENGTH = "length"
    STAYS = "stays"
    STRESS = "stress"
    SHEAR = "shear"
    BEARING = "bearing"
    GAP = "gap"


STEEL = frozenset({Kind.STRESS, Kind.SHEAR, Kind.BEARING, Kind.GAP})


class Usage(NamedTuple):
    """What is asked of a part, and the most that it may be asked, safety included. NaN where statics cannot tell."""

    value: Value
    limit: Value

    @property
    def utilisation(self) -> np.ndarray:
        """1 at the limit, and 0 where nothing is asked."""
        with np.errstate(all="ignore"):
            return np.where(self.value <= 0, 0.0, np.divide(self.value, self.limit))


@dataclass(frozen=True, eq=False, kw_only=True)
class Check:
    """Of one `part`, an id among the file's joints, links or loads, as `table` says."""

    part: str
    by: Kind
    table: str = "joints"
    # The second link, in a check between two.
    other: str = ""
    unit: str = ""
    # Figures that the file does not give, and that decide the answer.
    assumes: tuple[str, ...] = ()
    # What to do if it fails.
    cure: str = ""
    # What the file must give before the check can be made. Its value may be known even so.
    needs: str = ""
    # Whether the limit is the least that is allowed.
    is_floor: bool = False
    # What the value is while it `needs` something, such as "a diameter of {} in S235".
    takes: str = "{}"
    # Whether its part is a rod, which buckles as a piston rod does but is no drive.
    of_rod: bool = False

    @property
    def is_steel(self) -> bool:
        """Whether it rests on a section, a pin or an outline, which a file may well leave out."""
        is_member = self.of_rod or self.table == "links"
        return self.by in STEEL or (self.by is Kind.BUCKLING and is_member)

    @property
    def key(self) -> tuple[str, str, Kind]:
        """Of several checks with one key, the worst counts."""
        return self.table, self.part, self.by

    def working(self, poses: Poses) -> list[Step]:
        """Its figures in a batch of one situation, for a pocket calculator. The last is the utilisation."""
        return []

    def place(self, linkage: Linkage, frames: Frames) -> complex:
        """Where its part is, in one pose."""
        if self.table == "links":
            return complex(frames[self.part](linkage.anchors[self.part]))
        if self.table == "joints":
            return complex(linkage.parts[self.part][0].place(frames))
        return complex(np.mean([load.at for load in linkage.loads[self.part].applied(linkage.site, frames)]))


@dataclass(frozen=True, eq=False, kw_only=True)
class Unmade(Check):
    """A check that cannot be made until it gets what it `needs`."""

    needs: str


@dataclass(frozen=True, eq=False, kw_only=True)
class FixedCheck(Check):
    """A check whose figures are the same in every situation. `what` names its value, like "the travel"."""

    limit_in_words: ClassVar[str] = "the most allowed"

    what: str
    value: float
    limit: float

    @property
    def utilisation(self) -> float:
        usage = Usage(self.limit, self.value) if self.is_floor else Usage(self.value, self.limit)
        return float(usage.utilisation)

    def working(self, poses: Poses | None = None) -> list[Step]:
        value = given(self.what, "s", self.value, self.unit)
        if self.is_floor:
            least = given("the least allowed", "s_min", self.limit, self.unit)
            return [value, least, ratio(least, value)]
        most = given(self.limit_in_words, "s_max", self.limit, self.unit)
        return [value, most, ratio(value, most)]


@dataclass(frozen=True, eq=False, kw_only=True)
class PoseCheck(Check, ABC):
    """A check whose figures change from one situation to the next."""

    # Whether its limit grows with the loads. Its utilisation can then leap, so the search follows its excess too.
    limit_follows_loads: ClassVar[bool] = False
    # Whether its excess is convex in the size of any load, which lets `capacity` find its zeros by secants.
    is_convex: ClassVar[bool] = True
    # Whether it reads the pose and no force, so that a load matters only where it moves a free motion.
    of_pose_alone: ClassVar[bool] = False
    # What its value and its limit are, each with a symbol, for a working that takes both from the statics.
    terms: ClassVar[tuple[tuple[str, str], tuple[str, str]]] = (("asked", "S"), ("allowed", "R"))

    @abstractmethod
    def usage(self, poses: Poses) -> Usage:
        """In `unit`, for each of the poses."""

    @abstractmethod
    def excess(self, poses: Poses) -> Value:
        """By how much it is past its limit, as a force in the file's unit: above zero just where it fails."""

    def working(self, poses: Poses) -> list[Step]:
        usage = self.usage(poses)
        value, limit = given(*self.terms[0], usage.value, self.unit), given(*self.terms[1], usage.limit, self.unit)
        return [value, limit, ratio(value, limit)]

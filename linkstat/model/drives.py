"""The keys of a joint's "drive"."""

from itertools import pairwise
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from linkstat.errors import InputError
from linkstat.model.fields import (
    LEAST_AND_MOST,
    MOMENT,
    Coefficient,
    Count,
    JointName,
    Length,
    LinkName,
    Part,
    PointName,
    Pressure,
    Text,
    keyword,
    measured,
    measured_pair,
)
from linkstat.plane import XY
from linkstat.screw_threads import Thread, read_thread

# Beyond these, one drive's stroke would be lost in the rounding of the other's.
_LEAST_RATIO, _MOST_RATIO = 1e-6, 1e6
MOST_STAGES = 20
_THICK_ROD = '"rod" is not thinner than "bore"; both are diameters, so check them'


class Screw(Part):
    """A threaded spindle: a standard `thread`, or its figures."""

    thread: Text | None = Field(None, description='"Tr 24x5", "Tr 24x10 P5", "M20x1.5", "1-5 ACME" or "1/2-13 UNC"')
    friction: Coefficient | None = Field(None, description="In the thread; 0.1 if missing")
    pitch_diameter: Length | None = None
    lead: Length | None = None
    core_diameter: Length | None = None
    thread_angle: Annotated[float, *measured("deg", "not negative")] | None = None
    length: Length | None = Field(None, description="Free length for buckling; an actuator's own if missing")
    crank_radius: Length | None = None
    count: Count = Field(1, description="Of equal ones side by side")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.thread is None and not (self.pitch_diameter and self.lead):
            raise InputError('a screw needs its "thread", like "Tr 24x5", or else "pitch_diameter" and "lead"')
        if (self.thread_angle or 0) >= 180:
            raise InputError('"thread_angle" is between the two flanks; give less than 180')
        self.figures(1.0)
        return self

    def figures(self, millimetres: float) -> Thread:
        """In mm, for a file whose length unit is this many. Figures that are given replace the standard's."""
        thread = Thread(0.0, 0.0, None, 30.0) if self.thread is None else read_thread(self.thread)
        lengths = {key: getattr(self, key) for key in ("pitch_diameter", "lead", "core_diameter")}
        thread = thread._replace(**{key: length * millimetres for key, length in lengths.items() if length})
        return thread if self.thread_angle is None else thread._replace(angle=self.thread_angle)


class Stage(Part):
    """One stage of a telescopic ram."""

    bore: Length
    travel: Length | None = Field(None, description="An equal share of the range if missing")
    rod: Length | None = Field(None, description="The tube that slides in this bore; the ring round it pulls")

    @model_validator(mode="after")
    def _rod_fits(self) -> Self:
        if self.rod and self.rod >= self.bore:
            raise InputError(_THICK_ROD)
        return self


_BoreOrStage: TypeAlias = Annotated[
    Annotated[Length, Tag("<bore>")] | Annotated[Stage, Tag("<stage>")],
    Discriminator(lambda given: "<stage>" if isinstance(given, dict | Stage) else "<bore>"),
]


class Cylinder(Part):
    """A hydraulic or pneumatic cylinder."""

    bore: Length | None = None
    stages: tuple[_BoreOrStage, ...] | None = Field(None, description="A telescopic ram's bores, largest first")
    rod: Length | None = None
    pressure: Pressure | None = Field(None, description="bar")
    length: Length | None = Field(None, description="Between its eyes, for buckling; an actuator's own if missing")
    count: Count = Field(1, description="Of equal ones side by side")

    @model_validator(mode="after")
    def _rod_fits(self) -> Self:
        if self.bore and self.rod and self.rod >= self.bore:
            raise InputError(_THICK_ROD)
        return self

    @model_validator(mode="after")
    def _stages_nest(self) -> Self:
        if self.stages is None:
            return self
        stages = self.all_stages
        if self.bore:
            raise InputError('it has both "bore" and "stages"; keep one')
        if not 1 <= len(stages) <= MOST_STAGES:
            raise InputError(f'"stages" has {len(stages)} bores; give from 1 to {MOST_STAGES}, largest first')
        for number, (outer, inner) in enumerate(pairwise(stages), 2):
            if inner.bore >= outer.bore:
                raise InputError(
                    f'in "stages", bore {number} is no smaller than the one before; list them largest first'
                )
            if outer.rod and inner.bore >= outer.rod:
                raise InputError(f'in "stages", bore {number} does not fit inside the "rod" before it; check both')
        for key in ("travel", "rod"):
            if len({getattr(stage, key) is None for stage in stages}) > 1:
                raise InputError(f'only some of the "stages" have a "{key}"; give it to all, or to none')
        if self.rod and self.rod > (stages[-1].rod or stages[-1].bore):
            raise InputError('"rod" is thicker than the last of the "stages"; both are diameters, so check them')
        return self

    @property
    def all_stages(self) -> list[Stage]:
        """With each bare bore written out. Empty for a plain cylinder."""
        return [each if isinstance(each, Stage) else Stage.model_construct(bore=each) for each in self.stages or ()]


class Job(Part):
    """A range that names what the machine must do, counted from the drawn pose."""

    link: LinkName
    turn: Annotated[XY, *measured_pair("deg", "[from, to]")] | None = None
    point: PointName | None = None
    rise: Annotated[XY, *measured_pair("{length}", "[from, to]")] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.turn is None) == (self.rise is None) or (self.rise is None) != (self.point is None):
            raise InputError('a job needs either "turn", or "point" with "rise"; each is [from, to]')
        return self


class Limits(Part):
    """What the drive that you can buy allows, each as [least, most]."""

    travel: Annotated[XY, *measured_pair("{length}", LEAST_AND_MOST)] | None = None
    closed_length: Annotated[XY, *measured_pair("{length}", LEAST_AND_MOST)] | None = None
    open_length: Annotated[XY, *measured_pair("{length}", LEAST_AND_MOST)] | None = None


class TurningLimits(Limits):
    """A pin's travel is in degrees."""

    travel: Annotated[XY, *measured_pair("deg", LEAST_AND_MOST)] | None = None


_JOB_OR_STROKE = Discriminator(lambda given: "<job>" if isinstance(given, dict | Job) else "<stroke>")
_Job: TypeAlias = Annotated[Job, Tag("<job>")]


class Drive(Part):
    """Drives a slider or an actuator."""

    range: (
        Annotated[Annotated[XY, *measured_pair("{length}", "[from, to]"), Tag("<stroke>")] | _Job, _JOB_OR_STROKE]
        | None
    ) = None
    rating: Annotated[float, *measured("{force}", "positive")] | None = Field(None, description="The largest effort")
    limits: Limits | None = None
    stays: Annotated[Literal["start", "end", "both"], BeforeValidator(keyword)] | None = Field(
        None, description="Let go, it must stay against this end of its range"
    )
    follows: JointName | None = None
    ratio: Annotated[float, *measured("")] | None = None
    speed: Annotated[float, *measured("{length}/s")] | None = Field(None, description="Length units a second")
    acceleration: Annotated[float, *measured("{length}/s^2")] | None = Field(
        None, description="A check takes it either way"
    )
    screw: Screw | None = None
    cylinder: Cylinder | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.ratio is not None and self.follows is None:
            raise InputError('"ratio" needs "follows": the id of the drive that this one follows')
        if self.ratio is not None and not _LEAST_RATIO <= abs(self.ratio) <= _MOST_RATIO:
            raise InputError('the size of "ratio" must lie between 1e-6 and 1e6; to hold it still, remove "follows"')
        if self.follows is not None and self.speed is not None:
            raise InputError(f'a follower has no "speed" of its own; give it to "{self.follows}"')
        if self.follows is not None and self.acceleration is not None:
            raise InputError(f'a follower has no "acceleration" of its own; give it to "{self.follows}"')
        if self.screw and self.cylinder:
            raise InputError('it has both "screw" and "cylinder"; keep one')
        return self


class TurningDrive(Drive):
    """Drives a pin. Its stroke is in degrees."""

    range: (
        Annotated[Annotated[XY, *measured_pair("deg", "[from, to]"), Tag("<stroke>")] | _Job, _JOB_OR_STROKE] | None
    ) = None
    rating: Annotated[float, *measured(MOMENT, "positive")] | None = Field(None, description="The largest torque")
    limits: TurningLimits | None = None
    speed: Annotated[float, *measured("rpm")] | None = Field(None, description="rpm")
    acceleration: Annotated[float, *measured("rad/s^2")] | None = Field(None, description="A check takes it either way")

    @model_validator(mode="after")
    def _turns(self) -> Self:
        if self.screw or self.cylinder:
            raise InputError("a screw or cylinder drives an actuator or a slider, not a pin; move it there")
        return self

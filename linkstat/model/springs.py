"""The loads that act between two links."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from linkstat.errors import InputError
from linkstat.model.applied import MAIN_CASE, Applied, Site, Variable
from linkstat.model.fields import (
    LEAST_AND_MOST,
    Count,
    Ends,
    Force,
    LinkName,
    Moment,
    Name,
    Part,
    PointName,
    Text,
    keyword,
    measured,
    measured_pair,
)
from linkstat.model.frames import Frames
from linkstat.model.kinks import Kink
from linkstat.model.tolerances import NEGLIGIBLE
from linkstat.model.varying import Rows, Sited, Varies, Varying, kink, look_up, table
from linkstat.plane import XY, Value

# A spring is slack if what strains it cancels to within this part: the poses are known no better.
_SLACK = 1e-11


def _way(value: object) -> str:
    if keyword(value) not in ("pull", "push"):
        raise InputError('write "pull" for an extension spring or "push" for a compression spring; or remove the key')
    return keyword(value)


def _beyond_rounding(first: Value, second: Value) -> Value:
    """Their difference. A slack spring must carry nothing: as the only load, its rounding error would seem large."""
    difference = first - second
    is_slack = abs(difference) <= _SLACK * abs(first)
    if isinstance(difference, np.ndarray):
        return np.where(is_slack, 0.0, difference)
    return 0.0 if is_slack else difference


class BetweenLinks(Varying):
    id: Name
    type: str
    name: Text | None = None
    source: LinkName
    target: LinkName

    @model_validator(mode="after")
    def _joins_two_links(self) -> Self:
        if self.source == self.target:
            raise InputError(f'it joins link "{self.source}" to itself; change its source or its target')
        return self

    def scaled(self, factor: float) -> Self:
        sizes = {key: getattr(self, key, None) for key in ("tension", "moment", "rate")}
        return self.model_copy(update={key: factor * size for key, size in sizes.items() if size})


class SpringLimits(Part):
    """What the spring that you can buy allows."""

    length: Annotated[XY, *measured_pair("{length}", LEAST_AND_MOST)] = Field(description="Between its ends")


class Spring(BetweenLinks):
    """A spring between two links: a `tension` (negative for a gas spring), `rate` and `free_length`, or a `curve`."""

    type: Literal["spring"]
    ends: Ends
    tension: Force | None = None
    rate: Annotated[float, *measured("{force}/{length}", "not negative")] | None = None
    free_length: Annotated[float, *measured("{length}", "not negative")] | None = None
    curve: Annotated[Rows, *table(("length", "tension"), ("{length}", "{force}"))] | None = Field(
        None, description="Rows [length, tension]; a push is negative"
    )
    acts: Annotated[Literal["pull", "push"], BeforeValidator(_way)] | None = Field(
        None, description="Otherwise it is slack"
    )
    count: Count = Field(1, description="Of equal ones side by side")
    limits: SpringLimits | None = None
    case: Name = MAIN_CASE
    variable: Variable = False
    varies: Varies | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        laws = [law for law in (self.tension, self.rate, self.curve) if law is not None]
        if (self.rate is None) != (self.free_length is None) or len(laws) != 1:
            raise InputError('a spring needs either "tension", or "rate" with "free_length", or a "curve"')
        if self.curve and self.curve[0][0] < 0:
            raise InputError('"curve" begins at a length below zero; give the lengths between its ends')
        tensions = [tension for _, tension in self.curve] if self.curve else [self.tension or 0.0]
        if self.acts and any(tensions) and all(self.sense * tension <= 0 for tension in tensions):
            raise InputError(
                f"it can only {self.acts}, so it would always be slack; a pull is positive and a push negative, "
                'so change the sign, or "acts"'
            )
        if self.acts and self.table and any(factor < 0 for _, factor in self.table.rows):
            raise InputError(f'it can only {self.acts}, but "varies" would turn it round; give no factor below zero')
        return self

    @property
    def sense(self) -> int:
        """+1 if it can only pull, −1 if it can only push, 0 if it can do both."""
        return {"pull": 1, "push": -1, None: 0}[self.acts]

    @property
    def free_lengths(self) -> list[float]:
        """Where its law passes from pushing to pulling, or back."""
        if self.free_length is not None:
            return [self.free_length]
        return [
            short + (long - short) * first / (first - second)
            for (short, first), (long, second) in pairwise(self.curve or ())
            if first * second < 0
        ]

    def uses(self) -> list[tuple[str, str]]:
        return [(self.source, self.ends[0]), (self.target, self.ends[1])]

    def scaled(self, factor: float) -> Self:
        sized = super().scaled(factor)
        if self.curve:
            sized = sized.model_copy(update={"curve": tuple((length, factor * each) for length, each in self.curve)})
        if self.acts and factor < 0:  # so that it is slack in the same poses, and its force stays linear in the factor
            sized = sized.model_copy(update={"acts": "push" if self.acts == "pull" else "pull"})
        return sized

    def length(self, site: Site, frames: Frames) -> Value:
        start, end = (frames[link](site.places[name]) for link, name in self.uses())
        return abs(end - start)

    def tension_at(self, length: Value) -> Value:
        """Of all `count` together, before `varies`."""
        if self.curve:
            tension = look_up(self.curve, length)
        else:
            tension = (self.tension or 0.0) + (self.rate or 0.0) * _beyond_rounding(length, self.free_length or 0.0)
        if self.acts:
            tension = np.maximum(tension, 0.0) if self.acts == "pull" else np.minimum(tension, 0.0)
        return self.count * tension

    def state(self, site: Site, frames: Frames) -> dict[str, Value]:
        length = self.length(site, frames)
        return {"length": length, "tension": self.factor(site, frames) * self.tension_at(length)}

    def kinks(self, linkage: Sited) -> list[Kink]:
        lengths = [length for length, _ in self.curve or ()]
        if self.acts:
            lengths += self.free_lengths
        own = [kink(self.length, linkage.site, sorted(lengths))] if lengths else []
        return [*super().kinks(linkage), *own]

    def applied(self, site: Site, frames: Frames) -> list[Applied]:
        (start, end), state = (frames[link](site.places[name]) for link, name in self.uses()), self.state(site, frames)
        pull = (start - end) * (state["tension"] / (state["length"] + NEGLIGIBLE))
        return [
            Applied(self.id, self.target, at=end, force=pull, moment=0.0, kind="spring", case=self.case),
            Applied(self.id, self.source, at=start, force=-pull, moment=0.0, kind="spring", case=self.case),
        ]


class TorsionSpring(BetweenLinks):
    """Its moment on the target is `moment`, less `rate` times the target's turn against the source."""

    type: Literal["torsion-spring"]
    moment: Moment | None = Field(None, description="In the drawn pose")
    rate: Annotated[float, *measured("{force}*{length}/deg", "not negative")] | None = Field(
        None, description="Per degree"
    )
    at: PointName | None = Field(None, description="For drawing; the pin between its links if missing")
    case: Name = MAIN_CASE
    variable: Variable = False
    varies: Varies | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.moment is None and self.rate is None:
            raise InputError('a torsion spring needs its "moment" in the drawn pose, its "rate", or both')
        return self

    def uses(self) -> list[tuple[str, str]]:
        return []

    def state(self, site: Site, frames: Frames) -> dict[str, Value]:
        angle = np.degrees(frames[self.target].angle - frames[self.source].angle)
        moment = _beyond_rounding(self.moment or 0.0, (self.rate or 0.0) * angle)
        return {"angle": angle, "moment": self.factor(site, frames) * moment}

    def applied(self, site: Site, frames: Frames) -> list[Applied]:
        moment = self.state(site, frames)["moment"]
        return [
            Applied(
                self.id,
                link,
                at=frames[link](site.anchors[link]),
                force=0j,
                moment=sign * moment,
                kind="spring",
                case=self.case,
            )
            for link, sign in ((self.target, 1), (self.source, -1))
        ]

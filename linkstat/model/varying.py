"""Tables of rows, and the factor that makes a load depend on where the mechanism is."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Annotated, Any, Protocol, Self, TypeAlias

import numpy as np
from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from linkstat.errors import InputError
from linkstat.model.applied import Applied, Site
from linkstat.model.fields import JointName, LinkName, Part, PointName, context, two
from linkstat.model.frames import Frames
from linkstat.model.kinks import Kink
from linkstat.plane import XY, Value, dot
from linkstat.words import suggestion

MOST_ROWS = 1000
Rows: TypeAlias = tuple[XY, ...]
# In place of a unit: that of the stroke of the drive which the table names.
STROKE = "{stroke}"


class Sited(Protocol):
    @property
    def site(self) -> Site: ...


def table(names: tuple[str, str], units: tuple[str, str]) -> tuple[Any, ...]:
    """The reading of rows of two numbers, sorted by the first."""
    form = f"[{names[0]}, {names[1]}]"

    def read(value: object, info: ValidationInfo) -> Rows:
        if not isinstance(value, list) or len(value) < 2 or not all(isinstance(row, list) for row in value):
            raise InputError(f"a list of two or more rows belongs here: [{form}, {form}]")
        if len(value) > MOST_ROWS:
            raise InputError(f"{len(value)} rows are past the limit of {MOST_ROWS}; leave some out")
        known = context(info)
        stroke = "deg" if known.drives.get(info.data.get("drive", "")) == "pin" else known.length
        x_unit, y_unit = (unit.format(length=known.length, force=known.force, stroke=stroke) for unit in units)
        rows = []
        for number, row in enumerate(value, start=1):
            try:
                x, y = two(row, form)
                rows.append((known.number(x, x_unit), known.number(y, y_unit)))
            except InputError as error:
                raise InputError(f"row {number}: {error}") from None
        _require_sorted(rows, names[0])
        return tuple(rows)

    columns = [
        {"type": ["number", "string"], "title": name} | ({"x-unit": unit} if unit else {})
        for name, unit in zip(names, units, strict=True)
    ]
    row = {"type": "array", "prefixItems": columns, "minItems": 2, "maxItems": 2}
    return (
        PlainValidator(read),
        PlainSerializer(lambda rows: [list(row) for row in rows]),
        WithJsonSchema({"type": "array", "items": row, "minItems": 2}),
    )


def _require_sorted(rows: list[XY], name: str) -> None:
    for number, ((before, _), (after, _)) in enumerate(pairwise(rows), start=2):
        if after == before:
            raise InputError(
                f"rows {number - 1} and {number} both have the {name} {after:g}; for a step, set them a little apart"
            )
        if after < before:
            raise InputError(
                f"the rows are not sorted: row {number} has the {name} {after:g}, after {before:g}; "
                f"put the least {name} first"
            )


def look_up(rows: Rows, x: Value) -> Value:
    """Straight between the rows, and level beyond them."""
    found = np.interp(x, [row[0] for row in rows], [row[1] for row in rows])
    return found if isinstance(x, np.ndarray) else float(found)


def _known_drive(name: str, info: ValidationInfo) -> str:
    drives = context(info).drives
    if name not in drives:
        cure = suggestion(name, drives) if drives else 'give that joint a "drive", or use "link" with "turn"'
        raise InputError(f'there is no drive "{name}"; {cure}')
    return name


class Varies(Part):
    """A factor on the load, from rows [x, factor]. x counts from the drawn pose."""

    drive: Annotated[JointName, AfterValidator(_known_drive)] | None = None
    stroke: Annotated[Rows, *table(("stroke", "factor"), (STROKE, ""))] | None = Field(None, description="Of drive")
    link: LinkName | None = None
    turn: Annotated[Rows, *table(("turn", "factor"), ("deg", ""))] | None = Field(None, description="Of link")
    point: PointName | None = None
    rise: Annotated[Rows, *table(("rise", "factor"), ("{length}", ""))] | None = Field(None, description="Of point")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given not in ({"drive", "stroke"}, {"link", "turn"}, {"link", "point", "rise"}):
            raise InputError(
                'give "drive" with "stroke", "link" with "turn", or "link" and "point" with "rise"; '
                "the last of each is a list of rows [x, factor]"
            )
        return self

    @property
    def rows(self) -> Rows:
        return self.stroke or self.turn or self.rise or ()

    def measure(self, site: Site, frames: Frames) -> Value:
        """The x of its table."""
        if self.drive is not None:
            return site.stroke(self.drive, frames)
        assert self.link is not None
        if self.point is None:
            return np.degrees(frames[self.link].angle)
        drawn = site.places[self.point]
        return dot(-site.down, frames[self.link](drawn) - drawn)


def kink(measure: Callable[[Site, Frames], Value], site: Site, places: list[float]) -> Kink:
    return Kink(measure=partial(measure, site), rows=np.array(places))


class Varying(Part):
    """What all loads share. Each declares `varies` itself, so that it stands last among its keys."""

    @property
    def table(self) -> Varies | None:
        return getattr(self, "varies", None)

    def factor(self, site: Site, frames: Frames) -> Value:
        """What `varies` makes of its size as written."""
        if (varies := self.table) is None:
            return 1.0
        return look_up(varies.rows, varies.measure(site, frames))

    def scaled(self, factor: float) -> Self:
        raise NotImplementedError

    def as_in(self, site: Site, frames: Frames) -> Self:
        """With its factor in this one pose taken into its size."""
        if self.table is None:
            return self
        return self.scaled(float(self.factor(site, frames))).model_copy(update={"varies": None})

    def varied(self, load: Applied, site: Site, frames: Frames) -> Applied:
        return load if self.table is None else load.scaled(self.factor(site, frames))

    def watched(self) -> list[tuple[str, str]]:
        """The point whose rise it follows, with its link."""
        varies = self.table
        return [(varies.link, varies.point)] if varies and varies.link and varies.point else []

    def kinks(self, linkage: Sited) -> list[Kink]:
        if (varies := self.table) is None:
            return []
        return [kink(varies.measure, linkage.site, [x for x, _ in varies.rows])]

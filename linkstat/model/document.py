"""File format 1 as a pydantic model, and its JSON Schema."""

import re
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from linkstat.errors import InputError
from linkstat.model.axis_key import AxisKey
from linkstat.model.fields import (
    Corner,
    Flag,
    Gravity,
    Length,
    LinkPair,
    Name,
    Part,
    Point,
    PointName,
    Text,
    Written,
    measured,
)
from linkstat.model.joints import Actuator, Cam, Face, Fixed, Pin, Rod, Slider, Slot
from linkstat.model.loads import AnyLoad, Distributed, Load, Spring, TorsionSpring
from linkstat.model.materials import AnyMaterial
from linkstat.model.sections import Section
from linkstat.model.transmissions import Cable, Gear, Rack, Rolling
from linkstat.units import METRES, NEWTONS, quantity, unit_name
from linkstat.words import Unit

FORMAT = 1


class Units(Part):
    """The units of bare numbers, and of all results."""

    length: Annotated[Literal["mm", "cm", "m", "in", "ft"], BeforeValidator(lambda u: unit_name(u, METRES))] = "mm"
    force: Annotated[
        Literal["N", "daN", "kN", "kp", "kgf", "lbf", "kip"], BeforeValidator(lambda u: unit_name(u, NEWTONS))
    ] = "N"

    moment_shown: Text | None = Field(None, alias="moment", description='In tables and on plates alone, like "N*m"')
    pressure: Text | None = Field(None, description='In tables alone, like "psi"')

    @model_validator(mode="after")
    def _known(self) -> Self:
        for name, unit in ((self.moment_shown, "N*m"), (self.pressure, "bar")):
            if name is not None and not re.match(r"[^\W\d]", name):
                raise InputError(f'"{name}" is not a unit; write one like "{unit}"')
            quantity(f"1 {name}" if name else 1, unit)
        return self

    def to_dict(self) -> dict[str, str]:
        return {"length": self.length, "force": self.force}

    @property
    def moment(self) -> Unit:
        bare = f"{self.force}·{self.length}"
        if not self.moment_shown:
            return Unit(bare)
        return Unit(re.sub(r"\s*[* -]\s*", "·", self.moment_shown), quantity(f"1 {self.moment_shown}", bare), bare)

    @property
    def pressure_unit(self) -> Unit:
        name = self.pressure or ("psi" if self.in_inches else "bar")
        return Unit(name, quantity(f"1 {name}", "bar"), "bar")

    @property
    def metres(self) -> float:
        return METRES[self.length]

    @property
    def in_inches(self) -> bool:
        return self.length in ("in", "ft")

    @property
    def newtons(self) -> float:
        return NEWTONS[self.force]


class Wheel(Part):
    """A wheel or roller, for drawing and for gaps."""

    at: Corner
    radius: Length


class Link(Part):
    """A rigid body."""

    id: Name
    ground: Flag = False
    name: Text | None = None
    outline: tuple[Corner, ...] = Field((), description="The corners of its body, for drawing and for gaps")
    parts: tuple[tuple[Corner, ...], ...] = Field((), description="More outlines")
    wheels: tuple[Wheel, ...] = ()
    axis: AxisKey = Field((), description="Its centre line: a list of points, or several lists that form a tree")
    mass: Annotated[float, *measured("kg", "not negative")] | None = Field(None, description="kg")
    centre: PointName | None = None
    inertia: Annotated[float, *measured("kg*m^2", "not negative")] | None = Field(None, description="kg·m²")
    section: Section | None = None
    material: AnyMaterial | None = None

    @model_validator(mode="after")
    def _mass_has_centre(self) -> Self:
        if self.mass and self.centre is None and not self.ground:
            raise InputError('a link with "mass" needs "centre", the point where its weight acts')
        return self

    @model_validator(mode="after")
    def _ground_has_no_steel(self) -> Self:
        if self.ground and (self.section or self.material):
            raise InputError(
                'the ground is not checked; remove its "section" and "material", '
                'or make that part a link of its own with a "fixed" joint'
            )
        return self


class Clear(Part):
    """Two links whose outlines must keep their distance."""

    links: LinkPair
    gap: Annotated[float, *measured("{length}", "not negative")] = Field(description="0 forbids an overlap alone")


class Parameter(Part):
    """A parameter that may be varied."""

    value: Written
    range: tuple[Written, Written] | None = Field(None, description="[least, most]")
    name: Text | None = None


AnyJoint: TypeAlias = Pin | Slider | Slot | Face | Cam | Rod | Cable | Actuator | Fixed | Gear | Rack | Rolling
LOAD_KINDS: dict[str, type[Part]] = {kind.__name__: kind for kind in get_args(AnyLoad)}


def load_tag(load: Any) -> str:
    if not isinstance(load, dict):
        return type(load).__name__ if isinstance(load, Part) else "Load"
    kinds = {"spring": "Spring", "torsion-spring": "TorsionSpring", "distributed": "Distributed"}
    return kinds.get(str(load.get("type")), "Distributed" if {"along", "intensity"} & set(load) else "Load")


_TaggedLoad: TypeAlias = (
    Annotated[Load, Tag("Load")]
    | Annotated[Distributed, Tag("Distributed")]
    | Annotated[Spring, Tag("Spring")]
    | Annotated[TorsionSpring, Tag("TorsionSpring")]
)


def _at_least_one(safety: float) -> float:
    if safety < 1:
        raise InputError(f"a safety of {safety:g} would let the steel yield; give 1 or more")
    return safety


class Document(Part):
    """A planar mechanism as drawn in one pose: x to the right, y up, angles in degrees counter-clockwise."""

    json_schema: Text | None = Field(None, alias="$schema")
    format: Literal[1] = 1
    name: Text | None = None
    description: Text | None = None
    units: Units = Field(default_factory=Units.model_construct)
    gravity: Gravity = Field(-90.0, description="Its direction, or false")
    parameters: dict[str, Annotated[Parameter | Written, Field(union_mode="left_to_right")]] = Field({})
    points: dict[Name, Point]
    links: tuple[Link, ...]
    joints: tuple[Annotated[AnyJoint, Field(discriminator="type")], ...]
    loads: tuple[Annotated[_TaggedLoad, Discriminator(load_tag)], ...] = ()
    clear: tuple[Clear, ...] = Field((), description="The gaps to be kept between links")
    safety: Annotated[float, *measured(""), AfterValidator(_at_least_one)] | None = Field(
        None, description="Against yield; 1.5 if not given"
    )


def schema() -> dict[str, Any]:
    """Returns the JSON Schema of a mechanism file in its clean form.

    >>> linkstat.schema()["required"]
    ['points', 'links', 'joints']
    """
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **Document.model_json_schema(), "title": "linkstat mechanism, format 1"}

"""File format 1 as a pydantic model, and its JSON Schema."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from linkstat.errors import InputError
from linkstat.model.fields import Corner, Flag, Length, Name, Part, Place, PointName, Text, measured
from linkstat.model.joints import AnyJoint
from linkstat.model.loads import Load, Spring
from linkstat.units import METRES, NEWTONS, unit_name

FORMAT = 1


class Units(Part):
    """The units of bare numbers, and of all results."""

    length: Annotated[Literal["mm", "cm", "m", "in", "ft"], BeforeValidator(lambda u: unit_name(u, METRES))] = "mm"
    force: Annotated[
        Literal["N", "daN", "kN", "kp", "kgf", "lbf", "kip"], BeforeValidator(lambda u: unit_name(u, NEWTONS))
    ] = "N"

    @property
    def moment(self) -> str:
        return f"{self.force}·{self.length}"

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
    """A wheel or roller, for drawing only."""

    at: Corner
    radius: Length


class Link(Part):
    """A rigid body."""

    id: Name
    ground: Flag = False
    name: Text | None = None
    outline: tuple[Corner, ...] = Field((), description="The corners of its body, for drawing")
    parts: tuple[tuple[Corner, ...], ...] = Field((), description="More outlines, for drawing")
    wheels: tuple[Wheel, ...] = ()
    mass: Annotated[float, *measured("kg", "not negative")] | None = Field(None, description="kg")
    centre: PointName | None = None
    inertia: Annotated[float, *measured("kg*m^2", "not negative")] | None = Field(None, description="kg·m²")

    @model_validator(mode="after")
    def _mass_has_centre(self) -> Self:
        if self.mass and self.centre is None and not self.ground:
            raise InputError('a link with "mass" needs "centre", the point where its weight acts')
        return self


def load_tag(load: Any) -> str:
    kind = load.get("type") if isinstance(load, dict) else getattr(load, "type", None)
    return "Spring" if kind == "spring" else "Load"


class Document(Part):
    """A planar mechanism as drawn in one pose: x to the right, y up, angles in degrees counter-clockwise."""

    json_schema: Text | None = Field(None, alias="$schema")
    format: Literal[1] = 1
    name: Text | None = None
    description: Text | None = None
    units: Units = Field(default_factory=Units.model_construct)
    points: dict[Name, Place]
    links: tuple[Link, ...]
    joints: tuple[Annotated[AnyJoint, Field(discriminator="type")], ...]
    loads: tuple[
        Annotated[Annotated[Load, Tag("Load")] | Annotated[Spring, Tag("Spring")], Discriminator(load_tag)], ...
    ] = ()


def schema() -> dict[str, Any]:
    """Returns the JSON Schema of a mechanism file in its clean form.

    >>> linkstat.schema()["required"]
    ['points', 'links', 'joints']
    """
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **Document.model_json_schema(), "title": "linkstat mechanism, format 1"}

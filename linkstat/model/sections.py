"""Cross-sections: their keys, and the figures of each shape. `height` lies in the plane, and `width` across it."""

import math
from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from linkstat.errors import InputError
from linkstat.model.fields import Count, Length, Part, Text, keyword, measured
from linkstat.words import figure, listed, suggestion

_SIZES = {
    "flat": ("width", "height"),
    "box": ("width", "height", "wall"),
    "round": ("diameter",),
    "pipe": ("diameter", "wall"),
    "I": ("width", "height", "web", "flange"),
    "channel": ("width", "height", "web", "flange"),
}
_FROM_A_TABLE = ("area", "modulus", "shear_area", "least_inertia", "thickness")
_ASSUMES = {
    "box": ("a box with sharp corners; round ones take off a few per cent, so give a maker's figures if it is close",),
    "channel": ("a channel with flanges of even thickness, which is kept from twisting",),
}


def _shape(value: object) -> str:
    shapes = {keyword(shape): shape for shape in _SIZES}
    if keyword(value) not in shapes:
        raise InputError(f'unknown shape "{str(value)[:40]}"; {suggestion(str(value), _SIZES)}')
    return shapes[keyword(value)]


def _quoted(keys: list[str] | tuple[str, ...]) -> str:
    return listed(f'"{key}"' for key in keys)


class Figures(NamedTuple):
    """Of one piece. The largest shear stress is the shear force over `shear_area`. NaN where a table gives none."""

    area: float
    modulus: float
    shear_area: float
    least_inertia: float
    # That which decides the yield stress.
    thickness: float | None


def _flat(width: float, height: float) -> Figures:
    area, thickness = width * height, min(width, height)
    return Figures(
        area=area,
        modulus=area * height / 6,
        shear_area=2 / 3 * area,
        least_inertia=area * thickness**2 / 12,
        thickness=thickness,
    )


def _pipe(diameter: float, wall: float) -> Figures:
    bore = diameter - 2 * wall
    inertia = math.pi * (diameter**4 - bore**4) / 64
    first_moment = (diameter**3 - bore**3) / 12
    return Figures(
        area=math.pi * (diameter**2 - bore**2) / 4,
        modulus=2 * inertia / diameter,
        shear_area=inertia * 2 * wall / first_moment,
        least_inertia=inertia,
        thickness=wall,
    )


def _round(diameter: float) -> Figures:
    return _pipe(diameter, diameter / 2)._replace(thickness=diameter)


def _flanged(width: float, height: float, webs: float, flange: float, inertia_across: float) -> Figures:
    """Two flanges, joined by webs that are together `webs` thick."""
    hollow_width, hollow_height = width - webs, height - 2 * flange
    inertia = (width * height**3 - hollow_width * hollow_height**3) / 12
    first_moment = (width * height**2 - hollow_width * hollow_height**2) / 8
    return Figures(
        area=width * height - hollow_width * hollow_height,
        modulus=2 * inertia / height,
        shear_area=inertia * webs / first_moment,
        least_inertia=min(inertia, inertia_across),
        thickness=max(webs, flange),
    )


def _box(width: float, height: float, wall: float) -> Figures:
    across = (height * width**3 - (height - 2 * wall) * (width - 2 * wall) ** 3) / 12
    return _flanged(width, height, webs=2 * wall, flange=wall, inertia_across=across)._replace(thickness=wall)


def _i_beam(width: float, height: float, web: float, flange: float) -> Figures:
    across = (2 * flange * width**3 + (height - 2 * flange) * web**3) / 12
    return _flanged(width, height, webs=web, flange=flange, inertia_across=across)


def _channel(width: float, height: float, web: float, flange: float) -> Figures:
    flanges_area, web_area = 2 * flange * width, (height - 2 * flange) * web
    # Both are taken about the back of the web.
    first_moment = (flanges_area * width + web_area * web) / 2
    second_moment = (flanges_area * width**2 + web_area * web**2) / 3
    across = second_moment - first_moment**2 / (flanges_area + web_area)
    return _flanged(width, height, webs=web, flange=flange, inertia_across=across)


_FORMULAS: dict[str, Callable[..., Figures]] = {
    "flat": _flat,
    "box": _box,
    "round": _round,
    "pipe": _pipe,
    "I": _i_beam,
    "channel": _channel,
}

Area = Annotated[float, *measured("{length}^2", "positive")]
Modulus = Annotated[float, *measured("{length}^3", "positive")]
Inertia = Annotated[float, *measured("{length}^4", "positive")]


class Section(Part):
    """A shape with its sizes, or the figures of one piece from a maker's table."""

    shape: Annotated[Literal["flat", "box", "round", "pipe", "I", "channel"], BeforeValidator(_shape)] | None = None
    name: Text | None = None
    width: Length | None = Field(None, description="Across the plane")
    height: Length | None = Field(None, description="In the plane")
    diameter: Length | None = Field(None, description="Outside")
    wall: Length | None = None
    web: Length | None = Field(None, description="Its thickness")
    flange: Length | None = Field(None, description="Its thickness")
    area: Area | None = Field(None, description="From a table, in place of a shape")
    modulus: Modulus | None = Field(None, description="From a table: the elastic W, for bending in the plane")
    shear_area: Area | None = Field(None, description="From a table: the shear force over the largest shear stress")
    least_inertia: Inertia | None = Field(None, description="From a table: I about the weaker axis")
    thickness: Length | None = Field(None, description="From a table: of its thickest part")
    count: Count = Field(1, description="Side by side")

    @property
    def _given(self) -> dict[str, float]:
        keys = ("width", "height", "diameter", "wall", "web", "flange", *_FROM_A_TABLE)
        return {key: size for key in keys if (size := getattr(self, key)) is not None}

    @model_validator(mode="after")
    def _has_its_sizes(self) -> Self:
        given = self._given
        if self.shape is None:
            if "area" not in given or not set(given) <= set(_FROM_A_TABLE):
                raise InputError(
                    f'a section needs either a "shape" ({", ".join(_SIZES)}) with its sizes, '
                    f"or figures from a table alone: {_quoted(_FROM_A_TABLE)}"
                )
            if given.get("shear_area", 0) > given["area"]:
                raise InputError('"shear_area" is more than the whole "area"; check both, and their units')
            return self
        wanted = _SIZES[self.shape]
        if extra := [key for key in given if key not in wanted]:
            raise InputError(f'the shape "{self.shape}" takes {_quoted(wanted)}; remove {_quoted(extra)}')
        if missing := [key for key in wanted if key not in given]:
            raise InputError(f'the shape "{self.shape}" takes {_quoted(wanted)}; add {_quoted(missing)}')
        self._require_room(given)
        return self

    def _require_room(self, sizes: dict[str, float]) -> None:
        for inner, number, outer in (
            ("wall", 2, "width"),
            ("wall", 2, "height"),
            ("wall", 2, "diameter"),
            ("flange", 2, "height"),
            ("web", 1, "width"),
        ):
            if inner in sizes and outer in sizes and number * sizes[inner] >= sizes[outer]:
                raise InputError(
                    f'a "{inner}" of {figure(sizes[inner])} fills the "{outer}" of {figure(sizes[outer])}; '
                    f"make it less than {figure(sizes[outer] / number)}, or take a solid shape"
                )

    def figures(self, millimetres: float) -> Figures:
        """In mm, of which the file's unit of length has so many."""
        if self.shape is None:
            return Figures(
                area=(self.area or math.nan) * millimetres**2,
                modulus=(self.modulus or math.nan) * millimetres**3,
                shear_area=(self.shear_area or math.nan) * millimetres**2,
                least_inertia=(self.least_inertia or math.nan) * millimetres**4,
                thickness=self.thickness and self.thickness * millimetres,
            )
        return _FORMULAS[self.shape](**{key: size * millimetres for key, size in self._given.items()})

    @property
    def assumes(self) -> tuple[str, ...]:
        return _ASSUMES.get(self.shape or "", ())

    def in_words(self, unit: str) -> str:
        """'2 × box 40 × 80 × 4 mm'."""
        pieces = f"{self.count} × " if self.count > 1 else ""
        if self.shape is None:
            return pieces + (self.name or "a section from a table")
        sizes = " × ".join(figure(self._given[key]) for key in _SIZES[self.shape])
        name = f" ({self.name})" if self.name else ""
        return f"{pieces}{self.shape} {sizes} {unit}{name}"

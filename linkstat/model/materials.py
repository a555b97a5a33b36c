"""Materials: those that a file may name, and those that it gives by their figures. Stresses in N/mm², sizes in mm."""

import math
import re
from typing import Annotated, NamedTuple, Self

from pydantic import Discriminator, Field, PlainValidator, Tag, WithJsonSchema, model_validator

from linkstat.errors import InputError
from linkstat.model.fields import Part, Text, measured
from linkstat.words import figure, listed

STRESS_UNIT = "N/mm²"
# No steel yields above this, so a larger figure is in another unit, such as psi.
_HIGHEST_STRENGTH = 3000
# No material for a frame stretches by a tenth before it yields, so a lower modulus is in another unit, such as GPa.
_LEAST_ELASTICITY_OVER_YIELD = 10
# That of diamond.
_HIGHEST_ELASTICITY = 1_200_000
# In mm. A size that was converted from another unit may pass a step of the table by so much.
_CONVERSION = 1e-6


class Grade(NamedTuple):
    """Its least yield stress holds up to and including each of the `sizes`."""

    standard: str
    elasticity: float
    sizes: tuple[float, ...]
    yields: tuple[float, ...]
    # In place of `sizes` for all but round bars, which harden more deeply.
    flat_sizes: tuple[float, ...] = ()
    condition: str = ""


_EN_10025 = (16, 40, 63, 80, 100, 150, 200, 250)
_SHANK = "with no thread in a shear plane"
GRADES = {
    "S235": Grade("EN 10025-2", 210_000, _EN_10025, (235, 225, 215, 215, 215, 195, 185, 175)),
    "S275": Grade("EN 10025-2", 210_000, _EN_10025, (275, 265, 255, 245, 235, 225, 215, 205)),
    "S355": Grade("EN 10025-2", 210_000, _EN_10025, (355, 345, 335, 325, 315, 295, 285, 275)),
    "A36": Grade("ASTM A36", 200_000, (200, 400), (250, 220)),
    "6061-T6": Grade("ASTM B221", 69_000, (150,), (240,), condition="not welded, since a weld halves its strength"),
    "C45": Grade("EN 10083-2", 210_000, (16, 100, 250), (340, 305, 275), condition="normalised"),
    "42CrMo4": Grade(
        "EN 10083-3",
        210_000,
        sizes=(16, 40, 100, 160, 250),
        yields=(900, 750, 650, 550, 500),
        flat_sizes=(8, 20, 60, 100, 160),
        condition="quenched and tempered",
    ),
    "8.8": Grade("ISO 898-1", 210_000, (39,), (640,), condition=_SHANK),
    "10.9": Grade("ISO 898-1", 210_000, (39,), (940,), condition=_SHANK),
}
# For a part that is told the size that it needs, and names no material.
ORDINARY_STEEL = "S235"


def _folded(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


_BY_FOLDED = {_folded(grade): grade for grade in GRADES}


def _grade_name(value: object) -> str:
    figures = '{"yield": …, "elasticity": …}'
    if isinstance(value, list | bool):
        raise InputError(f'a name like "S235" belongs here, or {figures}')
    # JR, J0, J2 and K2 tell the toughness, and H a hollow section: neither changes the yield stress.
    folded = re.sub(r"^(s\d{3})(jr|j0|j2|k2)h?$", r"\1", _folded(str(value)))
    if folded not in _BY_FOLDED:
        # No guess here: the grade that is spelt most alike is of another strength.
        raise InputError(f'unknown material "{str(value)[:40]}"; choose from {listed(GRADES)}, or give {figures}')
    return _BY_FOLDED[folded]


def require_plausible(key: str, stress: float | None) -> None:
    if stress and stress > _HIGHEST_STRENGTH:
        raise InputError(
            f'a "{key}" of {figure(stress)} {STRESS_UNIT} is more than any steel bears; '
            f'a bare figure is in {STRESS_UNIT}, so write its unit, like "36 ksi"'
        )


Stress = Annotated[float, *measured("N/mm^2", "positive")]


class Material(Part):
    """A material by its figures."""

    name: Text | None = None
    yield_stress: Stress = Field(alias="yield", description="N/mm²")
    elasticity: Stress | None = Field(None, description="Young's modulus, in N/mm²")

    @model_validator(mode="after")
    def _is_plausible(self) -> Self:
        require_plausible("yield", self.yield_stress)
        if self.elasticity is None:
            return self
        if self.elasticity < _LEAST_ELASTICITY_OVER_YIELD * self.yield_stress:
            raise InputError(
                f'an "elasticity" of {figure(self.elasticity)} {STRESS_UNIT} is too low for this "yield"; '
                f'a bare figure is in {STRESS_UNIT}, so write its unit, like "210 GPa"'
            )
        if self.elasticity > _HIGHEST_ELASTICITY:
            raise InputError(
                f'an "elasticity" of {figure(self.elasticity)} {STRESS_UNIT} is more than any material has; '
                f'a bare figure is in {STRESS_UNIT}, so write its unit, like "29000 ksi"'
            )
        return self


def _form(value: object) -> str:
    return "<figures>" if isinstance(value, dict | Material) else "<name>"


_GradeName = Annotated[str, PlainValidator(_grade_name), WithJsonSchema({"type": "string", "enum": list(GRADES)})]
AnyMaterial = Annotated[
    Annotated[_GradeName, Tag("<name>")] | Annotated[Material, Tag("<figures>")], Discriminator(_form)
]


class Strength(NamedTuple):
    """Of a material at one thickness."""

    yield_stress: float
    elasticity: float | None
    in_words: str
    assumes: tuple[str, ...] = ()


def strength_of(material: str | Material, thickness: float | None, *, is_round: bool) -> Strength | None:
    """None if it is thicker than its standard goes. An unknown thickness gets the lowest yield stress."""
    if isinstance(material, Material):
        words = f"{material.name or 'a material'} that yields at {figure(material.yield_stress)} {STRESS_UNIT}"
        return Strength(material.yield_stress, material.elasticity, words)
    grade = GRADES[material]
    sizes = grade.sizes if is_round else grade.flat_sizes or grade.sizes
    assumes = [f"{material}, {grade.condition}"] if grade.condition else []
    if thickness is None:
        thickness = sizes[-1]
        if len(sizes) > 1:
            assumes.append(f'the lowest yield stress of {material}; give the section its "thickness"')
    for size, stress in zip(sizes, grade.yields, strict=True):
        if thickness <= size + _CONVERSION:
            words = f"{material}, which yields at {stress} {STRESS_UNIT} up to {size} mm thick ({grade.standard})"
            return Strength(float(stress), float(grade.elasticity), words, tuple(assumes))
    return None


def yield_steps(material: str | Material) -> tuple[tuple[float, float], ...]:
    """Each greatest diameter with the yield stress up to it, from thin to thick."""
    if isinstance(material, Material):
        return ((math.inf, material.yield_stress),)
    grade = GRADES[material]
    return tuple(zip(grade.sizes, grade.yields, strict=True))

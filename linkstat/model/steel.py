"""What a link or rod is made of, in N and mm whatever the file's units."""

import math
from dataclasses import dataclass

from linkstat.model.document import Link
from linkstat.model.joints import Rod
from linkstat.model.linkage import Linkage
from linkstat.model.materials import strength_of
from linkstat.words import figure, listed


@dataclass(frozen=True, kw_only=True)
class Member:
    """`area`, `modulus` and `shear_area` are of all `count` pieces together, and `least_inertia` is of one."""

    area: float
    # W, for bending in the plane. This and the next are NaN for a rod whose table gives none.
    modulus: float
    # The largest shear stress is the shear force over this.
    shear_area: float
    # About the weaker axis.
    least_inertia: float
    count: int
    yield_stress: float
    elasticity: float
    # About the section and the material. For the safety, see `safety_assumes`.
    assumes: tuple[str, ...]
    section_in_words: str
    material_in_words: str

    @property
    def gyration(self) -> float:
        """The least radius of gyration of one piece."""
        return math.sqrt(self.least_inertia * self.count / self.area)


def safety_assumes(linkage: Linkage) -> tuple[str, ...]:
    """For the `assumes` of every check against yield."""
    if linkage.document.safety:
        return ()
    return (f'a safety of {figure(linkage.safety)} against yield; give the file its "safety"',)


def has_steel(linkage: Linkage, table: str, key: str) -> bool:
    """Whether the file says anything of this link's or rod's steel."""
    part = _part(linkage, table, key)
    return bool(part.section or part.material)


def _part(linkage: Linkage, table: str, key: str) -> Link | Rod:
    part = linkage.links[key] if table == "links" else linkage.joints[key]
    assert isinstance(part, Link | Rod)
    return part


def member_of(linkage: Linkage, table: str, key: str) -> Member | str:
    """Of a link, or of a rod among the "joints"; or else what the file must give, worded for a check's `needs`."""
    part = _part(linkage, table, key)
    section, material = part.section, part.material
    if section is None or material is None:
        missing = (f'a "{name}"' for name in ("section", "material") if getattr(part, name) is None)
        return f"give it {listed(missing)}"
    figures = section.figures(linkage.millimetres)
    wanted = ("modulus", "shear_area", "least_inertia") if table == "links" else ("least_inertia",)
    if lacking := [f'"{name}"' for name in wanted if math.isnan(getattr(figures, name))]:
        return f'give its "section" the {listed(lacking)}'
    strength = strength_of(material, figures.thickness, is_round=section.shape == "round")
    if strength is None:
        return f'give its "material" as "yield" and "elasticity", since the table of {material} ends at thinner parts'
    if strength.elasticity is None:
        return 'give its "material" the "elasticity"'
    shared = ("pieces that stand side by side share the load equally",) if section.count > 1 else ()
    return Member(
        area=section.count * figures.area,
        modulus=section.count * figures.modulus,
        shear_area=section.count * figures.shear_area,
        least_inertia=figures.least_inertia,
        count=section.count,
        yield_stress=strength.yield_stress,
        elasticity=strength.elasticity,
        assumes=(*section.assumes, *shared, *strength.assumes),
        section_in_words=section.in_words(linkage.units.length),
        material_in_words=strength.in_words,
    )

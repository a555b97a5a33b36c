"""How a section's figures follow from its sizes, for the reader of a filed calculation."""

from typing import NamedTuple

from linkstat.analysis.judge.working import Step, in_millimetres, worked
from linkstat.model.linkage import Linkage
from linkstat.model.sections import Section


class _Formulas(NamedTuple):
    """Of one piece. `inertia` is for bending in the plane."""

    area: str
    inertia: str
    shear_area: str
    least_inertia: str


_SYMBOLS = {"width": "b", "height": "h", "diameter": "d", "wall": "t", "web": "s", "flange": "t"}
_I_BEAM = _Formulas(
    area="{b} × {h} − ({b} − {s}) × ({h} − 2 × {t})",
    inertia="({b} × {h}³ − ({b} − {s}) × ({h} − 2 × {t})³) / 12",
    shear_area="8 × {I_1} × {s} / ({b} × {h}² − ({b} − {s}) × ({h} − 2 × {t})²)",
    least_inertia="min({I_1}, (2 × {t} × {b}³ + ({h} − 2 × {t}) × {s}³) / 12)",
)
_FORMULAS = {
    "flat": _Formulas(
        area="{b} × {h}",
        inertia="{b} × {h}³ / 12",
        shear_area="2 × {A_1} / 3",
        least_inertia="min({I_1}, {h} × {b}³ / 12)",
    ),
    "box": _Formulas(
        area="{b} × {h} − ({b} − 2 × {t}) × ({h} − 2 × {t})",
        inertia="({b} × {h}³ − ({b} − 2 × {t}) × ({h} − 2 × {t})³) / 12",
        shear_area="16 × {I_1} × {t} / ({b} × {h}² − ({b} − 2 × {t}) × ({h} − 2 × {t})²)",
        least_inertia="min({I_1}, ({h} × {b}³ − ({h} − 2 × {t}) × ({b} − 2 × {t})³) / 12)",
    ),
    "round": _Formulas(area="π × {d}² / 4", inertia="π × {d}⁴ / 64", shear_area="3 × {A_1} / 4", least_inertia="{I_1}"),
    "pipe": _Formulas(
        area="π × ({d}² − ({d} − 2 × {t})²) / 4",
        inertia="π × ({d}⁴ − ({d} − 2 × {t})⁴) / 64",
        shear_area="24 × {I_1} × {t} / ({d}³ − ({d} − 2 × {t})³)",
        least_inertia="{I_1}",
    ),
    "I": _I_BEAM,
    "channel": _I_BEAM._replace(
        least_inertia="min({I_1}, (2 × {t} × {b}³ + ({h} − 2 × {t}) × {s}³) / 3 "
        "− (2 × {t} × {b}² + ({h} − 2 × {t}) × {s}²)² / (4 × {A_1}))"
    ),
}


def _working(linkage: Linkage, section: Section, shape: str) -> list[Step]:
    piece, formulas, count = section.figures(linkage.millimetres), _FORMULAS[shape], section.count
    sizes = [
        in_millimetres(key, symbol, size * linkage.millimetres, linkage.units)
        for key, symbol in _SYMBOLS.items()
        if (size := getattr(section, key))
    ]
    known = {step.formula: step.result for step in sizes}
    depth = "h" if "h" in known else "d"
    known |= {"n": count, "A_1": piece.area, "I_1": piece.modulus * known[depth] / 2}
    lines = [
        ("area of one piece", f"A_1 = {formulas.area}", piece.area, "mm²"),
        ("its second moment, in the plane", f"I_1 = {formulas.inertia}", known["I_1"], "mm⁴"),
        ("and about its weaker axis", f"I = {formulas.least_inertia}", piece.least_inertia, "mm⁴"),
        ("area of all n pieces", "A = {n} × {A_1}", count * piece.area, "mm²"),
        ("their section modulus", f"W = {{n}} × 2 × {{I_1}} / {{{depth}}}", count * piece.modulus, "mm³"),
        ("their shear area", f"A_v = {{n}} × {formulas.shear_area}", count * piece.shear_area, "mm²"),
    ]
    return [*sizes, *(worked(*line, **known) for line in lines)]


def section_workings(linkage: Linkage) -> dict[str, list[Step]]:
    """For each different section of the links and rods, by its words. One from a maker's table needs none."""
    parts = [*(linkage.links[key] for key in linkage.moving), *linkage.joints.values()]
    sections = [getattr(part, "section", None) for part in parts]
    return {
        section.in_words(linkage.units.length): _working(linkage, section, section.shape)
        for section in sections
        if section and section.shape
    }

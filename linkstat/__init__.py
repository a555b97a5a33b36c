"""Graphical statics of planar linkages. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from linkstat.version import VERSION as _VERSION

__version__ = _VERSION

__all__ = [
    "Bending",
    "Calculation",
    "CamDesign",
    "Capacity",
    "Hold",
    "InputError",
    "LinkstatError",
    "Mechanism",
    "NoAnswerError",
    "Optimum",
    "Poles",
    "Rests",
    "Sizing",
    "Solution",
    "Sweep",
    "Verdict",
    "Verification",
    "bending",
    "capacity",
    "cardan",
    "chain",
    "check",
    "clutch",
    "design_cam",
    "disc_bearing",
    "draw",
    "edit",
    "examples",
    "export",
    "hold",
    "load",
    "optimise",
    "poles",
    "report",
    "rest",
    "schema",
    "size",
    "solve",
    "sweep",
    "verify",
]

# Imported on first use, so that solving never waits for matplotlib.
_HOMES = {
    "errors": ("InputError", "LinkstatError", "NoAnswerError"),
    "mechanism": ("Mechanism",),
    "library": ("examples", "load"),
    "model.document": ("schema",),
    "analysis.solve.solution": ("Solution",),
    "analysis.solve": ("solve",),
    "analysis.verify": ("Verification", "verify"),
    "analysis.bending": ("Bending", "bending"),
    "analysis.poles": ("Poles", "poles"),
    "analysis.sweep.result": ("Sweep",),
    "analysis.sweep": ("sweep",),
    "analysis.size": ("Sizing", "size"),
    "analysis.design_cam": ("CamDesign", "design_cam"),
    "analysis.check": ("Verdict", "check"),
    "analysis.capacity": ("Capacity", "capacity"),
    "analysis.rest": ("Rests", "rest"),
    "analysis.hold": ("Hold", "hold"),
    "analysis.optimise": ("Optimum", "optimise"),
    "elements.calculation": ("Calculation",),
    "elements.clutch": ("clutch",),
    "elements.cardan": ("cardan",),
    "elements.chain": ("chain",),
    "elements.disc_bearing": ("disc_bearing",),
    "output.export": ("draw", "export"),
    "web.report": ("report",),
    "web.editor": ("edit",),
}

if TYPE_CHECKING:
    from linkstat.analysis.bending import Bending, bending
    from linkstat.analysis.capacity import Capacity, capacity
    from linkstat.analysis.check import Verdict, check
    from linkstat.analysis.design_cam import CamDesign, design_cam
    from linkstat.analysis.hold import Hold, hold
    from linkstat.analysis.optimise import Optimum, optimise
    from linkstat.analysis.poles import Poles, poles
    from linkstat.analysis.rest import Rests, rest
    from linkstat.analysis.size import Sizing, size
    from linkstat.analysis.solve import solve
    from linkstat.analysis.solve.solution import Solution
    from linkstat.analysis.sweep import sweep
    from linkstat.analysis.sweep.result import Sweep
    from linkstat.analysis.verify import Verification, verify
    from linkstat.elements.calculation import Calculation
    from linkstat.elements.cardan import cardan
    from linkstat.elements.chain import chain
    from linkstat.elements.clutch import clutch
    from linkstat.elements.disc_bearing import disc_bearing
    from linkstat.errors import InputError, LinkstatError, NoAnswerError
    from linkstat.library import examples, load
    from linkstat.mechanism import Mechanism
    from linkstat.model.document import schema
    from linkstat.output.export import draw, export
    from linkstat.web.editor import edit
    from linkstat.web.report import report


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"linkstat.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'linkstat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

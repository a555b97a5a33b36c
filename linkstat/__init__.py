"""Graphical statics of planar linkages. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

__all__ = [
    "Calculation",
    "CamDesign",
    "InputError",
    "LinkstatError",
    "Mechanism",
    "NoAnswerError",
    "Poles",
    "Sizing",
    "Solution",
    "Sweep",
    "Verification",
    "cardan",
    "chain",
    "clutch",
    "design_cam",
    "disc_bearing",
    "draw",
    "examples",
    "export",
    "load",
    "poles",
    "report",
    "schema",
    "size",
    "solve",
    "sweep",
    "verify",
]

# Imported on first use, so that solving never waits for matplotlib.
_HOMES = {
    "errors": ("InputError", "LinkstatError", "NoAnswerError"),
    "model.mechanism": ("Mechanism",),
    "model.library": ("examples", "load"),
    "model.document": ("schema",),
    "analysis.solution": ("Solution",),
    "analysis.solving": ("solve",),
    "analysis.verifying": ("Verification", "verify"),
    "analysis.centres": ("Poles", "poles"),
    "analysis.stroke": ("Sweep",),
    "analysis.sweeping": ("sweep",),
    "analysis.size": ("Sizing", "size"),
    "analysis.cam_design": ("CamDesign", "design_cam"),
    "elements.calculation": ("Calculation",),
    "elements.clutch": ("clutch",),
    "elements.cardan": ("cardan",),
    "elements.chain": ("chain",),
    "elements.disc_bearing": ("disc_bearing",),
    "drawing.output": ("draw", "export"),
    "drawing.page": ("report",),
}

if TYPE_CHECKING:
    from linkstat.analysis.cam_design import CamDesign, design_cam
    from linkstat.analysis.centres import Poles, poles
    from linkstat.analysis.size import Sizing, size
    from linkstat.analysis.solution import Solution
    from linkstat.analysis.solving import solve
    from linkstat.analysis.stroke import Sweep
    from linkstat.analysis.sweeping import sweep
    from linkstat.analysis.verifying import Verification, verify
    from linkstat.drawing.output import draw, export
    from linkstat.drawing.page import report
    from linkstat.elements.calculation import Calculation
    from linkstat.elements.cardan import cardan
    from linkstat.elements.chain import chain
    from linkstat.elements.clutch import clutch
    from linkstat.elements.disc_bearing import disc_bearing
    from linkstat.errors import InputError, LinkstatError, NoAnswerError
    from linkstat.model.document import schema
    from linkstat.model.library import examples, load
    from linkstat.model.mechanism import Mechanism


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"linkstat.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'linkstat' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

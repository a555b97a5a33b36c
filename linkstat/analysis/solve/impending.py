"""Impending motion: how a machine at the limit of equilibrium is about to give way."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from linkstat.analysis.solve.solution import Solution
from linkstat.model.joints import Pin
from linkstat.model.linkage import Linkage
from linkstat.words import listed

Kind = Literal["slides", "turns", "rolls", "tips", "lifts", "moves"]


@dataclass(frozen=True)
class Impending:
    """`kind` is slides, turns, rolls, tips, lifts or moves; with the joints that slip, and those that let go."""

    kind: Kind
    slipping: tuple[str, ...]
    lifting: tuple[str, ...]
    # The faces among those that let go which still press with one end.
    on_end: tuple[str, ...] = ()

    @property
    def sentence(self) -> str:
        causes = []
        if self.on_end:
            causes.append(f"the force has reached an end of {listed(self.on_end, 'face')}")
        if unloaded := [key for key in self.lifting if key not in self.on_end]:
            causes.append(f"no force is left in {listed(unloaded, 'joint')}")
        if self.slipping:
            causes.append(f"friction is at its limit in {listed(self.slipping, 'joint')}")
        cause = ", and ".join(causes) or "no friction resists that"
        return f"at this size it is about to {self.kind.removesuffix('s')}: {cause}"


def impending(linkage: Linkage, slipping: Sequence[str], lifting: Sequence[str], loaded: Collection[str]) -> Impending:
    """It tips only if some `loaded` joint is left to tip about."""
    kind: Kind
    if lifting:
        kind = "tips" if loaded else "lifts"
    elif any(linkage.joints[key].coefficient and not isinstance(linkage.joints[key], Pin) for key in slipping):
        kind = "slides"
    elif any(joint.type == "rolling" for joint in linkage.joints.values()):
        kind = "rolls"
    elif slipping:
        kind = "turns"
    elif any(linkage.joints[key].coefficient and linkage.joints[key].type == "slot" for key in loaded):
        kind = "rolls"  # on a contact that sticks
    else:
        kind = "moves"
    on_end = [key for key in lifting if key in loaded and linkage.joints[key].type == "face"]
    return Impending(kind, tuple(slipping), tuple(lifting), tuple(on_end))


@dataclass(frozen=True, repr=False)
class LimitSolution(Solution):
    """What `solve` returns for `find` with `friction`: the forces when motion is `impending`."""

    impending: Impending | None = None

    def to_dict(self) -> dict[str, Any]:
        about = self.impending
        figures = about and {"kind": about.kind, "slipping": list(about.slipping), "lifting": list(about.lifting)}
        return super().to_dict() | {"impending": figures}


def at_limit(solution: Solution, motion: Impending | None) -> LimitSolution:
    own = {key: getattr(solution, key) for key in Solution.__dataclass_fields__}
    return LimitSolution(**own, impending=motion)

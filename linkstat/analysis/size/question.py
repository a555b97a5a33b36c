"""`size` writes a sheet for each drive, with the judge's findings on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from linkstat.analysis.capacity.window import window_of
from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.cautions import cautions, failure_warnings, unchecked_in_words
from linkstat.analysis.judge.checks import Check, Kind
from linkstat.analysis.judge.findings import judge
from linkstat.analysis.judge.ranges import ranges_of
from linkstat.analysis.judge.search import explore
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.judge.wording import require_forces
from linkstat.analysis.options import MechanismLike, Strokes, check_friction, mechanism_of, strokes_of
from linkstat.analysis.size.cylinder import CylinderSizing
from linkstat.analysis.size.drive import DriveSizing
from linkstat.analysis.size.sheet_checks import OF_THE_WHOLE_MACHINE, write_demands
from linkstat.analysis.size.spindle import SpindleSizing
from linkstat.analysis.size.telescope import TelescopeSizing
from linkstat.analysis.sizes import with_inertia
from linkstat.elements.calculation import Calculation
from linkstat.elements.cylinder import Piston
from linkstat.errors import InputError, NoAnswerError
from linkstat.mechanism import Mechanism
from linkstat.model.linkage import Linkage
from linkstat.units import Quantity
from linkstat.words import listed

# The file's keys that give way to one that is asked for.
_REPLACES = {
    "thread": ("pitch_diameter", "lead", "core_diameter", "thread_angle"),
    "bore": ("stages",),
    "stages": ("bore", "rod"),
}


@dataclass(frozen=True, repr=False)
class Sizing:
    """What `size` returns.

    Attributes:
        drives: a Calculation for each drive, in N, mm, N·m and bar. Nuts that share a motor share one.
        warnings: of contacts that lift, cables that go slack, and what was left out.

    >>> list(linkstat.size("front-loader").drives)
    ['lift', 'tilt']
    """

    mechanism: Mechanism
    drives: Mapping[str, Calculation]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Sizing of {self.mechanism.name!r}: {listed(self.drives, 'drive')}>"

    @property
    def ok(self) -> bool:
        """Whether every check on the sheets was made and passed. The first has the whole machine's too."""
        return all(sizing.ok for sizing in self.drives.values())

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat size --json` prints."""
        drives = {key: sizing.to_dict() for key, sizing in self.drives.items()}
        return {
            "status": "ok",
            "units": self.mechanism.units.to_dict(),
            "warnings": list(self.warnings),
            "drives": drives,
        }


def _fitted(mechanism: Mechanism, drives: list[str], parts: dict[str, Mapping[str, Any]]) -> Mechanism:
    """The mechanism with these keys laid over the drives' own, and checked as a file's are."""
    if len(parts) > 1:
        raise InputError("give the figures of a screw or of a cylinder, not both")
    data = mechanism.to_dict()
    for kind, given in parts.items():
        for joint in data["joints"]:
            if joint["id"] in drives:
                keys = joint.setdefault("drive", {})
                keys.pop("cylinder" if kind == "screw" else "screw", None)
                outdated = [old for key in given for old in _REPLACES.get(key, ())]
                keys[kind] = {key: value for key, value in keys.get(kind, {}).items() if key not in outdated} | dict(
                    given
                )
    fitted = Mechanism(data)
    if "pressure" in parts.get("cylinder", {}):
        return fitted
    # The clean form has lost the units that the file gave, so its warnings are not the file's.
    return Mechanism(Linkage(fitted.linkage.document, mechanism.linkage.warnings))


def _sizings(situations: Situations, named: str) -> list[DriveSizing]:
    """For one drive and all that are coupled to it. Which of them is named changes the heading, and no verdict."""
    linkage, coupled = situations.linkage, situations.linkage.drives.coupled(named)
    nuts = [key for key in coupled if linkage.drives.screw(key)]
    sizings: list[DriveSizing] = [SpindleSizing(situations, named if named in nuts else nuts[0], nuts)] if nuts else []
    for key in coupled:
        if keys := linkage.drives[key].cylinder:
            sizings.append((TelescopeSizing if keys.stages else CylinderSizing)(situations, key, keys))
    bare = [key for key in coupled if key not in nuts and not linkage.drives[key].cylinder]
    if not sizings:
        return [DriveSizing(situations, named, combined=len(coupled) > 1)]
    for key in bare:
        for sizing in sizings:
            sizing.out.note(f"{key} is taken to have a drive of its own: its effort is not on this sheet.")
    return sorted([*sizings, *(DriveSizing(situations, key) for key in bare)], key=lambda sizing: sizing.drive != named)


def _chosen_pistons(situations: Situations, sizings: Sequence[DriveSizing]) -> dict[str, Piston]:
    """For each cylinder that names no bore, the smallest that serves."""
    sized = {each.drive: each for each in sizings if isinstance(each, CylinderSizing)}
    chosen = {}
    for key, drive in situations.linkage.drives.items():
        if drive.cylinder and not (drive.cylinder.bore or drive.cylinder.stages):
            sizing = sized.get(key) or CylinderSizing(situations, key, drive.cylinder)
            if sizing.smallest:
                chosen[key] = sizing.smallest
    return chosen


def _largest_load(situations: Situations, sizings: Sequence[DriveSizing], checks: Sequence[Check]) -> None:
    """All forces and couples grow together, while springs and the links' weights stay; or else the weights grow."""
    linkage = situations.linkage
    rated = [each for each in sizings if isinstance(each, CylinderSizing) and each.is_rated]
    loads = linkage.as_written.applied(linkage.drawn.frames, situations.case)
    growing = [load for load in loads if load.kind == "load"] or [load for load in loads if load.kind == "weight"]
    if not rated or not growing:
        return
    try:
        window = window_of(situations, with_inertia(linkage, [load.id for load in growing]), checks)
    except NoAnswerError as error:
        for sizing in rated:
            sizing.out.skipped("largest load", str(error))
        return
    unchecked = unchecked_in_words(window.loaded, window.findings)
    for sizing in rated:
        sizing.largest_load(window, sum(abs(load.force) for load in growing) * linkage.units.newtons, unchecked)


def size(
    mechanism: MechanismLike,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    *,
    case: str | None = None,
    at: Strokes | None = None,
    friction: bool = False,
    screw: Mapping[str, Any] | None = None,
    cylinder: Mapping[str, Any] | None = None,
) -> Sizing:
    """Size spindles and cylinders for the worst pose in all the drives' ranges.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        drive: the one to size; by default, all.
        start, stop: replace its range, in the file's length unit or in degrees.
        case, at: one load case; and drives that stand still at these strokes.
        friction: count the joints' friction too.
        screw, cylinder: keys that replace those of the file.

    Returns a Sizing. Raises NoAnswerError where a pose in the ranges has no forces.

    >>> sizing = linkstat.size("potato-digger", screw={"thread": "Tr 30x6"})
    >>> sizing.drives["P"]["self_locking"]
    True
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    leaders = linkage.drives.leaders
    if drive is not None or not leaders or (start, stop) != (None, None):
        leaders = [linkage.drives.pick(drive)]

    if parts := {kind: keys for kind, keys in (("screw", screw), ("cylinder", cylinder)) if keys}:
        held = strokes_of(linkage, at)
        moved = [key for key in leaders if key not in held] or leaders
        coupled = [key for leader in moved for key in linkage.drives.coupled(leader)]
        mechanism = _fitted(
            mechanism, [key for key in coupled if cylinder or key in moved or linkage.drives[key].screw], parts
        )
    if friction:
        check_friction(linkage)
    scope = Scope(ranges=ranges_of(linkage, at, leaders[0], start, stop), case=case, friction=friction)
    situations, refusal = Situations(mechanism.linkage, scope), f"{listed(leaders, 'drive')} cannot be sized."
    explore(situations)
    require_forces(situations, refusal)
    sizings = [sizing for leader in leaders for sizing in _sizings(situations, leader)]
    checks = checks_of(situations, _chosen_pistons(situations, sizings))
    findings = judge(situations, checks)
    for sizing in sizings:
        sizing.write(findings)
    require_forces(situations, refusal)  # the search may have met more
    write_demands(situations, findings, {sizing.drive: sizing.out for sizing in sizings})
    _largest_load(situations, sizings, checks)
    grave = [each for each in findings if each.kind in (*OF_THE_WHOLE_MACHINE, Kind.RATING) or each.check.is_steel]
    warnings = (*cautions(situations), *failure_warnings(situations, grave))
    return Sizing(mechanism, {sizing.drive: sizing.out.calculation for sizing in sizings}, warnings)

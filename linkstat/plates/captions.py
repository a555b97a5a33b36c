"""The sentences that plates, tables and pages share."""

from collections.abc import Sequence

from linkstat.analysis.noise import denoised
from linkstat.analysis.options import strokes_in_words
from linkstat.analysis.poles import Pole
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.verify import verify
from linkstat.model.frames import Pose
from linkstat.model.linkage import Linkage
from linkstat.model.transmissions import Toothed
from linkstat.steps import Step
from linkstat.words import amount, figure, listed, symbol

# A change of less than the first part is not worth a sentence; past the second, a percentage tells a reader nothing.
_LEAST_RELIEF, MOST_CHANGE = 1e-3, 100
RULE_NAMES = {
    "two-force": "two forces",
    "line-of-action": "line of action",
    "resultant": "resultant",
    "three-force": "three forces",
    "culmann": "Culmann line",
    "funicular": "funicular polygon",
    "closing": "closing",
    "sheave": "pulls of a rope",
    "superposition": "superposition",
    "pole-force": "pole-force method",
    "trial": "false position",
}
# A stroke that rounds to zero at so many decimals is the drawn pose, with rounding error.
_STROKE_DECIMALS = 9


def body_name(linkage: Linkage, links: Sequence[str]) -> str:
    return "Whole machine" if len(links) == len(linkage.moving) > 1 else listed(links, "Link", most=4)


def step_title(linkage: Linkage, step: Step) -> str:
    body = f"Pin {symbol(step.pin)}" if step.pin else body_name(linkage, step.links)
    return f"{body}: {RULE_NAMES[step.rule]}"


def pose_name(linkage: Linkage, pose: Pose) -> str:
    moved = {key: stroke for key, stroke in pose.strokes.items() if round(stroke, _STROKE_DECIMALS)}
    return f"at {strokes_in_words(linkage, moved)}" if moved else "as drawn"


def _efficiencies(linkage: Linkage) -> list[str]:
    """'0.96 at Z'. A sheave goes by its point."""
    given = [(key, joint.efficiency) for key, joint in linkage.joints.items() if isinstance(joint, Toothed)]
    given += [(each.name, each.efficiency) for rope in linkage.ropes.values() for each in rope.stations]
    return [f"{figure(part)} at {name}" for name, part in given if part and part < 1]


def setting_of(solution: Solution) -> str:
    parts = [f"Pose {pose_name(solution.linkage, solution.pose)}"]
    parts += [f"load case {solution.case}"] if solution.case else []
    parts += ["with inertia"] if any(load.kind == "inertia" for load in solution.loads) else []
    parts += [f"with friction, moving {solution.friction}"] if solution.friction else []
    if solution.friction and (efficiencies := _efficiencies(solution.linkage)):
        parts.append(f"efficiency {listed(efficiencies, most=4)}")
    if solution.status != "no-equilibrium":
        parts.append(
            "forces by construction" if solution.method == "graphical" else "forces from the equilibrium equations"
        )
    return ", ".join(parts) + "."


def effort_sense(linkage: Linkage, drive: str, effort: float) -> str:
    senses = {
        "actuator": ("push", "pull"),
        "cable": ("push", "pull"),
        "pin": ("counter-clockwise", "clockwise"),
        "slider": ("push along its direction", "pull against its direction"),
    }
    if not effort:
        return ""
    positive, negative = senses[linkage.joints[drive].type]
    return negative if effort < 0 else positive


def tidied(solution: Solution, value: float, moment: bool = False) -> float:
    """Rounding error is shown as zero."""
    return float(denoised(value, solution.largest * (solution.linkage.size if moment else 1)))


def found_sizes(solution: Solution) -> dict[str, str]:
    """The loads that were to be found and have a size, in words."""
    moment_unit = solution.linkage.units.moment
    return {
        key: amount(tidied(solution, size, moment=unit == moment_unit), unit)
        for key, (size, unit) in solution.sizes.items()
        if size is not None
    }


def efforts_of(solution: Solution) -> str:
    linkage, parts = solution.linkage, []
    for key, drive in solution.drives.items():
        if drive.effort is not None:
            effort = tidied(solution, drive.effort, moment=linkage.drives.turns(key))
            sense = effort_sense(linkage, key, effort).split(" ")[0]
            parts.append(
                f"{linkage.notation.effort_symbol(key)} = {amount(abs(effort), linkage.drives.effort_unit(key))}"
                + (f" ({sense})" if sense else "")
            )
    found = ", ".join(f"{key} = {size}" for key, size in found_sizes(solution).items())
    return " ".join(f"{name}: {text}." for name, text in (("Found", found), ("Effort", ", ".join(parts))) if text)


def relief_of(solution: Solution) -> str:
    linkage, parts = solution.linkage, []
    for key, bare in solution.efforts_without_springs.items():
        if not tidied(solution, bare, moment=linkage.drives.turns(key)):
            continue
        part = 1 - abs((solution.drives[key].effort or 0) / bare)
        if abs(part) > _LEAST_RELIEF:
            share = f": {'a relief' if part > 0 else 'an added load'} of {figure(100 * abs(part), 2)} %"
            parts.append(
                f"Without {listed(solution.springs, 'spring', 4)}, {linkage.notation.effort_symbol(key)} would be "
                f"{amount(abs(bare), linkage.drives.effort_unit(key))}{share if abs(part) < MOST_CHANGE else ''}."
            )
    return " ".join(parts)


def alarms_of(message: str, warnings: Sequence[str]) -> list[str]:
    """As many as the head of a sheet has room for."""
    return [message, *(f"Warning: {warning}." for warning in warnings[:4])]


def _bound(value: float) -> str:
    """A power of ten above it. Rounding errors differ between processors; this bound on them does not."""
    return next((f"1e-{power}" for power in (10, 8, 6) if value < 10.0**-power), f"{value:.1g}")


def closure_of(solution: Solution) -> str:
    if not solution.polygons:
        return ""
    failed = [check.subject for check in verify(solution).checks if not check.passed]
    if failed:
        return f"The check FAILS for {listed(dict.fromkeys(failed))}."
    gap = max(polygon.gap for polygon in solution.polygons) / (solution.largest or 1)
    which = f"All force polygons ({len(solution.polygons)})"
    if solution.status != "ok":
        which += " whose forces are known"
    text = f"{which} close, within {_bound(gap)} of the largest force, and their moments balance."
    if solution.agreement is not None:
        text += f" The equations, solved apart, agree within {_bound(solution.agreement)}."
    return text


def how_found(pole: Pole) -> str:
    if pole.by == "kennedy":
        return " × ".join(line.name for line in pole.lines)
    ways = {
        "joint": "a joint",
        "trial": "by false position",
        "rigid": "the links move as one",
        "coincident": "where two poles coincide",
    }
    names = list(dict.fromkeys(line.name for line in pole.lines if line.name))
    return " × ".join(names) if pole.by == "joint" and names else ways[pole.by]

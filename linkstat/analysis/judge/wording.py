"""The sentences for what the judge has found. No verdict reads them."""

import math
from collections.abc import Mapping, Sequence

from linkstat.analysis.judge.checks import Check, FixedCheck, Kind
from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.gaps import HAIR, Gap
from linkstat.analysis.judge.obstacles import Cause, Obstacle
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.options import FRICTION_UPSETS, strokes_in_words
from linkstat.errors import InputError, NoAnswerError
from linkstat.numeric.forces.diagnosis import redundant
from linkstat.numeric.forces.equilibrium import equilibrium
from linkstat.numeric.forces.run import SWINGS
from linkstat.words import amount, listed

UNFIXED = "statics cannot fix this force"
LEFT_OUT = (
    "The checks of the steel leave out holes, welds, fatigue, lateral-torsional buckling, and loads out of the plane. "
    "Check those by other means."
)
# What each kind of check is about, and what happens at its limit.
_PHRASES = {
    Kind.PRESSURE: ("the pressure in {}", ""),
    Kind.BUCKLING: ("buckling of {}", ""),
    Kind.RATING: ("the rating of {}", ""),
    Kind.LIFTS: ("lift-off at {}", "{} lifts"),
    Kind.SLACK: ("slack in {}", "{} goes slack"),
    Kind.REACH: ("the reach of {}", ""),
    Kind.STABLE: ("the stability of {}", "{} is unstable"),
    Kind.SLIDES: ("sliding at {}", "{} slides"),
    Kind.LENGTH: ("the length of {}", ""),
    Kind.FIT: ("the fit of {}", ""),
    Kind.LOCKS: ("the self-locking of {}", "the thread of {} does not lock"),
    Kind.STAYS: ("the stay of {} against its stop", "let go, {} leaves its stop"),
    Kind.STRESS: ("the stress in {}", ""),
    Kind.SHEAR: ("the shear in {}", ""),
    Kind.BEARING: ("the bearing pressure at {}", ""),
    Kind.GAP: ("the gap at {}", ""),
}


def part_in_words(check: Check) -> str:
    return f"link {check.part}" if check.table == "links" else check.part


def subject(check: Check) -> str:
    """'the pressure in P', 'lift-off at C'."""
    if check.by is Kind.GAP:
        return f"the gap between links {check.part} and {check.other}"
    if isinstance(check, FixedCheck) and check.by is Kind.FIT:
        return f"the {check.what} of {check.part}"
    return _PHRASES[check.by][0].format(part_in_words(check))


def subjects(checks: Sequence[Check]) -> str:
    """Of checks of one kind: 'the stress in links 2 and 3'."""
    if checks[0].by is Kind.GAP:
        return ", and ".join(dict.fromkeys(map(subject, checks)))
    links, others = (
        list(dict.fromkeys(check.part for check in checks if (check.table == "links") is of_links))
        for of_links in (True, False)
    )
    parts = [*([listed(links, "link")] if links else []), *([listed(others)] if others else [])]
    return _PHRASES[checks[0].by][0].format(", and ".join(parts))


def as_limit(check: Check) -> str:
    """'the pressure in P', 'C lifts'."""
    return _PHRASES[check.by][1].format(part_in_words(check)) or subject(check)


def pose_in_words(situations: Situations, at: Mapping[str, float]) -> str:
    """The strokes of the drives that move; or, if none does, of all."""
    return strokes_in_words(situations.linkage, {key: at[key] for key in situations.moving or situations.ranges})


def condition_in_words(situations: Situations, situation: Situation) -> list[str]:
    """Only what might have been otherwise."""
    without, running, slip, accelerating = situation.condition
    linkage, parts = situations.linkage, []
    if without:
        parts.append(f"without {listed(sorted(without))}")
    for drive, speed in running:
        parts.append(f"{drive} running at {amount(speed, linkage.drives.speed_unit(drive))}")
    for drive, acceleration in accelerating:
        start = "" if drive in dict(running) else " from standstill"
        parts.append(f"{drive} accelerating at {amount(acceleration, linkage.drives.acceleration_unit(drive))}{start}")
    if not situation.condition.moves and any(each.moves for each in situations.conditions):
        parts.append("at rest")
    if slip:
        parts.append(f"{slip.drive} going {slip.way} against friction")
    return parts


def situation_in_words(situations: Situations, situation: Situation | None) -> str:
    """'P = 40 mm, without Q, at rest'. Empty for a structure that has only one."""
    if situation is None:
        return ""
    parts = [pose_in_words(situations, situation.at), *condition_in_words(situations, situation)]
    return ", ".join(filter(None, parts))


def where(situations: Situations, situation: Situation | None) -> str:
    """To follow a clause: ', with P = 40 mm'."""
    text = situation_in_words(situations, situation)
    if not text:
        return ""
    return f", with {text}" if situation and situation.at else f", {text}"


def _unheld(situations: Situations, obstacle: Obstacle) -> str:
    """In the words of `solve`, which finds the motion and its cure."""
    poses, linkage = situations.poses_at(obstacle.situation), situations.linkage
    text = f"Nothing holds link {obstacle.part} against the loads; add a support or a drive."
    if poses is not None:
        frames = poses.run.travel.pose(float(poses.stroke[0]))[0].frames
        found = equilibrium(linkage, frames, poses.run.applied(frames, {}))
        text = found.message if found.status == "no-equilibrium" else text
    if when := situation_in_words(situations, obstacle.situation):
        text += f" That is for {when}."
    if not situations.scope.friction and any(joint.coefficient for joint in linkage.joints.values()):
        text += " If it stands by friction, ask for that with --friction."
    return text


def obstacle_in_words(situations: Situations, obstacle: Obstacle) -> str:
    """Whole sentences."""
    part, situation = obstacle.part, obstacle.situation
    pose = situation_in_words(situations, situation._replace(condition=situation.condition._replace(slip=None)))
    match obstacle.cause:
        case Cause.LIMIT:
            end = amount(round(situation.at[part], 9), situations.linkage.drives.stroke_unit(part), 5)
            others = {key: situation.at[key] for key in situations.moving if key != part}
            held = f", with {strokes_in_words(situations.linkage, others)}" if others else ""
            return f"The stroke of {part} ends at {end} ({obstacle.detail}){held}."
        case Cause.OUT_OF_REACH if part:
            return f"With {pose_in_words(situations, situation.at)}, {obstacle.detail}."
        case Cause.OUT_OF_REACH:
            return f"{obstacle.detail.capitalize()}."
        case Cause.UNHELD:
            return _unheld(situations, obstacle)
        case Cause.JAMMED:
            way = situation.condition.slip.way if situation.condition.slip else "on"
            return f"Friction jams {part} going {way} at {pose}; lessen the friction."
        case Cause.TIPS:
            return f"Friction makes it tip: joint {part} lets go, with {situation_in_words(situations, situation)}."
        case Cause.SINGULAR:
            passes = f"At {pose} it passes a dead centre or change point, where statics fixes no forces."
            return obstacle.detail or passes
        case Cause.SWINGS:
            return f"{SWINGS.capitalize()}."
        case Cause.ROPE_FRICTION:
            return f"Only the friction of cable {part} can hold it; ask `hold` whether it does."
        case Cause.UPSET:
            return FRICTION_UPSETS
    return f"Friction needs the force of joint {part}, and this mechanism is indeterminate; take its friction off."


def why_unfixed(situations: Situations) -> str:
    """For a force that is known in no situation."""
    if situations.obstacles:
        return obstacle_in_words(situations, situations.obstacles[0])
    run = situations.plain_run
    return redundant(run.ranks[0]) if run and run.ranks else "It stands at a dead centre."


def require_forces(situations: Situations, heading: str) -> None:
    """For a question that has no answer unless every situation has its forces, but for single singular poses."""
    for obstacle in situations.obstacles:
        if obstacle.cause is Cause.UNKNOWN_FRICTION:
            raise InputError(obstacle_in_words(situations, obstacle))
        if obstacle.cause is not Cause.SINGULAR:
            raise NoAnswerError(f"{heading} {obstacle_in_words(situations, obstacle)}".strip())


def needs_of(situations: Situations, finding: Finding) -> str | None:
    """What would settle a check that was not made."""
    if finding.passed is not None:
        return None
    if finding.check.needs:
        return finding.check.needs
    if finding.obstacle and finding.obstacle.cause.fails:
        return "some poses have no forces; mend the failure first"
    if finding.obstacle:
        sentence = obstacle_in_words(situations, finding.obstacle)
        return sentence[0].lower() + sentence[1:-1]
    return UNFIXED


def figure_in_words(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    return amount(value, unit) if math.isfinite(value) else "unbounded"


def _depth_in_words(depth: float, check: Check) -> str:
    """Bars that pass through each other side by side have none."""
    assert isinstance(check, Gap)
    return f" by {amount(depth, check.unit)}" if depth > HAIR * check.size else ""


def figures_in_words(finding: Finding) -> str:
    """'180 bar, limit 160 bar'."""
    check = finding.check
    value, limit = (figure_in_words(each, check.unit) for each in (finding.value, finding.limit))
    if not (value and limit):
        return value
    if check.by is Kind.GAP and finding.value is not None:
        if finding.value < 0:
            return f"overlaps link {check.other}" + _depth_in_words(-finding.value, check)
        return f"{value} to link {check.other}, needed {limit}"
    if check.by in (Kind.LIFTS, Kind.SLACK, Kind.STABLE, Kind.STAYS):
        return f"{value} against {limit}"
    return f"{value}, {'needed' if check.is_floor else 'limit'} {limit}"


def failure_in_words(situations: Situations, finding: Finding) -> str:
    """One clause, with the figures, the situation and the cure."""
    if finding.obstacle:
        sentences = obstacle_in_words(situations, finding.obstacle)
        return sentences[0].lower() + sentences[1:].removesuffix(".")
    figures = figures_in_words(finding)
    text = as_limit(finding.check) + (f" ({figures})" if figures else "") + where(situations, finding.situation)
    return f"{text}; {finding.check.cure}" if finding.check.cure else text

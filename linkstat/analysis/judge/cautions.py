"""The warnings that go with every verdict: what may have been misread, left out, or taken for granted."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from linkstat.analysis.judge.checks import Check, Kind
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.obstacles import Cause
from linkstat.analysis.judge.ranges import file_range
from linkstat.analysis.judge.search import greatest_of
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.wording import failure_in_words, needs_of, pose_in_words, situation_in_words, subjects
from linkstat.analysis.options import file_warnings, near_change_point, speed_warnings, strokes_in_words, wrong_sense
from linkstat.analysis.springs import beyond_slack, spring_reverses, two_way_springs
from linkstat.model.loads import MAIN_CASE
from linkstat.numeric.forces.diagnosis import WITHIN_ROUNDING
from linkstat.numeric.forces.run import Poses
from linkstat.numeric.poses.travel import balanced, settling
from linkstat.words import amount, listed

# Constraints too many that miss one another by less than this part of the size agree exactly.
_EXACT = 1e-9
# In radians.
_VISIBLE_TURN = 0.05


def _past_free_length(poses: Poses, spring: str, sense: int) -> np.ndarray:
    return beyond_slack(poses.run.linkage, poses.frames, spring, sense)


def _reversing_springs(situations: Situations) -> Iterator[str]:
    linkage = situations.linkage
    for key in two_way_springs(linkage, situations.case):
        measures = {sense: partial(_past_free_length, spring=key, sense=sense) for sense in (1, -1)}
        pull, push = greatest_of(situations, measures, situations.conditions[:1]).values()
        if pull and push and pull.value > 0 and push.value > 0:
            yield spring_reverses(linkage, key, f" at {pose_in_words(situations, push.at)}")


def _travel_warnings(situations: Situations) -> Iterator[str]:
    near = (
        pose_in_words(situations, line.strokes(round(stroke, 1)))
        for line, travel in situations.travels
        for stroke in travel.near_change_points
        if line.ends[0] <= stroke <= line.ends[1]
    )
    if first := next(near, None):
        yield near_change_point(first)
    if any(travel.misfit > _EXACT * situations.linkage.size and not travel.limits for _, travel in situations.travels):
        yield WITHIN_ROUNDING


def _swinging(situations: Situations) -> Iterator[str]:
    if not situations.swing:
        return
    linkage = situations.linkage
    for without in dict.fromkeys(each.without for each in situations.conditions):
        frames = balanced(linkage.scaled(without, 0.0), situations.case, situations.swing).frames
        shifts = {link: abs(frames[link].turn - 1) for link in linkage.moving}
        link = max(shifts, key=shifts.__getitem__)
        if shifts[link] > _VISIBLE_TURN:
            loading = f"without {listed(sorted(without))}" if without else "under all loads"
            turn = amount(abs(np.degrees(frames[link].angle)), "°", 3)
            yield f"{loading}, link {link} swings by {turn} to its balance"


def _outside_ranges(situations: Situations) -> Iterator[str]:
    for key, (low, high) in situations.ranges.items():
        if low == high and (given := file_range(situations.given, key)) and not given[0] <= low <= given[1]:
            yield f"{strokes_in_words(situations.given, {key: low})} lies outside the range of that drive"


def cautions(situations: Situations) -> list[str]:
    """Ask for these after the search, since it may meet more."""
    linkage, case = situations.given, situations.case
    warnings = file_warnings(linkage, friction=situations.scope.friction)
    warnings += settling(situations.linkage, case)
    if case not in (None, MAIN_CASE) and any(drive.speed for drive in linkage.drives.values()):
        warnings += speed_warnings(linkage, case)
    elif any(drive.acceleration for drive in linkage.drives.values()):
        warnings += speed_warnings(linkage, case, has_speed=False)
    for more in (_outside_ranges, _travel_warnings, _swinging, _reversing_springs):
        warnings += more(situations)
    return warnings


def failure_warnings(situations: Situations, findings: Iterable[Finding]) -> list[str]:
    """For a question that gives its figures even so."""
    warnings = []
    for finding in findings:
        if finding.passed is not False:
            continue
        if finding.kind in (Kind.LIFTS, Kind.SLACK) and situations.given.joints[finding.check.part].only_sense:
            when = situation_in_words(situations, finding.situation)
            warnings.append(wrong_sense(situations.given, finding.check.part, f" ({when})" if when else ""))
        elif finding.obstacle and finding.obstacle.cause is Cause.SINGULAR:
            warnings.append(failure_in_words(situations, finding))
        else:
            warnings.append(f"it fails a check: {failure_in_words(situations, finding)}")
    return warnings


def unchecked_in_words(situations: Situations, findings: Iterable[Finding]) -> list[str]:
    """Each kind of check that was not made, with its parts and what it needs."""
    groups: dict[tuple[Kind, str], list[Check]] = {}
    for finding in findings:
        if needs := needs_of(situations, finding):
            groups.setdefault((finding.kind, needs), []).append(finding.check)
    return [f"{subjects(checks)}: {needs}" for (_, needs), checks in groups.items()]

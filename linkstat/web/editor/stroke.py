"""What the page shows of a drive's whole stroke: the effort curve and its peak."""

from collections.abc import Mapping
from typing import Any

from linkstat.analysis.judge.ranges import ranges_for_effort
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.options import strokes_in_words
from linkstat.analysis.sweep import FULL_TURN, planned, range_of, sweep
from linkstat.analysis.sweep.result import Sweep
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Distance
from linkstat.output.markup import svg
from linkstat.plane import XY
from linkstat.plates.captions import effort_sense
from linkstat.plates.curves import draw_effort
from linkstat.web.editor.pose import canvas_for
from linkstat.words import amount, figure, listed

# Of an actuator's drawn length, or the drawing's size; and of the way to a dead centre.
_EACH_WAY, _SHORT_OF_LIMIT = 0.2, 0.6


def _suggested(mechanism: Mechanism, drive: str) -> XY:
    """For a drive without a range: a pin's whole turn, or else a modest stroke that keeps clear of dead centres."""
    linkage = mechanism.linkage
    own, turns = linkage.parts[drive][-1], linkage.drives.turns(drive)
    reach = FULL_TURN if turns else _EACH_WAY * (own.length if isinstance(own, Distance) else linkage.size)
    far = reach / _SHORT_OF_LIMIT
    travel = planned(mechanism, drive, -far, far, 2, case=None, at=None, friction=False, speed=None).travel
    if turns and not travel.limits:
        return 0.0, FULL_TURN
    low, high = (float(f"{_SHORT_OF_LIMIT * end:.2g}") for end in travel.reached)
    return low, high


def _left_out(swept: Sweep, held: Mapping[str, float], case: str | None, *, is_suggested: bool) -> str:
    """In words, the judge's situations that this one sweep does not cover. Empty if there are none."""
    linkage = swept.linkage
    leader, ratio = linkage.drives.leader(swept.drive)
    situations = Situations(linkage, Scope(ranges=ranges_for_effort(linkage, None, swept.drive), case=case))
    limits = []
    if standing := {
        key: held.get(key, 0.0)
        for key, ends in situations.ranges.items()
        if key != leader and ends != (held.get(key, 0.0),) * 2
    }:
        limits.append(f"with {strokes_in_words(linkage, standing)}")
    if variable := sorted({key for each in situations.conditions for key in each.without}):
        limits.append(f"with {listed(variable)} on")
    running = {key for each in situations.conditions for key, _ in each.running}
    if leader in running:
        limits.append(f"with {leader} at speed, not at rest")
    if others := sorted(running - {leader}):
        limits.append(f"with {listed(others)} at rest")
    accelerating = {key for each in situations.conditions for key, _ in each.accelerating}
    if leader in accelerating:
        limits.append(f"with {leader} accelerating one way")
    if others := sorted(accelerating - {leader}):
        limits.append(f"with {listed(others)} not accelerating")
    low, high = sorted(end / ratio for end in swept.asked)
    if low > situations.ranges[leader][0] or high < situations.ranges[leader][1]:
        limits.append("over a part of the range")
    elif is_suggested and not linkage.drives.turns(swept.drive):
        limits.append("over a suggested range")
    if any(joint.loses_power for joint in linkage.joints.values()):
        limits.append("without friction")
    if not limits:
        return ""
    return f"Only {'; '.join(limits)}. It may be higher otherwise: press Check."


def stroke(asked: dict[str, Any]) -> dict[str, Any]:
    mechanism = Mechanism(asked["data"])
    linkage, drive = mechanism.linkage, asked["drive"]
    given = {key: range_of(linkage, key) for key in linkage.drives.leaders}
    ranges = {key: ends or _suggested(mechanism, key) for key, ends in given.items()}
    ends = ranges[linkage.drives.pick(drive)]
    held = {key: each for key, each in asked.get("at", {}).items() if key != drive and key in linkage.drives.leaders}
    case = asked.get("case") if asked.get("case") in linkage.cases else None
    swept = sweep(mechanism, drive, *ends, case=case, at=held)
    found: dict[str, Any] = {
        "drive": drive,
        "range": ends,
        "ranges": {key: {"ends": own, "texts": [figure(end) for end in own]} for key, own in ranges.items()},
        "suggested": given[drive] is None,
        "notes": [*swept.faults.values(), *swept.warnings],
    }
    if not len(swept.stroke):
        return found
    found["reached"] = float(swept.stroke.min()), float(swept.stroke.max())
    peak, unit = swept.peak, linkage.drives.effort_unit(drive)
    if peak.stroke is None or not linkage.cases or "no-equilibrium" in swept.faults:
        return found
    canvas = canvas_for(asked.get("size"))
    place, sheet = draw_effort(canvas, canvas.box.shrunk(1), swept), canvas.finish()
    where, sense = swept.stroke_in_words(peak.stroke), effort_sense(linkage, drive, peak.value or 0).split(" ")[0]
    size = "without bound" if peak.value is None else amount(abs(peak.value), unit)
    scope = _left_out(swept, held, case, is_suggested=found["suggested"])
    cursor = f'<path id="cursor" d="M0 7V{sheet.height - 9:.1f}" stroke="#c00000" stroke-width="0.4"/>'
    return found | {
        "curve": svg(sheet, "Effort against stroke", cursor),
        "axis": [place(0j).real, (place(1 + 0j) - place(0j)).real],
        "peak": {"size": size, "sense": sense, "where": where, "stroke": peak.stroke, "scope": scope},
    }

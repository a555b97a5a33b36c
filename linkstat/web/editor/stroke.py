"""What the page shows of a drive's whole stroke: the effort curve and its peak."""

from typing import Any

from linkstat.analysis.sweep import range_of, sweep
from linkstat.mechanism import Mechanism
from linkstat.model.constraints import Distance
from linkstat.output.markup import svg
from linkstat.plane import XY
from linkstat.plates.captions import effort_sense
from linkstat.plates.curves import draw_effort
from linkstat.web.editor.pose import canvas_for
from linkstat.words import amount, figure

# Of an actuator's drawn length, or the drawing's size; and of the way to a dead centre.
_EACH_WAY, _SHORT_OF_LIMIT = 0.2, 0.6


def _suggested(mechanism: Mechanism, drive: str) -> XY:
    """For a drive without a range: a pin's whole turn, or else a modest stroke that keeps clear of dead centres."""
    linkage = mechanism.linkage
    own, turns = linkage.parts[drive][-1], linkage.drives.turns(drive)
    reach = 360 if turns else _EACH_WAY * (own.length if isinstance(own, Distance) else linkage.size)
    travel = sweep(mechanism, drive, -reach / _SHORT_OF_LIMIT, reach / _SHORT_OF_LIMIT, 2).travel
    if turns and not travel.limits:
        return 0.0, 360.0
    low, high = (float(f"{_SHORT_OF_LIMIT * end:.2g}") for end in travel.reached)
    return low, high


def stroke(asked: dict[str, Any]) -> dict[str, Any]:
    mechanism = Mechanism(asked["data"])
    linkage, drive = mechanism.linkage, asked["drive"]
    given = {key: range_of(linkage, key) for key in linkage.drives.leaders}
    ranges = {key: ends or _suggested(mechanism, key) for key, ends in given.items()}
    ends = ranges[linkage.drives.pick(drive)]
    held = {key: each for key, each in asked.get("at", {}).items() if key != drive and key in linkage.drives.leaders}
    swept = sweep(
        mechanism, drive, *ends, case=asked.get("case") if asked.get("case") in linkage.cases else None, at=held
    )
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
    cursor = f'<path id="cursor" d="M0 7V{sheet.height - 9:.1f}" stroke="#c00000" stroke-width="0.4"/>'
    return found | {
        "curve": svg(sheet, "Effort against stroke", cursor),
        "axis": [place(0j).real, (place(1 + 0j) - place(0j)).real],
        "peak": {"size": size, "sense": sense, "where": where, "stroke": peak.stroke},
    }

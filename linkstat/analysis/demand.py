"""What a drive must deliver over its range, in both directions of travel, in newtons and millimetres."""

from collections.abc import Callable

import numpy as np

from linkstat.analysis.options import Strokes
from linkstat.analysis.survey import Survey
from linkstat.analysis.sweeping import ends_of, range_of, sweep
from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Distance
from linkstat.model.mechanism import Mechanism
from linkstat.numeric.run import Poses
from linkstat.plane import Value
from linkstat.units import Quantity

TABLE_ROWS = 11


class Demand:
    """`drive` is swept over its range; without one, it stands in the drawn pose."""

    def __init__(
        self,
        mechanism: Mechanism,
        drive: str,
        ends: tuple[Quantity | None, Quantity | None],
        case: str | None,
        at: Strokes | None,
        friction: bool,
    ) -> None:
        self.mechanism, self.drive, self.rough = mechanism, drive, friction
        self.ranged = ends != (None, None) or range_of(mechanism, drive) is not None
        self.ends = ends_of(mechanism, drive, *ends) if self.ranged else (0.0, 0.0)
        steps = TABLE_ROWS if self.ends[0] != self.ends[1] else 1
        self.sweep = sweep(mechanism, drive, *self.ends, steps, case=case, at=at, friction=friction)
        if self.sweep.status in ("limit", "no-equilibrium") or self.sweep.peak.stroke is None:
            raise NoAnswerError(f"drive {drive} cannot be sized. {self.sweep.message or 'It stands at a dead centre.'}")
        self.ratios = mechanism._coupled(drive)
        self.millimetres = 1000 * mechanism.units.metres
        self._surveys: dict[int, Survey] = {}
        for sense, name in ((1, "forward"), (-1, "backward")):
            survey = self.sweep._surveyed(sense) if friction else self.sweep._survey
            assert survey is not None
            if survey.poses.jammed.any():
                raise NoAnswerError(
                    f"drive {drive} cannot be sized: friction jams it going {name}; lessen the friction"
                )
            self._surveys[sense] = survey

    def poses(self, strokes: Value, sense: int = 1, kinds: tuple[str, ...] | None = None) -> Poses:
        return self.sweep._run.evaluate(np.atleast_1d(strokes), sense * self.rough, kinds=kinds)

    def force(self, poses: Poses, drive: str | None) -> Value:
        """One drive's effort; with None, that of all the coupled ones."""
        return (poses.combined if drive is None else poses.efforts[drive]) * self.mechanism.units.newtons

    def length(self, stroke: Value, drive: str) -> Value:
        """An actuator's, from end to end; None for a slider."""
        own = self.mechanism._parts[drive][-1]
        return (own.length + self.ratios[drive] * stroke) * self.millimetres if isinstance(own, Distance) else None

    def greatest(self, measure: Callable[[Poses, int], Value]) -> tuple[float, float, int]:
        """A measure's greatest value, or zero if it is never positive, with its stroke and direction of travel."""
        found = []
        for sense, survey in self._surveys.items():
            peak = survey.peaks({0: lambda poses, s=sense: np.maximum(measure(poses, s), 0)})[0]
            if peak.value is None or peak.stroke is None:
                why = self.sweep.message
                if peak.stroke is not None:
                    why = (
                        f"Its effort grows without bound towards {self.sweep._amount(peak.stroke)}; shorten the range."
                    )
                raise NoAnswerError(f"drive {self.drive} cannot be sized. {why}")
            found.append((peak.value, peak.stroke, sense))
        return max(found, key=lambda each: each[0])

"""The peaks of a sweep in which a load's size is found."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from linkstat.analysis.options import SENSES
from linkstat.analysis.sweep.sought import NO_WORK, FindingRun
from linkstat.analysis.sweep.survey import Key, Measure, Peak, Survey
from linkstat.analysis.sweep.zeros import Zero

# A force feels the sought load if that changes it by more than this part.
_FELT = 1e-12


class SoughtPeaks:
    """`survey` is that of the run, without friction."""

    def __init__(self, run: FindingRun, survey: Survey) -> None:
        self.run, self.survey = run, survey

    @cached_property
    def idle(self) -> list[Zero]:
        """Where the load does no work."""
        return self.survey.zeros(self.run.work, NO_WORK)

    @property
    def _unbounded(self) -> Peak:
        return Peak(None, self.idle[0].stroke, unbounded=True)

    def peak(self, scale: float) -> Peak:
        """Beside `scale`, a small size is rounding."""
        if self.idle:
            return self._unbounded
        peak = self.survey.peaks({0: self.run.found})[0]
        return self.survey.unless_noise(peak, self.run.found, scale)

    def with_friction(self, by_way_of_stroke: Mapping[str, Survey]) -> dict[str, Peak]:
        """By the way in which the load acts."""
        if any(zero.end > zero.stroke for zero in self.idle):  # it may be a brake
            return dict.fromkeys(SENSES, Peak(None, None))
        if self.idle:
            return dict.fromkeys(SENSES, self._unbounded)
        peaks = {SENSES[way]: self._rough_peak(survey) for way, survey in by_way_of_stroke.items()}
        acts = 1 if np.nansum(self.run.work(self.survey.poses)) > 0 else -1
        return {way: peaks[sense * acts] for way, sense in SENSES.items()}

    def _rough_peak(self, survey: Survey) -> Peak:
        return Peak(None, None) if survey.poses.tipping else survey.peaks({0: self.run.found})[0]

    def where_bounded(self, peaks: dict[Key, Peak], measures: Mapping[Key, Measure]) -> dict[Key, Peak]:
        """These peaks; but if the load is unbounded, so is every force that feels it."""
        if not self.idle:
            return peaks
        unaided, aided = (self.run.at_factor(self.survey.poses.stroke, factor) for factor in (0.0, 1.0))
        drive, found = self.run.sought.drive, dict(peaks)
        for key, measure in measures.items():
            is_let_go = np.array_equal(measure(aided), aided.efforts[drive], equal_nan=True)
            if not is_let_go and not np.allclose(measure(unaided), measure(aided), rtol=_FELT, equal_nan=True):
                found[key] = self._unbounded
        return found

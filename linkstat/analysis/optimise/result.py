"""What `optimise` has found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from linkstat.analysis.sweep.result import Sweep
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.words import amount


@dataclass(frozen=True, repr=False)
class Optimum:
    """What `optimise` returns, in the file's units.

    Attributes:
        mechanism: the winner, with its formulas. Its `save` writes the new file.
        parameters: the values of those that were varied.
        peak, before: the size of the goal, now and at the start; None if the start cannot do the job.
        touches: the ends of ranges, and the demands, at which the winner stands.
        sensitivity: by parameter, the change of the peak for 1 % of its range down, and up.
        floor: the work over the travel. No effort with this travel peaks lower.

    >>> best = linkstat.optimise("hatch", ["head"])
    >>> best.peak < best.before
    True
    """

    mechanism: Mechanism
    start: Mechanism
    goal: str
    unit: str
    parameters: Mapping[str, float]
    peak: float
    before: float | None
    touches: tuple[str, ...]
    sensitivity: Mapping[str, tuple[float | None, float | None]]
    floor: float | None
    warnings: tuple[str, ...]
    # Through the worst pose: the winner's, and then the start's if it can do the job.
    sweeps: tuple[Sweep, ...]
    # In words, the checks of its cylinder or spindle that no design passes.
    failures: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Optimum of {self.mechanism.name!r}: {amount(self.peak, self.unit)}>"

    @property
    def message(self) -> str:
        drive = self.sweeps[0].drive
        what = {"effort": f"peak effort of {drive}", "ripple": f"ripple in the effort of {drive}"}.get(
            self.goal, f"peak force in {self.goal}"
        )
        if self.sweeps[0].finding:
            what = f"peak size of {self.goal}"
        before = (
            "The start cannot do the job."
            if self.before is None
            else f"Before, it was {amount(self.before, self.unit)}."
        )
        floor = f" Work ÷ travel sets a floor of {amount(self.floor, self.unit)}." if self.floor else ""
        touches = f" It stands at these bounds: {'; '.join(self.touches)}." if self.touches else ""
        fails = f" But no design suits the chosen drive, and this one FAILS: {'. '.join(self.failures)}."
        return f"The {what} is {amount(self.peak, self.unit)}. {before}{floor}{touches}{fails if self.failures else ''}"

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat optimise --json` prints."""
        keys = ("goal", "parameters", "peak", "before", "touches", "sensitivity", "floor", "warnings")
        return as_json(
            {"status": "ok", "units": self.mechanism.units.to_dict()} | {key: getattr(self, key) for key in keys}
        )

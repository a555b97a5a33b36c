"""What `verify` finds."""

from dataclasses import dataclass
from typing import Any

from linkstat.files import as_json


@dataclass(frozen=True)
class Check:
    """`kind` is force or moment, for a polygon; joint, for what a joint cannot carry; or effort, for a drive's."""

    subject: str
    links: tuple[str, ...]
    kind: str
    gap: float
    allowed: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.gap <= self.allowed


@dataclass(frozen=True)
class Verification:
    """What `verify` returns: true if every check passed.

    Attributes:
        checks: each with its `subject`, `kind`, `gap`, `allowed`, `unit` and `passed`.
        faults: a sentence for each link or joint that failed.
        agreement: the largest difference between the two solvers, over the largest force.

    >>> linkstat.verify("hatch").faults
    ()
    """

    checks: tuple[Check, ...]
    faults: tuple[str, ...]
    tolerance: float
    agreement: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether every check passed."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat verify --json` prints."""
        checks = [{**vars(check), "passed": check.passed} for check in self.checks]
        found = {"status": "ok" if self.ok else "failed", "ok": self.ok, "message": "; ".join(self.faults) or None}
        return as_json(
            found
            | {"tolerance": self.tolerance, "agreement": self.agreement, "warnings": self.warnings, "checks": checks}
        )

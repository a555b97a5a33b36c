"""`check`: will the machine work?"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from linkstat.analysis.judge.catalogue import checks_of
from linkstat.analysis.judge.cautions import cautions
from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.conditions import Condition, Situation
from linkstat.analysis.judge.findings import Finding, judge, worst_of
from linkstat.analysis.judge.ranges import NEEDS_RANGE, ranges_of, without_range
from linkstat.analysis.judge.situations import Scope, Situations
from linkstat.analysis.judge.wording import failure_in_words, needs_of, subject, where
from linkstat.analysis.options import MechanismLike, Strokes, left_out_warnings, mechanism_of
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.words import counted, figure

TABLES = ("joints", "links", "loads")


class Limit(NamedTuple):
    part: str
    by: str


class Outcome(NamedTuple):
    """One check of one part, as a caller sees it. Its figures are in `unit`."""

    passed: bool | None
    value: float | None
    limit: float | None
    unit: str
    utilisation: float | None
    at: Mapping[str, float] | None
    friction: Mapping[str, str] | None
    speeds: Mapping[str, float]
    without: Sequence[str]
    assumes: tuple[str, ...]
    needs: str | None
    drive_accelerations: Mapping[str, float]
    # The second link of a gap.
    other: str | None = None


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` returns, in the file's units: true if every check was made and passed.

    Attributes:
        verdict: passed; failed; or incomplete, if nothing fails but something could not be checked.
        utilisation, limited_by: the largest, or that of a failed check; its `part` and `by`.
        joints, links, loads: by id and then by `by`, each check's `passed` (None if not made), `value`, `limit`,
            `unit`, `utilisation`, `at`, `assumes` and `needs`.

    >>> linkstat.check("front-loader").joints["lift"]["pressure"].passed
    True
    """

    mechanism: Mechanism
    situations: Situations
    # One for each part and kind: those that fail, then by utilisation, and last those that were not made.
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Verdict on {self.mechanism.name!r}: {self.verdict}>"

    def __bool__(self) -> bool:
        return self.verdict == "passed"

    @property
    def verdict(self) -> str:
        """passed, failed or incomplete."""
        outcomes = {finding.passed for finding in self.findings}
        if False in outcomes:
            return "failed"
        return "incomplete" if None in outcomes else "passed"

    @cached_property
    def binding(self) -> Finding | None:
        """The gravest failure, or else the check with the largest utilisation."""
        if self.verdict == "failed":
            return worst_of(self.findings)
        rated = [finding for finding in self.findings if finding.utilisation is not None]
        return max(rated, key=lambda finding: finding.utilisation or 0.0, default=None)

    @property
    def utilisation(self) -> float | None:
        """1 at the limit, safety included. None if the check that decides has no figure."""
        return self.binding.utilisation if self.binding else None

    @property
    def limited_by(self) -> Limit | None:
        """The `part` and the `by` of the check that decides."""
        return Limit(self.binding.check.part, self.binding.kind.value) if self.binding else None

    def _outcome(self, finding: Finding) -> Outcome:
        situation = finding.situation.to_dict() if finding.situation else Situation({}, Condition()).to_dict()
        unit = finding.check.unit
        return Outcome(
            passed=finding.passed,
            value=finding.value,
            limit=finding.limit,
            unit=getattr(unit, "bare", unit),
            utilisation=finding.utilisation,
            at=situation["at"] if finding.situation else None,
            friction=situation["friction"],
            speeds=situation["speeds"],
            drive_accelerations=situation["drive_accelerations"],
            without=situation["without"],
            assumes=finding.check.assumes,
            needs=needs_of(self.situations, finding),
            other=finding.check.other or None,
        )

    def _table(self, name: str) -> dict[str, dict[str, Outcome]]:
        table: dict[str, dict[str, Outcome]] = {}
        for finding in self.findings:
            if finding.check.table == name:
                table.setdefault(finding.check.part, {})[finding.kind.value] = self._outcome(finding)
        return table

    @property
    def joints(self) -> Mapping[str, Mapping[str, Outcome]]:
        """The checks of the joints and their drives."""
        return self._table("joints")

    @property
    def links(self) -> Mapping[str, Mapping[str, Outcome]]:
        """The checks of the links."""
        return self._table("links")

    @property
    def loads(self) -> Mapping[str, Mapping[str, Outcome]]:
        """The checks of the springs."""
        return self._table("loads")

    @property
    def message(self) -> str:
        """The verdict in one line."""
        binding = self.binding
        if binding and self.verdict == "failed":
            others = sum(finding.passed is False for finding in self.findings) - 1
            more = f" It fails {counted(others, 'more check')}." if others else ""
            return f"FAILED: {failure_in_words(self.situations, binding)}.{more}"
        text = "PASSED: every check was made."
        if unmade := sum(finding.passed is None for finding in self.findings):
            text = f"INCOMPLETE: nothing fails, but {counted(unmade, 'check')} could not be made."
        if binding and binding.utilisation:
            nearest = subject(binding.check) + where(self.situations, binding.situation)
            text += f" The largest utilisation is {figure(binding.utilisation, 3)}, for {nearest}."
        return text

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat check --json` prints."""
        tables = {
            name: {part: {by: each._asdict() for by, each in own.items()} for part, own in self._table(name).items()}
            for name in TABLES
        }
        summary = {
            "status": "failed" if self.verdict == "failed" else "ok",
            "verdict": self.verdict,
            "message": self.message,
            "units": self.mechanism.units.to_dict(),
            "utilisation": self.utilisation,
            "limited_by": self.limited_by and self.limited_by._asdict(),
            "warnings": self.warnings,
        }
        return as_json(summary | tables)


def _unless_unmoved(finding: Finding, unmoved: Sequence[str]) -> Finding:
    """A drive without a range has been tried in one pose alone."""
    if finding.kind is Kind.REACH and finding.passed and finding.check.part in unmoved:
        return replace(finding, passed=None, check=replace(finding.check, needs=NEEDS_RANGE))
    return finding


def _one_for_each_kind(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.check.key].append(finding)
    worst = [max(group, key=lambda each: each.rank) for group in groups.values()]
    return tuple(sorted(worst, key=lambda each: (each.passed is not None, each.gravity), reverse=True))


def verdict_on(mechanism: Mechanism, scope: Scope, unmoved: Sequence[str] = ()) -> Verdict:
    situations = Situations(mechanism.linkage, scope)
    findings = [_unless_unmoved(each, unmoved) for each in judge(situations, checks_of(situations, advises=True))]
    warnings = [*cautions(situations), *left_out_warnings(mechanism.linkage, situations.case)]
    return Verdict(mechanism, situations, _one_for_each_kind(findings), tuple(warnings))


def check(mechanism: MechanismLike, *, case: str | None = None, at: Strokes | None = None) -> Verdict:
    """Make every check in every situation, and say whether the machine works.

    A situation is a pose in all the drives' ranges: at rest or at speed, without friction or with it either way, and
    with each `variable` load on or off.

    Args:
        mechanism: a Mechanism, a path, or a bundled name.
        case, at: one load case; and drives that stand still at these strokes.

    Returns a Verdict. A machine that fails raises nothing.

    >>> linkstat.check("front-loader").limited_by
    Limit(part='lift', by='buckling')
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    scope = Scope(ranges=ranges_of(linkage, at), case=case, friction=True)
    return verdict_on(mechanism, scope, without_range(linkage, at))

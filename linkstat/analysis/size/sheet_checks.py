"""Puts the judge's findings on the drives' sheets."""

from collections.abc import Iterable, Mapping

from linkstat.analysis.judge.checks import FixedCheck, Kind
from linkstat.analysis.judge.drive_checks import DriveRating, InsideCylinder
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.spring_checks import SpringLength
from linkstat.analysis.judge.stage_checks import PushesOnly, StagesReach
from linkstat.analysis.judge.wording import failure_in_words, needs_of, subject
from linkstat.elements.calculation import DesignCheck, Writer
from linkstat.words import shown

# What a drive cannot work without, though it is no check of the drive.
OF_THE_WHOLE_MACHINE = (Kind.LIFTS, Kind.SLACK, Kind.SLIDES, Kind.STABLE, Kind.STAYS, Kind.REACH)
# Stands for an unbounded figure.
_VAST = 1e99


def write_finding(out: Writer, situations: Situations, name: str, finding: Finding) -> None:
    check = finding.check
    if finding.passed is None:
        out.skipped(name, needs_of(situations, finding) or "")
        return
    value, limit = (None if each is None else min(each, _VAST) for each in (finding.value, finding.limit))
    unit: str = check.unit
    if check.by is Kind.PRESSURE and not isinstance(check, PushesOnly):  # a sheet keeps pressures in bar
        unit = "bar"
    else:
        value, limit = (None if each is None else shown(each, unit) for each in (value, limit))
    relation = "needed" if check.is_floor else "limit"
    figures = {} if value is None or limit is None else {"value": value, "limit": limit}
    out.calculation.checks.append(
        DesignCheck(name, finding.passed, check.cure, relation=relation, unit=unit, **figures)
    )


def _name(finding: Finding) -> str:
    check = finding.check
    if isinstance(check, InsideCylinder):
        return f"the {check.what} fits inside the closed cylinder"
    if isinstance(check, StagesReach):
        return "the stages give the travel"
    if isinstance(check, SpringLength):
        return f"{'least' if check.is_floor else 'greatest'} length of {check.part}, by its {check.set_by}"
    if check.by is Kind.FIT:
        return f"{check.what if isinstance(check, FixedCheck) else 'limits'} of {check.part}"
    return f"rating of {'drive' if isinstance(check, DriveRating) else 'joint'} {check.part}"


def write_demands(situations: Situations, findings: Iterable[Finding], sheets: Mapping[str, Writer]) -> None:
    """A drive's go on its own sheet, or on that of one that it is coupled to; the rest go on the first."""
    drives, first = situations.linkage.drives, next(iter(sheets.values()))
    for finding in findings:
        check = finding.check
        if check.is_steel:
            if finding.passed is False:
                first.rule(subject(check), False, failure_in_words(situations, finding))
        elif check.by is Kind.FIT or isinstance(check, DriveRating):
            own = [sheets[key] for key in (check.part, *drives.coupled(check.part)) if key in sheets]
            is_unrated = check.by is Kind.RATING and check.needs
            if own and not is_unrated:
                write_finding(own[0], situations, _name(finding), finding)
        elif check.by in (Kind.RATING, Kind.LENGTH):
            write_finding(first, situations, _name(finding), finding)
        elif check.by in OF_THE_WHOLE_MACHINE and finding.passed is False:
            first.rule(subject(check), False, failure_in_words(situations, finding))
        elif check.by in OF_THE_WHOLE_MACHINE and finding.passed is None:
            write_finding(first, situations, subject(check), finding)

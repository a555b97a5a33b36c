"""The tables of `check`."""

from linkstat.analysis.check import Verdict
from linkstat.analysis.judge.checks import STEEL, Check, Kind
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.wording import (
    LEFT_OUT,
    figure_in_words,
    figures_in_words,
    needs_of,
    part_in_words,
    situation_in_words,
    subjects,
)
from linkstat.output.tables import OUTCOMES, Table
from linkstat.words import listed


def utilisation_in_words(finding: Finding) -> str:
    if finding.utilisation is None:
        return ""
    return f"{finding.utilisation:.3f}" if finding.utilisation < 1000 else "over 1000"


def check_table(verdict: Verdict) -> Table:
    """The checks that were made, or have a utilisation even so."""
    rows = [
        [
            OUTCOMES[finding.passed],
            part_in_words(finding.check),
            finding.kind.value,
            utilisation_in_words(finding),
            figures_in_words(finding),
            "" if finding.utilisation == 0 else situation_in_words(verdict.situations, finding.situation),
        ]
        for finding in verdict.findings
        if finding.passed is not None or finding.utilisation is not None
    ]
    return Table("Checks", ["", "part", "check", "utilisation", "figures", "worst situation"], rows, "<<<><<")


def assumption_table(verdict: Verdict, most: int = 6) -> Table:
    """A row names at `most` so many parts."""
    parts: dict[str, dict[str, None]] = {}
    for finding in verdict.findings:
        if finding.passed is None:
            continue
        for text in finding.check.assumes:
            parts.setdefault(text, {})[part_in_words(finding.check)] = None
    return Table("Assumed", ["", ""], [[listed(own, most=most), text] for text, own in parts.items()], "<<")


def unchecked_table(verdict: Verdict) -> Table:
    """Checks of one kind that need the same share a row, unless they have a figure to show."""
    groups: dict[tuple[Kind, str, str], list[Check]] = {}
    for finding in verdict.findings:
        if needs := needs_of(verdict.situations, finding):
            value = figure_in_words(finding.value, finding.check.unit) if finding.utilisation is None else ""
            value = value and finding.check.takes.replace("{}", value)
            groups.setdefault((finding.kind, needs, value), []).append(finding.check)
    rows = [
        [subjects(checks), f"it takes {value}; {needs}" if value else needs]
        for (_, needs, value), checks in groups.items()
    ]
    return Table("Not checked", ["", ""], rows, "<<")


def left_out_table(verdict: Verdict) -> Table:
    """Empty unless some steel has been checked."""
    has_steel = any(each.kind in STEEL and each.utilisation is not None for each in verdict.findings)
    return Table("Left out", [""], [[LEFT_OUT]] if has_steel else [], "<")


def verdict_tables(verdict: Verdict) -> list[Table]:
    tables = (check_table(verdict), assumption_table(verdict), unchecked_table(verdict), left_out_table(verdict))
    return [table for table in tables if table.rows]

"""Every check that a machine gets. A kind that is listed here counts in every question."""

from collections.abc import Mapping

from linkstat.analysis.judge.checks import Check, PoseCheck, Unmade
from linkstat.analysis.judge.drive_checks import drive_checks
from linkstat.analysis.judge.gaps import gap_checks
from linkstat.analysis.judge.joint_checks import joint_checks
from linkstat.analysis.judge.link_checks import link_checks
from linkstat.analysis.judge.pin_checks import pin_checks
from linkstat.analysis.judge.ranges import Ranges
from linkstat.analysis.judge.rod_checks import rod_checks
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.spring_checks import spring_checks
from linkstat.analysis.judge.stability import stability_checks
from linkstat.analysis.judge.standing import standing_checks
from linkstat.analysis.judge.stays import stay_checks
from linkstat.elements.cylinder import Piston
from linkstat.model.linkage import Linkage


def _without_advice(check: Check) -> Check:
    """Spares the search for the size that a part would need."""
    if check.is_steel and check.needs and isinstance(check, PoseCheck):
        return Unmade(table=check.table, part=check.part, by=check.by, needs=check.needs, of_rod=check.of_rod)
    return check


def part_checks(
    linkage: Linkage,
    ranges: Ranges,
    unfixed: frozenset[str] = frozenset(),
    chosen: Mapping[str, Piston] = {},
    *,
    advises: bool = False,
) -> list[Check]:
    """All that a machine needs if it has no free motion, and statics fixes the force of each contact.

    Only if it `advises` is steel that the file leaves out told the size that it needs, which takes a search.
    """
    checks = [
        *drive_checks(linkage, ranges, chosen),
        *stay_checks(linkage, ranges),
        *joint_checks(linkage, unfixed),
        *spring_checks(linkage),
        *gap_checks(linkage),
        *link_checks(linkage, advises=advises),
        *rod_checks(linkage),
        *pin_checks(linkage, advises=advises),
    ]
    return checks if advises else [_without_advice(check) for check in checks]


def checks_of(situations: Situations, chosen: Mapping[str, Piston] = {}, *, advises: bool = False) -> list[Check]:
    """`chosen` are the pistons of cylinders that name no bore. `reach` is no check of its own: see `findings`."""
    linkage, run = situations.linkage, situations.plain_run
    unfixed = frozenset(each.joint for each in situations.unfixed)
    checks = part_checks(linkage, situations.ranges, unfixed, chosen, advises=advises)
    checks += standing_checks(situations.given, linkage, unfixed)
    if run:
        checks += stability_checks(run)
    return checks

"""Every check that a machine gets. A kind that is listed here counts in every question."""

from collections.abc import Iterator, Mapping

from linkstat.analysis.judge.checks import Check, Kind, Unmade
from linkstat.analysis.judge.drive_checks import drive_checks
from linkstat.analysis.judge.gaps import gap_checks
from linkstat.analysis.judge.joint_checks import joint_checks
from linkstat.analysis.judge.ranges import Ranges
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.judge.spring_checks import spring_checks
from linkstat.analysis.judge.stability import stability_checks
from linkstat.analysis.judge.standing import standing_checks
from linkstat.analysis.judge.stays import stay_checks
from linkstat.elements.cylinder import Piston
from linkstat.model.linkage import Linkage


def _steel_checks(linkage: Linkage) -> Iterator[Check]:
    needs = "linkstat does not work out stresses; check this by other means"
    for key in linkage.moving:
        yield Unmade(table="links", part=key, by=Kind.STRESS, needs=needs)
    for key, joint in linkage.joints.items():
        if joint.type == "rod":
            yield Unmade(part=key, by=Kind.STRESS, needs=needs)


def part_checks(
    linkage: Linkage, ranges: Ranges, unfixed: frozenset[str] = frozenset(), chosen: Mapping[str, Piston] = {}
) -> list[Check]:
    """All that a machine needs if it has no free motion, and statics fixes the force of each contact."""
    return [
        *drive_checks(linkage, ranges, chosen),
        *stay_checks(linkage, ranges),
        *joint_checks(linkage, unfixed),
        *spring_checks(linkage),
        *gap_checks(linkage),
        *_steel_checks(linkage),
    ]


def checks_of(situations: Situations, chosen: Mapping[str, Piston] = {}) -> list[Check]:
    """`chosen` are the pistons of cylinders that name no bore. `reach` is no check of its own: see `findings`."""
    linkage, run = situations.linkage, situations.plain_run
    unfixed = frozenset(each.joint for each in situations.unfixed)
    checks = part_checks(linkage, situations.ranges, unfixed, chosen)
    checks += standing_checks(situations.given, linkage, unfixed)
    if run:
        checks += stability_checks(run)
    return checks

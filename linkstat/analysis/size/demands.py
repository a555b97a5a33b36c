"""Checks the drives' `limits`, and every `rating`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from linkstat.analysis.envelope import Envelope, Ranges
from linkstat.analysis.sweep.survey import Measure
from linkstat.elements.calculation import Writer
from linkstat.model.constraints import Distance
from linkstat.model.linkage import Linkage
from linkstat.numeric.run import Poses
from linkstat.plane import XY
from linkstat.words import shown


def extents(linkage: Linkage, drive: str, strokes: Sequence[float]) -> dict[str, float]:
    """What `limits` may bound, for a drive that goes between these strokes."""
    own, found = linkage.parts[drive][-1], {"travel": float(np.ptp(strokes))}
    if isinstance(own, Distance):
        found |= {"closed_length": own.length + min(strokes), "open_length": own.length + max(strokes)}
    return found


def limits_of(linkage: Linkage, ranges: Ranges) -> Iterator[tuple[str, str, float, XY]]:
    """Each limit's drive and name, its figure over these ranges, and its least and most."""
    for drive, keys in linkage.drives.items():
        leader, ratio = linkage.drives.leader(drive)
        for name, value in extents(linkage, drive, [ratio * end for end in ranges[leader]]).items():
            if allowed := getattr(keys.limits, name, None):
                yield drive, name.replace("_", " "), value, allowed


def check_demands(envelope: Envelope, sheets: Mapping[str, Writer]) -> None:
    """A drive's go on its own sheet, or on that of one that it is coupled to; the joints' go on the first."""
    linkage = envelope.linkage

    def sheet(drive: str) -> Writer | None:
        return next((sheets[key] for key in (drive, *linkage.drives.coupled(drive)) if key in sheets), None)

    def rated(out: Writer, name: str, measure: Measure, rating: float, unit: str) -> None:
        if (worst := envelope.greatest(measure)) is None:
            out.skipped(name, "statics cannot fix this force")
        else:
            out.at_most(name, min(shown(worst.value, unit), 1e99), shown(rating, unit), unit, "take a stronger one")

    for drive, name, value, (least, most) in limits_of(linkage, envelope.ranges):
        if (out := sheet(drive)) and linkage.drives.leader(drive)[0] not in envelope.moving:
            out.skipped(f"{name} of {drive}", 'give the drive a "range"')
        elif out:
            check, limit = (out.at_least, least) if value < least else (out.at_most, most)
            check(
                f"{name} of {drive}", value, limit, linkage.drives.stroke_unit(drive), "move its ends; see `optimise`"
            )
    for key, keys in linkage.drives.items():
        if keys.rating and (out := sheet(key)):
            rated(
                out,
                f"rating of drive {key}",
                partial(Poses.effort_size, drive=key),
                keys.rating,
                linkage.drives.effort_unit(key),
            )
    for key, joint in linkage.joints.items():
        if joint.rating:
            force = partial(Poses.carried, joint=key)
            rated(next(iter(sheets.values())), f"rating of joint {key}", force, joint.rating, linkage.units.force)

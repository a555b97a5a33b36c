"""The threads of the nuts that one motor turns."""

from linkstat.elements.spindle import Spindle
from linkstat.model.linkage import Linkage


def spindles(linkage: Linkage, drive: str) -> dict[str, Spindle]:
    """Of each nut coupled to the drive. One that names no thread has another's, with the lead that gives its ratio."""
    drives = linkage.drives
    ratios = drives.coupled(drive)
    found = {}
    for nut in ratios:
        if screw := drives.screw(nut):
            owner = next(key for key in (nut, *ratios) if drives[key].screw is screw)
            thread = screw.figures(linkage.millimetres)
            lead = thread.lead * abs(ratios[nut] / ratios[owner])
            found[nut] = Spindle.of(thread._replace(lead=lead), screw.friction)
    return found

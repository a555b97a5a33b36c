"""Where a telescopic ram changes stage. That follows from the file's range, whatever a question asks about."""

from itertools import accumulate

from linkstat.elements.cylinder import Piston, Telescope
from linkstat.errors import NoAnswerError
from linkstat.model.linkage import Linkage
from linkstat.numeric.poses.jobs import own_range


def _strokes(linkage: Linkage, drive: str) -> list[float]:
    """The ends of its own range, and of those of the drives that are coupled to it."""
    try:
        return [
            end / ratio for key, ratio in linkage.drives.coupled(drive).items() for end in own_range(linkage, key) or ()
        ]
    except NoAnswerError:  # it cannot do its job
        return []


def telescope_of(linkage: Linkage, drive: str) -> Telescope | None:
    """It is closed at the short end of its range. A stage without a rod has no ring to pull with."""
    cylinder = linkage.drives[drive].cylinder
    if not (cylinder and cylinder.stages):
        return None
    stages, strokes, millimetres = cylinder.all_stages, _strokes(linkage, drive), linkage.millimetres
    pistons = tuple(Piston(each.bore * millimetres, (each.rod or each.bore) * millimetres) for each in stages)
    if len(set(strokes)) < 2:
        return Telescope(pistons, ends=())
    share = (max(strokes) - min(strokes)) / len(stages)
    return Telescope(pistons, ends=tuple(accumulate((each.travel or share for each in stages), initial=min(strokes))))

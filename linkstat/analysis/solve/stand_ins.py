"""A load of unknown size is a force on a known line, so a drive on that line can stand in for it."""

from collections.abc import Mapping

from linkstat.analysis.setting import Setting
from linkstat.errors import NoAnswerError
from linkstat.model.constraints import Constraint, Distance, Track, Turn
from linkstat.model.drives import Drive
from linkstat.model.frames import Frames, Pose
from linkstat.model.joints import Pin, Slider, StandIn
from linkstat.model.linkage import Linkage
from linkstat.numeric.system.equations import Equations
from linkstat.numeric.system.rank import Rank
from linkstat.plane import dot, unit
from linkstat.words import listed

# A load is a couple if its force, at the drawing's size, gives less than this part of its moment.
_PURE_COUPLE = 1e-12


def stand_in(linkage: Linkage, key: str, frames: Frames) -> tuple[StandIn, float]:
    """For a load of size 1: a drive on its line of action, and that drive's effort."""
    load, *reaction = (each for each in linkage.applied(frames) if each.id == key)
    source, frame = reaction[0].link if reaction else linkage.ground, frames[load.link]
    where, held = (key, source, load.link), list[Constraint]()
    if abs(load.force) * linkage.size <= _PURE_COUPLE * abs(load.moment):
        held, effort = [Turn(*where, frame.local(load.at), driven=True)], load.moment
    elif reaction:
        held = [Distance(*where, frame.local(load.at), frames[source].local(reaction[0].at), driven=True)]
        effort = dot(unit(load.at - reaction[0].at), load.force)
    else:
        through = load.at - 1j * load.force * load.moment / abs(load.force) ** 2
        held, effort = [Track(*where, frame.local(through), complex(unit(load.force)), driven=True)], abs(load.force)
    drive = Drive.model_construct()
    return StandIn.model_construct(id=key, source=source, target=load.link, held=held, drive=drive), float(effort)


def with_stand_ins(setting: Setting, stand_ins: Mapping[str, StandIn], let_go: str | None) -> Setting:
    document = setting.linkage.document
    joints = [
        joint.model_copy(update={"drive": None}) if joint.id == let_go else joint
        for joint in document.joints
        if joint.id != let_go or isinstance(joint, Pin | Slider)
    ]
    # A load may vary with the drive that is let go, so each keeps the size that it has in this pose.
    site, frames = setting.linkage.site, setting.pose.frames
    loads = tuple(load.as_in(site, frames) for load in document.loads if load.id not in stand_ins)
    changed = document.model_copy(update={"joints": (*joints, *stand_ins.values()), "loads": loads})
    linkage = Linkage(changed, setting.linkage.warnings)
    sought = Setting(linkage, drive=next(iter(stand_ins), None), posed=Pose(setting.pose.frames))
    sought.loads = [load for load in setting.loads if load.id not in stand_ins]
    return sought


def unfixed_loads(sought: Setting) -> list[str]:
    """Those that do no work in any free motion, so that smooth joints would hold any size of them."""
    linkage = sought.linkage
    unfixed = Rank(Equations(linkage), linkage.constraints, sought.pose.frames).unfixed()
    return [each.joint for each in unfixed if isinstance(linkage.joints[each.joint], StandIn)]


def drive_to_let_go(setting: Setting, stand_ins: Mapping[str, StandIn]) -> str | None:
    """Where a drive would hold any size of the load, the size is that at which the drive has nothing to do."""
    drives = setting.linkage.drives
    if not (drives and unfixed_loads(with_stand_ins(setting, stand_ins, None))):
        return None
    return lone_drive(setting)


def lone_drive(setting: Setting) -> str:
    """The drive that is meant, if it can be let go by itself."""
    drives = setting.linkage.drives
    drive = drives.pick(setting.drive)
    if len(coupled := drives.coupled(drive)) > 1:
        raise NoAnswerError(
            f"{listed(coupled, 'drive')} are coupled, so one cannot be let go; use `rest` or `capacity`"
        )
    return drive

"""All forces in one situation, as `solve` gives them."""

from dataclasses import replace

from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.situations import Situations
from linkstat.analysis.setting import Setting
from linkstat.analysis.solve.forces import solve_in
from linkstat.analysis.solve.solution import Solution
from linkstat.mechanism import Mechanism
from linkstat.numeric.forces.run import Slip
from linkstat.units import Quantity


def solution_in(
    situations: Situations,
    situation: Situation,
    original: Mechanism,
    *,
    drive: str | None = None,
    speed: Quantity | None = None,
    acceleration: Quantity | None = None,
    method: str = "numeric",
    by_poles: str | None = None,
) -> Solution:
    """`original` is the machine as it was read. `drive`, `speed` and `acceleration` are the caller's, if any."""
    linkage, condition = situations.linkage, situation.condition
    slip = condition.slip
    mechanism = original if linkage is original.linkage else Mechanism(linkage, source=original.source)
    if slip and drive:
        is_opposed = linkage.drives.leader(drive)[1] < 0
        slip = Slip(drive, -slip.sense if is_opposed else slip.sense)
    has_speeds = any(keys.speed for keys in linkage.drives.values())
    has_accelerations = any(keys.acceleration for keys in linkage.drives.values())
    poses = situations.poses_at(situation) if situations.swing else None
    setting = Setting(
        linkage,
        situations.case,
        situation.at,
        drive=slip.drive if slip else drive,
        speed=speed,
        posed=poses.run.travel.pose(float(poses.stroke[0]))[0] if poses else None,
        speeds_of_all=dict(condition.running) if has_speeds else None,
        acceleration=acceleration,
        accelerations_of_all=dict(condition.accelerating) if has_accelerations else None,
        without=sorted(condition.without),
    )
    solution = solve_in(mechanism, setting, method, by_poles, slip.way if slip else None)
    return replace(
        solution,
        speeds_of_all=setting.speeds_of_all,
        accelerations_of_all=setting.accelerations_of_all,
        without=tuple(setting.without),
    )

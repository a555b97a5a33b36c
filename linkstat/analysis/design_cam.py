"""`design_cam`: the profiles that make a drive's effort constant, proved by an ordinary sweep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import shapely

from linkstat.analysis.options import MechanismLike, mechanism_of
from linkstat.analysis.sweep import ends_of, sweep
from linkstat.analysis.sweep.result import Sweep
from linkstat.errors import InputError, NoAnswerError
from linkstat.files import as_json
from linkstat.mechanism import Mechanism
from linkstat.model.joints import Cam
from linkstat.model.linkage import Linkage
from linkstat.numeric.cam_synthesis import Station, Synthesis
from linkstat.plane import dot
from linkstat.units import Quantity, option
from linkstat.words import amount, figure, listed, suggestion

RIPPLE = 0.01
# The profile runs on past the range by this part of it, so that the roller never stands on its very end.
_RUN_OUT = 0.03
_STATIONS, _SAMPLES = 80, 201
# A mean effort below this part of the peak is within the error of averaging over the poses.
_NO_WORK = 1e-4


def ripple_of(effort: np.ndarray) -> float:
    """From the lowest to the highest, over the mean."""
    return float((np.nanmax(effort) - np.nanmin(effort)) / (abs(np.nanmean(effort)) or math.nan))


@dataclass(frozen=True, repr=False)
class CamDesign:
    """What `design_cam` returns.

    Attributes:
        mechanism: with the new profiles of the `cams`.
        effort: the constant effort, in the file's units.
        pressure_angle: the largest, in degrees.
        before, after: ordinary sweeps of the old and the new mechanism.

    >>> linkstat.design_cam("lifting-platform-vertical").ripple < 0.01
    True
    """

    mechanism: Mechanism
    cams: tuple[str, ...]
    effort: float
    pressure_angle: float
    before: Sweep
    after: Sweep

    def __repr__(self) -> str:
        return f"<CamDesign of {self.mechanism.name!r}: {listed(self.cams, 'cam')}>"

    @property
    def linkage(self) -> Linkage:
        return self.mechanism.linkage

    @property
    def ripple(self) -> float:
        """The new effort's span, over its mean."""
        return ripple_of(self.after.effort)

    @property
    def lifts(self) -> Mapping[str, float]:
        """How far the point of each force rises over the range."""
        frames = self.after.poses.frames
        loads = [load for load in self.linkage.applied(frames) if load.kind != "spring" and np.any(load.force)]
        return {load.id: float((load.at[-1] - load.at[0]).imag) for load in loads}

    def to_dict(self) -> dict[str, Any]:
        """What `linkstat design-cam --json` prints."""
        return as_json(
            {
                "status": "ok",
                "units": self.linkage.units.to_dict(),
                "warnings": self.after.warnings,
                "drive": self.after.drive,
                "cams": self.cams,
                "range": self.after.asked,
                "effort": self.effort,
                "ripple": self.ripple,
                "lifts": self.lifts,
                "pressure_angle_deg": self.pressure_angle,
                "before": {"peak": self.before.peak.value, "ripple": ripple_of(self.before.effort)},
            }
        )


def _chosen(mechanism: Mechanism, drives: Sequence[str], cams: str | Sequence[str] | None) -> list[str]:
    """The cams named, or else the nearest to each drive."""
    linkage = mechanism.linkage
    known = [key for key, joint in linkage.joints.items() if isinstance(joint, Cam)]
    if not known:
        raise InputError('the mechanism has no cam; add a joint of type "cam", with any profile to start from')
    if cams:
        named = list(dict.fromkeys(map(str, [cams] if isinstance(cams, str | int) else cams)))
        if unknown := [key for key in named if key not in known]:
            raise InputError(f'cam: there is no cam "{unknown[0]}"; {suggestion(unknown[0], known)}')
        if len(named) not in (1, len(drives)):
            raise InputError(f"cam: name one cam, or one for each of {listed(drives, 'drive')}")
        return named
    graph = nx.restricted_view(mechanism.graph, [linkage.ground], [])

    def nearest(drive: str) -> str:
        ends = {linkage.joints[drive].source, linkage.joints[drive].target} - {linkage.ground}
        hops = nx.multi_source_dijkstra_path_length(graph, ends)
        sides = {key: (linkage.joints[key].source, linkage.joints[key].target) for key in known}
        return min(known, key=lambda key: sorted(hops.get(link, math.inf) for link in sides[key]))

    found = list(dict.fromkeys(map(nearest, drives)))
    return found if len(found) == len(drives) else found[:1]


def _mean(before: Sweep, effort: np.ndarray) -> float:
    known = np.isfinite(effort)
    if known.sum() < 2:
        raise NoAnswerError(
            f"the present cam gives no effort to start from; give a range that it covers. {before.message}"
        )
    strokes = before.stroke[known]
    return float(np.trapezoid(effort[known], strokes) / (strokes[-1] - strokes[0]))


def _trace(synthesis: Synthesis, low: float, high: float, before: Sweep, steepest: float) -> list[Station]:
    """The drawn pose stays as it is, so the profile must reach from there to both ends of the range."""
    span, sides = max(high, 0) - min(low, 0), []
    for end, needed in ((min(low, 0) - _RUN_OUT * span, -min(low, 0)), (max(high, 0) + _RUN_OUT * span, max(high, 0))):
        with np.errstate(all="ignore"):
            stations = synthesis.stations(end, math.ceil(_STATIONS * abs(end) / span))
        for station in (each for each in stations if abs(each.stroke) <= needed):
            where, worst = f"at {before.stroke_in_words(station.stroke)}", int(np.argmax(station.pressure_angles))
            if station.overrun:
                raise NoAnswerError(
                    f"no such cam exists: {where} the roller runs off {station.overrun}; extend that profile"
                )
            if station.pressure_angles[worst] > steepest:
                raise NoAnswerError(
                    f"no such cam exists: {where} the pressure angle of {synthesis.cams[worst].joint} passes "
                    f"{figure(steepest)}°; shorten the range, change --effort, or allow more with --pressure-angle"
                )
        if abs(stations[-1].stroke) < needed:
            raise NoAnswerError(
                f"no such cam exists: near {before.stroke_in_words(stations[-1].stroke)} the linkage reaches a "
                "dead centre, where the pressure angle is 90°; shorten the range, or change --effort"
            )
        sides.append(stations)
    return sides[0][:0:-1] + sides[1]


def _profile(linkage: Linkage, key: str, index: int, stations: list[Station], before: Sweep) -> list[list[float]]:
    cam, contact = linkage.joints[key], linkage.parts[key][0]
    assert isinstance(cam, Cam)
    centres, normals = (np.array([getattr(each, part)[index] for each in stations]) for part in ("centres", "normals"))
    drawn = next(row for row, each in enumerate(stations) if each.stroke == 0)
    if dot(normals[drawn], contact.measure(linkage.drawn.frames)[1]) <= 0:
        raise NoAnswerError(
            f"no such cam exists: {key} would have to pull; put it on the roller's other side, or change --effort"
        )
    surface = centres - cam.radius * normals
    onward = dot(np.diff(surface), 1j * normals[1:]) * np.sign(
        dot(centres[drawn + 1] - centres[drawn], 1j * normals[drawn])
    )
    curve = shapely.linestrings(surface.real, surface.imag)
    room = shapely.distance(shapely.points(centres.real, centres.imag), curve)
    if (cut := np.append(onward <= 0, False) | (room < 0.97 * cam.radius)).any():
        stroke = min((each.stroke for each, bad in zip(stations, cut, strict=True) if bad), key=abs)
        raise NoAnswerError(
            f"no such cam exists: near {before.stroke_in_words(stroke)} the roller of {key} undercuts its own profile; "
            "take a smaller roller, or shorten the range"
        )
    digits = 8 - math.floor(math.log10(linkage.size))
    return [[round(float(point.real), digits), round(float(point.imag), digits)] for point in surface]


def design_cam(
    mechanism: MechanismLike,
    drive: str | None = None,
    start: Quantity | None = None,
    stop: Quantity | None = None,
    *,
    cams: str | Sequence[str] | None = None,
    effort: Quantity | None = None,
    pressure_angle: Quantity = 60,
    case: str | None = None,
) -> CamDesign:
    """Reshape cams so that a drive's effort is constant.

    Args:
        mechanism, drive, start, stop, case: as for `sweep`.
        cams: one, for a constant combined effort; by default the nearest to each coupled drive, so that each is
            constant.
        effort: in the file's units; by default the present mean, which keeps the work done.
        pressure_angle: the largest allowed, in degrees.

    Returns a CamDesign, proved by an ordinary sweep. Raises NoAnswerError where no such cam exists.

    >>> linkstat.design_cam("lifting-platform-vertical").mechanism.save("constant.json")
    """
    mechanism = mechanism_of(mechanism)
    linkage = mechanism.linkage
    drive = linkage.drives.pick(drive)
    ratios, ends = linkage.drives.coupled(drive), ends_of(linkage, drive, start, stop)
    keys, steepest = (
        _chosen(mechanism, list(ratios), cams),
        option("pressure angle", pressure_angle, "deg", above=0, below=90),
    )
    if ends[0] == ends[1]:
        raise InputError("the range has no length; give --from and --to apart")
    before = sweep(mechanism, drive, *ends, _SAMPLES, case=case, speed=0, acceleration=0)
    if before.run.assembly.surplus or "no-equilibrium" in before.faults:
        raise NoAnswerError(f"a cam can be shaped only in a determinate mechanism. {before.message}")
    mean, unit = _mean(before, before.effort), linkage.drives.effort_unit(drive)
    wanted = mean if effort is None else option("effort", effort, unit.bare)
    if min(abs(wanted), abs(mean if len(keys) > 1 else wanted)) <= _NO_WORK * np.nanmax(abs(before.effort)):
        raise NoAnswerError(
            "no such cam exists: a constant effort does work, and here none is done; choose a range that lifts"
        )
    efforts: list[tuple[Mapping[str, float], float]] = [(linkage.drives.weights(drive), wanted)]
    if len(keys) > 1:
        efforts = [({key: 1.0}, _mean(before, before.drives[key].effort) * wanted / mean) for key in ratios]
    contacts = [linkage.parts[key][0] for key in keys]
    synthesis = Synthesis(before.run.assembly, contacts, ratios, efforts, before.run.case)
    stations = _trace(synthesis, min(ends), max(ends), before, steepest)
    data = mechanism.to_dict()
    for joint in data["joints"]:
        if joint["id"] in keys:
            joint["profile"] = _profile(linkage, joint["id"], keys.index(joint["id"]), stations, before)
        if joint["id"] == drive:
            joint["drive"] = joint.get("drive", {}) | {"range": list(ends)}
    designed = Mechanism(data)
    after = sweep(designed, drive, *ends, _SAMPLES, case=case, speed=0, acceleration=0)
    if after.status != "ok" or after.singular.any() or not ripple_of(after.effort) <= RIPPLE:
        raise NoAnswerError(
            f"the profile found does not keep the effort within 1 % of {amount(wanted, unit)}, so it is not given; "
            f"shorten the range, or choose another cam. {after.message}".strip()
        )
    angle = max(
        each.pressure_angles.max() for each in stations if min(ends) <= each.stroke <= max(ends) or not each.stroke
    )
    return CamDesign(
        mechanism=designed, cams=tuple(keys), effort=wanted, pressure_angle=float(angle), before=before, after=after
    )

"""Efforts and forces against the stroke."""

from collections.abc import Callable, Mapping

import numpy as np

from linkstat.analysis.design_cam import CamDesign
from linkstat.analysis.noise import denoised
from linkstat.analysis.sweep.result import Sweep
from linkstat.analysis.sweep.series import Series as PoseSeries
from linkstat.analysis.sweep.sought import FOUND_WAYS, SoughtLoad
from linkstat.model.constraints import Contact
from linkstat.plane import Value
from linkstat.plates.captions import alarms_of
from linkstat.plates.layout.machine import colours_of
from linkstat.plates.paper.border import A4, rule_off, titled
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.charts import Series, draw_chart, draw_legend, style_of
from linkstat.plates.paper.scene import GREY, INK, LINKS, Box, Sheet, Style, View
from linkstat.words import amount, figure, listed, shown

_MOST_CURVES, _MOST_POINTS = 15, 1500
# In per cent. The subtitle claims no steadier effort than this, since less is numerical error.
_LEAST_RIPPLE = 0.01


def _efforts(poses: PoseSeries, name: str, values: np.ndarray, colour: str | None = None, force: str = "") -> Series:
    return Series(
        name, poses.stroke, shown(values, poses.linkage.drives.effort_unit(poses.drive)), colour=colour, force=force
    )


def stroke_title(sweep: Sweep) -> str:
    return f"stroke of {sweep.drive} ({sweep.linkage.drives.stroke_unit(sweep.drive)})"


def _draw_found(canvas: Canvas, box: Box, sweep: Sweep, sought: SoughtLoad) -> Callable[[Value], Value]:
    key, unit, poses = sought.id, sought.unit, sweep.thinned(_MOST_POINTS)
    assert sweep.finding
    # No line joins the two sides of a pose in which the load does no work.
    work = sweep.finding.work(poses.poses)
    gaps = np.flatnonzero(work[:-1] * work[1:] < 0) + 1

    def curve(name: str, sizes: np.ndarray, colour: str | None = None) -> Series:
        sizes = np.where(np.isinf(sizes), np.nan, shown(sizes, unit))
        return Series(name, np.insert(poses.stroke, gaps, poses.stroke[gaps]), np.insert(sizes, gaps, np.nan), colour)

    series = [curve("without friction" if sweep.is_rough else "", poses.found[key], INK)]
    series += [curve(f"{way}: {FOUND_WAYS[way]}", sizes[key]) for way, sizes in poses.found_with_friction.items()]
    peaks = [sweep.found_peak, *sweep.found_friction_peaks.values()]
    peak = max(peaks, key=lambda each: abs(each.value or 0))
    is_unbounded = any(each.unbounded for each in peaks)
    marks = []
    if peak.value and not is_unbounded:
        marks.append((complex(peak.stroke or 0, shown(peak.value, unit)), f"peak {amount(peak.value, unit)}"))
    title = f"size of {key} ({unit}), with {sweep.drive} let go"
    return draw_chart(
        canvas, box, series, x_title=stroke_title(sweep), y_title=title, marks=marks, cut_spikes=is_unbounded
    )


def _draw_ratios(canvas: Canvas, box: Box, sweep: Sweep) -> None:
    poses, extremes = sweep.thinned(_MOST_POINTS), sweep.ratio_extremes
    series = [Series(key, poses.stroke, np.hypot(*ratio.T)) for key, ratio in poses.ratios.items()]
    marks = [
        (complex(peak.stroke or 0, peak.value), f"{word} {figure(peak.value)}")
        for each in extremes.values()
        for word, peak in each._asdict().items()
        if peak.value is not None
    ]
    draw_chart(
        canvas,
        box,
        series,
        x_title=stroke_title(sweep),
        y_title=f"ratio: travel for a unit of stroke ({sweep.ratio_unit})",
        marks=marks,
        cut_spikes=any(each.greatest.unbounded for each in extremes.values()),
    )


def draw_effort(
    canvas: Canvas, box: Box, sweep: Sweep, zeros: Mapping[float, str] | None = None
) -> Callable[[Value], Value]:
    """`zeros` are marked with their words, in the place of those where the sign changes."""
    if sweep.finding:
        return _draw_found(canvas, box, sweep, sweep.finding.sought)
    linkage, peak, poses = sweep.linkage, sweep.peak, sweep.thinned(_MOST_POINTS)
    unit = linkage.drives.effort_unit(sweep.drive)
    coupled = linkage.drives.coupled(sweep.drive)
    colours = colours_of(linkage)
    if len(coupled) > 1:
        name = "combined"
    elif sweep.is_rough:
        name = "without friction"
    else:
        name = ""
    series = [_efforts(poses, name, poses.effort, INK, sweep.drive)]
    if len(coupled) > 1:
        alike = [key for key in coupled if linkage.drives.effort_unit(key) == unit]
        series += [_efforts(poses, key, poses.drives[key].effort, colours[key], key) for key in alike]
    if poses.friction:
        series += [
            _efforts(poses, f"with friction, {way}", getattr(poses.friction, way)) for way in ("forward", "backward")
        ]
    marks = []
    if peak.value:
        marks.append((complex(peak.stroke or 0, shown(peak.value, unit)), f"peak {amount(peak.value, unit)}"))
    zeros = dict.fromkeys(sweep.sign_changes[:8], "changes sign") if zeros is None else zeros
    marks += [
        (complex(stroke), f"{words} at {sweep.stroke_in_words(round(stroke, 2))}") for stroke, words in zeros.items()
    ]
    title = f"effort of {listed(coupled)} ({unit})"
    return draw_chart(
        canvas, box, series, x_title=stroke_title(sweep), y_title=title, marks=marks, cut_spikes=peak.unbounded
    )


def sweep_sheet(sweep: Sweep) -> Sheet:
    linkage, colours = sweep.linkage, colours_of(sweep.linkage)
    peaks, poses = sweep.joint_peaks, sweep.thinned(_MOST_POINTS)
    known = [key for key in peaks if peaks[key].stroke is not None]
    largest = sorted(known, key=lambda key: -(np.inf if peaks[key].unbounded else peaks[key].value or 0))[:_MOST_CURVES]
    subtitle = f"Over the stroke, in {len(sweep.stroke)} poses; forces from the equilibrium equations."
    if len(known) > len(largest):
        subtitle += f" The {len(largest)} largest of {len(known)} joint forces are shown."
    alarms = alarms_of(sweep.message, sweep.warnings)
    canvas, box = titled(A4, linkage.name, subtitle, alarms=alarms)
    charts: list[Callable[[Canvas, Box, Sweep], object]] = (
        [draw_effort, _draw_ratios] if sweep.ratio_points else [draw_effort]
    )
    *upper, lower = box.cells(1, len(charts) + 1 if known else len(charts))
    for chart, cell in zip(charts, upper, strict=False):
        chart(canvas, cell.inset(0, 4, 0, 0), sweep)
    if not known:
        charts[-1](canvas, lower, sweep)
        return canvas.finish()
    series = [
        Series(
            linkage.notation.whole_symbol(k),
            poses.stroke,
            denoised(poses.joints[k].magnitude, sweep.force_scale),
            colour=colours[k],
            force=k,
        )
        for k in known
        if k in largest
    ]
    title = f"joint forces ({linkage.units.force})"
    if sweep.finding:
        title += f", under the found {sweep.finding.sought.id}"
    if sweep.is_rough:
        title += ", without friction"
    draw_chart(
        canvas,
        lower,
        series,
        x_title=stroke_title(sweep),
        y_title=title,
        cut_spikes=any(peak.unbounded for peak in peaks.values()),
    )
    return canvas.finish()


def _draw_profiles(canvas: Canvas, box: Box, design: CamDesign, key: str) -> None:
    contacts = [sweep.linkage.parts[key][0] for sweep in (design.before, design.after)]
    outlines = [each.profile.outline for each in contacts if isinstance(each, Contact)]
    series = [Series("after", [], []), Series("before", [], [], GREY)]
    roller, radius = contacts[0].at, getattr(design.linkage.joints[key], "radius", 0.0)
    bounds = Box.around([*np.concatenate(outlines), roller + radius * (1 + 1j), roller - radius * (1 + 1j)])
    room = box.inset(5, 13, 5, 9)
    view = View(room, bounds.middle, room.scale_for(bounds))
    rule_off(canvas, box)
    with canvas.panel(box.shrunk(1), LINKS):
        canvas.heading(box, "", f"Profile of {key}, with its roller as drawn")
        draw_legend(canvas, box.shrunk(1.5), series)
        canvas.scale_bar(box.low + 2.5 + 7j, view.scale, design.linkage.units.length)
        for index, outline in enumerate(outlines[::-1]):
            canvas.line(view(outline), style_of(index, series[index]))
        canvas.circle(view(roller), radius * view.scale, Style(INK, 0.25))


def cam_sheet(design: CamDesign) -> Sheet:
    unit = design.linkage.drives.effort_unit(design.after.drive)
    subtitle = (
        f"New profile of {listed(design.cams)}: the effort stays at {amount(design.effort, unit)}, within "
        f"{figure(max(100 * design.ripple, _LEAST_RIPPLE), 1)} %. "
        f"The pressure angle reaches {figure(design.pressure_angle, 3)}°."
    )
    canvas, box = titled(A4, design.linkage.name, subtitle)
    upper, lower = box.cells(1, 2)
    series = [
        _efforts(design.after, "after", design.after.effort),
        _efforts(design.before, "before", design.before.effort, GREY),
    ]
    draw_chart(
        canvas,
        upper.inset(0, 2, 0, 0),
        series,
        x_title=stroke_title(design.after),
        y_title=f"effort ({unit})",
        cut_spikes=design.before.peak.unbounded,
    )
    for key, cell in zip(design.cams[:4], lower.cells(min(len(design.cams), 4), 1), strict=True):
        _draw_profiles(canvas, cell, design, key)
    return canvas.finish()

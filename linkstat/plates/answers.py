"""The figures of `rest`, `hold` and `optimise`."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from linkstat.analysis.hold import Hold
from linkstat.analysis.optimise import Optimum
from linkstat.analysis.rest import Rest, Rests
from linkstat.analysis.solve.faces import acting_point
from linkstat.analysis.solve.solution import Solution
from linkstat.model.drives import Job
from linkstat.model.frames import Frames
from linkstat.model.joints import Pin
from linkstat.model.linkage import Linkage
from linkstat.plane import cross, dot, unit
from linkstat.plates.captions import alarms_of, tidied
from linkstat.plates.curves import draw_effort, stroke_title
from linkstat.plates.layout.bodies import Bodies
from linkstat.plates.layout.machine import Machine, fitted
from linkstat.plates.paper.border import A4, rule_off, titled
from linkstat.plates.paper.canvas import Canvas
from linkstat.plates.paper.charts import Series, draw_chart
from linkstat.plates.paper.scene import DASHED, FORCES, GREY, Box, Sheet, Style, View, arc
from linkstat.plates.plate import Plate
from linkstat.words import amount, counted, figure, shown

_MOST_POSES, _CONE = 4, 24
_INSIDE = "#bfe3c0"
# Stands in for a slack strand's tension, so that the ratio stays finite.
_LEAST_TENSION = 1e-9


def _poses(canvas: Canvas, box: Box, poses: Sequence[tuple[str, Linkage, Frames]]) -> None:
    """Side by side, at one scale."""
    every = [point for _, linkage, frames in poses for point in Bodies(linkage).extremes(frames)]
    for (title, linkage, frames), cell in zip(poses, box.cells(len(poses) or 1, 1), strict=False):
        rule_off(canvas, cell)
        with canvas.panel(cell, FORCES):
            canvas.heading(cell, "", title)
        Machine(canvas, fitted(cell.inset(1, 1, 1, 5), every), Bodies(linkage), frames).draw(
            linkage.applied(frames), point_names=False
        )


def _rest_title(rests: Rests, found: Rest) -> str:
    kind = found.kind.capitalize()
    if rests.sweep:
        ends = dict.fromkeys(rests.sweep.stroke_in_words(end or 0) for end in (found.stroke, found.end))
        return f"{kind} {'at' if len(ends) == 1 else 'from'} {' to '.join(ends)}"
    if not found.turns:
        return f"{kind} rest"
    link, turn = max(found.turns.items(), key=lambda item: abs(item[1]))
    return f"{kind}: link {link} at {amount(turn, '°')}"


def rest_sheet(rests: Rests) -> Sheet:
    linkage, swept = rests.mechanism.linkage, rests.sweep
    subtitle = f"{counted(len(rests), 'rest')}, without friction. {rests.message}" if swept else rests.message
    if len(rests) > _MOST_POSES:
        subtitle += f" The first {_MOST_POSES} rests are drawn."
    canvas, box = titled(A4, linkage.name, subtitle, alarms=alarms_of("", rests.warnings))
    poses = [(_rest_title(rests, each), linkage, each.solution.pose.frames) for each in rests.rests[:_MOST_POSES]]
    if swept:
        upper, box = box.cells(1, 2) if poses else (box, box)
        draw_effort(canvas, upper.inset(0, 3, 0, 0), swept, {each.stroke or 0: each.kind for each in rests.rests[:12]})
    elif len(rests) == 1 or rests[0].turns:
        poses.insert(0, ("As drawn", linkage, linkage.drawn.frames))
    _poses(canvas, box, poses)
    return canvas.finish()


def _cone(canvas: Canvas, view: View, solution: Solution, key: str, colour: str) -> str:
    """Draws the force with its cone or circle, and says how much of the friction it takes."""
    linkage, found = solution.linkage, solution.joints[key]
    joint, force, at = linkage.joints[key], complex(*found.force or (0, 0)), view(acting_point(solution, key))
    if key in linkage.ropes:
        grips = solution.grips.get(key, [1.0])
        return f"{key}: its strands' tensions are as 1 to {figure(max(grips) / (min(grips) or _LEAST_TENSION))}"
    if isinstance(joint, Pin):
        canvas.circle(at, joint.friction_radius * view.scale, Style(colour, 0.2, fill=_INSIDE), key)
        arm = abs(found.moment or 0) / (abs(force) or 1)
        return (
            f"{key}: its force passes {amount(arm, linkage.units.length, 3)} from the centre, and the friction circle "
            f"has {figure(joint.friction_radius, 3)}"
        )
    normal, angle = linkage.parts[key][0].measure(solution.pose.frames)[1], math.atan(joint.coefficient)
    normal *= 1 if joint.only_sense or dot(normal, force) >= 0 else -1
    bearing = float(np.angle(normal))
    canvas.polygon(
        [at, *arc(at, _CONE, bearing - angle, bearing + angle)], Style(colour, 0.15, fill=_INSIDE, opacity=0.6), key
    )
    canvas.line([at, at + 1.1 * _CONE * normal], Style(GREY, 0.13, DASHED))
    if getattr(joint, "length", None) and found.moment:
        allowed = joint.friction_for(force, found.moment, normal)
        return (
            f"{key}: its edges take {figure(abs(cross(normal, force)))} of {amount(allowed, linkage.units.force)} "
            "of friction"
        )
    leans = abs(math.degrees(np.angle(force / normal))) if force else 0.0
    return (
        f"{key}: its force leans {amount(round(leans, 6), '°', 3)}, and the cone allows "
        f"{amount(math.degrees(angle), '°', 3)}"
    )


def hold_sheet(held: Hold) -> Sheet:
    solution, linkage = held.solution, held.mechanism.linkage
    alarms = alarms_of("" if held else held.message, held.warnings)
    subtitle = held.message if held.holds else ""
    if held.least_factor is not None:
        subtitle += " The forces are those with the least friction that holds."
    canvas, box = titled(A4, linkage.name, subtitle.strip(), alarms=alarms)
    plate, side = Plate(solution), box.inset(box.width - 96, 0, 0, 0)
    room = box.inset(0, 0, 97, 0)
    view = plate.layout(canvas, room, [], view=replace(fitted(room.shrunk(_CONE - 10), plate.extremes), box=room))
    rough = [key for key, joint in linkage.joints.items() if joint.coefficient]
    with canvas.panel(room, FORCES):
        notes = [_cone(canvas, view, solution, key, plate.colours[key]) for key in rough]
        for key in rough if held.least_factor is not None else ():
            joint = solution.joints[key]
            if joint.force and tidied(solution, joint.magnitude or 0) and key not in linkage.ropes:
                at, way = view(acting_point(solution, key)), unit(complex(*joint.force))
                name = linkage.notation.whole_symbol(key)
                canvas.arrow(at, at + 0.85 * _CONE * way, Style(plate.colours[key], 0.5), force=key, name=name)
                canvas.label([at + 0.7 * _CONE * way], name, plate.colours[key], force=key)
    if held.least_factor is not None:
        text = "; ".join(notes[:8]) + "." if notes else ""
        height = canvas.paragraph(side.top_left, text, side.width, 14)
        panels = plate.polygon_panels()[-2 if len(linkage.moving) > 1 else -1 :]
        for panel, cell in zip(panels, side.inset(0, 0, 0, height + 2).cells(1, len(panels)), strict=True):
            rule_off(canvas, cell)
            plate.plans(canvas).draw(cell, panel.plan, "", panel.title)
    return canvas.finish()


def optimum_sheet(best: Optimum) -> Sheet:
    values = ", ".join(f"{name} = {figure(value, 6)}" for name, value in best.parameters.items())
    canvas, box = titled(A4, best.mechanism.name, best.message, footers=[values], alarms=alarms_of("", best.warnings))
    upper, lower = box.cells(1, 2)
    series = []
    for name, swept, colour in zip(("after", "before"), best.sweeps, (None, GREY), strict=False):
        curve = swept.poses.carried(best.goal) if best.goal in swept.joints else swept.effort
        curve = swept.found.get(best.goal, curve)
        job, done_part = swept.linkage.drives[swept.drive].range, swept.stroke
        title = stroke_title(swept)
        if isinstance(job, Job):
            done_part = swept.job_done(job)
            title = (
                f"rise of {job.point} ({swept.linkage.units.length})" if job.point else f"turn of link {job.link} (°)"
            )
        series.append(Series(name, done_part, shown(curve, best.unit), colour))
    if best.floor:
        level = math.copysign(shown(best.floor, best.unit), series[0].y.mean())
        series.append(Series("work ÷ travel", series[0].x[[0, -1]], [level, level]))
    what = f"force in {best.goal}" if best.goal in best.mechanism.joints else f"effort of {best.sweeps[0].drive}"
    if best.sweeps[0].finding:
        what = f"size of {best.goal}"
    draw_chart(canvas, upper.inset(0, 2, 0, 0), series, x_title=title, y_title=f"{what} ({best.unit})")
    _poses(
        canvas,
        lower,
        [
            (name, each.linkage, each.linkage.drawn.frames)
            for name, each in (("Before", best.start), ("After", best.mechanism))
        ],
    )
    return canvas.finish()

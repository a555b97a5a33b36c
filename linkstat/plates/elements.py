"""The figures of the four machine elements."""

import cmath
import math
import re
from collections.abc import Sequence

import numpy as np

from linkstat.closure import Polygon
from linkstat.elements.calculation import Calculation, in_units
from linkstat.errors import InputError
from linkstat.plane import Value, unit
from linkstat.plates.paper.border import A4, rule_off, titled
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.charts import Series, draw_chart, draw_legend, style_of
from linkstat.plates.paper.scene import (
    CHAIN_DOTTED,
    COLOURS,
    FORCES,
    GREY,
    INK,
    LINKS,
    PALE,
    WHITE,
    Box,
    Sheet,
    Style,
    View,
    arc,
)
from linkstat.plates.plans import Plans
from linkstat.plates.sketches import cardan_sketch, clutch_sketch, disc_sketch
from linkstat.steps import Arrow, Step, head_to_tail
from linkstat.words import amount, figure, lettered


class _Figure:
    def __init__(self, calculation: Calculation, force_unit: str, subtitle: str) -> None:
        self.calculation, self.force_unit, self._panels = calculation, force_unit, 0
        failed = [
            f"Check failed, {c.name}: {calculation.finding(c, force_unit)}."
            for c in calculation.checks
            if c.passed is False
        ]
        failed += [f"Not checked, {each}." for each in calculation.unchecked]
        self.canvas, self.box = titled(A4, calculation.title, subtitle, alarms=failed[:6])

    def in_shown_units(self, value: Value, unit_name: str = "N") -> Value:
        return in_units(value, unit_name, self.force_unit)[0]

    def said(self, key: str, unit_name: str = "N") -> str:
        return amount(*in_units(self.calculation[key], unit_name, self.force_unit))

    def _letter(self, cell: Box) -> str:
        rule_off(self.canvas, cell)
        self._panels += 1
        return lettered(self._panels - 1)

    def head(self, cell: Box, title: str) -> Box:
        with self.canvas.panel(cell.shrunk(1), FORCES):
            self.canvas.heading(cell, self._letter(cell), title)
        return cell.inset(2, 2, 2, 7)

    def plan(self, cell: Box, title: str, arrows: Sequence[Arrow]) -> None:
        scaled = [
            each._replace(start=self.in_shown_units(each.start), vector=self.in_shown_units(each.vector))
            for each in arrows
        ]
        colours = {each.id: _COLOURS.get(each.id, INK) for each in arrows}
        Plans(self.canvas, colours, self.force_unit).draw(
            cell, Step("closing", "", arrows=scaled), self._letter(cell), title
        )


_COLOURS = dict(zip(("P", "N", "μN", "T", "RA", "RB", "Pg", "Pc", "Ax", "Ay"), COLOURS, strict=True))


def _arrows(polygon: Polygon) -> list[Arrow]:
    return head_to_tail(Arrow(side.id, side.label, 0j, complex(*side.vector), "found") for side in polygon.forces)


def _clutch(calculation: Calculation, force_unit: str) -> Canvas:
    legend = "K spring force, P tangential force, N normal force on the flank, μN its friction, F their sum."
    page = _Figure(
        calculation,
        force_unit,
        f"{legend} F leans from N by the friction angle, {amount(calculation['friction_angle_deg'], '°')}.",
    )
    if not calculation.polygons:
        return page.canvas
    upper, lower = page.box.cells(1, 2)
    for (name, polygon), cell in zip(calculation.polygons.items(), upper.cells(3, 1), strict=False):
        arrows = _arrows(polygon)
        arrows.append(Arrow("F", "F", arrows[2].start, arrows[2].vector + arrows[3].vector, "auxiliary"))
        page.plan(
            cell, f"At the {name}: flank {amount(calculation[name.split()[0] + '_flank_angle_deg'], '°')}", arrows
        )
    sketch, left, right = lower.cells(3, 1)
    clutch_sketch(
        page.canvas,
        page.head(sketch, "The clutch; not to scale"),
        calculation["mean_flank_angle_deg"],
        page.said("spring_force_N"),
    )
    travel = calculation["spring_travel_mm"]
    forces = [page.in_shown_units(calculation[key]) for key in ("spring_force_N", "release_spring_force_N")]
    stack = calculation.curves["discs"]
    series = [Series("coil", [0, travel], [0, forces[1]]), Series("discs", stack[0], page.in_shown_units(stack[1]))]
    marks = [
        (complex(travel - calculation["tooth_height_mm"], forces[0]), f"first slip, {page.said('spring_force_N')}"),
        (complex(travel, forces[1]), f"release, {page.said('release_spring_force_N')}"),
    ]
    draw_chart(
        page.canvas,
        page.head(left, "Spring diagram"),
        series,
        x_title="travel (mm)",
        y_title=f"force ({force_unit})",
        marks=marks,
    )
    power, power_unit = in_units(np.array([mark["power_kW"] for mark in calculation["power_marks"]]), "kW", force_unit)
    lengths = {
        name: [mark[f"{key}_length_mm"] for mark in calculation["power_marks"]]
        for name, key in (("coil", "coil"), ("discs", "disc"))
    }
    series = [Series(name, power, np.array(values, float)) for name, values in lengths.items()]
    title = f"Power marks at {amount(calculation['speed_rpm'], 'rpm')}"
    draw_chart(
        page.canvas,
        page.head(right, title),
        series,
        x_title=f"slips at ({power_unit})",
        y_title="spring length as set (mm)",
        from_zero=False,
    )
    return page.canvas


def _cardan(calculation: Calculation, force_unit: str) -> Canvas:
    extremes = (figure(calculation[f"speed_ratio_{end}"]) for end in ("min", "max"))
    page = _Figure(
        calculation, force_unit, "The output turns at {} to {} times the speed of the input.".format(*extremes)
    )
    canvas, (angles, shafts) = page.canvas, calculation.curves["turn"]
    shown = {"output": shafts[-1]} | {f"shaft {index}": each for index, each in enumerate(shafts[:-1][:4], 2)}
    speeds = [Series(name, angles, ratio) for name, (ratio, _) in shown.items()]
    polar, charts = page.box.inset(0, 0, 150, 0), page.box.inset(page.box.width - 150, 0, 0, 0).cells(1, 2)
    bends = [
        row.value
        for rows in calculation.sections.values()
        for row in rows
        if re.fullmatch(r"joint_\d+_angle", row.name)
    ]
    cardan_sketch(
        canvas, page.head(polar.inset(0, polar.height - 52, 0, 0), "The shafts, laid out in one plane"), bends
    )
    room = page.head(polar.inset(0, 0, 0, 52), "Speed ratio, polar: the input is the circle 1")
    largest = max(1.0, *(ratio.max() for ratio, _ in shown.values()))
    scale = (min(room.width, room.height) / 2 - 12) / largest
    with canvas.panel(room, FORCES):
        draw_legend(canvas, room, speeds)
        canvas.scale_bar(room.low + 1 + 7j, scale, "")
        for quarter in range(4):
            tip = room.middle + 1j**quarter * (largest * scale + 2)
            canvas.line([room.middle, tip], Style(PALE, 0.15))
            canvas.label([tip], f"{90 * quarter}°", GREY, size=SMALL, towards=1j**quarter)
        canvas.circle(room.middle, scale, Style(GREY, 0.2, CHAIN_DOTTED))
        for index, each in enumerate(speeds):
            canvas.line(room.middle + scale * each.y * np.exp(1j * np.radians(angles)), style_of(index, each))
    draw_chart(
        canvas,
        page.head(charts[0], "Speed ratio"),
        speeds,
        x_title="input angle (°)",
        y_title="shaft over input",
        from_zero=False,
    )
    lags = [Series(name, angles, lag) for name, (_, lag) in shown.items()]
    draw_chart(canvas, page.head(charts[1], "Lag behind the input"), lags, x_title="input angle (°)", y_title="lag (°)")
    return canvas


def _sprocket(canvas: Canvas, centre: complex, radius: float, teeth: int, pitch: float) -> None:
    outline = radius + 0.28 * pitch * np.tile([-1, -0.8, 0.6, 1, 0.6, -0.8], teeth)
    canvas.polygon(
        centre + outline * np.exp(1j * np.linspace(0, math.tau, 6 * teeth, endpoint=False)),
        Style(GREY, 0.2, fill="#dde2e8"),
    )
    canvas.circle(centre, 0.85, Style(INK, 0.3, fill=WHITE))
    canvas.label([centre], f"{teeth} teeth", size=SMALL, towards=-1j)


def _chain(calculation: Calculation, force_unit: str) -> Canvas:
    distance, pitch = calculation["centre_distance_mm"], calculation["pitch_mm"]
    subtitle = (
        f"{calculation['links']} links of {amount(pitch, 'mm')} at {amount(calculation['chain_speed_m_s'], 'm/s')}."
    )
    subtitle += " Pg is the pull of the tight strand, and A the shaft's reaction."
    if calculation["centrifugal_pull_N"]:
        subtitle += " Pc is the centrifugal pull, and Z the wrapped chain's centrifugal force."
    page = _Figure(calculation, force_unit, subtitle)
    canvas, room = page.canvas, page.head(page.box.inset(0, 0, 90, 0), "The drive, to scale; the left sprocket drives")
    radii = calculation["pitch_diameter_mm"] / 2, calculation["output_pitch_diameter_mm"] / 2
    bounds = Box(complex(-radii[0], -max(radii)) - pitch, complex(distance + radii[1], max(radii)) + pitch)
    view = View(room, bounds.middle, room.shrunk(12).scale_for(bounds))
    slant = math.asin((radii[1] - radii[0]) / distance)
    turn = math.pi / 2 + slant
    with canvas.panel(room, LINKS):
        canvas.sheet.view = view
        for centre, radius, teeth in zip(
            (0, distance), radii, (calculation["teeth"], calculation["output_teeth"]), strict=True
        ):
            _sprocket(canvas, view(centre), radius=radius * view.scale, teeth=teeth, pitch=pitch * view.scale)
        loop = view(np.concatenate([arc(0, radii[0], turn, math.tau - turn), arc(distance, radii[1], -turn, turn)]))
        canvas.line([*loop, loop[0]], Style(INK, 0.6, (1.2, 1)))
        canvas.line([view(0), view(distance)], Style(GREY, 0.15, CHAIN_DOTTED))
        canvas.label([view(distance * part) for part in (0.35, 0.5)], amount(distance, "mm"), size=SMALL)
        tip = loop[0] + cmath.rect(20, slant)
        canvas.arrow(loop[0], tip, Style(_COLOURS["Pg"], 0.7), force="Pg", name="Pg")
        canvas.label([tip - cmath.rect(8, slant)], "Pg", _COLOURS["Pg"], towards=1j)
        canvas.curved_arrow(view(0), radii[0] * view.scale + pitch * view.scale + 3, 1, Style(GREY, 0.25))
        canvas.scale_bar(room.low + 1 + 1j, view.scale, "mm")
    cell = page.box.inset(page.box.width - 90, 0, 0, 0)
    page.plan(cell, f"Shaft load: {page.said('shaft_load_N')}", _arrows(calculation.polygons["driving sprocket"]))
    return canvas


def _force_cross(page: _Figure, room: Box) -> None:
    calculation, canvas = page.calculation, page.canvas
    # w counts downwards, so every point and force is mirrored on to the sheet.
    points = {"P₁": calculation.curves["point"].conjugate()}
    if calculation["e_mm"] is not None:
        points[f"N = {page.said('normal_N')}"] = complex(calculation["v0_mm"], -calculation["w0_mm"])
    reach = 1.25 * max(1.0, abs(calculation["b_mm"] or 0), *map(abs, points.values()))
    view = View(room, 0j, (min(room.width, room.height) / 2 - 7) / reach)
    with canvas.panel(room, FORCES):
        canvas.circle(view(0j), 0.93 * reach * view.scale, Style(GREY, 0.3, fill="#f3f4f5"))
        for way, name in ((1, "v"), (-1j, "w")):
            canvas.arrow(view(-reach * way), view(reach * way), Style(GREY, 0.15))
            canvas.label([view(reach * way)], name, GREY, towards=way)
        if calculation["b_mm"] is not None:
            along = unit(complex(calculation["tangential_v_N"], -calculation["tangential_w_N"]))
            style = Style(_COLOURS["T"], 0.5)
            foot = 1j * along * calculation["b_mm"]
            canvas.line(
                [view(foot - reach * along), view(foot + reach * along)], style._replace(width=0.2, dash=CHAIN_DOTTED)
            )
            canvas.arrow(view(foot), view(foot + 0.6 * reach * along), style, force="T", name="T")
            canvas.label([view(foot + 0.4 * reach * along)], f"T = {page.said('tangential_N')}", _COLOURS["T"])
            canvas.label([view(foot)], f"b = {amount(calculation['b_mm'], 'mm', 3)}", size=SMALL)
        for name, point in points.items():
            canvas.circle(view(point), 0.6, Style(None, 0, fill=INK))
            canvas.label([view(point)], name)
            if name != "P₁":
                canvas.circle(view(point), 1.8, Style(_COLOURS["N"], 0.4))
                canvas.line([view(0j), view(point)], Style(_COLOURS["N"], 0.2, CHAIN_DOTTED))
                canvas.label([view(point / 2)], f"e = {amount(abs(point), 'mm', 3)}", _COLOURS["N"], size=SMALL)
        canvas.scale_bar(room.low + 1 + 1j, view.scale, "mm")


def _disc_bearing(calculation: Calculation, force_unit: str) -> Canvas:
    page = _Figure(
        calculation,
        force_unit,
        "N stands on the disc's plane, and T lies in it. RA and RB are the bearings' forces on the axle. "
        "w counts downwards. The disc's own size is not known, and only sketched.",
    )
    _force_cross(page, page.head(page.box.inset(0, 0, 140, 0), "Force cross in the disc's plane, seen along N"))
    cells = page.box.inset(page.box.width - 140, 0, 0, 0).cells(2, 2)
    radius = 1.16 * max(1.0, calculation["e_mm"] or 0, abs(calculation.curves["point"]))
    disc_sketch(
        page.canvas,
        page.head(cells[0], "The disc and its bearings"),
        radius=radius,
        below=calculation["w0_mm"] or 0,
        axle=calculation.curves["axle"],
    )
    plans = {
        f"Bearing {name}: parts from N and T": [
            *head_to_tail(
                [Arrow("N", f"R{name}N", 0j, by_normal, "found"), Arrow("T", f"R{name}T", 0j, by_tangential, "found")]
            ),
            Arrow(f"R{name}", f"R{name}", 0j, by_normal + by_tangential, "found"),
        ]
        for name, (by_normal, by_tangential) in calculation.curves["parts"].items()
    }
    plans["Control: the axle"] = _arrows(calculation.polygons["axle"])
    for (title, arrows), cell in zip(plans.items(), cells[1:], strict=True):
        page.plan(
            cell,
            title,
            [each._replace(start=each.start.conjugate(), vector=each.vector.conjugate()) for each in arrows],
        )
    return page.canvas


def element_sheet(calculation: Calculation, force_unit: str) -> Sheet:
    figures = {"clutch": _clutch, "cardan": _cardan, "chain": _chain, "disc-bearing": _disc_bearing}
    if calculation.kind not in figures:
        raise InputError("a drive's sheet has no figure; draw the sweep of that drive")
    return figures[calculation.kind](calculation, force_unit).finish()

"""What was found, in the layout: the outer forces, a slider's effort, and the friction angles."""

import math
from collections.abc import Mapping

import numpy as np

from linkstat.analysis.solve.faces import acting_point, point_on_face
from linkstat.analysis.solve.solution import Solution
from linkstat.plane import dot, unit
from linkstat.plates.captions import tidied
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import CHAIN_DOTTED, DASHED, FORCES, INK, Style, View, arc
from linkstat.words import amount

_LENGTH = 12


def force_arrow(
    canvas: Canvas,
    at: complex,
    way: complex,
    pulls: bool,
    colour: str,
    force: str,
    name: str,
    text: str = "",
    gap: float = 1.2,
) -> None:
    """It starts at the point if it `pulls`, and otherwise ends there."""
    for sign in (1, -1) if pulls else (-1, 1):
        near, far = at + sign * gap * way, at + sign * (gap + _LENGTH) * way
        if canvas.box.holds(far):
            tail, tip = (near, far) if sign > 0 else (far, near)
            canvas.arrow(tail, tip, Style(colour, 0.5), force=force, name=name)
            canvas.label([far + part * (near - far) for part in (0.15, 0.45)], text or name, colour, force=force)
            return


def draw_outer_forces(canvas: Canvas, view: View, solution: Solution, colours: Mapping[str, str]) -> list[str]:
    """Returns the joints that have a label now."""
    linkage, frames, named = solution.linkage, solution.pose.frames, []
    middle = np.mean([complex(*joint.at) for joint in solution.joints.values()])
    with canvas.panel(view.box, FORCES):
        for key, (first, *parts) in linkage.parts.items():
            force, outer = complex(*solution.joints[key].force or (0, 0)), linkage.ground in first.links
            if key in linkage.drives.sliders and (effort := tidied(solution, solution.drives[key].effort or 0)):
                way, name = complex(parts[-1].measure(frames)[1]), linkage.notation.symbol(key)
                text = f"{name} = {amount(abs(effort), linkage.units.force)}"
                force_arrow(
                    canvas,
                    view(first.place(frames)),
                    math.copysign(1, effort) * way,
                    pulls=False,
                    colour=colours[key],
                    force=key,
                    name=name,
                    text=text,
                    gap=3,
                )
            if (
                outer
                and linkage.joints[key].type in ("fixed", "face")
                and point_on_face(solution, key) is None
                and (moment := tidied(solution, solution.joints[key].moment or 0, moment=True))
            ):
                link, centre = first.other(linkage.ground), view(first.place(frames))
                canvas.curved_arrow(
                    centre, radius=6, sense=first.sign(link) * moment, style=Style(colours[key], 0.4), force=key
                )
                text = f"{linkage.notation.moment_symbol(key, link)} = {amount(abs(moment), linkage.units.moment)}"
                canvas.label([centre + 6.2j, centre + 4.4 + 4.4j], text, colours[key], force=key)
            if not outer or key in linkage.ropes or key in linkage.drives.sliders or not tidied(solution, abs(force)):
                continue
            link, at = first.other(linkage.ground), first.place_on(linkage.ground, frames)
            if (on_face := point_on_face(solution, key)) is not None:
                at = on_face
            way = first.sign(link) * unit(force)
            outwards = at - first.place_on(link, frames) or at - middle
            pulls = dot(way, outwards) > 0 and on_face is None and not linkage.joints[key].only_sense > 0
            gap = 5 if not pulls and way.imag > 0.85 and linkage.joints[key].type == "pin" else 1.2
            force_arrow(
                canvas,
                view(at),
                way,
                pulls=pulls,
                colour=colours[key],
                force=key,
                name=linkage.notation.symbol(key, link),
                gap=gap,
            )
            named.append(key)
    return named


def rubbing_parts(solution: Solution, key: str) -> tuple[complex, complex]:
    """A slider's or a slot's normal force, and its friction."""
    first, *parts = solution.linkage.parts[key]
    force, frames = complex(*solution.joints[key].force or (0, 0)), solution.pose.frames
    if key in solution.drives:
        force -= (solution.drives[key].effort or 0) * parts[-1].measure(frames)[1]
    normal = complex(first.measure(frames)[1])
    return normal * dot(normal, force), force - normal * dot(normal, force)


def rough_guides(solution: Solution) -> list[str]:
    joints = solution.linkage.joints.items() if solution.friction else ()
    guides = [key for key, joint in joints if joint.coefficient and joint.type in ("slider", "slot", "face")]
    return [key for key in guides if all(tidied(solution, abs(part)) for part in rubbing_parts(solution, key))]


def draw_friction_angles(canvas: Canvas, view: View, solution: Solution, colours: Mapping[str, str]) -> None:
    with canvas.panel(view.box, FORCES):
        for key in rough_guides(solution):
            (normal, friction), at = rubbing_parts(solution, key), view(acting_point(solution, key))
            way, angle, colour = unit(normal), float(np.angle((normal + friction) / normal)), colours[key]
            name = f"N({solution.linkage.notation.symbol(key)})"
            canvas.arrow(at, at + 22 * way, Style(colour, 0.28, DASHED), force=key, name=name)
            canvas.label(
                [at + 21 * way], f"{name} = {amount(abs(normal), solution.linkage.units.force)}", colour, force=key
            )
            canvas.line([at, at + 22 * unit(normal + friction)], Style(colour, 0.2, CHAIN_DOTTED), key)
            bearing = float(np.angle(way))
            bow = arc(at, 16, bearing, bearing + angle)
            canvas.line(bow, Style(INK, 0.2))
            canvas.label([bow[-1], bow[0]], f"ρ = {amount(abs(math.degrees(angle)), '°', 3)}", size=SMALL)

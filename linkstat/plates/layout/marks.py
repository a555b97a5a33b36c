"""Marks on a plate: a free motion, redundant joints, and friction circles."""

from collections.abc import Collection

from linkstat.analysis.solve.solution import Solution
from linkstat.model.frames import Twist
from linkstat.model.joints import Pin
from linkstat.plane import unit
from linkstat.plates.layout.machine import colours_of
from linkstat.plates.paper.canvas import SMALL, Canvas
from linkstat.plates.paper.scene import ALARM, CHAIN_DOTTED, DASHED, FORCES, GREY, INK, LINES, Box, Style, View
from linkstat.words import amount


def rough_pins(solution: Solution) -> dict[str, Pin]:
    joints = solution.linkage.joints.items() if solution.friction else ()
    return {key: pin for key, pin in joints if isinstance(pin, Pin) and pin.friction and solution.joints[key].magnitude}


def idle_moment(solution: Solution, key: str) -> float:
    """A joint's moment, without the torque that drives it."""
    driving = solution.drives[key].effort if key in solution.drives and solution.linkage.drives.turns(key) else None
    return (solution.joints[key].moment or 0.0) - (driving or 0.0)


def draw_motions(canvas: Canvas, view: View, size: float, motions: Collection[Twist], word: str, colour: str) -> None:
    with canvas.panel(view.box, LINES):
        fastest = max((abs(velocity) + abs(spin) * size / 4 for _, velocity, spin in motions), default=0)
        for point, velocity, spin in motions:
            at = view(point)
            if abs(velocity) > 0.05 * fastest:
                canvas.arrow(at, at + 9 * unit(velocity), Style(colour, 0.5, DASHED))
            if abs(spin) * size > 0.2 * fastest:
                canvas.curved_arrow(at, 5.5, spin, Style(colour, 0.4))
            canvas.label([at + 4, at - 4], word, colour)


def draw_faults(canvas: Canvas, view: View, solution: Solution) -> None:
    draw_motions(canvas, view, size=solution.linkage.size, motions=solution.motion.values(), word="moves", colour=ALARM)
    with canvas.panel(view.box, LINES):
        places = {key: view(complex(*solution.joints[key].at)) for key in solution.unfixed if not solution.motion}
        for key, at in places.items():
            canvas.circle(at, 2.6, Style(ALARM, 0.45), key)
            canvas.label(
                [at + 2j, at - 2j, at + 2, at - 2], f"{solution.linkage.notation.symbol(key)} ?", ALARM, force=key
            )
        for key, pin in rough_pins(solution).items():
            canvas.circle(
                view(complex(*solution.joints[key].at)), pin.friction_radius * view.scale, Style(ALARM, 0.15), key
            )


def draw_friction_circle(canvas: Canvas, box: Box, solution: Solution, key: str, letter: str, title: str) -> None:
    """The pin enlarged: while it turns, its force touches the friction circle."""
    linkage, joint, pin = solution.linkage, solution.joints[key], rough_pins(solution)[key]
    assert joint.force and joint.magnitude and pin.radius
    radius, colour = 0.27 * min(box.width, box.height), colours_of(linkage)[key]
    scale, along = radius / pin.radius, unit(complex(*joint.force))
    touch = box.middle - 1j * along * scale * idle_moment(solution, key) / joint.magnitude
    with canvas.panel(box.shrunk(1), FORCES):
        canvas.heading(box, letter, title)
        canvas.circle(box.middle, radius, Style(INK, 0.3, fill="#f3f4f5"))
        canvas.circle(box.middle, pin.friction_radius * scale, Style(ALARM, 0.25), key)
        canvas.lines([[box.middle - 0.8 * way, box.middle + 0.8 * way] for way in (1, 1j)], Style(GREY, 0.13))
        canvas.line([touch - 1.2 * radius * along, touch + 1.2 * radius * along], Style(colour, 0.2, CHAIN_DOTTED), key)
        canvas.arrow(
            touch - 1.2 * radius * along, touch, Style(colour, 0.42), force=key, name=linkage.notation.symbol(key)
        )
        canvas.label([touch - 0.7 * radius * along], linkage.notation.symbol(key), colour, force=key)
        sizes = (amount(each, linkage.units.length) for each in (pin.radius, pin.friction_radius))
        canvas.text(box.low + 1.5 + 2.4j, "radii: pin {}, circle {}".format(*sizes), SMALL)

"""Rebuilds every figure in this folder, or in the folder given. Run by `make figures`."""

import sys
from pathlib import Path

import linkstat
from linkstat.output.markup import svg_file
from linkstat.plates.plate import Plate

HERE = Path(__file__).parent
RULES = {
    "two-force": "plough-hitch-holder",
    "line-of-action": "potato-digger",
    "resultant": "potato-digger",
    "three-force": "trailed-plough",
    "culmann": "plough-hitch-holder",
    "funicular": "conveyor",
    "closing": "potato-digger",
    "sheave": "jib-crane",
    "superposition": HERE.parent / "tests/cases/three-hinged-frame.json",
    "pole-force": "plough-hitch-six-bar",
    "trial": HERE.parent / "tests/cases/triad.json",
}


def rule_pictures(folder: Path) -> None:
    for rule, source in RULES.items():
        solution = linkstat.solve(source)
        index = max((step.rule == rule, bool(step.arrows), -number) for number, step in enumerate(solution.steps))[2]
        (folder / f"rule-{rule}.svg").write_bytes(svg_file([Plate(solution).step_sheets()[-index]]))


def element_figures(folder: Path) -> None:
    sheets = [
        linkstat.clutch(power="7.5 PS", speed=550, inner=40, outer=90, tooth_height=8, wire=10, disc_thickness=2),
        linkstat.cardan(input_angle=45, output_angle=22.5),
        linkstat.chain(power="8 PS", speed=540, output_speed=108, teeth=11, pitch=25.4, centre_distance=480),
        linkstat.disc_bearing(
            draft="560 kp",
            side="180 kp",
            vertical="-200 kp",
            tilt=15,
            disc_angle=45,
            v1=40,
            w1=190,
            arm=245,
            overhang=163,
            spacing=70,
        ),
    ]
    for sheet in sheets:
        linkstat.export(sheet, folder / f"{sheet.kind}.svg", force_unit="kp")


def main(folder: Path) -> None:
    for name in linkstat.examples():
        linkstat.export(name, folder / f"{name}.svg")
    linkstat.export(linkstat.poles("plough-hitch-six-bar"), folder / "poles.svg")
    linkstat.export(linkstat.sweep("scissor-lift"), folder / "sweep.svg")
    linkstat.export(linkstat.solve("slider-crank", friction="backward"), folder / "friction.svg")
    linkstat.export(linkstat.design_cam("lifting-platform-vertical"), folder / "design-cam.svg")
    linkstat.export("potato-digger", folder / "free-bodies.svg", free_bodies=True)
    linkstat.export(linkstat.check("front-loader"), folder / "check.svg")
    linkstat.export(linkstat.capacity("front-loader"), folder / "capacity.svg")
    linkstat.export(linkstat.rest("hatch"), folder / "rest.svg")
    linkstat.export(linkstat.sweep("hatch", find="hand"), folder / "hand-force.svg")
    linkstat.export(linkstat.sweep("bicycle-suspension", ratio="W"), folder / "leverage.svg")
    linkstat.export(linkstat.hold(HERE.parent / "tests/answers/ask/ladder.json"), folder / "hold.svg")
    linkstat.export(linkstat.bending("beam", "3"), folder / "bending.svg")
    rule_pictures(folder)
    element_figures(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else HERE)

"""The commands for the four machine elements. Each option is the keyword of the function of the same name."""

from argparse import ArgumentParser, Namespace
from typing import Any

import linkstat
from linkstat.cli import console
from linkstat.cli.arguments import add_strict, check_output, command, write
from linkstat.cli.strokes import show_calculation
from linkstat.errors import InputError
from linkstat.output.suffixes import PICTURES
from linkstat.units import NEWTONS, unit_name

_OWN = ("run", "parser", "json", "output", "force_unit", "element", "strict")


def _element(
    commands: Any, name: str, summary: str, example: str, needed: dict[str, str], optional: dict[str, str]
) -> ArgumentParser:
    parser = command(commands, name, _run, summary, example)
    parser.set_defaults(element=name.replace("-", "_"))
    parser.add_argument("-o", "--output", metavar="PATH", help="draw its figures, as .svg, .pdf or .png")
    parser.add_argument(
        "--force-unit", default="N", metavar="UNIT", help="of tables and figures; kp gives the papers' units"
    )
    add_strict(parser)
    for title, options in (("needed", needed), ("optional", optional)):
        group = parser.add_argument_group(title)
        for option, text in options.items():
            group.add_argument(f"--{option}", required=options is needed, metavar="X", help=text)
    return parser


def add_commands(commands: Any) -> None:
    parser = _element(
        commands,
        "clutch",
        "design a slip clutch and its spring",
        '--power "7.5 PS" --speed 550 --inner 40 --outer 90 --tooth-height 8',
        {
            "power": "at which it starts to slip (kW)",
            "speed": "of the shaft (rpm)",
            "inner": "diameter of the teeth (mm)",
            "outer": "diameter of the teeth (mm)",
            "tooth-height": "how far the teeth engage (mm)",
        },
        {
            "teeth": "on each disc (default: 2)",
            "flank-angle": "at the outer diameter (default: 30°)",
            "friction-angle": "default: 15°",
            "overload": "torque at release over torque at first slip (default: 1.2)",
            "wire": "of the coil spring (mm; default: the next half millimetre that holds)",
            "coil-diameter": "mm; default: the mean diameter of the teeth, or more if the wire needs it",
            "wire-stress": "shear stress allowed (MPa; default: 4000 kp/cm²)",
            "disc-thickness": "mm; default: the thinnest that gives the force within its stress",
            "disc-height": "free height of the cone (mm; default: the thickness, or less for a lower stress)",
            "disc-deflection": "of each disc at release (mm; default: flat)",
        },
    )
    parser.add_argument("--disc-factors", nargs=3, metavar="X", help="α, β and γ (default: by Almen and László)")
    parser = _element(
        commands,
        "cardan",
        "find the speed, lag and torque of a Cardan shaft",
        "--input-angle 45 --output-angle 22.5 --phase 0",
        {},
        {
            "input-angle": "bend of the first joint (°)",
            "output-angle": "bend of the second joint (°); leave it out for one joint",
            "power": "kW",
            "speed": "of the input (rpm)",
            "torque": "of the input, in place of the power (N·m)",
            "bore": "the shaft's diameter, to pick a DIN 808 size (mm)",
            "rated-power": "from the maker's chart (kW)",
            "derating": "the maker's factor for this angle",
        },
    )
    parser.add_argument(
        "--phase", nargs="+", metavar="X", help="between each middle shaft's forks (default: 0°, in one plane)"
    )
    parser.add_argument("--angles", nargs="+", metavar="X", help="the bends of a longer train, all in one plane")
    parser.add_argument(
        "--shaft",
        dest="shafts",
        nargs=3,
        action="append",
        metavar=("X", "Y", "Z"),
        help="a shaft's direction in space; repeat from input to output",
    )
    _element(
        commands,
        "chain",
        "design a chain drive",
        '--power "8 PS" --speed 540 --output-speed 108 --teeth 11 --pitch 25.4 --centre-distance 480',
        {
            "power": "kW",
            "speed": "of the driving sprocket (rpm)",
            "teeth": "of the driving sprocket",
            "pitch": "of the chain (mm)",
            "centre-distance": "the least that you want (mm)",
        },
        {
            "output-speed": "rpm; give this or --output-teeth",
            "output-teeth": "of the driven sprocket",
            "bearing-area": "of one of the chain's joints (mm²)",
            "breaking-load": "of the chain (N)",
            "mass": "of the chain (kg/m), for the centrifugal pull",
            "duty": "steady (default), light-shocks or heavy-shocks",
            "hours": "of running a day (default: 10)",
            "service-factor": "in place of --duty and --hours",
            "safety": "needed against breaking (default: 10)",
            "kind": "roller (default), bush or gall",
        },
    )
    parser = _element(
        commands,
        "disc-bearing",
        "find the loads on a plough disc's bearings",
        '--draft "560 kp" --side "180 kp" --vertical "-200 kp" --tilt 15 --disc-angle 45 \\\n'
        "    --v1 40 --w1 190 --arm 245 --overhang 163 --spacing 70",
        {
            "draft": "soil force L against the travel (N)",
            "side": "side force S (N)",
            "vertical": "vertical force V, downwards; negative where the soil lifts the disc (N)",
            "tilt": "of the disc from upright (°)",
            "disc-angle": "of the disc to the travel (°)",
            "v1": "level distance from the disc's centre to where L and S meet its plane (mm)",
            "w1": "the same down the disc's plane: positive below the hub (mm)",
            "arm": "of V about that point (mm)",
            "overhang": "from the disc's plane to bearing B (mm)",
            "spacing": "from bearing B to bearing A (mm)",
        },
        {
            "axial-factor": "y in P = R + y·A (default: 1.45)",
            "life-factor": "capacity over load (default: 2.5, for 8000 hours)",
            "shock-factor": "that the soil gives (default: 4)",
            **{f"load-{key}": f"design load of bearing {key.upper()} (N; default: the worst found)" for key in "ab"},
            **{f"rating-{key}": f"dynamic capacity of bearing {key.upper()} (N)" for key in "ab"},
            **{f"static-{key}": f"static capacity of bearing {key.upper()} (N)" for key in "ab"},
        },
    )
    parser.add_argument(
        "--vary",
        nargs="+",
        action="append",
        metavar=("INPUT", "VALUE"),
        help="a table over these values; repeat to vary inputs together",
    )


def _run(args: Namespace) -> int:
    given = {key: value for key, value in vars(args).items() if key not in _OWN and value is not None}
    if "vary" in given:
        given["vary"] = {name: values for name, *values in args.vary}
    try:
        force_unit = unit_name(args.force_unit, NEWTONS)
    except InputError as error:
        raise InputError(f"--force-unit: {error}") from None
    check_output(args.output, PICTURES)
    calculation = getattr(linkstat, args.element)(**given)
    write(calculation, args.output, force_unit=force_unit)
    if args.json:
        console.show_json({"status": "ok"} | calculation.to_dict())
        console.warn(calculation.warnings)
    else:
        show_calculation(calculation, force_unit)
    return int(args.strict and not calculation.ok)

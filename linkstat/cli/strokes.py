"""The commands for a whole stroke: sweep, size, design-cam and report."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

import linkstat
from linkstat.cli import console
from linkstat.cli.arguments import (
    add_at,
    add_case,
    add_file,
    add_outputs,
    add_range,
    add_speed,
    add_strict,
    check_output,
    command,
    opened,
    strokes,
    write,
)
from linkstat.cli.statics import verdict
from linkstat.errors import InputError
from linkstat.files import check_target
from linkstat.output.suffixes import PICTURES, SWEEPS
from linkstat.words import counted

_HELD = "hold another drive at this stroke"


def add_commands(commands: Any) -> None:
    parser = command(
        commands,
        "sweep",
        sweep,
        "find the forces over a drive's stroke, and their peaks",
        "scissor-lift -o lift.csv -o lift.gif",
    )
    add_file(parser)
    add_range(parser)
    parser.add_argument("--steps", default=101, metavar="N", help="poses, both ends included (default: 101)")
    add_case(parser)
    add_at(parser, _HELD)
    parser.add_argument("--friction", action="store_true", help="add the efforts with joint friction, both ways")
    add_speed(parser)
    parser.add_argument("--find", metavar="LOAD", help="let the drive go, and find this load's size, like a hand force")
    parser.add_argument(
        "--ratio", action="append", default=[], metavar="POINT", help="add this point's travel for a unit of stroke"
    )
    add_outputs(parser, "a .csv table, a .svg, .pdf or .png plot, or a .gif film")
    parser.add_argument("--decimal-comma", action="store_true", help="write the .csv as 1,5;2,5 and not as 1.5,2.5")

    parser = command(
        commands, "size", size, "size each spindle or cylinder for its worst pose", 'potato-digger --thread "Tr 30x6"'
    )
    add_file(parser)
    add_range(parser)
    add_case(parser)
    add_at(parser, _HELD)
    parser.add_argument("--friction", action="store_true", help="count the joints' friction too")
    parser.add_argument("--thread", help='a spindle with this thread, like "Tr 24x5", M20 or "1-5 ACME"')
    parser.add_argument("--thread-friction", metavar="MU", help="default: 0.1")
    parser.add_argument("--crank-radius", metavar="LENGTH", help="of a hand crank on the spindle")
    parser.add_argument("--bore", metavar="LENGTH", help="a cylinder with this piston diameter")
    parser.add_argument("--rod", metavar="LENGTH", help="its rod's diameter")
    parser.add_argument("--pressure", help='the pressure at hand, in bar or like "2000 psi"')
    parser.add_argument("--count", metavar="N", help="of equal cylinders or spindles side by side")
    add_strict(parser)

    parser = command(
        commands,
        "design-cam",
        design_cam,
        "shape a cam so that the drive's effort is constant",
        "lifting-platform-vertical -o constant.json",
    )
    add_file(parser)
    parser.add_argument(
        "--cam", action="append", metavar="JOINT", help="may be repeated (default: the nearest to each coupled drive)"
    )
    add_range(parser)
    add_case(parser)
    parser.add_argument("--effort", help="the constant effort (default: the present mean, which keeps the work)")
    parser.add_argument("--pressure-angle", default=60, metavar="ANGLE", help="the largest allowed (default: 60)")
    parser.add_argument("-o", "--output", metavar="NEW.json", help="the new mechanism (default: NAME-constant.json)")
    parser.add_argument("--plot", metavar="PATH", help="before and after, as .svg, .pdf or .png (default: NEW.svg)")
    parser.add_argument("--force", action="store_true", help="replace NEW.json and NEW.svg if they exist")

    parser = command(
        commands, "report", report, "write one interactive page that works offline", "front-loader -o loader.html"
    )
    add_file(parser)
    parser.add_argument("-o", "--output", required=True, metavar="PAGE.html", help="the page")
    add_range(parser)
    add_case(parser)
    add_at(parser, "the pose of the construction")


def sweep(args: Namespace) -> int:
    from linkstat.analysis.sweep import planned, require_known_forces
    from linkstat.output.tables import peak_table, stroke_tables

    mechanism = opened(args.file, args)
    tables = [path for path in args.output if path.lower().endswith(".csv")]
    for path in args.output:
        check_output(path, SWEEPS, mechanism)
    if args.decimal_comma and not tables:
        raise InputError("--decimal-comma is for a table; add -o NAME.csv, or leave it out")
    options = {
        "case": args.case,
        "at": strokes(args),
        "friction": args.friction,
        "speed": args.speed,
        "acceleration": args.acceleration,
    }
    found = planned(
        mechanism, args.drive, args.start, args.stop, args.steps, find=args.find, ratio=args.ratio, **options
    )
    require_known_forces(found)
    if args.json:
        _stream_json(found)
    else:
        shown = [*stroke_tables(found), peak_table(found)] if len(found.stroke) else []
        console.say(mechanism.name)
        console.say(
            f"Drive {found.drive}, {counted(len(found.stroke), 'pose')}; forces from the equilibrium equations."
        )
        console.show_tables(table for table in shown if table.rows)
    console.warn(found.warnings)
    if found.status != "ok":
        console.tell(f"{found.status}: {found.message}")
    if len(found.stroke):
        for path in args.output:
            write(found, path, decimal_comma=args.decimal_comma and path in tables)
    return int(found.status != "ok")


def _stream_json(found: "linkstat.Sweep") -> None:
    """What `to_dict` holds, part by part."""
    console.say(json.dumps(found.summary(), allow_nan=False)[:-1] + ', "poses": [', end="")
    with console.progress_bar("poses") as advance:
        done = 0
        for part in found.parts():
            if done:
                console.say(", ", end="")
            console.say(part.json_poses(), end="")
            done += len(part.stroke)
            advance(done, len(found.stroke))
    console.say("]}")


def show_calculation(calculation: "linkstat.Calculation", force_unit: str) -> None:
    from linkstat.output.tables import calculation_tables

    console.say(calculation.title)
    console.show_tables(calculation_tables(calculation, force_unit))
    for note in calculation.notes:
        console.say()
        console.paragraph(note)


def _given(**options: Any) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


def size(args: Namespace) -> int:
    screw = _given(thread=args.thread, friction=args.thread_friction, crank_radius=args.crank_radius)
    cylinder = _given(bore=args.bore, rod=args.rod, pressure=args.pressure)
    mechanism = opened(args.file, args)
    if args.count is not None:
        screwed = screw or (not cylinder and any(drive.screw for drive in mechanism.drives.values()))
        part = screw if screwed else cylinder
        part["count"] = args.count
    options = {"case": args.case, "at": strokes(args), "friction": args.friction, "screw": screw, "cylinder": cylinder}
    found = linkstat.size(mechanism, args.drive, args.start, args.stop, **options)
    if args.json:
        console.show_json(found.to_dict())
    else:
        console.say(found.mechanism.name)
        for calculation in found.drives.values():
            console.say()
            show_calculation(calculation, found.mechanism.units.force)
    console.warn(found.warnings)
    return int(args.strict and not found.ok)


def design_cam(args: Namespace) -> int:
    mechanism = opened(args.file, args)
    output = args.output or f"{Path(args.file).stem}-constant.json"
    check_output(output, [".json"], mechanism)
    plot = args.plot or str(Path(output).with_suffix(".svg"))
    check_output(plot, PICTURES, mechanism)
    check_target(output, overwrite=args.force)
    if not args.plot:
        check_target(plot, overwrite=args.force)
    options = {"cams": args.cam, "effort": args.effort, "pressure_angle": args.pressure_angle, "case": args.case}
    found = linkstat.design_cam(mechanism, args.drive, args.start, args.stop, **options)
    write(found, plot)
    found.mechanism.save(output, overwrite=args.force)
    console.tell(f"wrote {output}")
    if args.json:
        console.show_json(found.to_dict() | {"path": output, "plot": plot})
    else:
        from linkstat.output.tables import cam_table

        console.say(mechanism.name)
        console.show_table(cam_table(found))
    console.warn(found.after.warnings)
    return 0


def report(args: Namespace) -> int:
    with console.progress_bar("poses") as advance:
        options = {"case": args.case, "at": strokes(args), "progress": advance}
        solution = linkstat.report(opened(args.file, args), args.output, args.drive, args.start, args.stop, **options)
    console.tell(f"wrote {args.output}")
    if args.json:
        console.show_json({"status": solution.status, "message": solution.message or None, "path": args.output})
    return verdict(solution)

"""The commands for one pose: solve, draw, bending, verify and poles."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import linkstat
from linkstat.cli import console
from linkstat.cli.arguments import (
    add_at,
    add_case,
    add_file,
    add_speed,
    check_output,
    command,
    opened,
    strokes,
    write,
)
from linkstat.errors import InputError, NoAnswerError
from linkstat.output.suffixes import DRAWINGS, PICTURES
from linkstat.words import listed


def _add_solving(parser: ArgumentParser, with_worst: str = "") -> None:
    add_case(parser)
    add_at(parser)
    parser.add_argument(
        "--worst", action="store_true", help=f"take the pose where the effort peaks in the drives' ranges{with_worst}"
    )
    parser.add_argument("--method", choices=("graphical", "numeric"), default="graphical", help="default: graphical")
    parser.add_argument(
        "--pole-force", nargs="?", const=True, default=False, metavar="DRIVE", help="find its effort through the poles"
    )
    parser.add_argument(
        "--find",
        action="append",
        default=[],
        metavar="NAME",
        help="find the size of this load, or the value of this parameter, that gives equilibrium",
    )
    _add_motion(parser)


def _add_motion(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--friction", choices=("forward", "backward"), help="add joint friction for this direction of travel"
    )
    add_speed(parser)
    parser.add_argument(
        "--drive", metavar="ID", help="the drive meant by --worst, --friction, --speed and --acceleration"
    )


def add_commands(commands: Any) -> None:
    parser = command(commands, "solve", solve, "find every joint force and drive effort", "potato-digger --explain")
    add_file(parser)
    _add_solving(parser)
    parser.add_argument("--explain", action="store_true", help="print the steps of the construction")

    parser = command(commands, "draw", draw, "draw the layout with its force plan", "potato-digger -o digger.svg")
    add_file(parser, several=True)
    parser.add_argument(
        "-o", "--output", required=True, metavar="PATH", help="a .svg, .pdf, .png or .dxf file, or a folder"
    )
    parser.add_argument(
        "--format", choices=[each[1:] for each in DRAWINGS], help="for a folder (default: svg; with --steps, pdf)"
    )
    parser.add_argument("--steps", action="store_true", help="one page for each step of the construction")
    parser.add_argument("--panels", action="store_true", help="a small force plan for each step, not the connected one")
    parser.add_argument("--free-bodies", action="store_true", help="the links pulled apart, each with its forces")
    parser.add_argument("--dimensions", action="store_true", help="add them to the layout")
    _add_solving(parser)

    parser = command(
        commands, "bending", bending, "find normal force, shear and moment along the links", "beam -o beam.svg"
    )
    add_file(parser)
    parser.add_argument("--link", metavar="ID", help="only this link (default: all)")
    parser.add_argument(
        "--cut", action="append", default=[], metavar="POINT", help="give the three at this point; may be repeated"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="draw the diagrams, as .svg, .pdf or .png")
    _add_solving(parser, with_worst=", and add the envelope of all situations")

    parser = command(
        commands,
        "verify",
        verify,
        "check that every force polygon closes and every moment balances",
        "my.json --result mine.json --tolerance 2%",
    )
    add_file(parser, several=True)
    parser.add_argument(
        "--result", metavar="R.json", help="check these figures, laid out as `solve --json` prints them"
    )
    parser.add_argument(
        "--tolerance", default=1e-6, help="a part of each link's largest force, like 0.02 or 2%% (default: 1e-6)"
    )
    add_case(parser)
    add_at(parser)
    _add_motion(parser)

    parser = command(commands, "poles", poles, "find all instant centres", "plough-hitch-six-bar -o poles.svg")
    add_file(parser)
    parser.add_argument(
        "--release", metavar="JOINT", help="the drive or one-force joint to set free (default: the only drive)"
    )
    add_at(parser)
    parser.add_argument("-o", "--output", metavar="PATH", help="draw them, as .svg, .pdf, .png or .dxf")


def _solving_options(args: Namespace) -> dict[str, Any]:
    return {
        "method": args.method,
        "pole_force": args.pole_force,
        "friction": args.friction,
        "case": args.case,
        "at": strokes(args),
        "drive": args.drive,
        "speed": args.speed,
        "acceleration": args.acceleration,
    }


def _solved(mechanism: "linkstat.Mechanism", args: Namespace) -> "linkstat.Solution":
    if not args.worst:
        return linkstat.solve(mechanism, **_solving_options(args), find=args.find)
    from linkstat.analysis.worst import FIND_AND_WORST, worst

    if args.find:
        raise InputError(FIND_AND_WORST)
    return worst(mechanism, **_solving_options(args))


def verdict(solution: "linkstat.Solution") -> int:
    console.warn(solution.warnings)
    if solution.status != "ok":
        console.tell(f"{solution.status}: {solution.message}")
        return 1
    faults = linkstat.verify(solution).faults
    for fault in faults:
        console.tell(f"error: the check fails, so do not use these forces. {fault}")
    return int(bool(faults))


def solve(args: Namespace) -> int:
    from linkstat.output import tables
    from linkstat.plates import captions

    solution = _solved(opened(args.file, args), args)
    if args.json:
        console.show_json(solution.to_dict())
        return verdict(solution)
    console.say(f"{solution.mechanism.name}\n{captions.setting_of(solution)}")
    if args.explain and solution.steps:
        console.say("\nConstruction")
        for number, step in enumerate(solution.steps, 1):
            rule = f"{step.rule}, case {step.case}" if step.case else step.rule
            console.paragraph(f"{number:3}. [{rule}] {step.text}", indent="     ")
    console.show_tables(tables.solution_tables(solution))
    if solution.status != "no-equilibrium":
        harmless = ""
        if solution.free:
            harmless = f"Free to move, but the loads do no work that way: {listed(solution.free_motions, most=5)}. "
        console.say()
        console.paragraph(f"{captions.relief_of(solution)} {harmless}{captions.closure_of(solution)}".strip())
    return verdict(solution)


def _targets(args: Namespace) -> list[Path]:
    output = Path(args.output)
    if os.path.isdir(output) or args.output.endswith(("/", os.sep)) or not output.suffix:  # noqa: PTH112 - never raises
        suffix = args.format or ("pdf" if args.steps else "svg")
        targets = [output / f"{Path(name).stem}.{suffix}" for name in args.files]
        if len(set(targets)) < len(targets):
            raise InputError(
                "two of the files have the same name, so one plate would replace the other; draw them apart"
            )
        return targets
    if len(args.files) > 1:
        raise InputError(f"{output}: several mechanisms need a folder; give -o one, like plates/")
    if args.format and output.suffix.lower() != f".{args.format}":
        raise InputError(f"{output}: the suffix and --format differ; leave out --format")
    return [output]


def draw(args: Namespace) -> int:
    from linkstat.plates.legibility import check_legible

    mechanisms = [opened(name, args) for name in args.files]
    targets = _targets(args)
    for mechanism in mechanisms:
        check_legible(mechanism.linkage)
    drawn: list[dict[str, Any]] = []
    for target in targets:
        check_output(str(target), DRAWINGS, *mechanisms)
    for mechanism, target in zip(mechanisms, targets, strict=True):
        solution = _solved(mechanism, args)
        write(solution, target, **{key: getattr(args, key) for key in ("steps", "panels", "free_bodies", "dimensions")})
        status = "failed" if verdict(solution) and solution.status == "ok" else solution.status
        drawn.append({"path": str(target), "status": status, "message": solution.message or None})
    status = next((each["status"] for each in drawn if each["status"] != "ok"), "ok")
    if args.json:
        console.show_json({"status": status, "files": drawn})
    return int(status != "ok")


def bending(args: Namespace) -> int:
    from linkstat.output.bending import SIGNS, bending_tables, how_checked
    from linkstat.plates.captions import efforts_of, setting_of

    mechanism = opened(args.file, args)
    check_output(args.output, PICTURES, mechanism)
    found = linkstat.bending(mechanism, args.link, args.cut, worst=args.worst, find=args.find, **_solving_options(args))
    write(found, args.output)
    if args.json:
        console.show_json(found.to_dict())
    else:
        console.say(f"{found.mechanism.name}\n{setting_of(found.solution)} {efforts_of(found.solution)}".strip())
        console.show_tables(bending_tables(found))
        if found.links:
            console.say()
            console.paragraph(SIGNS)
            console.paragraph(how_checked(found))
    status = verdict(replace(found.solution, message=found.message, warnings=found.warnings))
    if found.status != "incomplete":
        return status
    console.tell(f"incomplete: {found.message}")
    return 1


def _verified(name: str, args: Namespace) -> "linkstat.Verification":
    try:
        return linkstat.verify(
            opened(name, args),
            args.result,
            tolerance=args.tolerance,
            case=args.case,
            at=strokes(args),
            friction=args.friction,
            drive=args.drive,
            speed=args.speed,
            acceleration=args.acceleration,
        )
    except NoAnswerError as error:
        raise NoAnswerError(f"{name}: {error}") from None


def _show_verification(name: str, verification: "linkstat.Verification") -> None:
    from linkstat.output.tables import verification_table

    if verification.checks:
        console.show_table(verification_table(verification)._replace(title=f"Closure of {name}"))
    if not verification:
        console.say("NOT verified.")
        return
    text = "Verified: every polygon closes, and every moment sum is zero."
    if verification.agreement is not None:
        text += f" The construction and the equations differ by {verification.agreement:.1g} of the largest force."
    console.say(text)


def verify(args: Namespace) -> int:
    if args.result and len(args.files) > 1:
        raise InputError("--result holds the figures of one mechanism; give one FILE")
    found = {name: _verified(name, args) for name in args.files}
    for name, verification in found.items():
        if not args.json:
            _show_verification(name, verification)
        console.warn(verification.warnings)
        for fault in verification.faults:
            console.tell(f"{name}: {fault}")
    ok = all(found.values())
    if args.json:
        each = {name: verification.to_dict() for name, verification in found.items()}
        console.show_json(
            each[args.files[0]] if len(each) == 1 else {"status": "ok" if ok else "failed", "ok": ok, "files": each}
        )
    return int(not ok)


def poles(args: Namespace) -> int:
    from linkstat.output.tables import pole_table

    mechanism = opened(args.file, args)
    check_output(args.output, DRAWINGS, mechanism)
    found = linkstat.poles(mechanism, args.release, at=strokes(args))
    write(found, args.output)
    if args.json:
        console.show_json(found.to_dict())
    else:
        console.say(mechanism.name + (f"\nWith {found.release} set free." if found.release else ""))
        console.show_table(pole_table(found))
    console.warn(found.warnings)
    return 0

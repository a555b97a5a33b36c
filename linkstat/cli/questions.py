"""The commands for a builder's questions: check, capacity, rest, hold and optimise."""

from argparse import ArgumentParser, Namespace
from typing import Any

import linkstat
from linkstat.cli import console
from linkstat.cli.arguments import (
    add_at,
    add_case,
    add_file,
    add_outputs,
    add_range,
    add_strict,
    check_output,
    command,
    opened,
    strokes,
    write,
)
from linkstat.files import check_target
from linkstat.output.suffixes import PICTURES
from linkstat.words import amount

_HELD = "hold a drive at this stroke"


def _add_common(parser: ArgumentParser, what: str, held: str = _HELD) -> None:
    add_file(parser)
    add_case(parser)
    add_at(parser, held)
    add_outputs(parser, f"{what} as .svg, .pdf or .png")


def add_commands(commands: Any) -> None:
    parser = command(
        commands, "check", check, "say whether it works, by every check in every pose; exit 1 if not", "front-loader"
    )
    _add_common(parser, "the calculation to sign (.pdf), or the pose that binds with the utilisations,")
    add_strict(parser)

    parser = command(
        commands,
        "capacity",
        capacity,
        "find how large a load may be, and what limits it",
        "front-loader --load Q -o chart.svg",
    )
    _add_common(parser, "the load chart")
    parser.add_argument("--load", metavar="ID", help="a load, or a link for its weight (default: the only one)")
    parser.add_argument("--parameter", metavar="NAME", help="in place of a load: the part of its range that passes")
    parser.add_argument("--friction", action="store_true", help="count the joints' friction too, moving or static")

    parser = command(commands, "rest", rest, "find where it stays by itself", "hatch -o rests.svg")
    _add_common(parser, "the effort and the poses")
    add_range(parser)

    parser = command(
        commands, "hold", hold, "find whether static friction holds it; exit 1 if not", "slider-crank --at G12=-40"
    )
    _add_common(parser, "the friction cones", "move a drive to this stroke first")
    parser.add_argument("--drive", metavar="ID", help="the drive that is let go (default: the only one)")

    parser = command(
        commands, "optimise", optimise, "find the parameters that make the peak least", "hatch -o best.json -o best.svg"
    )
    _add_common(parser, "the new mechanism as .json, or before and after")
    parser.add_argument("--vary", action="append", metavar="NAME", help="may be repeated (default: all with a range)")
    parser.add_argument("--goal", default="effort", help="effort (default), ripple, a joint for its force, or a load")
    parser.add_argument("--drive", metavar="ID", help="whose effort is meant (default: the only one)")
    parser.add_argument("--friction", action="store_true", help="count the joints' friction too")
    parser.add_argument("--seed", default=0, metavar="N", help="of the search (default: 0)")
    parser.add_argument("--force", action="store_true", help="replace the .json file if it exists")


def _opened(args: Namespace, *more: str) -> "linkstat.Mechanism":
    mechanism = opened(args.file, args)
    for path in args.output:
        check_output(path, (*more, *PICTURES), mechanism)
    return mechanism


def _answer(found: Any, args: Namespace, *tables: Any) -> None:
    for path in args.output:
        write(found, path)
    if args.json:
        console.show_json(found.to_dict())
    else:
        console.say(found.mechanism.name)
        console.show_tables(table for table in tables if table.rows)
        console.say()
        console.paragraph(found.message)
    console.warn(found.warnings)


def check(args: Namespace) -> int:
    from linkstat.output.verdict import verdict_tables

    found = linkstat.check(_opened(args), case=args.case, at=strokes(args))
    for path in args.output:
        write(found, path)
    if args.json:
        console.show_json(found.to_dict())
    else:
        console.paragraph(found.message)
        console.show_tables(verdict_tables(found))
    console.warn(found.warnings)
    allowed = ("passed",) if args.strict else ("passed", "incomplete")
    return 0 if found.verdict in allowed else 1


def capacity(args: Namespace) -> int:
    from linkstat.output.tables import joint_table

    options = {"case": args.case, "at": strokes(args), "friction": args.friction, "parameter": args.parameter}
    found = linkstat.capacity(_opened(args), args.load, **options)
    if args.parameter is not None:
        title = f"Joint forces with {found.parameter} = {amount(found.shown, found.unit)}"
        _answer(found, args, joint_table(found.solution)._replace(title=title))
        return int(not found.pieces)
    _answer(found, args, joint_table(found.solution)._replace(title="Joint forces at the limit"))
    return int(not found.capacity)


def rest(args: Namespace) -> int:
    from linkstat.output.answers import rest_tables

    found = linkstat.rest(_opened(args), args.drive, args.start, args.stop, case=args.case, at=strokes(args))
    _answer(found, args, *rest_tables(found))
    return 0


def hold(args: Namespace) -> int:
    from linkstat.output.tables import joint_table

    found = linkstat.hold(_opened(args), args.drive, case=args.case, at=strokes(args))
    tables = []
    if found.least_factor is not None:
        tables.append(joint_table(found.solution)._replace(title="Joint forces, with the least friction that holds"))
    _answer(found, args, *tables)
    return int(not found)


def optimise(args: Namespace) -> int:
    from linkstat.output.answers import optimum_table

    mechanism = _opened(args, ".json")
    files = [path for path in args.output if path.lower().endswith(".json")]
    for path in files:
        check_target(path, overwrite=args.force)
    options = {key: getattr(args, key) for key in ("goal", "drive", "case", "friction", "seed")}
    with console.progress_bar("designs") as advance:
        found = linkstat.optimise(mechanism, args.vary, at=strokes(args), progress=advance, **options)
    for path in files:
        found.mechanism.save(path, overwrite=args.force)
        console.tell(f"wrote {path}")
    args.output = [path for path in args.output if path not in files]
    _answer(found, args, optimum_table(found))
    return 0

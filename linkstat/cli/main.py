"""The `linkstat` command."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import linkstat
from linkstat.cli import console, elements, library, questions, statics, strokes
from linkstat.cli.arguments import Parser
from linkstat.errors import InputError, NoAnswerError, own_failure
from linkstat.words import suggestion

_EPILOG = """\
FILE is a mechanism file, or a name from `linkstat examples`. Any number may carry its unit: "2.5 kN".
Exit status: 0 done; 1 no full answer, or a polygon does not close; 2 a bad file or call.
A design check that fails is marked on its sheet, and changes the exit status only with --strict.

start with:
  linkstat edit
  linkstat solve potato-digger
  linkstat draw potato-digger -o digger.svg"""


def build_parser() -> Parser:
    parser = Parser(
        prog="linkstat", description="Forces in planar linkages, and the drawings that prove them.", epilog=_EPILOG
    )
    parser.add_argument("--version", action="version", version=f"linkstat {linkstat.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for group in (statics, strokes, questions, elements, library):
        group.add_commands(commands)
    return parser


def _run(arguments: Sequence[str]) -> int:
    parser = build_parser()
    args, unknown = parser.parse_known_args(arguments)
    if unknown:
        own = getattr(args, "parser", parser)
        cure = suggestion(unknown[0].split("=")[0], own.options) if unknown[0].startswith("-") else ""
        own.error(f'"{unknown[0]}" is not expected; {cure or "put a value with spaces in quotes"}')
    if "run" not in args:
        parser.print_help()
        return 2
    return int(args.run(args))


def _run_and_flush(arguments: Sequence[str]) -> int:
    try:
        status = _run(arguments)
    except SystemExit:  # argparse leaves this way after --help and --version
        console.flush()
        raise
    console.flush()
    return status


def _report_failure(kind: str, message: str, *, as_json: bool) -> None:
    console.flush_or_discard()
    console.tell(f"error: {message}")
    if as_json:
        with suppress(InputError, BrokenPipeError):  # standard output may be the very thing that failed
            console.show_json({"status": kind, "message": message})
        console.flush_or_discard()


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if argv is None:  # collecting while the libraries load, and on leaving, would take a fifth of a short run
        gc.set_threshold(200_000, 2, 5)
        atexit.register(gc.freeze)
    try:
        return _run_and_flush(arguments)
    except BrokenPipeError:
        console.flush_or_discard()
        return 1
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        status, kind, message = 2, "bad-input", str(error)
    except NoAnswerError as error:
        status, kind, message = 1, "no-answer", str(error)
    except MemoryError:
        status, kind, message = 1, "no-answer", "this machine has too little memory for that; ask for less at once"
    except Exception as error:
        if os.environ.get("LINKSTAT_DEBUG"):
            raise
        status, kind, message = 1, "no-answer", own_failure(error)
    _report_failure(kind, message, as_json="--json" in arguments)
    return status

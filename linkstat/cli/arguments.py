"""The options that several commands share."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import linkstat
from linkstat.cli import console
from linkstat.errors import InputError
from linkstat.files import check_target, suffix_of
from linkstat.words import suggestion

FILE_HELP = "a mechanism file, or the name of a bundled one"


class Parser(ArgumentParser):
    """Raises our own error. Options cannot be shortened, so a new one never breaks an old call."""

    def __init__(self, **keys: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter, **keys)
        self._negative_number_matcher = re.compile(r"-[\d.]")  # so that -200kp is a value, not an option

    @property
    def options(self) -> list[str]:
        return list(self._option_string_actions)

    def error(self, message: str) -> NoReturn:
        if wrong := re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message):
            message = f'"{wrong[1]}" is unknown; {suggestion(wrong[1], wrong[2].replace(chr(39), "").split(", "))}'
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def _print_message(self, message: str, file: Any = None) -> None:
        console.say(message.rstrip("\n"))


def command(
    commands: Any, name: str, run: Callable[[Namespace], int], summary: str, example: str, *, json: bool = True
) -> ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}."
    parser: ArgumentParser = commands.add_parser(
        name, help=summary, description=description, epilog=f"example:\n  linkstat {name} {example}"
    )
    parser.set_defaults(run=run, parser=parser)
    if json:
        parser.add_argument("--json", action="store_true", help="print one JSON object in place of the tables")
    return parser


def add_file(parser: ArgumentParser, *, several: bool = False) -> None:
    parser.add_argument("files" if several else "file", nargs="+" if several else None, metavar="FILE", help=FILE_HELP)
    add_set(parser)


def add_set(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="change a parameter; may be repeated"
    )


def set_values(args: Namespace) -> dict[str, str]:
    values = {key.strip(): value for key, _, value in (given.partition("=") for given in args.set)}
    if not all(values.values()) or len(values) < len(args.set):
        raise InputError("--set: write NAME=VALUE, and each name once")
    return values


def opened(name: str, args: Namespace) -> "linkstat.Mechanism":
    values, mechanism = set_values(args), linkstat.load(name)
    try:
        changed = mechanism.with_parameters(**values)
    except InputError as error:
        raise InputError(*error.faults, source=f"{name} with --set") from None
    for key in values:
        console.tell(f"set {key} = {_written(changed, key)} (was {_written(mechanism, key)})")
    return changed


def _written(mechanism: "linkstat.Mechanism", name: str) -> object:
    """A parameter's value as a file would have it, which shows the unit that a bare number has taken."""
    given = mechanism.to_dict()["parameters"][name]
    return given["value"] if isinstance(given, dict) else given


def add_case(parser: ArgumentParser) -> None:
    parser.add_argument("--case", metavar="NAME", help="one load case (default: all together)")


def add_at(parser: ArgumentParser, what: str = "move a drive to this stroke first") -> None:
    parser.add_argument("--at", action="append", default=[], metavar="DRIVE=STROKE", help=f"{what}; may be repeated")


def add_range(parser: ArgumentParser) -> None:
    parser.add_argument("--drive", metavar="ID", help="the drive that moves (default: the only one)")
    parser.add_argument("--from", dest="start", metavar="STROKE", help="default: the start of the drive's range")
    parser.add_argument("--to", dest="stop", metavar="STROKE", help="default: the end of the drive's range")


def add_speed(parser: ArgumentParser) -> None:
    parser.add_argument("--speed", help="add inertia at this drive speed: rpm for a pin, else length units a second")
    parser.add_argument(
        "--acceleration", help="and at this acceleration: rad/s^2 for a pin, else length units a second squared"
    )


def add_outputs(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("-o", "--output", action="append", default=[], metavar="PATH", help=f"{what}; may be repeated")


def add_strict(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="exit with 1 if a check fails or could not be made")


def strokes(args: Namespace) -> dict[Any, str]:
    """A stroke without a drive's name is for the only drive."""
    found = {drive.strip() or None: stroke for drive, _, stroke in (given.rpartition("=") for given in args.at)}
    if len(found) < len(args.at):
        raise InputError("--at: a drive is named twice; give each one stroke")
    return found


def check_output(path: str | None, suffixes: Iterable[str], *mechanisms: "linkstat.Mechanism") -> None:
    """Before any work, so that a slip in the name costs no wait."""
    if path is not None:
        for mechanism in mechanisms:
            check_target(path, source=mechanism.source)
        suffix_of(path, suffixes)


def write(result: Any, path: Any, **options: Any) -> None:
    if path is not None:
        with console.progress_bar("rows" if str(path).lower().endswith(".csv") else "sheets") as advance:
            warnings = linkstat.export(result, path, progress=advance, **options)
        console.warn(warnings)
        console.tell(f"wrote {path}")

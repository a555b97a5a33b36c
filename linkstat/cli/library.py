"""The commands that help to start a file: edit, examples, new and schema."""

import json
from argparse import Namespace
from typing import Any

import linkstat
from linkstat.cli import console
from linkstat.cli.arguments import FILE_HELP, add_set, command, set_values
from linkstat.errors import InputError
from linkstat.files import write_text

TEMPLATE = "hatch"


def add_commands(commands: Any) -> None:
    parser = command(commands, "edit", edit, "draw a mechanism with the mouse, in your browser", "lid.json", json=False)
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help=f"{FILE_HELP}; or a new .json file (default: an empty page)"
    )
    add_set(parser)
    parser.add_argument("--port", metavar="N", help="0 for any that is free (default: one that belongs to the folder)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    command(commands, "examples", examples, "list the bundled mechanisms", "")
    parser = command(commands, "new", new, "start a file from a bundled mechanism", "scissor-lift -o my-lift.json")
    parser.add_argument("example", nargs="?", metavar="EXAMPLE", help=f"default: {TEMPLATE}")
    parser.add_argument(
        "path", nargs="?", metavar="NEW.json", help="default: EXAMPLE.json; an existing file is never replaced"
    )
    parser.add_argument("-o", "--output", metavar="NEW.json", help="the same")
    command(commands, "schema", schema, "print the JSON Schema of a mechanism file", "> linkstat.schema.json")


def edit(args: Namespace) -> int:
    linkstat.edit(args.file, port=args.port, browser=not args.no_browser, parameters=set_values(args))
    return 0


def examples(args: Namespace) -> int:
    from linkstat.library import bundled
    from linkstat.output.tables import Table

    files = {name: json.loads(path.read_text("utf-8")) for name, path in bundled().items()}
    if args.json:
        console.show_json(
            {"examples": [{"id": k, "name": v["name"], "description": v["description"]} for k, v in files.items()]}
        )
    else:
        console.show_table(
            Table("Bundled mechanisms", ["", ""], [[key, data["name"]] for key, data in files.items()], "<<")
        )
    return 0


def new(args: Namespace) -> int:
    from linkstat.library import bundled
    from linkstat.units import choice

    example, path = args.example or TEMPLATE, args.output or args.path
    if args.output and args.path:
        raise InputError("the new file is named twice; leave out -o")
    if path is None and example.lower().endswith(".json"):
        example, path = TEMPLATE, example
    path = path or f"{example}.json"
    write_text(path, bundled()[choice("example", example, bundled())].read_text("utf-8"), overwrite=False)
    console.tell(f"wrote {path}; edit it, then run: linkstat solve {path}")
    if args.json:
        console.show_json({"status": "ok", "path": path})
    return 0


def schema(args: Namespace) -> int:
    console.say(json.dumps(linkstat.schema(), indent=2))
    return 0

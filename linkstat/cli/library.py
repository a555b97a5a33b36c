"""The commands that help to start a file: examples, new and schema."""

import json
from argparse import Namespace
from typing import Any

import linkstat
from linkstat.cli import console
from linkstat.cli.arguments import command
from linkstat.errors import InputError
from linkstat.files import write_text

TEMPLATE = "hatch"


def add_commands(commands: Any) -> None:
    command(commands, "examples", examples, "list the bundled mechanisms", "")
    parser = command(commands, "new", new, "start a file from a bundled mechanism", "scissor-lift -o my-lift.json")
    parser.add_argument("example", nargs="?", metavar="EXAMPLE", help=f"default: {TEMPLATE}")
    parser.add_argument(
        "path", nargs="?", metavar="NEW.json", help="default: EXAMPLE.json; an existing file is never replaced"
    )
    parser.add_argument("-o", "--output", metavar="NEW.json", help="the same")
    command(commands, "schema", schema, "print the JSON Schema of a mechanism file", "> linkstat.schema.json")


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
    print(json.dumps(linkstat.schema(), indent=2))
    return 0

"""What a release must keep. The lists in released/ may grow, but nothing in them may change."""

import inspect
import json
from pathlib import Path

import pytest

import linkstat
from linkstat.cli.main import build_parser

RELEASED = Path(__file__).parent / "released"
SURFACE = json.loads((RELEASED / "surface.json").read_text("utf-8"))


def test_every_key_of_format_1_is_kept():
    path = RELEASED / "format-1.json"
    mechanism = linkstat.load(path)
    assert mechanism.to_dict() == json.loads(path.read_text("utf-8"))
    assert linkstat.verify(mechanism)


@pytest.mark.parametrize("name", SURFACE["functions"])
def test_functions_keep_their_arguments(name):
    positional, keywords = SURFACE["functions"][name]
    parameters = inspect.signature(getattr(linkstat, name)).parameters
    assert [key for key, each in parameters.items() if each.kind != each.KEYWORD_ONLY][: len(positional)] == positional
    assert set(keywords) <= set(parameters)
    assert all(each.default is not each.empty for key, each in parameters.items() if key not in positional + keywords)


def test_classes_and_options_stay():
    assert all(inspect.isclass(getattr(linkstat, name)) for name in SURFACE["classes"])
    commands = build_parser()._subparsers._group_actions[0].choices
    for name, options in SURFACE["commands"].items():
        assert set(options) <= set(commands[name]._option_string_actions)

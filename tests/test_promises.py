"""What a release must keep. released/ may grow, but nothing in it may change."""

import inspect
import json
from pathlib import Path

import pytest

import linkstat
from linkstat.cli.main import build_parser

RELEASED = Path(__file__).parent / "released"
SURFACES = [json.loads(path.read_text("utf-8")) for path in sorted(RELEASED.glob("surface*.json"))]
FILES = sorted(RELEASED.glob("format-*.json"))
COMMANDS = build_parser()._subparsers._group_actions[0].choices


def released(section):
    return [item for surface in SURFACES for item in surface.get(section, {}).items()]


def keys_in(value):
    if isinstance(value, dict):
        return set(value) | keys_in(list(value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_key_of_format_1_is_kept(path):
    mechanism = linkstat.load(path)
    assert mechanism.to_dict() == json.loads(path.read_text("utf-8"))
    assert linkstat.verify(mechanism)


def test_the_keys_keep_their_meaning():
    drives = linkstat.solve(RELEASED / "format-1.1.0.json").drives
    by_hand = {"ram": 3 * 24 / 7.2, "J": 10 * 20 / 40, "L": -6 * 5 / 3, "guide": -4 / 3, "R": 2 * 2, "hawser": -1}
    assert {key: drive.effort for key, drive in drives.items()} == pytest.approx(by_hand)


@pytest.mark.parametrize(("name", "arguments"), released("functions"))
def test_functions_keep_their_arguments(name, arguments):
    positional, keywords = arguments
    parameters = inspect.signature(getattr(linkstat, name)).parameters
    assert [key for key, each in parameters.items() if each.kind != each.KEYWORD_ONLY][: len(positional)] == positional
    assert set(keywords) <= set(parameters)
    assert all(each.default is not each.empty for key, each in parameters.items() if key not in positional + keywords)


def test_classes_and_options_stay():
    assert all(inspect.isclass(getattr(linkstat, name)) for surface in SURFACES for name in surface["classes"])
    for name, options in released("commands"):
        assert set(options) <= set(COMMANDS[name]._option_string_actions)


@pytest.mark.parametrize(("line", "keys"), released("results"))
def test_results_keep_their_keys(run, line, keys):
    assert set(keys) <= set(run(*line.split(), "--json").json)


def test_all_that_is_public_is_guarded():
    names = {name for surface in SURFACES for name in [*surface["classes"], *surface["functions"]]}
    assert names == set(linkstat.__all__)
    options = {(name, option) for name, own in released("commands") for option in [*own, "-h", "--help"]}
    assert options == {(name, option) for name, own in COMMANDS.items() for option in own._option_string_actions}
    schema = linkstat.schema()
    keys = {key for part in [schema, *schema["$defs"].values()] for key in part.get("properties", ())}
    assert keys <= keys_in([json.loads(path.read_text("utf-8")) for path in FILES])

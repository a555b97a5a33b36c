import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from builders import case

import linkstat
from linkstat.output import figure


def python(*arguments, **environment):
    return subprocess.run([sys.executable, *arguments], capture_output=True, env=os.environ | environment, check=True)


def test_solving_imports_nothing_heavy():
    code = "import sys; from linkstat.cli.main import main; main(['solve', 'potato-digger']); print(*sys.modules)"
    assert not {"matplotlib", "pint", "scipy", "ezdxf"} & set(python("-c", code).stdout.decode().split())


def test_tables_survive_a_plain_console():
    out = python("-m", "linkstat", "solve", "four-bar", "--explain", PYTHONIOENCODING="ascii").stdout.decode("ascii")
    assert "G23" in out
    assert "N*mm" in out
    assert "\\u" not in out


def test_tables_say_the_sense_and_the_units(run):
    out = run("solve", case("potato-digger")).out
    assert all(words in out for words in ("force (N)", "tension", "compression", "7566 N  push"))
    assert "8099  tension" in run("solve", case("plough-hitch-holder")).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solv"], 'did you mean "solve"?'),
        (["solve", "potato-diger"], 'did you mean "potato-digger"?'),
        (["solve", "hatch", "--explian"], 'did you mean "--explain"?'),
        (["solve", "disc-plough", "--case", "wieght"], 'did you mean "weight"?'),
        (["solve", "hatch", "--at", "hinj=3"], 'did you mean "hinge"?'),
        (["sweep", "front-loader"], "drives lift and tilt"),
        (["sweep", "hatch", "--steps", "1e9"], "steps:"),
        (["sweep", "roof-truss"], "no drive"),
        (["draw", "hatch", "-o", "a.jpg"], ".svg, .pdf, .png, .dxf"),
        (["draw", "hatch", "four-bar", "-o", "a.svg"], "need a folder"),
        (["design-cam", "hatch"], "no cam"),
    ],
)
def test_a_bad_call(run, arguments, message):
    done = run(*arguments, "--json")
    assert (done.code, done.json["status"]) == (2, "bad-input")
    assert message in done.err
    assert not list(Path().iterdir())


def test_new_starts_a_file_and_never_replaces_one(run):
    assert run("new", "scissor-lift", "-o", "mine.json").code == 0
    assert run("new", "mine.json").code == 2
    assert linkstat.load("mine.json") == linkstat.load("scissor-lift")
    assert [each["id"] for each in run("examples", "--json").json["examples"]] == linkstat.examples()


def test_a_folder_takes_several_plates(run):
    assert run("draw", "hatch", "four-bar", "-o", "plates", "--format", "png").code == 0
    assert sorted(path.name for path in Path("plates").iterdir()) == ["four-bar.png", "hatch.png"]


@pytest.mark.parametrize(("command", "name"), [("draw", "m.svg"), ("sweep", "m.csv"), ("report", "m.html")])
def test_the_input_is_never_written_over(run, command, name):
    Path(name).write_text(text := json.dumps(case("four-bar")))
    done = run(command, name, "-o", f"./{name}")
    assert (done.code, Path(name).read_text()) == (2, text)


@pytest.mark.parametrize("name", ["old.svg", "old.pdf"])
def test_a_failed_write_leaves_the_old_file(run, monkeypatch, name):
    def half(path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(figure, "save", lambda sheets, path, suffix: half(path))
    monkeypatch.setattr(Path, "write_bytes", lambda path, data: half(path))
    Path(name).write_text("old")
    assert "No space left" in run("draw", "hatch", "-o", name).err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {name: "old"}

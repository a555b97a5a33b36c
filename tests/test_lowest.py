"""One pass through each library. `make test-lowest` runs it on their oldest versions."""

from pathlib import Path

import pytest

import linkstat


@pytest.mark.parametrize("name", linkstat.examples())
def test_a_mechanism_survives_to_dict(name):
    data = linkstat.load(name).to_dict()
    assert linkstat.Mechanism(data).to_dict() == data


@pytest.mark.parametrize(
    ("command", "name", "mark"),
    [
        ("draw potato-digger", "a.svg", b"<svg"),
        ("draw potato-digger", "a.png", b"PNG"),
        ("draw potato-digger", "a.dxf", b"LWPOLYLINE"),
        ("check front-loader", "a.pdf", b"%PDF"),
        ("sweep slider-crank --steps 3 --friction", "a.gif", b"GIF89a"),
        ("capacity front-loader", "a.svg", b"<svg"),
        ("rest hatch", "a.svg", b"<svg"),
        ("hold slider-crank --at G12=0", "a.svg", b"<svg"),
        ("optimise hatch", "a.json", b'"parameters"'),
        ("design-cam lifting-platform-vertical", "a.json", b'"joints"'),
        ("report hatch", "a.html", b"<svg"),
    ],
)
def test_a_command_writes_its_file(run, command, name, mark):
    done = run(*command.split(), "-o", name)
    assert f"wrote {name}" in done.err
    assert "error" not in done.err
    assert mark in Path(name).read_bytes()

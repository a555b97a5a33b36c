"""Verdicts and refusals on ordinary machines."""

import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from builders import Builder, answer, jack
from pytest import approx

import linkstat


@pytest.mark.parametrize(
    "options",
    [("--friction", "forward"), ("--speed", "300"), ("--friction", "backward", "--speed", "90", "--at", "40")],
)
def test_verify_takes_back_our_own_results(run, options):
    data = linkstat.load("slider-crank").to_dict()
    data["links"][2] |= {"mass": 5, "centre": data["joints"][1]["at"]}
    result = run("solve", data, *options, "--json").json
    assert run("verify", data, "--result", result).code == 0
    assert run("verify", data, "--result", result | {"friction": None, "speed": None}).code == 1


def test_the_verdict_on_coupled_drives_is_the_same_whichever_is_named():
    mechanism = linkstat.Mechanism(answer("mend/follower"))
    assert {linkstat.size(mechanism, key).drives[key]["self_locking"] for key in mechanism.drives} == {False}


def test_the_worst_pose_is_sought_in_all_ranges(run):
    found = run("solve", "front-loader", "--worst", "--drive", "lift", "--json").json["drives"]
    grid = [
        linkstat.sweep("front-loader", "lift", at={"tilt": tilt}).peak.value
        for tilt in np.linspace(*linkstat.load("front-loader").drives["tilt"].range, 21)
    ]
    assert found["lift"]["effort"] == approx(max(grid), rel=1e-3)


def test_what_hangs_stays_plumb():
    mechanism = linkstat.Mechanism(answer("mend/load-on-chain"))
    chain = next(key for key, joint in mechanism.joints.items() if joint.type == "cable")
    swept = linkstat.sweep(mechanism)
    top, bottom = (swept.paths[name] for name in mechanism.joints[chain].ends)
    assert top[:, 0] == approx(bottom[:, 0], abs=1e-6)
    assert np.ptp(top[:, 0]) > 10


def test_strict_turns_a_failed_or_skipped_check_into_exit_1(run):
    assert [run("size", jack(), "--bore", 20, "--pressure", 10, *more).code for more in ((), ("--strict",))] == [0, 1]
    assert [run("size", jack(), "--bore", 80, *more, "--strict").code for more in ((), ("--pressure", 99))] == [1, 0]


def test_free_motions_are_named_and_a_nodes_spin_is_none(run):
    assert linkstat.solve("roof-truss").free == 0
    assert "ree to move" not in run("solve", "roof-truss").out
    assert re.search(r"link \d can travel", run("solve", "conveyor").out)


def test_a_force_of_rounding_size_has_no_sense():
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0.1, 0.3))
    builder.joint("rod", "1", "2", (-333.3, 77.7), (100.1, 700.3))
    builder.load("2", (100.1, 700.3), force=[0.1, 0.7])
    assert linkstat.solve(linkstat.Mechanism(builder.data)).joints["J1"].sense is None


def test_an_unknown_load_type_is_one_fault():
    with pytest.raises(linkstat.InputError) as caught:
        linkstat.Mechanism(jack() | {"loads": [{"id": "w", "type": "snow", "link": "2", "depth": 4}]})
    assert len(caught.value.faults) == 1


def test_drawing_needs_no_backend(tmp_path):
    environment = os.environ | {"MPLBACKEND": "module://not_installed"}
    for backend in ("module://not_installed", "inline"):
        environment["MPLBACKEND"], path = backend, tmp_path / f"{len(backend)}.png"
        subprocess.run([sys.executable, "-m", "linkstat", "draw", "hatch", "-o", path], env=environment, check=True)
        assert path.read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_named_pipe_is_written_to(run):
    os.mkfifo("pipe.csv")
    got = []
    reader = threading.Thread(target=lambda: got.append(Path("pipe.csv").read_text("utf-8-sig")), daemon=True)
    reader.start()
    assert run("sweep", "hatch", "-o", "pipe.csv").code == 0
    reader.join(10)
    assert got[0].startswith("stroke")
    assert Path("pipe.csv").is_fifo()

"""A full disk behind standard output, and the user's settings of matplotlib."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

import linkstat

STYLE = {
    "savefig.facecolor": "black",
    "savefig.bbox": "tight",
    "font.style": "italic",
    "path.sketch": (2, 50, 2),
    "patch.antialiased": False,
    "pdf.compression": 0,
}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no device that is always full")
@pytest.mark.parametrize("command", ["solve hatch", "sweep hatch --json", "schema", "--version"])
def test_a_full_disk_is_named_as_the_cause(command):
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    with Path("/dev/full").open("w") as full:
        words = [sys.executable, "-m", "linkstat", *command.split()]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, env=buffered)
    assert done.returncode == 2
    assert done.stderr == "error: standard output: cannot be written (No space left on device); choose another place\n"


@pytest.mark.parametrize("suffix", [".png", ".pdf", ".gif"])
def test_the_users_style_stays_out_of_files(tmp_path, suffix):
    swept = linkstat.sweep("hatch", steps=2)
    plain, styled = tmp_path / f"plain{suffix}", tmp_path / f"styled{suffix}"
    linkstat.export(swept, plain)
    with matplotlib.rc_context(STYLE):
        linkstat.export(swept, styled)
        assert matplotlib.rcParams["savefig.facecolor"] == "black"
    assert styled.read_bytes() == plain.read_bytes()

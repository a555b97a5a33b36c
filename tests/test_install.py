"""Installs the package outside the checkout. Its dependencies are those of the running Python."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_elsewhere(tmp_path, way):
    source, site, pip = tmp_path / "source", tmp_path / "site", (sys.executable, "-m", "pip")
    for name in ("linkstat", "mechanisms"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    if way == "git":
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
        ):
            call("git", *command, cwd=source)
        package = f"git+{source.as_uri()}"
    else:
        call(*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, source)
        package = next(tmp_path.glob("*.whl"))
    call(*pip, "install", "--no-deps", "--no-build-isolation", "--target", site, package)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert call(sys.executable, "-c", "import linkstat; print(linkstat.__file__)", **options).startswith(str(site))
    call(site / "bin/linkstat", "draw", "potato-digger", "-o", "digger.svg", **options)
    call(site / "bin/linkstat", "report", "roof-truss", "-o", "truss.html", **options)
    page = "linkstat/web/editor/page"
    assert sorted(path.name for path in (site / page).iterdir()) == sorted(
        path.name for path in (ROOT / page).iterdir()
    )
    assert "Potato digger" in (tmp_path / "digger.svg").read_text("utf-8")

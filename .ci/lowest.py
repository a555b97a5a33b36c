"""Print each dependency in pyproject.toml pinned to its lower bound, as requirements for pip."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"]:
    if ">=" not in requirement:
        raise SystemExit(f"{requirement} has no lower bound in pyproject.toml")
    print(requirement.replace(">=", "=="))

"""Small problems in answers/, each with a right value and its source under "why"."""

import json
import math
import re
import shlex
from pathlib import Path

import pytest
from pytest import approx

FOLDER = Path(__file__).parent / "answers"
CHECKS = [
    pytest.param(path, check, id=f"{path.parent.name}/{path.name.split('.')[0]}-{index}")
    for path in sorted(FOLDER.rglob("*.answers.json"))
    for index, check in enumerate(json.loads(path.read_text("utf-8")))
]


def look_up(result, path):
    """A path is dotted; |path| is a size, and #path a list's length."""
    for key in path.strip("|#").split("."):
        result = result[int(key)] if isinstance(result, list) else result[key]
    if path[0] == "|":
        return math.hypot(*result) if isinstance(result, list) else abs(result)
    return len(result) if path[0] == "#" else result


@pytest.mark.parametrize(("path", "check"), CHECKS)
def test_answer(run, path, check):
    file = str(path.with_name(path.name.replace(".answers", "")))
    words = [word.replace("{}", file).replace("{here}", str(path.parent)) for word in shlex.split(check["run"])]
    done, tolerance = run(*words), check.get("tolerance", 1e-4)
    assert done.code in check.get("exit", [0]), done.err
    assert re.search(check.get("says", ""), done.out + done.err)
    assert not re.search(check.get("never", "(?!)"), done.out + done.err)
    result = run(*words, "--json").json if "values" in check else {}
    for key, want in check.get("values", {}).items():
        if isinstance(want, list):
            assert math.dist(look_up(result, key), want) <= tolerance * math.hypot(*want) + 1e-6
        elif isinstance(want, bool | str | None):
            assert look_up(result, key) == want
        else:
            assert look_up(result, key) == approx(want, rel=tolerance, abs=1e-6)

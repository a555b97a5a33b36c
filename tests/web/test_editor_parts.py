"""A ram's stages and a gear's efficiency in the editor's panel."""

import shutil
from pathlib import Path

import pytest

LOADS = Path(__file__).parents[1] / "answers" / "loads"


@pytest.fixture
def opened(edit, tmp_path):
    return lambda name: edit(Path(shutil.copy(LOADS / name, tmp_path)))


def test_a_stage_can_be_changed(opened):
    hand = opened("telescopic.json")
    hand.select("joints", "ram")
    hand.page.get_by_label("drive cylinder stages 2", exact=True).fill("2.5")
    hand.keys("Enter")
    assert hand.data["joints"][1]["drive"]["cylinder"]["stages"] == [4, 3, 2.5]


def test_a_gear_can_be_given_its_efficiency(opened):
    hand = opened("winch.json")
    hand.select("joints", "Z2")
    hand.press("+ efficiency")
    hand.type("0.9", "Enter")
    assert hand.data["joints"][4]["efficiency"] == 0.9

import json
from pathlib import Path

from playwright.sync_api import expect

from linkstat.web.editor.unit_keys import measured_values

GALLOWS = Path(__file__).parents[1] / "released" / "format-axis.json"


def with_axis(axis):
    data = json.loads(GALLOWS.read_text())
    data["links"][1]["axis"] = axis
    return data


def test_the_corners_of_an_axis_are_lengths():
    for axis in (["A", [0, 700]], [["A", "K"], ["X", [0, 700]]]):
        found = [(each.value, each.unit) for each in measured_values(with_axis(axis)) if "axis" in each.path]
        assert found == [(0, "{length}"), (700, "{length}")]


def test_the_panel_shows_the_branches_of_an_axis(edit):
    Path("tree.json").write_text(json.dumps(with_axis([["A", "K", "T"], ["X", [500, 1000]]])))
    hand = edit(Path("tree.json"))
    hand.select("links", "2")
    expect(hand.page.get_by_label("axis 0 2", exact=True)).to_have_value("T")
    expect(hand.page.get_by_label("axis 1 1 0", exact=True)).to_have_value("500")

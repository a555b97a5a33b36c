"""The tables of loads in the editor's panel."""

import json

from builders import answer
from editing import shown
from playwright.sync_api import expect


def test_the_panel_edits_the_rows_of_a_table(edit, tmp_path):
    data = answer("loads/gas-struts")
    data["loads"][1]["varies"] = {"drive": "P", "stroke": [[0, 1], [100, 2]]}
    (file := tmp_path / "struts.json").write_text(json.dumps(data))
    hand = edit(file)
    expect(shown(hand, "#peak")).to_contain_text("Peak")
    hand.select("loads", "gas")
    stroke = hand.page.get_by_label("varies stroke 1 0", exact=True)
    expect(stroke.locator("..")).to_have_text("mm")
    expect(hand.page.get_by_label("curve 0 0", exact=True).locator("..")).to_have_text("mmN")
    hand.page.get_by_label("varies stroke 0 1", exact=True).fill("3")
    expect(shown(hand, "#efforts")).to_contain_text(str(15_000 - 3 * 2300))
    stroke.fill("-5")
    expect(shown(hand, "#notes .fault")).to_contain_text("not sorted")

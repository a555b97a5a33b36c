"""The gaps to be kept, in the editor's panel."""

import json

from builders import answer
from playwright.sync_api import expect


def test_the_panel_shows_a_gap_and_drops_it_with_its_link(edit, tmp_path):
    (file := tmp_path / "headroom.json").write_text(json.dumps(answer("steel/headroom")))
    hand = edit(file)
    gap = hand.page.get_by_label("gap", exact=True)
    expect(gap).to_have_value("50")
    expect(gap.locator("..")).to_have_text("mm")
    hand.select("links", "2")
    hand.page.keyboard.press("Delete")
    expect(hand.page.get_by_role("button", name="+ clear", exact=True)).to_be_visible()

import shutil
from pathlib import Path

from editing import shown
from playwright.sync_api import expect


def test_the_panel_shows_a_face(edit):
    shutil.copy(Path(__file__).parents[1] / "released" / "format-face.json", "crate.json")
    hand = edit(Path("crate.json"))
    # The push of 50 N acts 160 mm above the rod, which moves the weight's 250 N by 32 mm from the middle.
    expect(shown(hand, "#forces")).to_contain_text("128 mm from B")
    hand.select("joints", "F")
    for key in ("ends", "normal", "friction"):
        expect(hand.page.get_by_text(key, exact=True).first).to_be_visible()

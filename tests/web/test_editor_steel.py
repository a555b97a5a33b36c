import shutil
from pathlib import Path

from playwright.sync_api import expect


def test_the_panel_shows_sections_materials_and_pins(edit):
    shutil.copy(Path(__file__).parents[1] / "released" / "format-sections.json", "steel.json")
    hand = edit(Path("steel.json"))
    hand.select("links", "3")
    expect(hand.page.get_by_label("section least inertia")).to_have_value("84900")
    expect(hand.page.get_by_text("mm⁴", exact=True)).to_be_visible()
    expect(hand.page.get_by_label("material", exact=True)).to_have_value("S235")
    hand.select("joints", "G12")
    expect(hand.page.get_by_label("pin pressure")).to_have_value("80")
    hand.select("joints", "P")
    expect(hand.page.get_by_label("material yield")).to_have_value("235")

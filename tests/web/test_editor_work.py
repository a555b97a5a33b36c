"""Each way in which work could be lost or changed in the editor, tried in the browser."""

import json
import os
import re

import pytest
from editing import save_as, shown
from playwright.sync_api import expect

import linkstat
from linkstat.library import bundled


@pytest.fixture
def cellar(tmp_path):
    (path := tmp_path / "cellar.json").write_bytes(bundled()["hatch"].read_bytes())
    return path


def rename(hand, name):
    hand.page.get_by_label("name", exact=True).fill(name)
    hand.keys("Enter")


def start_from(hand, label):
    hand.page.get_by_label("Start from").select_option(label=label)
    expect(shown(hand, "#file-name")).to_have_text("New mechanism")
    hand.settle()


def expect_name(hand, name):
    expect(hand.page.get_by_label("name", exact=True)).to_have_value(name)


def test_starting_anew_drops_the_name(edit, cellar):
    hand, before = edit(cellar), cellar.read_bytes()
    start_from(hand, "an empty page")
    expect(shown(hand, "#undo")).to_be_disabled()
    hand.click((0, 0), (1000, 0))
    drawn = hand.data
    hand.open(hand.page.url)
    assert hand.data == drawn
    hand.keys("Control+s")
    hand.type("cellar", "Enter")
    expect(shown(hand, "dialog")).to_contain_text("cellar.json exists already")
    hand.type("second", "Enter")
    expect(shown(hand, "#file-name")).to_have_text("second.json")
    assert cellar.read_bytes() == before
    assert json.loads(cellar.with_name("second.json").read_text())["points"] == {"A": [0, 0], "B": [1000, 0]}


def test_unsaved_edits_survive_start_from_and_a_reload(edit, cellar):
    hand = edit(cellar)
    rename(hand, "First")
    start_from(hand, "four-bar")
    rename(hand, "Second")
    start_from(hand, "hatch")
    hand.open(hand.page.url)
    hand.press("Open…")
    expect(shown(hand, ".draft")).to_have_count(2)
    shown(hand, ".draft").filter(has_text="Second").get_by_text("Recover").click()
    expect_name(hand, "Second")
    hand.press("Open…")
    shown(hand, ".draft").filter(has_text="cellar.json").get_by_text("Recover").click()
    expect_name(hand, "First")
    hand.keys("Control+s")
    expect(shown(hand, "#file-name")).to_have_text("cellar.json")
    assert linkstat.load(cellar).name == "First"
    hand.press("Open…")
    shown(hand, ".draft").get_by_text("Discard").click()
    hand.press("Discard it")
    expect(shown(hand, ".draft")).to_have_count(0)


def test_a_restart_goes_back_to_the_file_of_save_as(edit):
    hand = edit("hatch", None)
    save_as(hand, "cellar")
    rename(hand, "Later")
    hand.page.close()
    edit.stop()
    hand = edit("hatch", None)
    expect(shown(hand, "#file-name")).to_have_text("cellar.json • unsaved")
    expect_name(hand, "Later")


def test_each_tab_saves_the_file_that_it_opened(edit, cellar):
    (other := cellar.with_name("other.json")).write_bytes(bundled()["four-bar"].read_bytes())
    cellar.with_name("notes.json").write_text("[]")
    first = edit(cellar)
    second = type(first)(first.page.context.new_page(), first.page.url)
    second.keys("Control+o")
    second.press("notes.json")
    expect(shown(second, "dialog .alarm")).to_contain_text("a mechanism is one object")
    second.press("other.json")
    expect(shown(second, "#file-name")).to_have_text("other.json")
    first.open(first.page.url)
    for hand, path in ((first, cellar), (second, other)):
        rename(hand, path.stem)
        hand.keys("Control+s")
        expect(shown(hand, "#toast")).to_have_text(f"Saved {path.name}.")
    assert [linkstat.load(path).name for path in (cellar, other)] == ["cellar", "other"]


def test_a_browser_that_keeps_nothing_asks_before_leaving(edit, cellar):
    hand = edit(cellar)
    hand.page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    rename(hand, "Mine")
    hand.page.get_by_label("Start from").select_option("four-bar")
    shown(hand, "dialog").get_by_role("button", name="Save").click()
    expect(shown(hand, "#file-name")).to_have_text("New mechanism")
    assert linkstat.load(cellar).name == "Mine"


def test_other_units_leave_the_machine_the_same(edit):
    hand = edit("hatch")
    before, width = hand.data, hand.pixel((800, 0))[0] - hand.pixel((0, 0))[0]
    for kind, unit in (("force", "kN"), ("length", "m")):
        shown(hand, "#inspector").get_by_label(kind, exact=True).select_option(unit)
        hand.page.wait_for_function(
            "async ([kind, unit]) => (await import('./store.js')).state.data.units[kind] === unit", arg=[kind, unit]
        )
        expect(shown(hand, "#efforts")).to_contain_text(re.compile("kN·m(?!m)" if kind == "length" else "kN·mm"))
    after = hand.data
    assert after["parameters"]["push"]["value"] == 0.62
    assert after["points"]["C"][0] == "=0.272 + (head - 0.33)*cos(40)"
    assert hand.pixel((0.8, 0))[0] - hand.pixel((0, 0))[0] == pytest.approx(width, rel=0.01)
    hand.page.get_by_label("parameter push").fill("0")
    assert linkstat.solve(linkstat.Mechanism(hand.data)).drives["hinge"].effort == pytest.approx(25 * 9.80665 * 332e-6)
    hand.keys(*["Control+z"] * 3)
    assert hand.data == before


def test_a_file_that_cannot_be_read_or_written_is_saved_as_another(edit, cellar):
    hand, before = edit(cellar), cellar.read_bytes()
    rename(hand, "Mine")
    cellar.chmod(0o444)
    hand.keys("Control+s")
    expect(shown(hand, "dialog .alarm")).to_contain_text("write-protected")
    assert cellar.read_bytes() == before
    cellar.unlink()
    cellar.mkdir()  # which not even root can read as a file
    hand.press("Save as…")
    expect(hand.page.get_by_role("textbox", name="Save as")).to_be_focused()
    hand.type("rescued", "Enter")
    expect(shown(hand, "#file-name")).to_have_text("rescued.json")
    assert linkstat.load(cellar.with_name("rescued.json")).name == "Mine"


def test_a_folder_whose_name_is_not_utf_8(edit, tmp_path):
    try:
        (folder := tmp_path / os.fsdecode(b"T\xfcr")).mkdir()
    except (OSError, UnicodeError):
        pytest.skip("this file system takes no such name")
    (path := folder / os.fsdecode(b"\xd6se.json")).write_bytes(bundled()["hatch"].read_bytes())
    hand = edit(path)
    rename(hand, "Mine")
    hand.open(hand.page.url)
    hand.keys("Control+s")
    expect(shown(hand, "#toast")).to_contain_text("Saved")
    assert linkstat.load(path).name == "Mine"

import base64
import io
import json
import math
import re

import pytest
from editing import save_as, shown
from PIL import Image
from playwright.sync_api import expect

import linkstat
from linkstat.library import bundled
from linkstat.web.editor.storage import example

WEIGHT = 30 * 9.80665


def push(foot, head=400, centre=600, length=None):
    """By moments about the hinge, with the actuator's arm from Heron's formula."""
    base, length = math.hypot(*foot), length or math.dist(foot, (head, 0))
    opening = math.acos((base**2 + head**2 - length**2) / (2 * base * head))
    return (
        WEIGHT * centre * math.cos(opening + math.atan2(foot[1], foot[0])) * length / (base * head * math.sin(opening))
    )


def test_a_hatch_from_nothing_has_the_hand_value(edit, run):
    hand = edit()
    hand.hatch()
    expect(shown(hand, "#efforts")).to_have_text(f"Effort: P = {push((100, -200)):.1f} N (push).")
    expect(shown(hand, "#plan")).to_contain_text("Force plan")
    expect(hand.page.get_by_label("P to")).to_have_value("72")
    peak = max(push((100, -200), length=math.hypot(300, 200) + stroke / 10) for stroke in range(-720, 721))
    expect(shown(hand, "#peak")).to_contain_text(f"{peak:.1f} N (push)")
    save_as(hand, "lid")
    assert run("solve", "lid.json", "--json").json["drives"]["P"]["effort"] == pytest.approx(push((100, -200)))
    assert linkstat.sweep("lid.json").peak.value == pytest.approx(peak)


def test_dragging_undo_and_redo(edit):
    hand = edit()
    hand.hatch()
    hand.drag((100, -200), (0, -300))
    expect(shown(hand, "#efforts")).to_contain_text(f"{push((0, -300)):.1f} N")
    hand.keys("Control+z")
    expect(shown(hand, "#efforts")).to_contain_text(f"{push((100, -200)):.1f} N")
    hand.keys("Control+y")
    assert hand.data["points"]["D"] == [0, -300]
    hand.drag((1000, 0), (800, 600))
    assert [hand.data["points"][name] for name in "CE"] == [[480, 360], [320, 240]]
    hand.keys(*["Control+z"] * 9)
    assert not hand.data["points"]


def test_typed_lengths_shared_pins_and_a_slider(edit):
    hand = edit()
    hand.click((0, 0))
    hand.type("30 cm", "Tab")
    hand.type("90", "Enter")
    hand.click((0, 300), (400, 0))
    hand.use("Ground", (0, 0))
    hand.use("Slider", (400, 0), (700, 8))
    hand.use("Force", (400, 0), (200, 5))
    hand.type("2 kN", "Enter")
    expect(shown(hand, "#notes .fault")).to_contain_text("put a Drive on joint G12")
    expect(shown(hand, "#layout")).to_contain_text("moves")
    expect(shown(hand, "#forces")).to_be_empty()
    hand.use("Drive", (0, 0))
    # With the crank upright, the piston's force acts on an arm of its whole length.
    expect(shown(hand, "#efforts")).to_contain_text("600000 N·mm (clockwise)")
    assert hand.data["points"]["B"] == {"from": "A", "length": "30 cm", "direction": 90}
    hand.drag((0, 300), (100, 400))
    expect(shown(hand, "#toast")).to_contain_text("B is placed")
    hand.press("Set it free")
    assert hand.data["points"]["B"] == [0, 300]


def test_a_body_on_a_slot_with_a_rod_and_a_spring(edit):
    hand = edit()
    hand.use("Body", (0, 0), (800, 0), (400, 300), (0, 0))
    hand.use("Ground", (0, 0))
    expect(shown(hand, "#layout")).to_contain_text("free")
    hand.use("Slot", (800, 0), (1000, 0))
    hand.use("Spring", (400, 300), (400, 500))
    expect(shown(hand, "#forces tr[data-force=C]")).to_contain_text("-50")
    hand.use("Rod", (400, 300), (900, 400))
    expect(shown(hand, "#notes .fault")).to_contain_text("one rod or drive fewer")
    expect(shown(hand, "#layout")).to_contain_text("R ?")
    hand.keys("Escape")
    hand.click((650, 350))
    hand.keys("Delete")
    assert [joint["id"] for joint in hand.data["joints"]] == ["G12", "C"]
    assert list(hand.data["points"]) == ["A", "B", "C", "D"]


def test_ground_first_and_a_point_dropped_on_another(edit):
    hand = edit()
    hand.use("Ground", (0, 0), (800, 0))
    hand.use("Link", (0, 0), (400, 300), (800, 0), (600, 400))
    hand.keys("Escape")
    hand.drag((600, 400), (400, 300))
    hand.use("Force", (400, 300), (400, 100))
    assert "parts" not in hand.data["links"][0]
    expect(shown(hand, "#forces tr[data-force=G12]")).to_contain_text(f"{500 / 0.6:.1f}")


def test_showing_every_part_leaves_a_file_unchanged(edit, tmp_path):
    """The server's tests save every bundled file. Here one page shows the parts of all, and two go the whole way."""
    path, hand = tmp_path / "own.json", edit("own.json")
    changed = hand.page.evaluate(
        """async (files) => {
          const { state, select, emit, idsOf } = await import("./store.js");
          const own = state.data;
          const changed = Object.keys(files).filter((name) => {
            state.data = structuredClone(files[name]);
            for (const kind of ["links", "joints", "loads", "points", "parameters"])
              for (const id of idsOf(state.data, kind)) select({ kind, id });
            select(null);
            return JSON.stringify(state.data) !== JSON.stringify(files[name]);
          });
          state.data = own;
          emit("selection");
          return changed;
        }""",
        {name: example(name) for name in bundled()},
    )
    assert changed == []
    for source in (bundled()["hatch"], bundled()["front-loader"]):
        path.write_bytes(source.read_bytes())
        hand.open(hand.page.url)
        expect(shown(hand, "#forces"), source.name).to_contain_text("Joint forces")
        for kind in ("links", "joints", "loads", "points", "parameters"):
            shown(hand, f"#parts [data-kind={kind}] [aria-pressed]").evaluate_all(
                "all => all.map((chip) => chip.click())"
            )
        hand.keys("Control+s")
        expect(shown(hand, "#toast")).to_have_text("Saved own.json.")
        assert path.read_bytes() == source.read_bytes()
        hand.keys("Escape")
        hand.page.get_by_label("name", exact=True).fill("Mine")
        with hand.page.expect_response("**/save"):
            hand.keys("Control+s")
        expect(shown(hand, "#file-name")).to_have_text("own.json")
        assert json.loads(path.read_text("utf-8")) == json.loads(source.read_text("utf-8")) | {"name": "Mine"}


def test_formulas_parameters_and_renaming(edit):
    hand = edit("hatch")
    before = hand.data
    hand.drag((60, -130), (150, -200))
    expect(shown(hand, "#toast")).to_contain_text("formula =foot_x")
    assert hand.data == before
    hand.page.get_by_label("parameter push").fill("0")
    bare = 25 * 9.80665 * 332
    expect(shown(hand, "#efforts")).to_contain_text(f"{bare:.0f} N·mm")
    for kind, old, new in (("parameters", "head", "top"), ("points", "A", "<b>hinge</b>"), ("links", "2", "<i>lid")):
        hand.select(kind, old)
        hand.keys("F2")
        hand.type(new, "Enter")
        expect(hand.page.get_by_label("parameter top")).to_be_visible()  # the server reads the formulas first
    assert hand.data["points"]["C"][0] == "=272 + (top - 330)*cos(40)"
    expect(shown(hand, "#forces")).to_contain_text("1 on <i>lid")
    expect(shown(hand, "#layout")).to_contain_text("<b>hinge</b>")
    assert not shown(hand, "b, i").count()
    assert linkstat.solve(linkstat.Mechanism(hand.data)).drives["hinge"].effort == pytest.approx(bare)


def test_the_panel_reaches_other_keys_and_shows_no_stale_number(edit):
    hand = edit()
    hand.hatch()
    expect(shown(hand, "#peak")).to_contain_text("Peak")
    hand.press("+ cylinder")
    hand.press("+ bore")
    hand.type("wide")
    expect(shown(hand, "#notes .fault")).to_contain_text('Joint "P", drive.cylinder.bore')
    for results in ("#peak", "#curve", "#efforts", "#plan", "#forces", "#closure"):
        expect(shown(hand, results)).to_be_empty()
    hand.keys("Control+a")
    hand.type("4 cm", "Enter")
    expect(shown(hand, "#peak")).to_contain_text("Peak")
    assert linkstat.Mechanism(hand.data).drives["P"].cylinder.bore == 40
    hand.page.get_by_label("type", exact=True).select_option(label="rod")
    assert hand.data["joints"][1] == {"id": "P", "type": "rod", "source": "1", "target": "2", "ends": ["D", "E"]}
    hand.page.get_by_label("Add a load").select_option(label="distributed")
    for label, text in (("along 0", "A"), ("along 1", "B"), ("intensity", "0.5")):
        hand.page.get_by_label(label, exact=True).fill(text)
    expect(shown(hand, "#forces")).to_contain_text(f"{push((100, -200)) * (1 + 500 * 500 / (WEIGHT * 600)):.0f}")


def test_every_type_in_the_schema_can_be_added(edit):
    hand, parts = edit("hatch"), linkstat.schema()["properties"]
    for kind, word in (("joints", "joint"), ("loads", "load")):
        count = len(parts[kind]["items"]["oneOf"])
        for index in range(count):
            hand.page.get_by_label(f"Add a {word}").select_option(str(index))
            while (offers := shown(hand, "#inspector .add").filter(has_not_text="one more")).count():
                offers.first.dispatch_event("click")
        assert len(hand.data[kind]) == len(example("hatch")[kind]) + count
        expect(shown(hand, "#notes")).not_to_contain_text("itself failed")
        expect(shown(hand, "#layout")).to_contain_text("F = 2 × 310 N")


def test_the_stroke_play_poles_pan_and_zoom(edit):
    hand = edit("four-bar")
    expect(shown(hand, "#peak")).to_contain_text("Peak")
    hand.page.get_by_label(re.compile("stroke of")).fill("90")
    [(drive, found)] = linkstat.solve("four-bar", at={"G12": 90}).drives.items()
    expect(shown(hand, "#efforts")).to_contain_text(f"{abs(found.effort):.0f} N·mm")
    hand.press("Play")
    expect(shown(hand, "#strokes output")).not_to_have_text(f"{drive} = 90°")
    hand.page.get_by_text("Pause").click()
    hand.page.get_by_label("Poles").check()
    expect(shown(hand, "#layout")).to_contain_text("P₂₄")
    (left, top), (right, _) = hand.pixel((0, 0)), hand.pixel((100, 0))
    hand.page.mouse.move(left, top)
    hand.page.mouse.wheel(0, 200)
    hand.page.wait_for_function(
        "async (x) => (await import('./viewport.js')).currentView().scale < x", arg=(right - left) / 101
    )
    assert hand.pixel((0, 0)) == pytest.approx([left, top], abs=1)
    hand.page.mouse.move(400, 120)
    hand.page.mouse.down()
    hand.page.mouse.move(450, 150, steps=3)
    hand.page.mouse.up()
    assert hand.pixel((0, 0)) == pytest.approx([left + 50, top + 30], abs=1)


def test_a_slow_answer_is_marked_and_overtakes_none(edit):
    hand = edit("hatch")
    hand.page.evaluate("""() => {
      const send = WebSocket.prototype.send;
      window.held = [];
      window.release = () => { WebSocket.prototype.send = send; for (const each of held) each(); };
      WebSocket.prototype.send = function (text) {
        if (this.url.endsWith("pose")) held.push(() => send.call(this, text));
        else send.call(this, text);
      };
    }""")
    for value in ("100", "200", "0"):
        hand.page.get_by_label("parameter push").fill(value)
    expect(shown(hand, "body")).to_have_class(re.compile("late-pose"))
    assert hand.page.evaluate("held.length") == 1
    hand.page.evaluate("release()")
    expect(shown(hand, "#efforts")).to_contain_text(f"{25 * 9.80665 * 332:.0f} N·mm")
    expect(shown(hand, "body")).not_to_have_class(re.compile("late-pose"))


def test_the_questions(edit, tmp_path):
    hand, dialog = edit(), "dialog:not(:has(progress))"
    hand.hatch()
    expect(hand.page.get_by_label("P to")).to_have_value("72")
    hand.press("+ rating")
    hand.type("2 kN", "Enter")
    peak = max(push((100, -200), length=math.hypot(300, 200) + stroke / 10) for stroke in range(-720, 721))
    hand.press("Capacity")
    expect(shown(hand, dialog)).to_contain_text(f"{WEIGHT * 2000 / peak:.1f} N")
    hand.press("Close")
    hand.press("Plate")
    expect(shown(hand, dialog)).to_contain_text("forces by construction")
    with hand.page.expect_download() as download:
        hand.page.get_by_text("Download PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    hand.press("Close")
    hand.press("Report")
    with hand.page.expect_popup() as popup:
        hand.page.get_by_text("Open the report").click()
    popup.value.get_by_role("button", name=re.compile("Next")).click()
    expect(popup.value.locator("#title")).to_contain_text("Step 1")
    popup.value.close()
    hand.press("Close")
    hand.click((100, -200))
    hand.press("Let it vary")
    hand.press("Optimise")
    hand.page.get_by_text("Use these values").click(timeout=120_000)
    expect(shown(hand, "dialog")).to_have_count(0)
    assert linkstat.sweep(linkstat.Mechanism(hand.data)).peak.value < 0.9 * peak
    assert not list(tmp_path.iterdir())


def test_a_photograph_takes_the_typed_scale_and_stays_in_the_browser(edit):
    hand, sent, picture = edit(), [], io.BytesIO()
    Image.new("RGB", (800, 400), "tan").save(picture, "PNG")
    hand.page.on("request", lambda request: sent.append(len(request.post_data or "")))
    dropped = hand.page.evaluate_handle(
        """(text) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], "lid.png"));
          return transfer;
        }""",
        base64.b64encode(picture.getvalue()).decode(),
    )
    hand.page.dispatch_event("#stage", "drop", {"dataTransfer": dropped})
    expect(shown(hand, "#hint")).to_contain_text("scale")
    box = shown(hand, "#traced").bounding_box()
    for part in (0.25, 0.75):
        hand.page.mouse.click(box["x"] + part * box["width"], box["y"] + box["height"] / 2)
    hand.page.get_by_role("textbox", name="Distance").fill("2000")
    hand.keys("Enter")
    expect(shown(hand, "#toast")).to_contain_text("scale is set")
    for _ in ("now", "after a reload"):
        expect(shown(hand, "#traced")).to_be_visible()
        box, origin = shown(hand, "#traced").bounding_box(), hand.pixel((0, 0))
        assert box["width"] == pytest.approx(hand.pixel((4000, 0))[0] - origin[0], rel=0.005)
        assert box["x"] + box["width"] / 4 == pytest.approx(origin[0], abs=box["width"] / 300)
        hand.open(hand.page.url)
    assert max(sent) < len(picture.getvalue())


def test_unsaved_work_survives_a_reload_and_a_stopped_server(edit):
    hand = edit("lid.json", None)
    hand.hatch()
    expect(hand.page.get_by_label("P to")).to_have_value("72")
    work = hand.data
    hand.open(hand.page.url)
    assert hand.data == work
    assert not edit.trouble
    edit.stop()
    hand.drag((100, -200), (0, -300))
    expect(shown(hand, "#banner")).to_contain_text("server has stopped")
    expect(shown(hand, "#efforts")).to_be_empty()
    hand.page.close()
    edit.trouble[:] = [each for each in edit.trouble if "net::ERR_CONNECTION" not in str(each)]
    expect(shown(edit("lid.json", None), "#efforts")).to_contain_text(f"{push((0, -300)):.1f} N")


def test_a_file_that_changes_on_disk_is_noticed(edit, tmp_path):
    path, text = tmp_path / "own.json", bundled()["hatch"].read_text("utf-8")
    path.write_text(text, "utf-8")
    hand = edit(path)
    path.write_text(text.replace("Hatch with", "Lid with"), "utf-8")
    expect(hand.page.get_by_label("name", exact=True)).to_have_value("Lid with a gas spring")
    hand.page.get_by_label("name", exact=True).fill("Mine")
    path.write_text(theirs := text.replace("Hatch with", "Door with"), "utf-8")
    expect(shown(hand, "#banner")).to_contain_text("changed on disk")
    hand.press("Save")
    expect(shown(hand, "dialog")).to_contain_text("changed on disk")
    assert path.read_text("utf-8") == theirs
    hand.press("Replace it")
    expect(shown(hand, "#toast")).to_contain_text("own.backup.json")
    assert (linkstat.load(path).name, (tmp_path / "own.backup.json").read_text("utf-8")) == ("Mine", theirs)


def test_check_and_what_the_peak_leaves_out(edit):
    hand, dialog = edit(), "dialog:not(:has(progress))"
    hand.page.get_by_label("Start from").select_option("front-loader")
    expect(shown(hand, "#peak-scope")).to_contain_text("Only with tilt = 0 mm.")
    hand.select("loads", "Q")
    hand.press("+ variable")
    assert hand.data["loads"][0]["variable"] is True
    expect(shown(hand, "#peak-scope")).to_contain_text("with Q on")
    hand.press("Check")
    expect(shown(hand, dialog)).to_contain_text(linkstat.check(linkstat.Mechanism(hand.data)).message)
    expect(shown(hand, f"{dialog} table").first).to_contain_text("buckling")
    expect(shown(hand, f"{dialog} svg")).to_contain_text("The pose that binds")

"""Works the editor in Chromium as a person would, with the mouse and the keys."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=20_000)

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
LAPTOP = {"width": 1366, "height": 768}
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_PIXEL = """async (place) => {
  const [x, y] = (await import("./viewport.js")).pixelOf(place);
  const { left, top } = document.getElementById("stage").getBoundingClientRect();
  return [left + x, top + y];
}"""


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


class Hand:
    """Places are in the file's units."""

    def __init__(self, page, address):
        self.page = page
        self.open(address)

    def open(self, address):
        self.page.goto(address)
        self.page.wait_for_selector("#layout svg")
        self.settle()

    def settle(self):
        self.page.evaluate("async () => { await (await import('./results.js')).poseSettled(); }")

    def pixel(self, place):
        return self.page.evaluate(_PIXEL, list(place))

    @property
    def data(self):
        self.settle()
        return self.page.evaluate("async () => (await import('./store.js')).state.data")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).last.click()
        self.settle()

    def click(self, *places):
        for place in places:
            self.page.mouse.click(*self.pixel(place))
            self.settle()

    def use(self, tool, *places):
        self.page.locator("#tools").get_by_text(tool, exact=True).click()
        self.click(*places)

    def drag(self, start, end):
        self.page.mouse.move(*self.pixel(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(end), steps=6)
        self.page.mouse.up()
        self.settle()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def type(self, text, *keys):
        self.page.keyboard.type(text)
        self.keys(*keys)

    def select(self, kind, name):
        self.page.locator(f"#parts [data-kind={kind}]").get_by_role("button", name=name, exact=True).click()

    def hatch(self):
        """A level hatch of 1 m and 30 kg, with an actuator from 200 mm below its hinge to 400 mm along it."""
        self.click((0, 0), (1000, 0))
        self.use("Ground", (0, 0))
        self.use("Weight", (600, 0))
        self.type("30", "Enter")
        self.use("Actuator", (100, -200), (400, 0))


def shown(hand, selector):
    return hand.page.locator(selector)


def save_as(hand, name):
    hand.keys("Control+Shift+S")
    hand.type(name, "Enter")
    expect(shown(hand, "#toast")).to_contain_text(f"Saved {name}.json")

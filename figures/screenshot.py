"""Takes the README's picture of the editor. Run by `make screenshot`, with Chromium."""

from pathlib import Path

from editing import LAPTOP, Hand, chromium

from linkstat.web.editor.server import running
from linkstat.web.editor.storage import Storage

with running(Storage("potato-digger"), 0) as editor, chromium() as browser:
    hand = Hand(browser.new_page(viewport=LAPTOP), editor.address)
    hand.select("joints", "P")
    hand.page.wait_for_selector("#curve svg")
    hand.page.screenshot(path=Path(__file__).with_name("editor.png"))

import os
import re
from contextlib import ExitStack

import pytest
from editing import CHROMIUM, LAPTOP, Hand, chromium

from linkstat.web.editor.server import running
from linkstat.web.editor.storage import Storage


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("LINKSTAT_NEEDS_BROWSER") else pytest.skip)("no Chromium, so no page is tested")
    with chromium() as opened:
        yield opened


@pytest.fixture
def edit(browser, tmp_path, monkeypatch):
    """Opens the editor. At the end, it must have logged no error, and asked no other server for anything."""
    monkeypatch.chdir(tmp_path)
    trouble, context, stack = [], browser.new_context(viewport=LAPTOP), ExitStack()

    def opened(file=None, port=0):
        address, page = stack.enter_context(running(Storage(file), port)).address, context.new_page()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda request: re.match(f"{address}|blob:", request.url) or trouble.append(request.url))
        return Hand(page, address)

    opened.stop, opened.trouble = stack.close, trouble
    yield opened
    context.close()
    stack.close()
    assert not trouble

import os

import pytest
from editing import CHROMIUM, chromium


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("LINKSTAT_NEEDS_BROWSER") else pytest.skip)("no Chromium, so no page is tested")
    with chromium() as opened:
        yield opened

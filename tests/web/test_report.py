import io

import pytest
from builders import case
from pypdf import PdfReader

import linkstat


@pytest.fixture(scope="module")
def digger(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "digger.html"
    linkstat.report("potato-digger", path)
    return path


@pytest.fixture
def visit(browser):
    """Opens a page; at the end, it must have logged no error and asked for nothing but itself."""
    trouble, context = [], browser.new_context(offline=True)

    def opened(path, width=1280):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert not trouble


def test_stepping(visit, digger):
    page, steps = visit(digger), linkstat.solve("potato-digger").steps
    for step in steps:
        page.click("#forward")
        assert page.inner_text("#text") == step.text
    page.click("#back")
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#text") == steps[-3].text


def test_sliding_by_keyboard(visit, digger):
    page = visit(digger)
    parts = ("#layout", "#plans", "#curve")
    before = [page.inner_html(part) for part in parts]
    for _ in range(3):
        page.keyboard.press("Tab")
    page.keyboard.press("End")
    assert page.inner_text("#title") == "P = 140 mm"
    assert all(page.inner_html(part) != old for part, old in zip(parts, before, strict=True))
    assert f"{linkstat.sweep('potato-digger').effort[-1]:.0f} N" in page.inner_text("#forces")


@pytest.mark.parametrize("place", ['#forces tr[data-force="G16"]', '#plans [data-force="G16"] text'])
def test_pointing_lights_a_force_everywhere(visit, digger, place):
    page = visit(digger)
    page.locator(place).first.hover()
    assert all(page.locator(f"{part} .lit").count() for part in ("#layout", "#plans", "#forces"))
    assert page.locator('.lit:not([data-force="G16"])').count() == 0
    page.hover("h1")
    assert page.locator(".lit").count() == 0


def test_poles_come_on_request(visit, digger):
    page = visit(digger)
    pole = page.locator("#layout .pole text").first
    assert not pole.is_visible()
    page.check("#show-poles")
    assert pole.is_visible()
    assert page.is_visible("#poles svg")


def test_it_fits_a_phone_and_prints(visit, digger):
    page = visit(digger, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    printed = " ".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages)
    assert all(heading in printed for heading in ("Closure check", "Sizing", "torque to raise"))
    assert "Next step" not in printed


def test_users_text_stays_text(visit, tmp_path):
    odd = '</script><i id="odd">$name "&amp;'
    data = case("four-bar") | {"name": odd, "description": odd}
    data["joints"][1]["id"] = data["loads"][0]["id"] = odd
    linkstat.report(linkstat.Mechanism(data), tmp_path / "odd.html")
    page = visit(tmp_path / "odd.html")
    page.click("#forward")
    page.fill("#stroke", "4")
    assert (page.inner_text("h1"), page.locator("#odd").count()) == (odd, 0)
    assert odd in page.inner_text("#forces")


@pytest.mark.parametrize("name", ["culmann-beam", "refuse-unheld", "potato-digger"])
def test_without_a_stroke_there_is_no_slider(visit, tmp_path, name):
    linkstat.report(linkstat.Mechanism(case(name)), tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    assert page.is_visible("#layout svg")
    assert not page.is_visible("#stroke")


@pytest.mark.parametrize("name", linkstat.examples())
def test_every_page_is_under_two_megabytes(tmp_path, name):
    linkstat.report(name, tmp_path / "page.html")
    assert (tmp_path / "page.html").stat().st_size < 2_000_000

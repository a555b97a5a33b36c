"""Runs the manual. A JSON block is saved under the file name before it; lines below a command must be in its output."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest

import linkstat

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def words(text):
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(run, page):
    text, names = page.read_text("utf-8"), {}
    for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', text):
        assert (page.parent / target).exists()
    for block in re.finditer(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if block[1] == "json":
            Path(re.findall(r"`([\w-]+\.json)`", text[: block.start()])[-1]).write_text(block[2], "utf-8")
        elif block[1] == "pycon":
            example = doctest.DocTestParser().get_doctest(block[2], names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs
        elif block[1] == "console":
            for command, shown in re.findall(r"^\$ linkstat (.*)\n((?:[^$].*\n)*)", block[2], re.MULTILINE):
                done = run(*shlex.split(command))
                assert done.code == shown.startswith("limit:"), done.err
                assert [line for line in words(shown) if line not in words(done.out + done.err)] == [], done.out


def test_the_gallery_shows_every_bundled_mechanism():
    gallery = (ROOT / "docs/gallery.md").read_text("utf-8")
    assert sorted(re.findall(r"^### (.*)\n[^#]*?figures/\1\.svg", gallery, re.MULTILINE)) == linkstat.examples()


@pytest.mark.parametrize("name", linkstat.__all__)
def test_help_names_every_argument_and_its_example_runs(run, name):
    subject = getattr(linkstat, name)
    text = inspect.getdoc(subject)
    if inspect.isfunction(subject):
        assert [each for each in inspect.signature(subject).parameters if each not in text] == []
    example = doctest.DocTestParser().get_doctest(text, {"linkstat": linkstat}, name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example) == (0, len(example.examples) or None)

"""Checks on the rendered figure, not on the scene that it was made from."""

import itertools
import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from builders import CASE_NAMES, answer, case, lever, random_mechanism, rocker_chain
from papers import CHAIN, CLUTCH, DISC
from pypdf import PdfReader
from pytest import approx

import linkstat
from linkstat.plates.paper.scene import Vector
from linkstat.plates.plate import Plate

SOURCES = {name: lambda name=name: linkstat.load(name) for name in linkstat.examples()}
SOURCES |= {f"case {name}": lambda name=name: linkstat.Mechanism(case(name)) for name in CASE_NAMES}
SOURCES |= {f"random {seed}": lambda seed=seed: linkstat.Mechanism(random_mechanism(seed, 2)) for seed in range(4)}
SOURCES["30 links"] = lambda: linkstat.Mechanism(rocker_chain(14))


def texts_of(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def assert_legible(figure):
    renderer, texts = figure.canvas.get_renderer(), figure.axes[0].texts
    boxes = np.array([text.get_window_extent(renderer).extents for text in texts])
    assert (boxes[:, :2] >= 0).all()
    assert (boxes[:, 2:] <= figure.bbox.max).all()
    shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
    clashes = np.argwhere(np.triu((shared > 0).all(axis=2), 1))
    assert not [(texts[i].get_text(), texts[j].get_text()) for i, j in clashes]
    assert min(text.get_fontsize() for text in texts) >= 6.5


def arrows_of(figure):
    """Each named arrow's direction on the screen: of its head, and of its shaft."""
    patches = figure.axes[0].patches
    for shaft, head in itertools.pairwise(patches):
        if head.get_label() and not head.get_label().startswith("_"):
            (tip, left, right, _), (start, end) = (
                p.get_transform().transform(p.get_path().vertices) @ [1, 1j] for p in (head, shaft)
            )
            yield head.get_label(), tip - (left + right) / 2, end - start


def same_way(one, other):
    return abs(np.angle(one / other)) < 1e-6


@pytest.mark.parametrize("name", SOURCES)
def test_plates(name):
    solution = linkstat.solve(SOURCES[name]())
    figure = linkstat.draw(solution, panels=True)
    assert_legible(figure)
    forces = [(side.label, complex(*side.vector)) for polygon in solution.polygons for side in polygon.forces]
    forces += [(load.id, load.force) for load in solution.loads]
    planned = [(arrow.label, arrow.vector) for step in solution.steps for arrow in step.arrows]
    drawn, texts = list(arrows_of(figure)), texts_of(figure)
    assert drawn
    for label, head, shaft in drawn:
        assert same_way(head, shaft)
        assert any(label in text.split(" = ") for text in texts)
        meant = [vector for own, vector in forces + planned if linkstat.words.symbol(own) == label and vector]
        assert any(same_way(head, vector) for vector in meant), label
    for step in (step for step in solution.steps if len(step.arrows) > 2):
        for arrow in (arrow for arrow in step.arrows if arrow.label and abs(arrow.vector) > 1e-6):
            assert any(label == arrow.label and same_way(head, arrow.vector) for label, head, _ in drawn)


def sides_of(figure):
    """Each named arrow's two ends, in millimetres on the sheet."""
    for shaft, head in itertools.pairwise(figure.axes[0].patches):
        if head.get_label() and not head.get_label().startswith("_"):
            yield head.get_label(), complex(*shaft.get_path().vertices[0]), complex(*head.get_path().vertices[0])


@pytest.mark.parametrize("name", [name for name in SOURCES if not re.search("30|truss|pinned|refuse|random", name)])
def test_each_polygon_closes_in_the_connected_plan(name):
    solution = linkstat.solve(SOURCES[name]())
    figure = linkstat.draw(solution)
    assert_legible(figure)
    if solution.status != "ok" or solution.cremona:
        return
    texts, plan, drawn = texts_of(figure), solution.force_plan, list(sides_of(figure))
    assert texts.count("Force plan") == 1
    assert all(any(text.startswith(label) for text in texts) for label, _, _ in drawn)
    scale = 10 / float(texts[texts.index("Force plan") + 1].split()[0])

    def side_of(edge):
        for label, start, end in drawn:
            for own, sign in zip(edge.labels, (-1, 1), strict=True):
                if own in label.split(" = ") and abs(end - start - sign * scale * edge.vector) < 1e-6:
                    return (start, end)[::sign]
        return None

    sides = {edge: side_of(edge) for edge, _, _ in plan.forces if abs(edge.vector) > 1e-9 * solution.largest}
    assert None not in sides.values()
    for link in solution.linkage.moving:
        own = [
            ends[:: 1 if edge.target == link else -1]
            for edge, ends in sides.items()
            if link in (edge.source, edge.target)
        ]
        assert abs(sum(end - start for start, end in own)) < 1e-5
        # An arrow that would lie on another is moved aside by a few millimetres.
        assert all(min(abs(end - start) for start, _ in own) < 10.1 for _, end in own)


def test_bars_are_told_apart_without_a_sign():
    figure = linkstat.draw("roof-truss")
    assert_legible(figure)
    texts = texts_of(figure)
    assert not [text for text in texts if text.startswith("−")]
    assert all(texts.count(letter) == 2 for letter in "abcdefghijk")


@pytest.mark.parametrize("option", ["free_bodies", "dimensions"])
def test_other_plates(option):
    figure = linkstat.draw("potato-digger", **{option: True})
    assert_legible(figure)
    assert {"free_bodies": "−P = 7760 N", "dimensions": "362.2"}[option] in texts_of(figure)
    with pytest.raises(linkstat.InputError, match="only a solution"):
        linkstat.draw(linkstat.poles("four-bar"), **{option: True})


def test_a_drives_arrow_turns_with_its_torque():
    for x in (400, -400):
        data = lever() | {"points": {"p0": [0, 0], "p1": [x, 0]}}
        heads = [
            each
            for each in Plate(linkstat.solve(linkstat.Mechanism(data))).sheets()[0].items
            if isinstance(each, Vector)
        ]
        head = next(each for each in heads if each.force == "J0" and not each.name)
        assert (head.end - head.start).real * x < 0  # over the top, counter-clockwise is leftwards


def test_arrows_point_as_the_independent_forces_do():
    want, drawn = (
        case("potato-digger.expected")["joints"],
        list(arrows_of(linkstat.draw(linkstat.Mechanism(case("potato-digger")), panels=True))),
    )
    for label, key, sign in (
        ("G₁₆", "G16", 1),
        ("C₁₃", "C13", 1),
        ("G₆₅", "G65", 1),
        ("G₅₆", "G65", -1),
        ("P", "P", 1),
    ):
        heads = [head for own, head, _ in drawn if own == label]
        assert heads
        assert all(same_way(head, sign * complex(*want[key]["force"])) for head in heads)


OTHERS = {
    "poles": lambda: linkstat.poles(linkstat.Mechanism(case("double-butterfly"))),
    "far poles": lambda: linkstat.poles("scissor-lift"),
    "sweep": lambda: linkstat.sweep("lifting-platform-columbus"),
    "limit": lambda: linkstat.sweep(linkstat.Mechanism(case("triad")), None, 0, 90),
    "friction": lambda: linkstat.solve("slider-crank", friction="forward"),
    "inertia": lambda: linkstat.solve("four-bar", speed=300),
    "numeric": lambda: linkstat.solve("cultivator", method="numeric"),
    "pole-force": lambda: linkstat.solve("disc-plough", pole_force=True),
    "cam": lambda: linkstat.design_cam("lifting-platform-vertical"),
    "load chart": lambda: linkstat.capacity("front-loader"),
    "one drive's capacity": lambda: linkstat.capacity(linkstat.Mechanism(answer("ask/hoist"))),
    "rests": lambda: linkstat.rest("four-bar"),
    "cones": lambda: linkstat.hold(linkstat.Mechanism(answer("ask/ladder"))),
    "no hold": lambda: linkstat.hold("slider-crank"),
    "clutch": lambda: linkstat.clutch(**CLUTCH),
    "cardan": lambda: linkstat.cardan(angles=[10, 20, 30, 5], phase=30),
    "chain": lambda: linkstat.chain(**CHAIN | {"speed": 1200, "output_speed": 400}, mass=2),
    "disc-bearing": lambda: linkstat.disc_bearing(**DISC),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_figures(name):
    assert_legible(linkstat.draw(OTHERS[name]()))


def test_a_plate_has_its_parts():
    texts = texts_of(linkstat.draw("plough-hitch-holder"))
    assert {"Culmann line W₁", "T₂", "P₁₅", "W₀ = 3538 N", "5", "a", "Control: all outer forces", "200 mm"} <= set(
        texts
    )
    assert {"I", "II", "III", "I′", "II′", "III′"} <= set(texts_of(linkstat.draw("conveyor")))


def test_what_cannot_be_solved_is_drawn_and_marked(run):
    for source, mark in ((case("refuse-unheld"), ">moves<"), ("lifting-platform-columbus-pinned", ">G₁₆ ?<")):
        assert run("draw", source, "-o", "plate.svg").code == 1
        assert mark in Path("plate.svg").read_text("utf-8")


def test_a_page_for_each_step(run):
    assert run("draw", "potato-digger", "--steps", "-o", "steps.pdf").code == 0
    pages, steps = PdfReader("steps.pdf").pages, linkstat.solve("potato-digger").steps
    assert len(pages) == len(steps)
    assert (float(pages[0].mediabox.width), float(pages[0].mediabox.height)) == approx((841.9, 595.3), abs=0.1)
    for page, step in zip(pages, steps, strict=True):
        assert step.text[:20].replace(" ", "") in page.extract_text().replace(" ", "")


def test_names_stay_text(run):
    odd = ["$x_1^2$", "<b>&\\frac", "=1+1", "%%d^J", "Лемех"]
    text = json.dumps(case("potato-digger"))
    for old, new in zip(("G16", "C13", "P", "G36", "G65"), odd, strict=True):
        text = text.replace(f'"{old}"', json.dumps(new))
    data = json.loads(text) | {"name": "$a$ <i>"}
    assert all(name in run("solve", data).out for name in odd)
    for suffix in ("svg", "png", "pdf", "dxf"):
        assert run("draw", data, "-o", f"a.{suffix}").code == 0
    assert {*odd, "$a$ <i>"} <= set(ElementTree.parse("a.svg").getroot().itertext())
    run("sweep", data, "--to", 10, "-o", "a.csv")
    assert "force =1+1 (N)" in (heading := Path("a.csv").read_text("utf-8-sig").splitlines()[0].split(","))
    assert all(cell[0].isalpha() for cell in heading)


@pytest.mark.parametrize(("unit", "code"), [("mm", 4), ("in", 1)])
def test_dxf_is_to_scale(run, unit, code):
    data = case("potato-digger") | {"units": {"length": unit}}
    assert run("draw", data, "-o", "plan.dxf").code == 0
    document = ezdxf.readfile("plan.dxf")
    space = document.modelspace()
    assert (document.units, document.audit().has_errors) == (code, False)
    assert {entity.dxf.layer for entity in space} == {"LINKS", "LINES_OF_ACTION", "FORCES", "TEXT"}
    pins = [circle.dxf.center.vec2 for circle in space.query('CIRCLE[layer=="LINKS"]')]
    for name in "ADEFHK":
        assert min(math.dist(pin, data["points"][name]) for pin in pins) < 0.2
    assert "G₁₆" in [text.dxf.text for text in space.query("TEXT")]


def test_jupyter_shows_a_picture_and_a_table():
    mechanism = linkstat.Mechanism(case("potato-digger") | {"name": "<script>"})
    for shown in (mechanism, linkstat.solve(mechanism)):
        root = ElementTree.fromstring(shown._repr_html_())
        assert root.find("svg/text") is not None
        assert "G16" in root.find("table").itertext()
        assert root.find(".//script") is None


def test_files_are_the_same_byte_for_byte(tmp_path):
    for seed in "12":
        code = f"import linkstat; [linkstat.export('scissor-lift', '{seed}.' + k) for k in ('svg', 'pdf', 'png')]"
        subprocess.run(
            [sys.executable, "-c", code], check=True, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": seed}
        )
    for kind in ("svg", "pdf", "png"):
        assert (tmp_path / f"1.{kind}").read_bytes() == (tmp_path / f"2.{kind}").read_bytes()

"""Gaps between outlines. The expected figures are by hand, or from shapely's own moves in many poses."""

import json
import math
import random

import numpy as np
import pytest
import shapely
from shapely import affinity

import linkstat


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


ARM, CEILING = {"outline": box(0, -20, 900, 20)}, {"outline": box(500, 450, 1200, 600)}


def machine(fixed, moving, gap, joint):
    return {
        "points": {"A": [0, 0], "L": [900, 0]},
        "links": [{"id": "1", "ground": True, **fixed}, {"id": "2", **moving}],
        "joints": [{"id": "A", "source": "1", "target": "2", "at": "A", **joint}],
        "loads": [{"id": "Q", "link": "2", "at": "L", "force": [-600, -1000]}],
        "clear": [{"links": ["2", "1"], "gap": gap}],
    }


def crank(fixed=CEILING, moving=ARM, gap=50, most=20, **drive):
    return machine(fixed, moving, gap, {"type": "pin", "drive": {"range": [0, most], **drive}})


def carriage(fixed, moving, gap=0, most=1000):
    return machine(fixed, moving, gap, {"type": "slider", "direction": 0, "drive": {"range": [0, most]}})


def gap_of(data):
    return linkstat.check(linkstat.Mechanism(data)).links["2"]["gap"]


def headroom(degrees):
    return 450 - 900 * math.sin(math.radians(degrees)) - 20 * math.cos(math.radians(degrees))


def test_the_value_is_the_least_distance_and_the_limit_the_gap():
    gap = gap_of(crank())
    assert (gap.passed, gap.limit, gap.other, gap.at) == (True, 50, "1", {"A": 20})
    assert gap.value == pytest.approx(headroom(20))
    assert gap.utilisation == pytest.approx(50 / headroom(20))


@pytest.mark.parametrize("gap", [0, 50])
def test_an_overlap_fails_at_its_deepest(gap):
    found = gap_of(crank(gap=gap, most=32))
    assert (found.passed, found.at) == (False, {"A": 32})
    assert found.value == pytest.approx(headroom(32))


def test_touching_passes_a_gap_of_0_and_no_other():
    floor, block = {"outline": box(-100, -50, 2000, 0)}, {"outline": box(0, 0, 100, 50)}
    assert (gap_of(carriage(floor, block)).passed, gap_of(carriage(floor, block)).value) == (True, 0)
    assert gap_of(carriage(floor, block, gap=1)).passed is False


def test_blocks_of_one_height_overlap_though_no_corner_is_inside():
    found = gap_of(carriage({"outline": box(1080, 0, 1300, 50)}, {"outline": box(0, 0, 100, 50)}))
    assert found.value == pytest.approx(-20)


def test_a_wheel_is_a_true_circle():
    wheel = {"wheels": [{"at": "L", "radius": 40}]}
    found = gap_of(crank({"wheels": [{"at": [600, 800], "radius": 25}]}, wheel, most=90))
    assert found.value == pytest.approx(1000 - 900 - 40 - 25)
    assert found.at["A"] == pytest.approx(math.degrees(math.atan2(800, 600)), abs=0.01)


def test_a_part_that_is_wholly_inside_overlaps():
    assert gap_of(crank({"outline": box(-2000, -2000, 2000, 2000)}, gap=0)).passed is False


@pytest.mark.parametrize("place", [333.3, 500.77, 871.234])
@pytest.mark.parametrize("thickness", [0, 0.01])
def test_a_thin_part_cannot_slip_through_beside_a_wall_that_is_always_nearer(place, thickness):
    wall = [[-50, 10.001], [1100, 10.001], [1100, 30], [-50, 30]]
    fixed = {"outline": wall, "parts": [box(place, -5, place + thickness, 5)]}
    found = gap_of(carriage(fixed, {"outline": box(0, -10, thickness, 10)}))
    assert found.passed is False
    assert found.at["A"] == pytest.approx(place, abs=0.02)


def test_nor_through_a_tooth_of_that_very_wall():
    wall = [[-50, 10.001], [500.77, 10.001], [500.77, 5], [500.78, 10.001], [1100, 10.001], [1100, 30], [-50, 30]]
    assert gap_of(carriage({"outline": wall}, {"outline": [[0, -10], [0, 10]]})).passed is False


def test_a_hollow_is_no_part_of_the_outline():
    fork = [[-50, 30], [1200, 30], [1200, -40], [-50, -40], [-50, -60], [1250, -60], [1250, 60], [-50, 60]]
    assert gap_of(carriage({"outline": fork}, {"outline": box(0, -10, 100, 10)})).value == pytest.approx(20)


def test_a_link_without_an_outline_is_not_checked():
    found = gap_of(crank(fixed={"parts": [["A"]]}))
    assert (found.passed, found.value, found.needs) == (None, None, 'give link 1 an "outline"')


def with_jib(data, outline):
    data["points"]["T"] = [1400, 0]
    data["links"].append({"id": "3", **outline})
    pin = {"id": "L", "type": "pin", "source": "2", "target": "3", "at": "L", "drive": {"range": [-90, 90]}}
    data["joints"].append(pin)
    data["loads"][0] |= {"link": "3", "at": "T"}
    return data


@pytest.mark.parametrize("order", [1, -1])
def test_the_worst_entry_counts_and_names_its_link(order):
    data = with_jib(crank(gap=0), {"wheels": [{"at": [1000, 0], "radius": 10}]})
    data["clear"] = [*data["clear"], {"links": ["2", "3"], "gap": 0}][::order]
    found = gap_of(data)
    assert (found.other, found.value) == ("3", pytest.approx(100 - 20 - 10))


def test_a_small_post_is_found_between_the_lines_of_two_drives():
    post = {"outline": box(-500, -520, 2000, -505), "wheels": [{"at": [1000, 777], "radius": 1}]}
    data = with_jib(crank(post, gap=0, most=70), {"wheels": [{"at": "T", "radius": 1}]})
    data["clear"] = [{"links": ["3", "1"], "gap": 0}]
    found = linkstat.check(linkstat.Mechanism(data)).links["3"]["gap"]
    assert found.passed is False


@pytest.mark.parametrize("top", [700])
def test_so_is_a_needle_of_an_outline_that_is_nearer_elsewhere(top):
    """The tip comes within 2 mm of the floor on one line, and only reaches the needle's end between two."""
    needle = [[3000, top], [math.sqrt(1399.9**2 - top**2), top], [3000, top + 1]]
    frame = {"outline": [[-500, -502], [3000, -502], *needle, [3100, top], [3100, -600], [-500, -600]]}
    data = with_jib(crank(frame, gap=0, most=70), {"wheels": [{"at": "T", "radius": 0.01}]})
    data["joints"][1]["drive"]["range"] = [-90, 73]
    data["clear"] = [{"links": ["3", "1"], "gap": 0.05}]
    assert linkstat.check(linkstat.Mechanism(data)).links["3"]["gap"].passed is False


@pytest.mark.parametrize("seed", range(8))
def test_random_outlines_against_many_poses(seed):
    chance = random.Random(seed)

    def star(x, y):
        angles = np.linspace(0, 2 * np.pi, 7, endpoint=False)
        radii = [chance.uniform(20, 200) for _ in angles]
        return [[x + r * math.cos(a), y + r * math.sin(a)] for r, a in zip(radii, angles, strict=True)]

    fixed, moving = star(chance.uniform(650, 900), 650), star(700, 0)
    turned = [affinity.rotate(shapely.Polygon(moving), angle, origin=(0, 0)) for angle in np.linspace(0, 90, 901)]
    sampled = shapely.distance(shapely.Polygon(fixed), turned).min()
    found = gap_of(crank({"outline": fixed}, {"outline": moving}, gap=0, most=90))
    assert found.passed == (sampled > 0)
    assert sampled - 0.8 <= max(found.value, 0) <= sampled + 1e-6  # no corner goes 1.6 mm in a step


def test_capacity_says_that_it_fails_whatever_the_load():
    clear, foul = (linkstat.capacity(linkstat.Mechanism(crank(gap=gap, rating=9e6))) for gap in (50, 200))
    assert foul.capacity == clear.capacity > 0
    assert "whatever the load, it FAILS: the gap between links 2 and 1" in foul.message
    assert "FAILS" not in clear.message
    with pytest.raises(linkstat.NoAnswerError, match=r"nothing bounds Q.*FAILS: the gap"):
        linkstat.capacity(linkstat.Mechanism(crank(gap=200)))


def test_a_load_that_sags_a_spring_is_bounded_by_the_gap():
    data = machine({"outline": box(-300, -50, -200, 50)}, {"outline": box(0, -9, 50, 9)}, 50, {})
    data["joints"][0] |= {"type": "slider", "direction": 0}
    data["points"]["B"] = [-1000, 0]
    data["loads"].append({"id": "F", "source": "1", "target": "2", "ends": ["B", "A"], "free_length": 1060, "rate": 10})
    data["loads"][0]["force"] = [-600, 0]
    assert linkstat.capacity(linkstat.Mechanism(data), "Q").capacity == pytest.approx(600 + 10 * 150)


@pytest.mark.parametrize("gap", [0, 50])
def test_a_parameter_passes_up_to_the_gap(gap):
    data = crank(moving={"outline": box(0, -20, "=reach", 20)}, gap=gap, most=30)
    data["parameters"] = {"reach": {"value": 700, "range": [600, 1000]}}
    found = linkstat.capacity(linkstat.Mechanism(data), parameter="reach")
    assert found.capacity == pytest.approx(2 * (450 - gap - 20 * math.cos(math.radians(30))))
    assert found.limited_by.by == "gap"


def test_optimise_keeps_the_gap():
    data = crank(moving={"outline": box(0, -20, "=reach", 20)}, most=30)
    data["parameters"] = {"reach": {"value": 700, "range": [600, 1000]}}
    data["points"]["K"] = ["=-reach", 0]
    data["loads"] = [
        {"id": "Q", "link": "2", "at": "L", "force": [0, -1000]},
        {"id": "K", "link": "2", "at": "K", "force": [0, -500]},
    ]
    best = linkstat.optimise(linkstat.Mechanism(data))
    assert best.parameters["reach"] == pytest.approx(2 * (400 - 20 * math.cos(math.radians(30))), rel=2e-3)
    assert "link 2 keeps clear of link 1" in best.touches


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ({"links": ["2", "2"], "gap": 1}, "two different links"),
        ({"links": ["2", "9"], "gap": 1}, 'no link "9"'),
        ({"links": ["2", "1"], "gap": -1}, "zero or more"),
        ({"links": ["2", "1"], "gpa": 1}, 'unknown key "gpa"'),
        ({"links": ["2"], "gap": 1}, "a list of two"),
    ],
)
def test_a_bad_entry_is_named(entry, fault):
    with pytest.raises(linkstat.InputError, match=rf"clear\[0\].*{fault}"):
        linkstat.Mechanism(crank() | {"clear": [entry]})


@pytest.mark.parametrize(("most", "words"), [(28, "9.817 mm"), (32, "overlaps link 1 by 43.89 mm")])
def test_the_figure_dimensions_the_closest_pose(run, tmp_path, most, words):
    (file := tmp_path / "arm.json").write_text(json.dumps(crank(most=most)))
    run("check", str(file), "-o", str(tmp_path / "arm.svg"))
    assert f">{words}<" in (tmp_path / "arm.svg").read_text()

"""`stays`, kinks between the samples, and mountings that cannot be built."""

import math

import pytest
from builders import Builder, answer
from pytest import approx

import linkstat
from linkstat import Mechanism


def lid(ends, stays, spring=0):
    """100 N at 400 mm, drawn level, and a torsion spring of constant moment that lifts it."""
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0), drive={"range": ends, "stays": stays})
    builder.load("2", (400, 0), force=[0, -100])
    builder.data["loads"].append({"id": "K", "type": "torsion-spring", "source": "1", "target": "2", "moment": spring})
    return builder.data


@pytest.mark.parametrize(
    ("ends", "stays", "utilisation"),
    [([0, 60], "start", 0.75), ([0, 60], "end", 2 / 3), ([60, 0], "end", 0.75), ([0, 30], "both", 2 / 3**0.5)],
)
def test_the_weight_is_set_against_the_spring_at_the_named_end(ends, stays, utilisation):
    found = linkstat.check(Mechanism(lid(ends, stays, 30_000))).joints["J0"]["stays"]
    assert (found.utilisation, found.passed) == (approx(utilisation), utilisation < 1)


def test_stays_bounds_the_load_from_both_sides():
    found = linkstat.capacity(Mechanism(lid([0, 60], "both", 30_000)), "L0")
    assert (found.least, found.capacity, found.limited_by.by) == (approx(75), approx(150), "stays")


def test_stays_is_not_passed_in_another_pose():
    assert linkstat.check(Mechanism(lid([0, 60], "end", 30_000)), at={"J0": 10}).joints["J0"]["stays"].passed is None


def test_optimise_keeps_the_lid_open():
    """The peak is least with 30 N·m; but to stay open at 30°, the spring needs 40 cos 30°."""
    data = lid([-60, 30], "end", "=k") | {"parameters": {"k": {"value": 39_000, "range": [10_000, 50_000]}}}
    assert linkstat.optimise(Mechanism(data)).parameters["k"] == approx(40_000 * math.cos(math.radians(30)), rel=1e-3)


def test_optimise_mounts_no_ram_that_travels_further_than_it_is_long():
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0))
    builder.joint("actuator", "1", "2", (600, -100), ("=head", 0), drive={"range": {"link": "2", "turn": [0, 80]}})
    builder.load("2", (1000, 0), force=[0, -100])
    data = builder.data | {"parameters": {"head": {"value": 150, "range": [100, 900]}}}
    head = linkstat.optimise(Mechanism(data)).parameters["head"]
    closed, opened = (abs(head * complex(math.cos(t), math.sin(t)) - (600 - 100j)) for t in (0, math.radians(80)))
    assert opened == approx(2 * closed, rel=1e-3)


def two_arms():
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0), drive={"range": [-40, 47], "rating": 1e6})
    builder.joint("pin", "2", builder.link(), (1000, 0), drive={"range": [-50, 61]})
    return builder


def test_a_spike_in_the_second_drives_table_is_found():
    builder = two_arms()
    builder.load("3", (1000, 0), force=[0, -100], varies={"drive": "J1", "stroke": [[7.1, 1], [7.2, 3], [7.3, 1]]})
    assert linkstat.check(Mechanism(builder.data)).joints["J0"]["rating"].value == approx(3e5)


def test_a_ridge_across_both_drives_is_climbed():
    """Only while the outer arm stands at 17.2° is the load trebled; the inner arm is then worst when level."""
    builder = two_arms()
    builder.load("3", (1500, 0), force=[0, -100], varies={"link": "3", "turn": [[17.1, 1], [17.2, 3], [17.3, 1]]})
    by_hand = 300 * (1000 + 500 * math.cos(math.radians(17.2)))
    assert linkstat.check(Mechanism(builder.data)).joints["J0"]["rating"].value == approx(by_hand, rel=1e-5)


def test_optimise_sees_a_spike_between_its_samples():
    """Beside the ram, a spring takes a constant force. It is best halfway between the least effort and the spike."""
    data = answer("loads/narrow-peak") | {"parameters": {"push": {"value": 0, "range": [0, 40_000]}}}
    data["loads"].append(
        {"id": "S", "type": "spring", "source": 1, "target": 2, "ends": ["B", "C"], "tension": "=-push"}
    )
    least, spike = (4000 * 900 * length / (400 * 300) * factor for length, factor in ((400, 1), (541.2, 3)))
    assert linkstat.optimise(Mechanism(data)).peak == approx((spike - least) / 2, rel=1e-3)

"""Static friction and contacts that only push, in `hold` and in the judge's checks, against hand calculations."""

import cmath
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from builders import Builder, lever, random_mechanism
from pytest import approx
from scipy.optimize import brentq, linprog

import linkstat
from linkstat import Mechanism
from linkstat.analysis.judge.checks import Unmade
from linkstat.analysis.judge.standing import standing_checks, stuck
from linkstat.analysis.judge.threads import spindles


class Drawing(Builder):
    """Takes complex numbers in mm and N, and draws them turned, mirrored or in inches."""

    def __init__(self, turn=0.0, mirrored=False, unit="mm"):
        super().__init__()
        self.data["units"] = {"length": unit}
        self._turn, self._mirrored, self._mm = cmath.rect(1, turn), mirrored, {"mm": 1, "in": 25.4}[unit]

    def way(self, vector):
        turned = self._turn * (complex(vector).conjugate() if self._mirrored else vector)
        return [turned.real, turned.imag]

    def at(self, place):
        return self.point(self.way(place / self._mm))

    def touch(self, source, target, place, normal=1j, **keys):
        self.joint("slot", source, target, self.at(place), normal=self.way(normal), one_sided=True, **keys)

    def slider(self, source, target, place, along, **keys):
        self.joint("slider", source, target, self.at(place), direction=self.way(along), **keys)

    def force(self, link, place, force, **keys):
        self.load(link, self.at(place), force=self.way(force), **keys)

    def hold(self, **options):
        return linkstat.hold(Mechanism(self.data), **options)


@pytest.fixture(params=[(0.0, False, "mm"), (2.1, True, "in")], ids=["plain", "turned"])
def drawing(request):
    return Drawing(*request.param)


def crate(drawing, push, height=600, feet=(-200, 200), friction=(0.4, 0.4, 0.4), **keys):
    """It weighs 1000 N."""
    body = drawing.link()
    for foot, coefficient in zip(feet, friction, strict=False):
        drawing.touch("1", body, foot, friction=coefficient)
    drawing.force(body, 300j, -1000j)
    drawing.force(body, 1j * height, push, **keys)
    return drawing


def judged(data, unfixed=(), factors=None):
    """Each check's utilisation and excess as drawn, by part and kind. `factors` scale the last load, one a pose."""
    given = Mechanism(data).linkage
    frames, factors = given.drawn.frames, np.array(factors or [1.0])
    *others, last = given.applied(frames)
    sound = np.zeros(len(factors), bool)
    loads = [*others, last.scaled(factors)]
    poses = SimpleNamespace(
        slip=None, jammed=False, frames=frames, loads=loads, stroke=factors, singular=sound, unheld=sound
    )
    checks = standing_checks(given, stuck(given), unfixed)
    return {(each.part, each.by): (each.usage(poses).utilisation, each.excess(poses)) for each in checks}


@pytest.mark.parametrize("feet", [(-200, 200), (-200, 50, 200)])
def test_a_crate_is_judged_for_tipping_and_for_sliding(drawing, feet):
    pushes = np.array([0, 100, 350, 500, 1e7])
    found = judged(crate(drawing, 1, feet=feet).data, factors=list(pushes))
    assert found["J0", "lifts"][0] == approx(pushes * 600 / (1000 * 200))
    assert list(found["J0", "lifts"][1] > 0) == [False, False, True, True, True]
    assert found[f"J{len(feet) - 1}", "lifts"][0] == approx(0)
    assert found["J0", "slides"][0][:2] == approx(pushes[:2] / 400)
    assert found["J0", "slides"][1] == approx(pushes - 400)


def test_tipping_is_not_blamed_on_friction(drawing):
    found = judged(crate(drawing, 200, height=3000, friction=(0.9, 0.25)).data)
    assert found["J0", "lifts"][0] == approx(3)
    assert found["J1", "slides"][0] < 1
    held = drawing.hold()
    assert (held.holds, held.least_factor, held.lifts) == (False, None, ("J0",))
    assert "tips or lifts off at contact J0" in held.message


@pytest.mark.parametrize("seed", range(12))
def test_smooth_contacts_lift_just_where_no_pushing_forces_hold(seed):
    rng, drawing = random.Random(seed), Drawing()
    body, columns = drawing.link(), []
    for foot in (-400, -200, 0, 200, 400):
        place, normal = complex(foot, rng.uniform(-100, 100)), cmath.rect(1, rng.uniform(0.8, 2.3))
        drawing.touch("1", body, place, normal)
        columns.append([normal.real, normal.imag, (place.conjugate() * normal).imag])
    place, force = complex(rng.uniform(-500, 500), 0), complex(rng.uniform(-40, 40), -100)
    drawing.force(body, place, force)
    loads = [-force.real, -force.imag, -(place.conjugate() * force).imag]
    stands = linprog(np.zeros(5), A_eq=np.transpose(columns), b_eq=loads).success
    found = judged(drawing.data, unfixed=[f"J{index}" for index in range(5)])
    assert all(excess <= 0 for _, excess in found.values()) == stands
    assert drawing.hold().holds == stands


def test_a_ladder_slips_at_both_ends(drawing):
    foot, top = 3000 * math.cos(1.1), 3000j * math.sin(1.1)
    drawing.touch("1", drawing.link(), foot, friction=0.3)
    drawing.touch("1", "2", top, 1, friction=0.2)
    drawing.force("2", foot + 0.7 * (top - foot), -800j)
    factor = brentq(lambda f: 0.3 * f * (math.tan(1.1) + 0.2 * f) / (1 + 0.06 * f * f) - 0.7, 0, 10)
    assert drawing.hold().least_factor == approx(factor)
    assert judged(drawing.data)["J0", "slides"][0] == approx(factor)


@pytest.mark.parametrize(("below", "above"), [(0.2, 0.6), (0.6, 0.2)])
def test_of_two_blocks_the_weaker_joint_slides(drawing, below, above):
    lower, upper = drawing.link(), drawing.link()
    for side in (-1, 1):
        drawing.touch("1", lower, 200 * side, friction=below)
        drawing.touch(lower, upper, 120 * side + 300j, friction=above)
    drawing.force(lower, 150j, -700j)
    drawing.force(upper, 400j, 90 - 500j)
    factors = [90 / 1200 / below, 90 / 500 / above]
    assert drawing.hold().least_factor == approx(max(factors))
    found = judged(drawing.data)
    assert [found[key, "slides"][0][0] for key in ("J0", "J1")] == approx(factors)


def test_the_least_favourable_sharing_counts(drawing):
    crate(drawing, 100, height=0, feet=(-200, 0, 200), friction=(0.2, 0.5, 0.3))
    assert drawing.hold().least_factor == approx(100 / (500 * 0.2 + 500 * 0.3))


def test_a_stop_that_is_left_behind_does_not_matter(drawing):
    crate(drawing, 100).touch("1", "2", -200 + 100j, 1)
    assert drawing.hold().least_factor == approx(0.25)


def test_nothing_clamps_a_loose_block(drawing):
    drawing.touch("1", drawing.link(), -100, 1, friction=0.9)
    drawing.touch("1", "2", 100, -1, friction=0.9)
    drawing.force("2", 30, -1000j)
    assert drawing.hold().least_factor is None
    assert judged(drawing.data)["J0", "slides"][0] == math.inf


def test_a_pulled_wedge_slides_as_the_textbook_says(drawing):
    drawing.slider("1", drawing.link(), 0, 1, friction=0.4, drive={})
    drawing.touch("2", drawing.link(), 100j, cmath.rect(1, math.radians(87)), friction=0.4)
    drawing.slider("1", "3", 400j, 1j, friction=0.4)
    drawing.force("3", 400j, -10_000j)
    out, back = (math.tan(math.atan(0.4) + math.radians(angle)) for angle in (-3, 3))
    ends = -10_000 * (out + 0.4) / (1 + 0.4 * out), 10_000 * (back + 0.4) / (1 - 0.4 * back)
    assert drawing.hold().effort_range == approx(ends, rel=1e-8)
    drawing.force("2", 0, -8000)
    assert not drawing.hold()


def test_a_wedge_on_three_sliders_locks_itself(drawing):
    drawing.slider("1", drawing.link(), 0, 1, friction=0.35)
    drawing.slider("2", drawing.link(), 50j, cmath.rect(1, math.radians(8)), friction=0.35)
    drawing.slider("1", "3", -100 + 150j, 1j, friction=0.35)
    drawing.force("3", 150j, -400j)
    assert drawing.hold().least_factor == approx(math.tan(math.radians(4)) / 0.35)


def test_guides_that_nothing_presses_give_no_range(drawing):
    body = drawing.link()
    for place in (0, 200):
        drawing.slider("1", body, place, 1j, friction=0.1)
    drawing.joint("actuator", "1", body, drawing.at(100 - 500j), drawing.at(100))
    drawing.force(body, 100, -10_000j)
    held = drawing.hold()
    assert (held.holds, held.effort_range) == (False, approx((10_000, 10_000)))


def over_a_post(**keys):
    """A weight of 100 N hangs from a rope that has half a turn round a rough post."""
    builder = Builder()
    over = [{"link": "1", "at": builder.point((0, 0)), "radius": 40, "wrap": "cw", "friction": 0.25}]
    builder.joint("cable", "1", builder.link(), (-40, -700), (40, -700), over=over, **keys)
    builder.load("2", (40, -700), force=[0, -100])
    return builder


def test_a_rope_with_a_free_end_runs():
    held, grip = linkstat.hold(Mechanism(over_a_post(drive={}).data)), math.exp(0.25 * math.pi)
    assert (held.least_factor, held.effort_range) == (None, approx((-100 * grip, -100 / grip)))


def test_a_rope_that_holds_by_friction_is_left_to_hold():
    builder = over_a_post()
    builder.data["joints"][0]["source"] = builder.link()
    builder.load("3", (-40, -700), force=[0, -60])
    mechanism = Mechanism(builder.data)
    assert linkstat.hold(mechanism).least_factor == approx(math.log(100 / 60) / (0.25 * math.pi))
    (check,) = standing_checks(mechanism.linkage, stuck(mechanism.linkage), ())
    assert (type(check), check.by) == (Unmade, "slides")


def test_a_winch_with_a_rough_pin_has_a_range():
    builder = Builder()
    axle, hook = builder.point((0, 0)), builder.point((100, -900))
    builder.joint("pin", "1", builder.link(), axle, friction=0.2, radius=20, drive={})
    builder.joint("cable", "2", builder.link(), ends=[{"at": axle, "radius": 100, "wrap": "cw"}, hook])
    builder.load("3", hook, force=[0, -1000])
    circle = 20 * math.sin(math.atan(0.2))
    assert linkstat.hold(Mechanism(builder.data)).effort_range == approx((1000 * (100 - circle), 1000 * (100 + circle)))


@pytest.mark.parametrize("seed", range(6))
def test_the_range_ends_at_the_efforts_of_sliding_friction(seed):
    data = random_mechanism(seed)
    for joint in data["joints"]:
        if joint["type"] in ("pin", "slider", "slot"):
            joint |= {"friction": 0.02} | ({"radius": 15} if joint["type"] == "pin" else {})
    mechanism = Mechanism(data)
    efforts = [linkstat.solve(mechanism, friction=way).combined_effort for way in ("backward", "forward")]
    assert linkstat.hold(mechanism).effort_range == approx(efforts, rel=1e-7)


def test_a_follower_has_its_own_lead(drawing):
    drawing.slider("1", drawing.link(), 0, 1j, drive={"screw": {"thread": "Tr 24x5"}})
    drawing.slider("1", drawing.link(), 500, 1j, drive={"follows": "J0", "ratio": 4})
    drawing.force("3", 500, -10_000j)
    held = drawing.hold()
    assert [nut.thread.lead for nut in spindles(held.mechanism.linkage, "J0").values()] == approx([5, 20])
    assert held.least_factor == approx(20 / (math.pi * 21.5) * math.cos(math.radians(15)) / 0.1)
    assert "a friction of 0.1 is assumed in the thread of J0" in held.warnings[0]


def test_it_must_hold_without_its_variable_ballast(drawing):
    crate(drawing, 450, height=100, variable=True).force("2", 300j, -1000j, variable=True)
    held = drawing.hold()
    assert (held.least_factor, held.loads_off) == (approx(450 / 400), ("L2",))
    assert "with L1 on and L2 off" in held.message


def test_a_case_names_what_it_leaves_out(drawing):
    held = crate(drawing, 900, case="storm").hold(case="main")
    assert (held.holds, held.warnings) == (True, ('the case "main" leaves out load L1',))


@pytest.mark.parametrize(("place", "kind"), [([300, 0], "fixed"), ([0, 300], "fixed"), ([0, -300], "pin")])
def test_a_rough_pin_is_stuck_unless_its_load_hangs_plumb(place, kind):
    data = lever()
    data["points"]["p1"] = place
    del data["joints"][0]["drive"]
    data["joints"][0] |= {"friction": 0.2, "radius": 20}
    assert stuck(Mechanism(data).linkage).joints["J0"].type == kind


def test_feet_that_a_drive_spreads_are_not_passed():
    drawing = Drawing()
    left, right = drawing.link(), drawing.link()
    drawing.touch("1", left, -300, friction=0.4)
    drawing.touch("1", right, 300, friction=0.4)
    drawing.joint("pin", left, right, drawing.at(500j), drive={})
    drawing.force(left, 500j, -100j)
    given = Mechanism(drawing.data).linkage
    assert [joint.type for joint in stuck(given).joints.values()] == ["pin", "slot", "pin"]
    assert {type(check) for check in standing_checks(given, stuck(given), ())} == {Unmade}


def test_a_drive_that_jams_does_not_hide_that_it_holds(drawing):
    """A ram that pushes down on a low rung cannot move the ladder, and it stands without."""
    drawing.touch("1", drawing.link(), 3000, friction=0.4)
    drawing.touch("1", "2", 4000j, 1, friction=0.2)
    drawing.force("2", 1500 + 2000j, -100j)
    drawing.joint("actuator", "1", "2", drawing.at(2400 + 3000j), drawing.at(2400 + 800j))
    held, safe = drawing.hold(), 0.4 * (4 / 3 + 0.2) / 1.08
    assert (held.holds, held.effort_range) == (True, approx((-100 * (safe - 0.5) / (safe - 0.2), math.inf)))

"""Loads that vary with the pose, and springs as they are sold, against hand calculations."""

import math

import pytest
from builders import answer

import linkstat
from linkstat import Mechanism
from linkstat.web.editor.converting import in_units


def boom(**keys):
    """A ram from 400 mm below the pivot to 300 mm along the boom, with 4000 N at 900 mm."""
    data = answer("loads/soil")
    data["loads"][0] |= keys
    return data


def struts(**keys):
    """Two struts beside that ram, which is 500 mm long and travels 100 mm each way."""
    data = answer("loads/gas-struts")
    data["loads"][1] |= keys
    return data


def ram_force(stroke):
    """Under the whole 4000 N. The triangle's cosine rule gives dy/ds = 900 · length / (300 · 400)."""
    return 4000 * 900 * (500 + stroke) / 120_000


def crank(*loads):
    return {
        "points": {"O": [0, 0], "T": [100, 0], "R": [100, -50]},
        "links": [{"id": "1", "ground": True}, {"id": "2"}],
        "joints": [{"id": "M", "type": "pin", "source": "1", "target": "2", "at": "O", "drive": {"range": [0, 720]}}],
        "loads": list(loads),
    }


def length_check(data):
    return linkstat.check(Mechanism(data)).to_dict()["loads"]["gas"]["length"]


@pytest.mark.parametrize("follows", [{"drive": "M", "stroke": None}, {"link": "2", "turn": None}])
def test_a_table_counts_whole_turns(follows):
    varies = {key: value or [[0, 0], [720, 2]] for key, value in follows.items()}
    data = crank({"id": "Q", "link": "2", "moment": -1000, "varies": varies})
    assert linkstat.sweep(Mechanism(data), steps=5).effort == pytest.approx([0, 500, 1000, 1500, 2000])
    assert linkstat.solve(Mechanism(data), at={"M": 540}).drives["M"].effort == pytest.approx(1500)


def test_every_kind_of_load_varies():
    half = {"varies": {"link": "2", "turn": [[-1, 0], [1, 1]]}}
    data = crank(
        {"id": "q", "link": "2", "along": ["O", "T"], "intensity": 2} | half,
        {"id": "t", "type": "torsion-spring", "source": "1", "target": "2", "moment": 600} | half,
    )
    assert linkstat.solve(Mechanism(data)).drives["M"].effort == pytest.approx((200 * 50 - 600) / 2)


def test_a_force_keeps_its_offset_from_the_point_it_is_about():
    data = crank({"id": "Q", "link": "2", "at": "R", "about": "T", "force": [10, 0]})
    assert linkstat.solve(Mechanism(data), at={"M": 90}).drives["M"].effort == pytest.approx(10 * (100 - 50))


def test_the_advantage_follows_the_load():
    swept = linkstat.sweep(Mechanism(boom()), start=-100, stop=20, steps=3)
    assert swept.advantage == pytest.approx([4000 / ram_force(stroke) for stroke in swept.stroke])


def test_capacity_is_the_size_as_written_though_the_load_is_drawn_at_zero():
    data = boom(varies={"drive": "P", "stroke": [[0, 0], [100, 2]]})
    data["joints"][1]["drive"]["rating"] = 18_000
    assert linkstat.capacity(Mechanism(data)).capacity == pytest.approx(4000 * 18_000 / (2 * ram_force(100)))


def with_hand():
    data = boom(varies={"drive": "P", "stroke": [[0, 1], [100, 3]]})
    varies = {"drive": "P", "stroke": [[0, 0], [100, 1]]}
    data["loads"].append({"id": "H", "link": "2", "at": "L", "force": [0, 1], "varies": varies})
    return data


def test_a_load_is_found_while_the_drive_that_it_varies_with_is_let_go():
    assert linkstat.solve(Mechanism(with_hand()), at={"P": 50}, find="H").found["H"] == pytest.approx(4000 * 2 / 0.5)
    assert linkstat.sweep(Mechanism(with_hand()), start=50, stop=100, steps=2, find="H").found["H"] == pytest.approx(
        [16_000, 12_000]
    )


def test_no_size_is_found_where_the_factor_is_zero():
    with pytest.raises(linkstat.NoAnswerError, match="makes H zero in this pose"):
        linkstat.solve(Mechanism(with_hand()), find="H")


def test_rest_lies_where_the_varying_load_meets_the_struts():
    data = struts(curve=[[400, -7500], [600, -7500]])
    data["loads"][0]["varies"] = {"drive": "P", "stroke": [[-100, 0], [100, 1.25]]}
    # 30 · (500 + s) · (100 + s) / 160 = 15000
    assert [each.stroke for each in linkstat.rest(Mechanism(data))] == pytest.approx([-300 + math.sqrt(120_000)])


def test_the_length_check_gives_the_length_and_the_limit():
    found = length_check(struts())
    assert (found["value"], found["limit"], found["utilisation"]) == pytest.approx((400, 420, 1.05))
    assert length_check(struts(limits={"length": [400, 600]}))["passed"]
    assert length_check(struts(limits={"length": [0, 580]}))["utilisation"] == pytest.approx(600 / 580)
    assert any("closes to 400 mm" in each for each in linkstat.sweep(Mechanism(struts())).warnings)


def test_a_curve_that_is_too_short_gives_no_forces_and_fails():
    data = struts(curve=[[400, -1300], [550, -1000]], limits=None)
    message = r'loads\[1\].curve \(load "gas"\): the spring opens to 600 mm.*400 mm to 550 mm; add rows'
    for question in (linkstat.sweep, linkstat.rest, lambda each: linkstat.solve(each, at={"P": 100})):
        with pytest.raises(linkstat.InputError, match=message):
            question(Mechanism(data))
    assert length_check(data)["passed"] is False


def test_the_sweep_command_refuses_a_short_curve(run):
    assert run("sweep", struts(curve=[[400, -1300], [550, -1000]])).code == 2


def test_a_curve_may_end_where_the_spring_has_come_loose():
    data = struts(curve=[[400, -1300], [550, 0]], limits=None)
    assert linkstat.sweep(Mechanism(data)).effort[-1] == pytest.approx(ram_force(100))
    assert length_check(data)["passed"]


def test_acts_is_the_cure_for_a_spring_that_does_both():
    both = struts(curve=[[400, -100], [600, 100]], acts=None, limits=None)
    assert any('"acts"' in each for each in linkstat.sweep(Mechanism(both)).warnings)
    swept = linkstat.sweep(Mechanism(struts(curve=[[400, -100], [600, 100]], acts="pull", limits=None)), steps=3)
    assert swept.springs["gas"].tension == pytest.approx([0, 0, 200])
    assert not swept.warnings


def test_optimise_keeps_the_limits_of_a_spring():
    """The further out the strut stands, the more it relieves, until it opens too far at the top."""
    data = struts(curve=None, tension=-1000, ends=["B", "S"], limits={"length": [0, 700]})
    data["parameters"] = {"x": {"value": 200, "range": [100, 800]}}
    data["points"]["S"] = ["=x", 0]
    sine = (600**2 - 300**2 - 400**2) / (2 * 300 * 400)
    longest = -400 * sine + math.sqrt((400 * sine) ** 2 + 700**2 - 400**2)
    assert linkstat.optimise(Mechanism(data)).parameters["x"] == pytest.approx(longest, rel=1e-3)


def test_capacity_ends_where_a_free_spring_reaches_its_limit():
    data = {
        "points": {"G": [0, 0], "T": [0, 300]},
        "links": [{"id": "1", "ground": True}, {"id": "2"}],
        "joints": [{"id": "guide", "type": "slider", "source": "1", "target": "2", "at": "T", "direction": 90}],
        "loads": [
            {"id": "Q", "link": "2", "at": "T", "force": [0, -1000]},
            {"id": "S", "type": "spring", "source": "1", "target": "2", "ends": ["G", "T"], "rate": 10}
            | {"free_length": 400, "limits": {"length": [270, 380]}},
        ],
    }
    found = linkstat.capacity(Mechanism(data), "Q")
    assert (found.least, found.capacity) == pytest.approx((200, 1300), rel=1e-6)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            boom(varies={"drive": "P", "stroke": [[5, 1], [0, 1]]}),
            r"loads\[0\].varies.stroke.*not sorted: row 2.*least",
        ),
        (boom(varies={"drive": "P", "stroke": [[5, 1], [5, 2]]}), "rows 1 and 2 both.*a little apart"),
        (boom(varies={"drive": "P", "stroke": [5, 1]}), "two or more rows"),
        (boom(varies={"drive": "P", "stroke": [[5, 1], [6]]}), "row 2: a list of two"),
        (boom(varies={"drive": "G12", "stroke": [[0, 1], [5, 1]]}), 'varies.drive.*no drive "G12"'),
        (boom(varies={"link": "2", "rise": [[0, 1], [5, 1]]}), '"link" and "point" with "rise"'),
        (boom(varies={"link": "2", "trun": [[0, 1], [5, 1]]}), 'unknown key "trun"'),
        (crank({"id": "Q", "link": "2", "moment": 1, "about": "T"}), "a moment has none"),
        (struts(curve=[[600, -1], [400, -2]]), r"loads\[1\].curve.*not sorted"),
        (struts(tension=-5), 'either "tension"'),
        (struts(acts="pull"), "always be slack"),
        (struts(acts="both"), 'write "pull"'),
        (struts(limits={"travel": [0, 1]}), 'unknown key "travel"'),
    ],
)
def test_bad_keys_get_the_place_the_cause_and_the_cure(data, message):
    with pytest.raises(linkstat.InputError, match=message):
        Mechanism(data)


def test_the_editor_converts_the_rows():
    metres = {"length": "m", "force": "kN"}
    data = struts(varies={"drive": "P", "stroke": [[0, 1], [100, 2]]})
    gas = in_units(data, metres)["loads"][1]
    assert gas["curve"] == [[0.4, -1.3], [0.6, -1]]
    assert (gas["limits"], gas["count"]) == ({"length": [0.42, 0.65]}, 2)
    assert gas["varies"]["stroke"] == [[0, 1], [0.1, 2]]
    turning = crank({"id": "Q", "link": "2", "moment": 1, "varies": {"drive": "M", "stroke": [[0, 1], [90, 2]]}})
    assert in_units(turning, metres)["loads"][0]["varies"]["stroke"] == [[0, 1], [90, 2]]

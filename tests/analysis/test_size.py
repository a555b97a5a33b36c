import math

import numpy as np
import pytest
from builders import Builder, case, jack
from pytest import approx

import linkstat


def sized(data, **options):
    return next(iter(linkstat.size(linkstat.Mechanism(data), **options).drives.values()))


@pytest.mark.parametrize("force", [10_000, -10_000])
def test_the_spindle_by_hand(run, force):
    screw = {"thread": "Tr 24x5", "friction": 0.1, "crank_radius": 200}
    drive = run("size", jack(force, screw=screw, range=[0, 100]), "--json").json["drives"]["J1"]
    assert (drive["raise_torque_Nm"], drive["lower_torque_Nm"]) == approx((19.23, 3.15), abs=0.005)
    assert (drive["efficiency"], drive["self_locking"]) == (approx(0.414, abs=5e-4), True)
    assert (drive["turns"], drive["hand_force_N"]) == approx((20, 96.17), abs=0.01)
    # Euler, for a core of 18.5 mm that is 600 mm long.
    euler = math.pi**3 * 210_000 * 18.5**4 / 64 / 600**2
    assert drive["buckling_load_N"] == (approx(euler) if force > 0 else None)


@pytest.mark.parametrize(
    ("screw", "diameter", "lead", "flank"),
    [
        ({"thread": "Tr 24x10 P5"}, 21.5, 10, 15),
        ({"thread": "tr24×10(P5) LH"}, 21.5, 10, 15),
        ({"thread": "M20"}, 18.376, 2.5, 30),
        ({"thread": "M20x1,5"}, 19.026, 1.5, 30),
        ({"pitch_diameter": "3 cm", "lead": 12, "thread_angle": 0}, 30, 12, 0),
    ],
)
def test_threads(screw, diameter, lead, flank):
    sheet, grip = sized(jack(screw=screw)), 0.1 / math.cos(math.radians(flank))
    assert sheet["raise_torque_Nm"] == approx(
        5 * diameter * (lead + math.pi * grip * diameter) / (math.pi * diameter - grip * lead), rel=1e-4
    )
    assert sheet["self_locking"] == (math.pi * grip * diameter > lead) == (sheet["lower_torque_Nm"] > 0)
    assert "drawn pose" in sheet["pose"]


def test_other_units_give_the_same_torque():
    data = jack(10, screw={"thread": "Tr 24x5"}) | {"units": {"length": "cm", "force": "kN"}}
    assert (sized(data)["raise_torque_Nm"], sized(data)["closed_length_mm"]) == approx((19.23, 5000), abs=0.005)


def test_two_nuts_get_one_torque():
    sizing = linkstat.size(linkstat.Mechanism(case("lifting-platform-vertical")), screw={"thread": "Tr 24x5"})
    efforts = sum(drive["effort"] for drive in case("lifting-platform-vertical.expected")["drives"].values())
    assert list(sizing.drives) == ["P1"]
    assert sizing.drives["P1"]["raise_torque_Nm"] == approx(19.23 * efforts / 10_000, rel=1e-3)


def boom(**cylinder):
    """A level boom on an upright cylinder at a third of its length. The cylinder's force is 3·Q·length / 400."""
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0))
    builder.joint("actuator", "1", "2", (0, -400), (300, 0), drive={"range": [-100, 100], "cylinder": cylinder})
    builder.load("2", (900, 0), force=[0, -4000])
    return builder.data


def test_the_cylinder_by_hand():
    sheet = sized(boom(bore=50, rod=28, pressure=160))
    assert (sheet["stroke"], sheet["push_N"]) == approx((100, 18_000))
    assert (sheet["closed_length_mm"], sheet["open_length_mm"]) == approx((400, 600))
    assert sheet["push_pressure_bar"] == approx(18_000 / 196.3495)
    assert sheet["smallest_bore_mm"] == 40  # 32 mm give 12.9 kN, and 40 mm 20.1 kN
    assert sheet["largest_load_N"] == approx(4000 * 160 * 196.3495 / 18_000)
    assert sheet["over_stroke"][0]["pressure_bar"] == approx(12_000 / 196.3495)


def test_the_booms_own_weight_lessens_the_largest_load():
    data = boom(bore=50, pressure=160)
    data["links"][1] |= {"mass": 100, "centre": "p3"}
    assert sized(data)["largest_load_N"] == approx(4000 * 160 * 196.3495 / 18_000 - 980.665, rel=1e-6)


def test_pulling_uses_the_ring():
    sheet = sized(jack(-10_000), cylinder={"bore": 50, "rod": 30, "pressure": 70})
    assert sheet["pull_pressure_bar"] == approx(1e5 / (math.pi / 4 * 1600))
    assert "pressure needed" in sheet.warnings[0]
    assert sheet["smallest_bore_mm"] == 63


def test_joint_friction_can_be_counted():
    data = jack(screw={"thread": "Tr 24x5"})
    data["joints"][0]["friction"], data["loads"][0]["force"][0] = 0.2, 5000
    sheet = sized(data, friction=True)
    assert (sheet["raise_torque_Nm"], sheet["lower_torque_Nm"]) == approx((1.1 * 19.234, 0.9 * 3.147), abs=0.002)


def test_a_range_out_of_reach_is_not_sized(run):
    done = run("size", boom(bore=50), "--to", 300)
    assert done.code == 1
    assert "ends at 200 mm" in done.err


def test_a_drive_is_sized_for_what_it_must_hold_while_another_moves(tmp_path):
    data = linkstat.load("front-loader").to_dict()
    data["joints"][1]["drive"]["range"] = [400, 405]
    loader = linkstat.Mechanism(data)
    tilts = np.linspace(*loader.drives["tilt"].range, 41)
    most = max(
        linkstat.solve(loader, at={"lift": a, "tilt": b}).drives["lift"].effort for a in (400, 405) for b in tilts
    )
    assert linkstat.size(loader).drives["lift"]["push_N"] == approx(most, rel=1e-3)
    assert most > 1.02 * linkstat.sweep(loader, "lift").peak.value
    linkstat.report(loader, tmp_path / "page.html")
    assert "the worst in all drives&#x27; ranges" in (tmp_path / "page.html").read_text("utf-8")

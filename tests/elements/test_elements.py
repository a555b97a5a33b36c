"""Expected values are the papers' own, within their rounding; misprints are corrected where a comment says so."""

import math
import shlex

import numpy as np
import pytest
from papers import CHAIN, CLUTCH, DISC
from pytest import approx

import linkstat

KP = 9.80665
# Bare forces are newtons; the results scale, so they can be read as the paper's kp.


def options(given):
    return [f"--{key.replace('_', '-')}={value}" for key, value in given.items()]


def assert_figures(sheet, figures, **tolerance):
    assert {key: sheet[key] for key in figures} == approx(figures, **tolerance)


def test_wichas_clutch():
    sheet = linkstat.clutch(**CLUTCH, wire=10, disc_thickness=2, disc_factors=(0.725, 1.265, 1.45))
    figures = {"torque_Nm": 9.766 * KP, "release_torque_Nm": 11.72 * KP, "tooth_centre_angle_deg": 35 + 15 / 60}
    figures |= {"mean_flank_angle_deg": 38 + 38 / 60, "inner_flank_angle_deg": 52 + 25 / 60}
    figures |= {"outer_rim_speed_m_s": 2.59, "mean_rim_speed_m_s": 1.87, "inner_rim_speed_m_s": 1.15}
    figures |= {"tangential_force_N": 300 * KP, "spring_force_N": 221 * KP, "release_spring_force_N": 265.2 * KP}
    figures |= {"flank_pressure_MPa": 0.75 * KP, "coils_needed": 6.575, "coils": 6.5, "discs": 24}
    figures |= {"coil_release_length_mm": 82.5, "coil_set_length_mm": 90.5, "coil_free_length_mm": 130.3}
    figures |= {"disc_stress_MPa": 131 * KP, "disc_force_N": 252 * KP, "wire_stress_MPa": 43.94 * KP}
    assert_figures(sheet, figures, rel=2.5e-3)
    # 8 / (1 − 1/1.2) is 48; the paper prints 47.8, and so 6.34 kp·m of work.
    assert_figures(sheet, {"spring_travel_mm": 48, "spring_work_J": 6.34 * KP * 48 / 47.8}, rel=1e-3)
    assert [warning.split(":")[0] for warning in sheet.warnings] == ["coil spring's stress", "disc springs' force"]


def test_the_clutchs_own_springs_pass():
    sheet = linkstat.clutch(**CLUTCH)
    assert (sheet.ok, sheet["wire_mm"]) == (True, 10.5)
    assert_figures(sheet, {"disc_alpha": 0.735, "disc_beta": 1.275, "disc_gamma": 1.472}, abs=5e-4)
    assert sheet["power_marks"][4]["coil_length_mm"] == approx(sheet["coil_free_length_mm"] - 20)


@pytest.mark.parametrize(
    ("change", "warning"),
    [({"teeth": 6}, "every 60°"), ({"flank_angle": 62}, "self-locking"), ({"flank_angle": 80}, "self-locking")],
)
def test_a_failed_check_is_no_error(run, change, warning):
    done = run("clutch", *options(CLUTCH | change), "-o", "clutch.svg")
    assert done.code == 0
    assert any("FAILED" in line and warning in line for line in done.out.splitlines())


@pytest.mark.parametrize(
    ("given", "extremes"),
    [
        ((30, 30, 0), (1, 1)),
        ((45, 22.5, 0), (0.7654, 1.3066)),
        ((45, 45, 90), (0.5, 2)),
        ((45, None, 0), (0.7071, 1.4142)),
    ],
)
def test_wichas_cardan_shafts(given, extremes):
    sheet = linkstat.cardan(input_angle=given[0], output_angle=given[1], phase=given[2])
    assert (sheet["speed_ratio_min"], sheet["speed_ratio_max"]) == approx(extremes, abs=5e-5)
    assert sheet.ok == (extremes == (1, 1))


def test_the_middle_shaft_the_size_and_the_derating():
    sheet = linkstat.cardan(
        input_angle=45, output_angle=45, bore=21, rated_power="3.2 PS", derating=0.76, power="3 PS", speed=150
    )
    assert sheet["middle_speed_ratio_max"] / sheet["middle_speed_ratio_min"] == approx(2)
    assert (sheet["size"], sheet["length_mm"]) == ("22 × 45", 92)
    assert sheet["derated_power_kW"] / 0.7355 == approx(2.4, abs=0.05)
    assert sheet["torque_max_Nm"] == approx(716.2 * 3 / 150 * KP * math.sqrt(2), rel=1e-4)
    assert [warning.split(":")[0] for warning in sheet.warnings] == ["power"]


def output_turn(shafts, phases, angles):
    """Each cross's second arm stands square to its first, and to the next shaft."""

    def unit(vectors):
        return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)

    def about(axis, vectors, angle):
        return vectors * np.cos(angle) + np.cross(axis, vectors) * np.sin(angle)

    axes = unit(np.array(shafts, float))
    arm = about(axes[0], unit(np.cross(np.cross(axes[0], axes[1]), axes[0])), angles[:, None])
    for axis, phase in zip(axes[1:], [*phases, 0], strict=True):
        arm = about(axis, unit(np.cross(axis, arm)), math.radians(phase))
    return np.unwrap(np.arctan2(np.cross(arm[0], arm) @ axes[-1], arm @ arm[0]))


@pytest.mark.parametrize("seed", range(12))
def test_cardan_against_vectors_in_space(seed):
    rng = np.random.default_rng(seed)
    shafts = (rng.uniform(-0.45, 0.45, (2 + seed % 4, 3)) + np.array([1, 0, 0])).tolist()
    phases, angles = rng.uniform(-180, 180, len(shafts) - 2).tolist(), np.radians(np.linspace(0, 180, 18_001))
    sheet, turn = linkstat.cardan(shafts=shafts, phase=phases or 0), output_turn(shafts, phases, angles)
    ratio, lag = np.gradient(turn, angles, edge_order=2), np.degrees(angles - turn)
    assert (sheet["speed_ratio_min"], sheet["speed_ratio_max"]) == approx((ratio.min(), ratio.max()), rel=1e-6)
    assert sheet["lag_max_deg"] == approx(np.ptp(lag) / 2, abs=1e-5)
    assert [row["speed_ratio"] for row in sheet["turn"]] == approx(ratio[::1500], rel=1e-6)
    assert [row["lag_deg"] for row in sheet["turn"]] == approx(lag[::1500], abs=1e-8)


def test_bends_in_two_planes_need_a_phase():
    shafts = [[1, 0.3, 0], [1, 0, 0], [1, 0, 0.3]]
    assert "set its phase to 90°" in linkstat.cardan(shafts=shafts).warnings[0]
    assert linkstat.cardan(shafts=shafts, phase=90)["speed_ratio_max"] == approx(1)


def test_thoemkes_chain():
    sheet = linkstat.chain(**CHAIN, bearing_area="2.10 cm^2", breaking_load="4500 kp")
    figures = {"pitch_diameter_mm": 90.15, "chain_speed_m_s": 2.54, "pull_N": 236 * KP, "area_needed_mm2": 169}
    assert_figures(sheet, figures | {"pressure_MPa": 1.12 * KP, "safety": 19}, rel=7e-3)
    figures = {"output_teeth": 55, "links_needed": 73.4, "links": 74, "length_factor": 49.07}
    assert_figures(sheet, figures | {"centre_distance_mm": 488.3, "output_pitch_diameter_mm": 444.9}, abs=0.05)
    assert sheet.ok


def test_a_fast_chain_under_shocks():
    sheet = linkstat.chain(
        **CHAIN | {"speed": 1080, "output_speed": 216}, mass=2.7, duty="heavy-shocks", hours=24, kind="bush"
    )
    speed = 90.156 * math.pi * 1080 / 60_000
    assert sheet["total_pull_N"] == approx(1.7 * 8 * 735.5 / speed + 2.7 * speed**2, rel=1e-4)
    assert (sheet["allowed_pressure_MPa"], sheet["lubrication"]) == (approx(KP), "drip, or oil bath")
    assert [warning.split(":")[0] for warning in sheet.warnings] == [
        "speed of a bush chain",
        "teeth on the small sprocket",
    ]
    assert "centrifugal" in linkstat.chain(**CHAIN | {"speed": 1080, "output_speed": 216}).warnings[0]


def test_soehnes_example():
    sheet = linkstat.disc_bearing(**DISC, load_a=1460, load_b=2080, static_a=4550, static_b=5600)
    figures = {"normal_N": 453.7, "tangential_v_N": -268.7, "tangential_w_N": -328.6, "tangential_N": 424.5}
    figures |= {"radial_a_N": 1080.9, "radial_b_N": 991.3, "combined_b_N": 1649.1, "shock_factor_a": 6.23}
    assert_figures(sheet, figures | {"capacity_a_N": 3650, "capacity_b_N": 5200, "shock_factor_b": 5.4}, abs=0.05)
    assert_figures(sheet, {"b_mm": 10, "v0_mm": 20, "w0_mm": 266, "e_mm": 267}, abs=0.5)


# N, Tv, Tw, T; b, v0, w0, e in cm; RA, RB, PB. Misprints corrected: Tv at S = 60; N and w0 at S = 300.
# By hand, that w0 is (43 · 0.7071 + 0.22 · 535.6) / 535.6 m = 27.68 cm; the print repeats e.
TABLE_2 = (
    {"side": [60, 120, 180, 240, 300], "w1": [160, 175, 190, 205, 220], "arm": [275, 260, 245, 230, 215]},
    [371.7, -353.6, -306.6, 468, 1.4, 1.3, 26.5, 26.5, 1000, 1160, 1699],
    [412.7, -311.1, -317.6, 444.5, 1.4, 1.7, 26.4, 26.5, 1015, 1040, 1638],
    [453.7, -268.7, -328.6, 424.5, 1.0, 2.0, 26.6, 26.7, 1070, 975, 1633],
    [494.6, -226.3, -339.6, 408.2, 0.3, 2.3, 27.1, 27.2, 1185, 970, 1687],
    [535.6, -183.8, -350.6, 395.8, -0.7, 2.5, 27.7, 27.8, 1350, 1025, 1802],
)
TABLE_3 = (
    {"vertical": [-100, -200, -300, -400], "side": [240] * 4, "w1": [205] * 4, "arm": [460, 230, 153.4, 115]},
    [520.5, -226.3, -243, 332, 1.6, 2.4, 26.7, 26.8, 1460, 1300, 2055],
    [494.6, -226.3, -339.6, 408.2, 0.3, 2.3, 27.1, 27.2, 1185, 970, 1687],
    [468.8, -226.3, -436.2, 491.7, -0.5, 2.2, 27.4, 27.5, 890, 715, 1395],
    [443, -226.3, -532.8, 578.5, -1.1, 2.1, 27.8, 27.9, 640, 625, 1267],
)


@pytest.mark.parametrize("table", [TABLE_2, TABLE_3], ids=["2", "3"])
def test_soehnes_tables(table):
    for got, printed in zip(linkstat.disc_bearing(**DISC, vary=table[0])["variants"], table[1:], strict=True):
        values = list(got.values())[-11:]
        assert values[:4] == approx(printed[:4], rel=1e-3)
        assert [value / 10 for value in values[4:8]] == approx(printed[4:8], abs=0.1)
        assert values[8:] == approx(printed[8:], rel=0.025)  # he added these with a ruler


def test_soehnes_table_4_with_one_side_force():
    rows = linkstat.disc_bearing(**DISC, vary={"tilt": [21, 0]})["variants"]
    assert [row[key] for row in rows for key in ("radial_a_N", "radial_b_N")] == approx(
        [942.9, 916.4, 1485.9, 1384.1], abs=0.05
    )


@pytest.mark.parametrize(
    ("command", "given", "message"),
    [
        ("clutch", CLUTCH | {"inner": 95}, "inner: 95 mm leaves no room"),
        ("clutch", CLUTCH | {"teeth": 20}, "overlap"),
        ("clutch", CLUTCH | {"power": "7 mm"}, "power:"),
        ("cardan", {"input_angle": 90}, "locks"),
        ("cardan", {}, "--input-angle"),
        ("chain", CHAIN | {"centre_distance": 200}, "sprockets overlap"),
        ("disc-bearing", DISC | {"spacing": 0}, "spacing: 0 is too small"),
    ],
)
def test_impossible_input(run, command, given, message):
    done = run(command, *options(given))
    assert done.code == 2
    assert message in done.err


def test_the_papers_units(run):
    done = run(
        "disc-bearing", *options(DISC), *shlex.split('--draft "560 kg" --side 180kp --vertical -200kp --force-unit kp')
    )
    assert "453.7  kp" in done.out
    assert run("chain", *options(CHAIN), "--json").json["links"] == 74

import itertools
import re

import numpy as np
import pytest
from builders import Builder, jack, random_hoist
from pytest import approx

import linkstat


def loaded(data, factor):
    loads = [load | {"force": [factor * part for part in load["force"]]} for load in data["loads"]]
    return linkstat.Mechanism(data | {"loads": loads})


def breaches(mechanism, worst):
    """By ordinary sweeps, with the textbook's formulas written out here. Also through the pose that was named."""
    first, *others = mechanism.drives
    strokes = [[*np.linspace(*mechanism.drives[key].range, 5), worst[key]] for key in others]
    found = []
    for held in itertools.product(*strokes):
        swept = linkstat.sweep(mechanism, first, steps=201, at=dict(zip(others, held, strict=True)))
        found += swept.warnings
        for key, drive in swept.drives.items():
            sizes = mechanism.drives[key].cylinder
            area = np.pi / 4 * (sizes.bore**2 - sizes.rod**2 * (drive.effort < 0))
            euler = np.pi**2 * 210_000 * (sizes.rod / 4 / drive.length) ** 2
            buckles = np.where(euler < 150, euler, 300 - 300**2 / (4 * euler)) * np.pi / 4 * sizes.rod**2
            found += ["pressure"] * bool(np.any(10 * abs(drive.effort) / area > sizes.pressure))
            found += ["buckling"] * bool(np.any(3 * drive.effort > buckles))
    return found


@pytest.mark.parametrize("seed", range(16))
def test_the_largest_load_passes_and_one_percent_more_does_not(seed):
    data = random_hoist(seed)
    sheet = next(iter(linkstat.size(linkstat.Mechanism(data)).drives.values()))
    worst = {key: float(stroke) for key, stroke in re.findall(r"(\w+) = (\S+) mm", sheet["limited_with"])}
    at_most, more = (loaded(data, part * sheet["load_factor"]) for part in (1, 1.01))
    assert breaches(at_most, worst) == []
    assert linkstat.size(at_most).ok
    assert any(sheet["limited_by"] in breach for breach in breaches(more, worst))
    assert not linkstat.size(more).ok


def test_a_cable_that_goes_slack_binds():
    """The load lifts a lever of 100 kg off its cable, at twice the weight's arm."""
    builder = Builder()
    builder.joint("pin", "1", builder.link(mass=100, centre=builder.point((500, 0))), (0, 0))
    builder.joint("cable", "1", "2", (700, 900), (700, 0))
    builder.joint(
        "slider", "2", builder.link(), (-1000, 0), direction=90, drive={"cylinder": {"bore": 50, "pressure": 99}}
    )
    builder.load("3", (-1000, 0), force=[0, -100])
    sheet = linkstat.size(linkstat.Mechanism(builder.data)).drives["J2"]
    assert (sheet["largest_load_N"], sheet["limited_by"]) == (approx(980.665 / 2), "slack")
    assert '"length"' in sheet.unchecked[0]
    assert not sheet.ok


def test_twin_rams_take_half_each():
    sheet = linkstat.size(linkstat.Mechanism(jack(cylinder={"bore": 50, "pressure": 100, "count": 2}))).drives["J1"]
    assert sheet["push_pressure_bar"] == approx(5000 / 196.3495)
    assert sheet["largest_load_N"] == approx(2 * 19634.95)

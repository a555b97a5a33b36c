import math

import numpy as np
import pytest
from builders import case, lever
from numpy.testing import assert_allclose
from pytest import approx
from scipy.interpolate import make_interp_spline

import linkstat


def test_a_whirling_mass():
    data = lever()
    data["loads"], data["links"][1] = [], {"id": "2", "mass": 3, "centre": "p1", "inertia": 0.2}
    solution = linkstat.solve(linkstat.Mechanism(data), speed=60)
    assert solution.method == "graphical"
    assert solution.joints["J0"].force == approx((-3 * 0.4 * math.tau**2, 3 * 9.80665))


@pytest.mark.parametrize(
    ("name", "link", "points", "ends", "speed", "per_second"),
    [
        ("four-bar", "3", "MB", (0, 360), 300, 1800),
        ("slider-crank", "3", "CB", (0, 360), 200, 1200),
        ("scissor-lift", "4", "VY", (0, 200), 900, 900),
        ("lifting-platform-vertical", "5", ("T1", "M1"), (-50, 50), 700, 700),
    ],
)
def test_the_power_goes_into_motion(name, link, points, ends, speed, per_second):
    """The kinetic energy is taken from the paths, not from the velocities under test."""
    data = case(name)
    next(each for each in data["links"] if each["id"] == link).update(mass=5, centre=points[0], inertia=0.3)
    mechanism = linkstat.Mechanism(data)
    fast, slow = (linkstat.sweep(mechanism, None, *ends, 241, speed=each) for each in (speed, 0))
    time = fast.stroke / per_second
    centre, other = (fast.paths[point] @ [1, 1j] / 1000 for point in points)
    path, turn = (make_interp_spline(time, each, k=5) for each in (centre, np.unwrap(np.angle(centre - other))))
    velocity = path(time, 1)
    power = 5 * (velocity.conj() * path(time, 2)).real + 0.3 * turn(time, 1) * turn(time, 2)
    rate = math.radians(per_second) if ends[1] == 360 else per_second
    assert_allclose(((fast.effort - slow.effort) * rate / 1000)[3:-3], power[3:-3], atol=1e-4 * abs(power[3:-3]).max())
    assert_allclose(
        (fast.velocities[points[0]] @ [1, 1j])[3:-3], 1000 * velocity[3:-3], atol=1e-2 * abs(velocity).max()
    )
    assert fast.solution(fast.stroke[70]).drives[fast.drive].effort == approx(fast.drives[fast.drive].effort[70])

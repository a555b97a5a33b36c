"""A long sweep and a large group take faster ways than a short one. They must give the same figures."""

import numpy as np
import pytest
from builders import case, random_mechanism
from numpy.testing import assert_allclose
from pytest import approx

import linkstat
from linkstat.numeric.system.equations import solve_each

MANY = 20_001


def assert_as_constructed(sweep, rows, tolerance):
    for row in rows:
        solution = linkstat.solve(sweep.mechanism, at={sweep.drive: sweep.stroke[row]})
        largest = max(joint.magnitude for joint in solution.joints.values())
        for key, joint in solution.joints.items():
            assert sweep.joints[key].force[row] == approx(joint.force, abs=tolerance * largest)
            assert sweep.joints[key].at[row] == approx(joint.at, abs=1e-6)


@pytest.mark.parametrize(
    "name", ["lifting-platform-vertical", "lifting-platform-columbus", "geared-five-bar", "jib-crane"]
)
def test_bundled_machines(name):
    assert_as_constructed(linkstat.sweep(name, steps=MANY), (0, 1234, 7777, 15_001, -1), 1e-8)


@pytest.mark.parametrize(("name", "start", "stop"), [("triad", -25, 12), ("double-butterfly", -2, 2)])
def test_groups_without_a_closed_form_stay_rigid(name, start, stop):
    data = case(name)
    sweep = linkstat.sweep(linkstat.Mechanism(data), None, start, stop, MANY)
    assert sweep.status == "ok"
    assert_as_constructed(sweep, (0, 1234, 15_001, -1), 1e-8)
    for link in sweep.mechanism.links:
        first, *others = (j["at"] for j in data["joints"] if j["type"] == "pin" and link in (j["source"], j["target"]))
        for other in others:
            drawn = np.hypot(*np.subtract(data["points"][first], data["points"][other]))
            assert_allclose(np.hypot(*(sweep.paths[first] - sweep.paths[other]).T), drawn, atol=1e-8, rtol=0)


@pytest.mark.parametrize("transmissions", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_random_mechanisms(seed, transmissions):
    mechanism = linkstat.Mechanism(random_mechanism(seed, 2, 100, transmissions))
    drive = next(iter(mechanism.drives))
    reach = linkstat.sweep(mechanism, drive, 0, 5, 101).stroke[-1]
    assert_as_constructed(linkstat.sweep(mechanism, drive, 0, reach / 2, 5001), (777, -1), 1e-8)


@pytest.mark.parametrize("shape", [(700, 700), (160, 120), (120, 160)])
def test_large_systems_are_solved_as_lapack_does(shape):
    random = np.random.default_rng(1)
    matrices = np.eye(*shape) * 3 + random.normal(size=(2, *shape)) * (random.random(shape) < 0.005)
    sides = random.normal(size=(2, shape[0]))
    expected = [np.linalg.lstsq(*pair)[0] for pair in zip(matrices, sides, strict=True)]
    assert_allclose(solve_each(matrices, sides), expected, atol=1e-10)

"""The funicular polygon as a moment diagram, against the beam tables."""

import pytest

from linkstat.construction.moments import CrossForce, CrossSpread, moment_polygon


def moments(polygon):
    return [polygon.moment(point) for point in polygon.curve]


def test_a_point_load_gives_f_a_b_over_l():
    forces = [CrossForce("A", 0, 7), CrossForce("F", 3, -10), CrossForce("B", 10, 3)]
    polygon = moment_polygon(10, forces, [])
    assert max(moments(polygon)) == pytest.approx(21)
    assert polygon.gap == pytest.approx(0, abs=1e-12)


def test_a_triangular_load_peaks_between_the_strips():
    polygon = moment_polygon(6, [CrossForce("A", 0, 4), CrossForce("B", 6, 8)], [CrossSpread(0, 6, 0, -4)])
    assert max(moments(polygon)) == pytest.approx(4 * 36 / (9 * 3**0.5), rel=1e-8)


def test_a_couple_shifts_the_string():
    forces = [CrossForce("A", 0, 2), CrossForce("M", 1, 0, 8), CrossForce("B", 4, -2)]
    found = moments(moment_polygon(4, forces, []))
    assert (max(found), min(found)) == pytest.approx((2, -6))


def test_a_cantilever_hogs_by_q_l_squared_over_two():
    polygon = moment_polygon(2, [CrossForce("A", 0, 6, 6)], [CrossSpread(0, 2, -3, -3)])
    assert min(moments(polygon)) == pytest.approx(-6)


def test_it_stays_open_if_the_moments_do_not_balance():
    forces = [CrossForce("A", 0, 5), CrossForce("F", 3, -10), CrossForce("B", 10, 5)]
    assert moment_polygon(10, forces, []).gap == pytest.approx(20)

"""The inner forces of random links against those of PyNite, an independent frame program."""

import numpy as np
import pytest
from frames import HEIGHT, SUPPORTS, WIDTH, RandomLink, inner_forces, new_model
from properties.sampling import DEPTH

import linkstat

# Of the largest force or moment: the rounding of a stiffness matrix, and a peak that lies between PyNite's samples.
EXACT, SAMPLED = 1e-6, 1e-4
SAMPLES = 201


@pytest.mark.parametrize("way", [1, -1, 1j, -1j, 0.6 + 0.8j, -0.6 + 0.8j, -0.6 - 0.8j])
def test_the_signs_of_the_frame_program_on_a_cantilever(way):
    """Seen running to the right, its tip is pulled by 30 N and pressed down by 10 N."""
    model, force = new_model(), (30 - 10j) * way
    model.add_node("A", 0, 0, 0)
    model.add_node("B", 100 * way.real, 100 * way.imag, 0)
    model.add_member("AB", "A", "B", "steel", "bar")
    model.def_support("A", *[True] * 6)
    model.add_node_load("B", "FX", force.real)
    model.add_node_load("B", "FY", force.imag)
    model.analyze_linear(sparse=False)
    assert inner_forces(model.members["AB"], 3)[:, 1] == pytest.approx([30, 10, -500])


def direction_at(forces, place):
    """Of the piece of linkstat's axis that holds this place."""

    def detour(curves):
        start, end = curves.places[[0, -1]]
        return abs(place - start) + abs(end - place) - abs(end - start)

    return min(forces.curves, key=detour).direction


@pytest.mark.parametrize("seed", range(DEPTH))
@pytest.mark.parametrize("segments", [1, 2, 3, 5])
@pytest.mark.parametrize("support", SUPPORTS)
def test_a_random_link(support, segments, seed):
    link = RandomLink(support, segments, seed)
    mechanism = linkstat.Mechanism(link.data)
    found = linkstat.bending(mechanism, "2", [middle for _, middle, _ in link.pieces.values()], at=link.at)
    assert found.status == "ok", found.message
    expected = {name: inner_forces(link.model.members[name], SAMPLES) for name in link.pieces}
    everywhere = np.hstack(list(expected.values()))
    peaks, forces = abs(everywhere).max(axis=1), found.links["2"]

    for name, (start, middle, end) in link.pieces.items():
        cut = found.cuts[middle]
        sense = np.sign(((link.places[end] - link.places[start]) / direction_at(forces, link.places[middle])).real)
        misses = [cut.normal, cut.shear, sense * cut.moment] - expected[name][:, SAMPLES // 2]
        assert (abs(misses) < EXACT * peaks).all(), (middle, misses)
    assert np.abs([forces.normal, forces.shear, forces.moment]) == pytest.approx(peaks, rel=SAMPLED)

    checks = linkstat.check(mechanism, at=link.at).links["2"]
    normal, shear, moment = abs(everywhere)
    area, modulus = WIDTH * HEIGHT, WIDTH * HEIGHT**2 / 6
    assert checks["stress"].value == pytest.approx((normal / area + moment / modulus).max(), rel=SAMPLED)
    assert checks["shear"].value == pytest.approx(1.5 * shear.max() / area, rel=SAMPLED)

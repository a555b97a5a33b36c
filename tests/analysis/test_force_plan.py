"""The connected force plan, and the shapely geometry of a construction."""

import itertools
import math

import networkx as nx
import pytest
import shapely
from builders import CASE_NAMES, Builder, case, expected, random_mechanism, warren_truss
from pytest import approx
from reference import reference

import linkstat
from linkstat.construction import kennedy


def assert_is_a_plan(data, want):
    """Every joint's force is there, and those on each link run head to tail. Returns how many are repeated."""
    plan = linkstat.solve(linkstat.Mechanism(data)).to_dict()["force_plan"]
    points = {name: complex(*place) for name, place in plan["points"].items()}
    noise = 1e-3 * max(map(abs, want.values()))
    assert set(want) <= {force["id"] for force in plan["forces"]}
    for force in (force for force in plan["forces"] if force["id"] in want):
        assert points[force["to"]] - points[force["from"]] == approx(want[force["id"]], abs=noise)
    repeated = len(plan["forces"]) - len({force["id"] for force in plan["forces"]})
    for link in (str(link["id"]) for link in data["links"] if not link.get("ground") and not repeated):
        sides = [(f["from"], f["to"]) for f in plan["forces"] if f["target"] == link]
        sides += [(f["to"], f["from"]) for f in plan["forces"] if f["source"] == link]
        assert nx.is_eulerian(nx.MultiDiGraph(sides))
    return repeated


@pytest.mark.parametrize("name", [name for name in CASE_NAMES if expected(name)["status"] == "ok"])
def test_the_cases(name):
    assert not assert_is_a_plan(
        case(name), {key: complex(*each["force"]) for key, each in expected(name)["joints"].items()}
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_force_is_repeated_only_where_the_graph_is_not_planar(seed):
    data = random_mechanism(seed)
    graph = nx.Graph([(joint["source"], joint["target"]) for joint in data["joints"]])
    graph.add_edges_from(("1", load["link"]) for load in data["loads"] if "force" in load)
    repeated = assert_is_a_plan(data, {key: complex(*each[:2]) for key, each in reference(data)[0].items()})
    assert (repeated == 0) == nx.is_planar(graph)


def test_five_bodies_that_all_touch_repeat_one_force():
    builder = Builder()
    links = [builder.link() for _ in range(4)]
    for index, link in enumerate(links):
        builder.joint("fixed", "1", link, (300 * index, 70 * index**2))
    for index, (one, other) in enumerate(itertools.combinations(links, 2)):
        spring = {"id": f"S{index}", "source": one, "target": other, "tension": 100 + 17 * index**2}
        builder.data["loads"].append(spring | {"ends": [f"p{int(one) - 2}", f"p{int(other) - 2}"]})
    assert linkstat.solve(linkstat.Mechanism(builder.data)).force_plan.repeated == 1


def test_cremonas_plan_has_a_point_for_each_space():
    # Five triangles, and five outer forces.
    plan = linkstat.solve(linkstat.Mechanism(warren_truss(3))).cremona
    assert (len(plan.points), len(plan.forces)) == (10, 11 + 5)
    assert linkstat.solve("four-bar").cremona is None


def test_the_culmann_line_runs_to_the_ploughs_pole():
    for name, links in (("plough-hitch-holder", ("1", "5")), ("plough-hitch-six-bar", ("2", "6"))):
        pole = linkstat.poles(name, "S")[links]
        step, line = next((s, line) for s in linkstat.solve(name).steps for line in s.lines if line.role == "culmann")
        assert step.points[pole.name] == approx(complex(*pole.at))
        for point in step.points.values():
            assert ((point - line.through) / line.direction).imag == approx(0, abs=1e-6)
        assert "W₀ and S cross at" in step.text


def test_the_shortest_construction_is_taken():
    assert not any(step.strings for step in linkstat.solve("front-loader").steps)
    assert sum(bool(step.strings) for step in linkstat.solve("conveyor").steps) == 1
    assert "are parallel" in linkstat.solve("conveyor").steps[0].text


def test_poles_are_crossed_with_shapely(monkeypatch):
    real, crossed = kennedy.meet, []
    monkeypatch.setattr(kennedy, "meet", lambda *lines: crossed.append(real(*lines)) or crossed[-1])
    pole = linkstat.poles("four-bar")["2", "4"]
    assert any(crossed)
    # Where the coupler's line meets the frame's.
    assert pole.geometry.distance(shapely.Point(50 - 90 * 300 / 170, 0)) < 1e-9


def test_steps_and_polygons_have_a_geometry():
    solution = linkstat.solve("tipping-trailer")
    crossing, *lines = solution.steps[0].geometry.geoms
    assert [line.distance(crossing) for line in lines] == approx([0, 0, 0], abs=1e-6)
    polygon = solution.polygons[0]
    assert polygon.geometry.is_closed
    assert polygon.geometry.length == approx(sum(math.hypot(*side.vector) for side in polygon.forces))

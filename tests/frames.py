"""Random bent and branched links, each written both as a linkstat file and as a frame for PyNite.

PyNite finds the reactions and the inner forces by the stiffness method, and shares no code with linkstat.
"""

import cmath
import math
import random
from itertools import pairwise

import numpy as np
import shapely
from Pynite import FEModel3D

SUPPORTS = {
    "fixed end": ["fixed"],
    "pin and roller": ["pin", "roller"],
    "pin and rod": ["pin", "rod"],
    "rods and roller": ["rod", "rod", "roller"],
    "turned crank": ["crank"],
}
GRAVITY = 9.80665
# A flat bar, in mm.
WIDTH, HEIGHT = 20, 60
# Parts of a segment at which loads and supports may sit.
STATIONS = (0, 0.3, 0.5, 0.7, 1)


def xy(place):
    return [place.real, place.imag]


def new_model():
    model = FEModel3D()
    model.add_material("steel", E=210_000, G=81_000, nu=0.3, rho=0)
    model.add_section("bar", A=1200, Iy=1e7, Iz=1e7, J=1e7)
    return model


def inner_forces(member, count):
    """N, V and M at so many places, with the signs of linkstat for a piece that runs as the member does.

    PyNite counts compression and hogging as positive. It keeps its local y upwards, so its z may point either way.
    """
    facing = member.T()[2, 2]
    normal = -member.axial_array(count)[1]
    return np.array(
        [normal, facing * member.shear_array("Fy", count)[1], -facing * member.moment_array("Mz", count)[1]]
    )


def _tree(chance, count):
    """Its segments keep so far apart that each lug is nearest to its own."""
    segments = [(0j, cmath.rect(chance.uniform(500, 1200), chance.uniform(0, math.tau)))]
    while len(segments) < count:
        start = chance.choice([segments[-1][1], *(end for _, end in segments)])
        end = start + cmath.rect(chance.uniform(500, 1200), chance.uniform(0, math.tau))
        outer = shapely.LineString([xy(start + (end - start) * 150 / abs(end - start)), xy(end)])
        if all(outer.distance(shapely.LineString([xy(a), xy(b)])) > 120 for a, b in segments):
            segments.append((start, end))
    return segments


class RandomLink:
    """`data` is the file, to be solved `at` these strokes. `pieces` are the members that lie on the axis."""

    def __init__(self, support, segments, seed):
        self._chance = chance = random.Random(f"{support} {segments} {seed}")
        self.at = {"S0": chance.uniform(-170, 170)} if support == "turned crank" else {}
        self._turn = cmath.rect(1, math.radians(self.at.get("S0", 0)))
        self.model, self.places, self.pieces = new_model(), {}, {}
        self._segments = _tree(chance, segments)
        self._rows = [self._lay(start, end) for start, end in self._segments]
        self._link = {
            "id": "2",
            "axis": [[xy(start), xy(end)] for start, end in self._segments],
            "section": {"shape": "flat", "width": WIDTH, "height": HEIGHT},
            "material": "S235",
        }
        self._joints, self._loads = [], []
        self._seats = self._nodes_and_lugs()
        self._support(SUPPORTS[support])
        for add in (self._force, self._force, self._couple, self._spread, self._spread):
            add()
        if chance.random() < 0.7:
            self._weight()
        self.data = {
            "points": {name: xy(place) for name, place in self.places.items()},
            "links": [{"id": "1", "ground": True}, self._link],
            "joints": self._joints,
            "loads": self._loads,
        }
        self.model.analyze_linear(sparse=False, check_stability=False)

    def _point(self, place):
        name = f"P{len(self.places)}"
        self.places[name] = place
        return name

    def _node(self, place):
        known = next((name for name in self.model.nodes if abs(self.places[name] - place) < 1e-6), None)
        if known:
            return known
        name = self._point(place)
        self.model.add_node(name, *xy(place * self._turn), 0)
        self._hold(name)
        return name

    def _hold(self, node, *, place=False, turning=False):
        """Every node is held in the plane."""
        self.model.def_support(node, place, place, True, True, True, turning)

    def _member(self, start, end):
        return self.model.add_member(f"{start}-{end}", start, end, "steel", "bar")

    def _lay(self, start, end):
        nodes = [self._node(start + part * (end - start)) for part in STATIONS]
        for first, second in pairwise(nodes):
            middle = self._point((self.places[first] + self.places[second]) / 2)
            self.pieces[self._member(first, second)] = (first, middle, second)
        return nodes

    def _nodes_and_lugs(self):
        seats = list(self.model.nodes)
        for (start, end), row in zip(self._segments, self._rows, strict=True):
            for foot in self._chance.sample(row[1:-1], 2):
                side = self._chance.choice([1j, -1j]) * (end - start) / abs(end - start)
                tip = self._node(self.places[foot] + self._chance.uniform(15, 45) * side)
                self._member(foot, tip)
                seats.append(tip)
        return seats

    def _firm_seats(self, kinds):
        """A seat and an angle for each support, whose lines are far from meeting in one point."""
        while True:
            seats = self._chance.sample(self._seats, len(kinds))
            angles = [self._chance.uniform(0, 360) for _ in kinds]
            rows = []
            for kind, seat, angle in zip(kinds, seats, angles, strict=True):
                ways = [1, 1j] if kind == "pin" else [cmath.rect(1, math.radians(angle))]
                rows += [[*xy(way), (self.places[seat].conjugate() * way).imag / 1000] for way in ways]
            if len(kinds) == 1 or abs(np.linalg.det(rows)) > 0.15:
                return zip(kinds, seats, angles, strict=True)

    def _support(self, kinds):
        for index, (kind, seat, angle) in enumerate(self._firm_seats(kinds)):
            joint = {"id": f"S{index}", "source": "1", "target": "2"}
            if kind in ("rod", "roller"):
                # To PyNite, a roller on a slope is a short rod along its normal.
                anchor = self._node(self.places[seat] + cmath.rect(300, math.radians(angle)))
                self._hold(anchor, place=True, turning=True)
                self.model.def_releases(self._member(anchor, seat), Rzi=True, Rzj=True)
                rod, roller = {"type": "rod", "ends": [anchor, seat]}, {"type": "slot", "at": seat, "normal": angle}
                joint |= rod if kind == "rod" else roller
            else:
                self._hold(seat, place=True, turning=kind != "pin")
                joint |= {"type": "fixed" if kind == "fixed" else "pin", "at": seat}
            if kind == "crank":
                joint["drive"] = {}
            self._joints.append(joint)

    def _load(self, **keys):
        self._loads.append({"id": f"Q{len(self._loads)}", "link": "2", **keys})

    def _force(self):
        seat, force = self._chance.choice(self._seats), [self._chance.uniform(-2000, 2000) for _ in "xy"]
        self._load(at=seat, force=force)
        self.model.add_node_load(seat, "FX", force[0])
        self.model.add_node_load(seat, "FY", force[1])

    def _couple(self):
        seat, moment = self._chance.choice(self._seats), self._chance.uniform(-8e5, 8e5)
        self._load(at=seat, moment=moment)
        self.model.add_node_load(seat, "MZ", moment)

    def _spread_over(self, nodes, first, last):
        """Forces per length at the two ends of a straight row of nodes."""
        start, span = self.places[nodes[0]], self.places[nodes[-1]] - self.places[nodes[0]]
        for ends in pairwise(nodes):
            near, far = (first + (last - first) * abs((self.places[end] - start) / span) for end in ends)
            self.model.add_member_dist_load("-".join(ends), "FX", near.real, far.real)
            self.model.add_member_dist_load("-".join(ends), "FY", near.imag, far.imag)

    def _spread(self):
        row = self._chance.choice(self._rows)
        low, high = sorted(self._chance.sample(range(len(row)), 2))
        sizes, angle = [self._chance.uniform(-3, 6) for _ in "ab"], self._chance.uniform(0, 360)
        order = self._chance.choice([1, -1])
        self._load(along=[row[low], row[high]][::order], intensity=sizes[::order], direction=angle)
        self._spread_over(row[low : high + 1], *(size * cmath.rect(1, math.radians(angle)) for size in sizes))

    def _weight(self):
        """Even; or on a straight link, a trapezium, whose centroid lies a sixth of its taper from the middle."""
        mass, length = self._chance.uniform(20, 200), sum(abs(end - start) for start, end in self._segments)
        taper = self._chance.uniform(-0.9, 0.9) if len(self._segments) == 1 else 0
        centre = sum(abs(b - a) * (a + (0.5 + taper / 6) * (b - a)) for a, b in self._segments) / length
        self._link |= {"mass": mass, "centre": self._point(centre)}
        mean = -1j * mass * GRAVITY / length
        for row in self._rows:
            self._spread_over(row, mean * (1 - taper), mean * (1 + taper))

"""Mechanisms for the tests and the benchmark: random ones, and families of any size."""

import cmath
import json
import math
import random
from pathlib import Path

from reference import reference

CASES = Path(__file__).parent / "cases"
CASE_NAMES = sorted(path.name.removesuffix(".expected.json") for path in CASES.glob("*.expected.json"))


def case(name):
    return json.loads((CASES / f"{name}.json").read_text("utf-8"))


def expected(name):
    return case(f"{name}.expected")


class Builder:
    def __init__(self):
        self.data = {"points": {}, "links": [{"id": "1", "ground": True}], "joints": [], "loads": []}

    def point(self, place):
        if isinstance(place, str):
            return place
        name = f"p{len(self.data['points'])}"
        self.data["points"][name] = list(place)
        return name

    def link(self, **keys):
        self.data["links"].append({"id": str(len(self.data["links"]) + 1), **keys})
        return self.data["links"][-1]["id"]

    def joint(self, kind, source, target, *places, **keys):
        names = [self.point(place) for place in places]
        where = {"ends": names} if len(names) == 2 else {"at": names[0]} if names else {}
        name = f"J{len(self.data['joints'])}"
        self.data["joints"].append({"id": name, "type": kind, "source": source, "target": target} | where | keys)
        return self.data["joints"][-1]["id"]

    def load(self, link, place=None, **keys):
        where = {"at": self.point(place)} if place is not None else {}
        self.data["loads"].append({"id": f"L{len(self.data['loads'])}", "link": link} | where | keys)


class RandomBuilder(Builder):
    def __init__(self, seed):
        super().__init__()
        self.random, self.placed = random.Random(seed), ["1"]

    def place(self):
        return self.random.uniform(-500, 500), self.random.uniform(-500, 500)

    def join(self, kind, first, second, **keys):
        pins = [j["at"] for j in self.data["joints"] if j["type"] == "pin" and first in (j["source"], j["target"])]
        places = [self.place(), self.place()] if kind in ("rod", "actuator") else [self.place()]
        if kind == "pin" and pins and first in self.placed and self.random.random() < 0.2:
            places = [self.random.choice(pins)]  # three links on one pin
        if kind in ("slider", "slot"):
            keys["direction"] = self.random.uniform(0, 360)
        self.joint(kind, *self.random.sample([first, second], 2), *places, **keys)

    def pair(self, first, second):
        self.join("slider" if self.random.random() < 0.22 else "pin", first, second)

    def base(self):
        return self.random.choice(self.placed[-4:])

    def crank(self):
        link, kind = self.link(), self.random.choice(["pin", "pin", "slider", "actuator"])
        if kind == "actuator":
            self.pair("1", link)
        self.join(kind, "1", link, drive={})
        return [link]

    def dyad(self):
        links = [self.link(), self.link()]
        self.pair(*links)
        for link in links:
            self.pair(self.base(), link)
        return links

    def single(self):
        link = self.link()
        self.pair(self.base(), link)
        self.join(self.random.choice(["rod", "slot"]), self.base(), link)
        return [link]

    def triad(self):
        links = [self.link()]
        for _ in range(3):
            if self.random.random() < 0.2:
                self.join(self.random.choice(["rod", "slot"]), self.base(), links[0])
            else:
                links.append(self.link())
                self.pair(links[0], links[-1])
                self.pair(self.base(), links[-1])
        return links

    def loop(self):
        """Class IV: four links in a ring, two opposite ones held."""
        links = [self.link() for _ in range(4)]
        for index, link in enumerate(links):
            self.pair(link, links[index - 1])
        self.pair(self.base(), links[0])
        self.pair(self.base(), links[2])
        return links

    def grow(self, group, loaded):
        links = group()
        self.placed += links
        for link in links:
            if self.random.random() < loaded or link == "2":
                self.load(link, self.place(), force=list(self.place()))
            if self.random.random() < loaded / 3:
                self.load(link, moment=self.random.uniform(-1e5, 1e5))


class TransmissionBuilder(RandomBuilder):
    """Adds gears, racks, wheels, ropes and welds, distributed loads and torsion springs."""

    def beside(self, name, least=80, most=250):
        offset = cmath.rect(self.random.uniform(least, most), self.random.uniform(0, math.tau))
        return self.point((self.data["points"][name][0] + offset.real, self.data["points"][name][1] + offset.imag))

    def axle(self, carrier):
        link, centre = self.link(), self.point(self.place())
        self.joint("pin", carrier, link, centre)
        return link, centre

    def hinge(self):
        """A pin between two placed links: one of them, the other, and its point."""
        pins = [j for j in self.data["joints"] if j["type"] == "pin" and {j["source"], j["target"]} <= set(self.placed)]
        pin = self.random.choice(pins)
        return *self.random.sample([pin["source"], pin["target"]], 2), pin["at"]

    def crank(self):
        link = self.link()
        self.joint("pin", "1", link, self.place(), drive={})
        return [link]

    def gear(self):
        (carrier, wheel, start), link, internal = self.hinge(), self.link(), self.random.random() < 0.3
        self.joint("pin", carrier, link, centre := self.beside(start))
        teeth = [self.random.randint(45, 70) if internal else self.random.randint(15, 40), self.random.randint(15, 30)]
        self.joint("gear", wheel, link, centres=[start, centre], teeth=teeth, internal=internal)
        return [link]

    def rack(self):
        (carrier, wheel, centre), link = self.hinge(), self.link()
        pitch = self.beside(centre)
        (x, y), (u, v) = (self.data["points"][name] for name in (centre, pitch))
        self.joint("slider", carrier, link, self.place(), direction=math.degrees(math.atan2(v - y, u - x)) + 90)
        self.joint("rack", link, wheel, pitch, centre=centre, pressure_angle=self.random.choice([14.5, 20, 25]))
        return [link]

    def wheel(self):
        link, centre = self.link(), self.point(self.place())
        self.joint("rolling", self.base(), link, self.beside(centre), centre=centre)
        self.join("rod", self.base(), link)
        return [link]

    def rope(self):
        def circle(at):
            return {"at": at, "radius": self.random.uniform(10, 30), "wrap": self.random.choice(["cw", "ccw"])}

        link, centre = self.axle(self.base())
        places = [centre]
        for _ in range(self.random.randint(1, 4)):
            places.append(self.beside(places[-1], 300, 500))
        over = [circle(at) | {"link": self.random.choice([link, self.base(), self.base()])} for at in places[1:-1]]
        end = self.random.choice([places[-1], circle(places[-1])])
        self.joint("cable", link, self.base(), ends=[circle(centre), end], over=over)
        return [link]

    def weld(self):
        link = self.link()
        self.join("fixed", self.base(), link)
        return [link]

    def grow(self, group, loaded):
        super().grow(group, loaded)
        link, sizes = self.placed[-1], [self.random.uniform(-0.5, 1) for _ in range(2)]
        self.load(link, along=[self.point(self.place()), self.point(self.place())], intensity=sizes)
        spring = {"type": "torsion-spring", "source": self.placed[-2], "target": link, "rate": 900}
        self.data["loads"].append(spring | {"id": f"T{link}", "moment": self.random.uniform(-1e5, 1e5)})


def random_mechanism(seed, groups=None, most_condition=1e4, transmissions=False):
    """A determinate mechanism of random Assur groups. A group that lands near a dead centre is thrown again."""
    builder = (TransmissionBuilder if transmissions else RandomBuilder)(seed)
    loaded = builder.random.choice([0.3, 0.7, 1.0])
    kinds = [builder.dyad, builder.dyad, builder.single, builder.triad, builder.triad, builder.loop]
    if transmissions:
        kinds = [
            builder.dyad,
            builder.gear,
            builder.gear,
            builder.rack,
            builder.wheel,
            builder.rope,
            builder.rope,
            builder.weld,
        ]
    for group in [builder.crank, *builder.random.choices(kinds, k=groups or builder.random.randint(1, 4))]:
        before = json.dumps([builder.data, builder.placed])
        builder.grow(group, loaded)
        while reference(builder.data)[1] > most_condition:
            builder.data, builder.placed = json.loads(before)
            builder.grow(group, loaded)
    return builder.data


def rocker_chain(dyads):
    """A crank and a row of rockers, each coupled to the one before it, every link loaded. The crank turns fully."""
    builder = Builder()
    last = builder.link()
    builder.joint("pin", "1", last, (0, 200), drive={})
    for index in range(dyads):
        x, coupler, rocker = 400 * (index + 1), builder.link(), builder.link()
        builder.joint("pin", last, coupler, (x - 400, 290) if index else (0, 260))
        builder.joint("pin", coupler, rocker, (x, 300))
        builder.joint("pin", "1", rocker, (x, 0))
        builder.load(coupler, (x - 200, 330), force=[20, -100])
        builder.load(rocker, (x + 30, 150), force=[-30, -40])
        last = rocker
    return builder.data


def triad_chain(triads):
    """A crank and a row of class III groups, each hung on the one before it, every link loaded."""
    builder = Builder()
    last = builder.link()
    builder.joint("pin", "1", last, (0, 0), drive={})
    for index in range(triads):
        x, middle = 700 * index, builder.link()
        legs = (
            (last, (x + 60, 310), (x + 380, 260)),
            ("1", (x + 640, 760), (x + 620, 420)),
            ("1", (x + 450, -80), (x + 440, 150)),
        )
        for base, foot, head in legs:
            leg = builder.link()
            builder.joint("pin", base, leg, foot)
            builder.joint("pin", leg, middle, head)
            builder.load(leg, ((foot[0] + head[0]) / 2 + 20, (foot[1] + head[1]) / 2), force=[30, -100])
        builder.load(middle, (x + 560, 280), force=[25, -80])
        last = middle
    return builder.data


def truss(nodes, bars, supports, loads):
    """Bars are links, pinned at each node to its first bar. A support is (node, "pin" or "slot")."""
    builder, hub = Builder(), {}
    builder.data["points"] = {name: list(place) for name, place in nodes.items()}
    for bar in bars:
        link = builder.link()
        for node in bar:
            if hub.setdefault(node, link) != link:
                builder.joint("pin", hub[node], link, node)
    for node, kind in supports:
        builder.joint(kind, "1", hub[node], node, **({"direction": 0} if kind == "slot" else {}))
    for node, force in loads.items():
        builder.load(hub[node], node, force=list(force))
    return builder.data


def warren_truss(panels):
    nodes = {f"n{i}": (500 * i, 500 * math.sqrt(3) * (i % 2)) for i in range(2 * panels + 1)}
    names = list(nodes)
    bars = [(names[i], names[i + step]) for step in (1, 2) for i in range(len(names) - step)]
    return truss(nodes, bars, [(names[0], "pin"), (names[-1], "slot")], dict.fromkeys(names[1::2], (0, -1000)))


def lever(**pin):
    """100 N hang 400 mm from a driven pin."""
    builder = Builder()
    builder.joint("pin", "1", builder.link(), (0, 0), drive={}, **pin)
    builder.load("2", (400, 0), force=[0, -100])
    return builder.data


def jack(force=10_000, **drive):
    """A load on a vertical guide, straight above an actuator 500 mm long."""
    builder = Builder()
    builder.joint("slider", "1", builder.link(), (0, 500), direction=90)
    builder.joint("actuator", "1", "2", (0, 0), "p0", drive=drive)
    builder.load("2", "p0", force=[0, -force])
    return builder.data


def answer(name):
    """A mechanism from answers/, like "mend/jam"."""
    return json.loads((CASES.with_name("answers") / f"{name}.json").read_text("utf-8"))


def random_hoist(seed):
    """A boom and its cylinder on a base that stands on two feet; a second cylinder may move a jib."""
    builder, between = Builder(), random.Random(seed).uniform

    def cylinder(low, high):
        bore = between(30, 70)
        sizes = {"bore": bore, "rod": bore * between(0.25, 0.7), "pressure": between(40, 200)}
        return {"range": [low, high], "cylinder": sizes}

    base, boom = builder.link(mass=between(100, 900), centre=builder.point((100, 200))), builder.link()
    builder.joint("slot", "1", base, (-between(100, 900), 0), normal=90, one_sided=True)
    builder.joint("slot", "1", base, (between(700, 1900), 0), normal=90, one_sided=True)
    builder.joint("pin", base, boom, (0, 1500))
    builder.joint("actuator", base, boom, (50, between(500, 900)), (between(350, 600), 1450), drive=cylinder(-80, 150))
    if seed % 2:
        builder.joint("pin", boom, jib := builder.link(), (1000, 1500))
        builder.joint("actuator", boom, jib, (400, 1700), (1050, 1750), drive=cylinder(-60, 90))
    builder.load(jib if seed % 2 else boom, (between(1300, 1700), 1450), force=[0, -1000])
    return builder.data


def parallelogram():
    builder = Builder()
    crank, coupler, rocker = builder.link(), builder.link(), builder.link()
    builder.joint("pin", "1", crank, (0, 0), drive={})
    builder.joint("pin", crank, coupler, (0, 100))
    builder.joint("pin", coupler, rocker, (300, 100))
    builder.joint("pin", "1", rocker, (300, 0))
    builder.load(coupler, (120, 150), force=[0, -10])
    return builder.data

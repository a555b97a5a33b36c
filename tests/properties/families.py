"""The skeletons of the random machines: links, joints, drives, and the payload Q. In mm and N, with angles for
directions. A new family is one function in `FAMILIES`."""

import cmath
import math
import random

from builders import Builder, random_mechanism

GROUND = "1"


class Sketch(Builder):
    def __init__(self, seed):
        super().__init__()
        self.random = random.Random(seed)
        self.between = self.random.uniform
        self.may_have_speed = True

    def chance(self, share=0.5):
        return self.random.random() < share

    def near(self, x, y, spread=40):
        return self.point((x + self.between(-spread, spread), y + self.between(-spread, spread)))

    def place(self, name):
        return complex(*self.data["points"][name])

    def beside(self, name, distance, degrees):
        place = self.place(name) + cmath.rect(distance, math.radians(degrees))
        return self.point((place.real, place.imag))

    def hinged(self, base, centre, **keys):
        link = self.link()
        self.joint("pin", base, link, centre, **keys)
        return link

    def guided(self, base, at, direction, **keys):
        link = self.link()
        self.joint("slider", base, link, at, direction=direction, **keys)
        return link

    def stroke(self, most):
        return {"range": [-most * self.between(0.3, 1), most * self.between(0.3, 1)]}

    def ram(self, most=60):
        bore = self.between(16, 40)
        cylinder = {"bore": bore, "pressure": self.between(80, 200), "count": self.random.choice([1, 1, 2])}
        if self.chance(0.8):
            cylinder["rod"] = bore * self.between(0.3, 0.6)
        return self.stroke(most) | {"cylinder": cylinder}

    def spindle(self, most=60):
        thread = self.random.choice(["Tr 16x4", "Tr 24x5", "Tr 24x10 P5", "M12"])
        return self.stroke(most) | {"screw": {"thread": thread, "friction": self.between(0.05, 0.15)}}

    def arm(self, base=GROUND, driven_by=None):
        """Hinged near the origin, and reaching to the right."""
        driven_by = driven_by or self.random.choice(["crank", "ram", "spindle"])
        if driven_by == "crank":
            return self.hinged(base, self.near(0, 0), drive=self.stroke(15))
        arm = self.hinged(base, self.near(0, 0))
        drive = self.ram() if driven_by == "ram" else self.spindle()
        self.joint("actuator", base, arm, self.near(30, -450), self.near(350, -30), drive=drive)
        return arm

    def payload(self, link, at, direction=None):
        direction = self.between(-110, -70) if direction is None else direction
        load = {"id": "Q", "link": link, "at": at, "magnitude": self.between(500, 2000), "direction": direction}
        self.data["loads"].append(load)

    def foot(self, link, x, **keys):
        self.joint("slot", GROUND, link, (x, -700), normal=90, one_sided=True, **keys)

    def sole(self, link, left, right, **keys):
        ends = [self.point((x + self.between(-100, 100), -700)) for x in (left, right)]
        self.joint("face", GROUND, link, ends=ends, normal=90, **keys)

    def circle(self, at, wrap, **keys):
        return {"at": at, "radius": self.between(30, 60), "wrap": wrap} | keys


def four_bar(s):
    """A coupler on a rod, with a welded bracket."""
    coupler = s.hinged(s.arm(), s.near(600, 50))
    s.joint("rod", GROUND, coupler, s.near(0, 400), s.near(620, 450))
    s.joint("fixed", coupler, bracket := s.link(), s.near(700, 200))
    s.payload(bracket, s.near(1000, 200))


def slotted_lever(s):
    """A driven slide works a lever through a straight or a circular slot."""
    drive = s.ram() if s.chance() else s.spindle()
    drive["cylinder" if "cylinder" in drive else "screw"]["length"] = s.between(400, 900)
    slide = s.guided(GROUND, s.near(400, -200), s.between(75, 105), drive=drive)
    lever = s.hinged(GROUND, s.near(0, 0))
    track = {"direction": s.between(-15, 15)} if s.chance() else {"centre": s.near(400, 900)}
    s.joint("slot", lever, slide, s.near(400, 0), **track)
    s.payload(lever, s.near(800, 100))


def cam(s):
    """An eccentric lifts a roller on a lever."""
    shaft, radius, roller = s.point((0, 0)), s.between(90, 130), s.between(15, 30)
    disc = s.hinged(GROUND, shaft, drive=s.stroke(70))
    middle = s.beside(shaft, s.between(20, 40), s.between(-30, 30))
    profile = [s.data["points"].pop(s.beside(middle, radius, 90 + 30 * step)) for step in range(12)]
    lever = s.hinged(GROUND, s.near(-400, 160))
    s.joint("cam", disc, lever, s.beside(middle, radius + roller, 90), radius=roller, profile=[*profile, profile[0]])
    s.payload(lever, s.near(300, 250))


def geared(s):
    """A pinion or a ring turns a wheel, which lifts a rack."""
    shaft, internal = s.near(0, 0), s.chance(0.3)
    axle = s.beside(shaft, s.between(150, 250), s.between(0, 360))
    first, second = s.hinged(GROUND, shaft, drive=s.stroke(40)), s.hinged(GROUND, axle)
    teeth = [s.random.randint(50, 70) if internal else s.random.randint(15, 30), s.random.randint(20, 30)]
    s.joint("gear", first, second, centres=[shaft, axle], teeth=teeth, internal=internal)
    lean = s.between(-20, 20)
    rack = s.guided(GROUND, s.beside(axle, 200, lean), lean + 90)
    s.joint("rack", rack, second, s.beside(axle, s.between(60, 120), lean), centre=axle)
    s.payload(rack, s.beside(axle, 350, 40))
    s.load(second, s.beside(axle, 100, s.between(0, 360)), force=[0, -s.between(100, 600)])


def wheel(s):
    """A ram pushes a loaded wheel up a ramp."""
    link, centre, slope = s.link(), s.near(600, 200), s.between(10, 30)
    s.joint("rolling", GROUND, link, s.beside(centre, s.between(200, 300), slope - 90), centre=centre)
    s.joint("actuator", GROUND, link, s.near(-100, 100), s.beside(centre, 50, s.between(0, 360)), drive=s.ram())
    s.payload(link, s.beside(centre, 40, s.between(0, 360)), direction=s.between(-100, -85))


def winch(s):
    """A drum luffs a boom by a rope over a sheave or a rough post."""
    shaft = s.near(-600, 0)
    drum, boom = s.hinged(GROUND, shaft, drive=s.stroke(90)), s.hinged(GROUND, s.near(0, 0))
    rough = {"friction": s.between(0.05, 0.2)} if s.chance(0.3) else {}
    over = [s.circle(s.near(-100, 900), "cw", link=GROUND, **rough)]
    s.joint("cable", drum, boom, ends=[s.circle(shaft, "cw"), s.near(800, 300)], over=over)
    s.payload(boom, s.near(1000, 350))


def tackle(s):
    """A driven rope in two falls lifts a guided carriage."""
    carriage = s.guided(GROUND, s.near(0, 0), s.between(80, 100))
    over = [s.circle(s.near(0, 100), "ccw", link=carriage), s.circle(s.near(250, 900), "cw", link=GROUND)]
    s.joint("cable", GROUND, GROUND, ends=[s.near(-200, 900), s.near(800, 0)], over=over, drive=s.stroke(200))
    s.payload(carriage, s.near(200, -150))


def hoist(s):
    """An arm on a ballasted base, which stands on two or three feet and is tied to a wall."""
    base = s.link(mass=s.between(200, 500), centre=s.near(-100, -500))
    for x in s.random.choice([(-600, 500), (-600, 500), (-600, 0, 500)]):
        s.foot(base, x + s.between(-100, 100))
    s.joint("rod", GROUND, base, (-1500, -600), (-600, -600))
    s.payload(s.arm(base), s.near(1200, 100))


def stand(s):
    """An arm on a ballasted base, which friction alone keeps in its place."""
    base = s.link(mass=s.between(200, 500), centre=s.near(-100, -500))
    for x in (-600, 500):
        s.foot(base, x + s.between(-100, 100), friction=s.between(0.15, 0.5))
    s.payload(s.arm(base), s.near(1200, 100))


def sledge(s):
    """A ram drags a ballasted block over its flat sole, which may tip."""
    block = s.link(mass=s.between(150, 400), centre=s.near(0, -400))
    s.sole(block, -400, 400, friction=s.between(0.1, 0.3))
    s.joint("actuator", GROUND, block, s.near(-1200, -400), s.near(-300, -400), drive=s.ram())
    s.payload(block, s.near(200, -200, spread=200))


def hook(s):
    """A weight swings freely from an arm."""
    s.may_have_speed = False  # it would swing, which is past statics
    arm, eye = s.arm(), s.near(900, 100)
    centre = s.beside(eye, s.between(300, 600), -90)
    s.joint("pin", arm, s.link(mass=s.between(80, 150), centre=centre), eye, radius=10, friction=0)
    s.payload(arm, s.near(1100, 100))


def digger(s):
    """Two drives of their own."""
    boom = s.arm()
    jib = s.hinged(boom, s.near(900, 100))
    s.joint("actuator", boom, jib, s.near(350, 300), s.near(950, 400), drive=s.ram(50))
    s.payload(jib, s.near(1500, 0))


def platform(s):
    """Two jacks under one table; the second follows the first."""
    left = s.guided(GROUND, s.near(0, 0), 90)
    table = s.hinged(left, s.near(0, 100))
    drive = s.ram() if s.chance() else s.spindle()
    leader = s.joint("actuator", GROUND, left, s.near(0, -600), s.near(0, -50), drive=drive)
    follower = {"follows": leader, "ratio": s.between(0.5, 2)} | {key: drive[key] for key in drive if key != "range"}
    s.joint("actuator", GROUND, table, s.near(900, -600), s.near(900, 50), drive=follower)
    s.payload(table, s.near(450, 200, spread=150))


def _grown(s, transmissions):
    s.data = random_mechanism(s.random.getrandbits(32), groups=1, most_condition=25, transmissions=transmissions)
    for joint in s.data["joints"]:
        if "drive" in joint:
            joint["drive"] = s.stroke(5 if joint["type"] == "pin" else 20)
    for load in s.data["loads"]:
        if "along" in load:
            load["direction"] = -90
    s.payload(s.random.choice(s.data["links"][1:])["id"], s.near(0, 0, spread=500), direction=s.between(0, 360))


def assur_group(s):
    """Any group of pins, sliders, slots and rods, on any drive."""
    _grown(s, transmissions=False)


def transmission(s):
    """Any gear, rack, wheel, rope or weld, on a crank."""
    _grown(s, transmissions=True)


def crate(s):
    """No drive: pushed sideways on rough feet, it slides or tips."""
    link = s.link(mass=s.between(300, 700), centre=s.near(0, -200))
    for x in (-s.between(200, 500), s.between(200, 500)):
        s.foot(link, x, friction=s.between(0.25, 0.6))
    s.payload(link, s.near(-300, 0, spread=300), direction=s.between(-20, 20))


def chest(s):
    """No drive: pushed sideways on its flat sole, it slides or tips."""
    link = s.link(mass=s.between(300, 700), centre=s.near(0, -200))
    s.sole(link, -300, 300, friction=s.between(0.25, 0.6))
    s.payload(link, s.near(-300, 0, spread=300), direction=s.between(-20, 20))


def wedge(s):
    """No drive: a wedge under a block, on three rough guides."""
    wedge = s.guided(GROUND, s.near(0, 0), 0, friction=s.between(0.1, 0.35))
    block = s.link(mass=s.between(200, 600), centre=s.near(0, 300))
    s.joint("slider", wedge, block, s.near(0, 100), direction=s.between(5, 25), friction=s.between(0.1, 0.35))
    s.joint("slider", GROUND, block, s.near(-200, 300), direction=90, friction=s.between(0.1, 0.35))
    s.payload(wedge, s.near(300, 50), direction=0)


def pendulum(s):
    """No drive: a weight hangs from a pin."""
    link = s.link(mass=s.between(100, 300), centre=s.near(0, -600, spread=200))
    s.joint("pin", GROUND, link, s.near(0, 0), radius=s.between(20, 60), friction=s.between(0.2, 0.5))
    s.payload(link, s.near(0, -800, spread=200), direction=s.between(-60, 0))


FAMILIES = {
    family.__name__: family
    for family in (
        *(four_bar, slotted_lever, cam, geared, wheel, winch, tackle, hoist, stand, hook, digger, platform),
        *(assur_group, transmission, crate, wedge, pendulum, sledge, chest),
    )
}
ALL = list(FAMILIES)
UNDRIVEN = ["crate", "wedge", "pendulum", "chest"]
# A plain `solve` counts no static friction, so it has no forces for the stand.
DRIVEN = [name for name in ALL if name not in (*UNDRIVEN, "stand")]

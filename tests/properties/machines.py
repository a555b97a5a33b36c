"""A random machine: a family's skeleton, with random extras. A new key of the format is one function in `EXTRAS`."""

import copy
import json
from dataclasses import dataclass, replace
from functools import cache, cached_property

from properties.families import FAMILIES, GROUND, Sketch

import linkstat


@dataclass(frozen=True, eq=False, repr=False)
class Machine:
    """A file, and the options with which it is asked: the load `case`, and a `pose` within the ranges."""

    name: str
    data: dict
    case: str | None
    pose: dict

    def __repr__(self):
        return f"case {self.case}, pose {self.pose}, file {json.dumps(self.data)}"

    @cached_property
    def mechanism(self):
        return linkstat.Mechanism(self.data)

    @property
    def drive(self):
        return next(iter(self.pose), None)

    @property
    def is_rough(self):
        parts = [part for joint in self.data["joints"] for part in (joint, *joint.get("over", []))]
        return any(part.get("friction") or part.get("efficiency") for part in parts)

    def copy(self):
        return replace(self, data=copy.deepcopy(self.data))

    def part(self, table, key):
        return next(part for part in self.data[table] if part["id"] == key)


def leaders(data):
    return [joint for joint in data["joints"] if "range" in joint.get("drive", {})]


def _moving_links(s):
    return [link for link in s.data["links"] if not link.get("ground")]


def _payload(s):
    return next(load for load in s.data["loads"] if load["id"] == "Q")


def _near_payload(s):
    return s.beside(_payload(s)["at"], s.between(50, 150), s.between(0, 360))


def long_strokes(s):
    """Some then run into a dead centre, or off a cam."""
    for joint in leaders(s.data):
        if s.chance(0.15):
            joint["drive"]["range"] = [end * s.between(3, 8) for end in joint["drive"]["range"]]


def masses(s):
    for link in _moving_links(s):
        if "mass" not in link and s.chance(0.6):
            link |= {"mass": s.between(2, 20), "centre": _near_payload(s), "inertia": s.between(0.05, 1)}


def speeds(s):
    for joint in leaders(s.data):
        if s.may_have_speed and s.chance(0.4):
            fastest = 20 if joint["type"] == "pin" else 400
            joint["drive"]["speed"] = s.random.choice([-1, 1]) * s.between(0.3, 1) * fastest
            if joint["drive"]["speed"] < 0:
                joint["drive"]["acceleration"] = joint["drive"]["speed"] * (0.2 if joint["type"] == "pin" else 4)


def stays(s):
    for joint in leaders(s.data):
        if s.chance(0.15):
            joint["drive"]["stays"] = s.random.choice(["start", "end", "both"])


def spring(s):
    if s.chance(0.4):
        head = _near_payload(s)
        ends = [s.beside(head, 700, s.between(0, 360)), head]
        law = {"rate": s.between(0.2, 1), "free_length": s.between(400, 650)}
        if s.chance(0.3):
            law = {"tension": s.between(-200, 200)}
        keys = {"id": "S", "type": "spring", "source": GROUND, "target": _payload(s)["link"], "ends": ends}
        s.data["loads"].append(keys | law)


def friction(s):
    if s.chance(0.4) or not leaders(s.data):
        return
    joints = [joint for joint in s.data["joints"] if joint["type"] in ("pin", "slider", "slot")]
    joints = [joint for joint in joints if "friction" not in joint and not joint.get("one_sided")]
    for joint in s.random.sample(joints, min(len(joints), 2)):
        joint["friction"] = s.between(0.03, 0.2)
        if joint["type"] == "pin":
            joint["radius"] = s.between(8, 25)
        if joint["type"] == "slider" and s.chance():
            joint["length"] = s.between(300, 600)


def wind(s):
    """A second load, which may be variable and in a case of its own."""
    keys = s.random.choice(
        [
            {"at": _near_payload(s), "force": [s.between(-200, 200), s.between(-200, 200)], "turns": s.chance()},
            {"moment": s.between(-4e4, 4e4)},
            {"along": [_near_payload(s), _near_payload(s)], "intensity": [1, s.between(0, 2)], "direction": -60},
        ]
    )
    keys |= {"case": s.random.choice(["main", "wind"]), "variable": s.chance(0.3)}
    s.data["loads"].append({"id": "W", "link": _payload(s)["link"]} | keys)


def real_spring(s):
    """The spring as it is sold. It is drawn 700 mm long."""
    for load in (each for each in s.data["loads"] if each["id"] == "S"):
        load["count"] = s.random.choice([1, 2])
        if "tension" in load:
            tension = load.pop("tension")
            load["curve"] = [[0, tension], [s.between(650, 750), 1.5 * tension], [20_000, 3 * tension]]
        elif s.chance():
            load |= {"acts": "pull", "free_length": s.between(660, 720)}
        if s.chance():
            load["limits"] = {"length": [s.between(300, 600), s.between(800, 1400)]}


def varying(s):
    for load in s.data["loads"]:
        if load["id"] not in ("Q", "W", "S") or not leaders(s.data) or s.chance(0.6):
            continue
        drive, payload = s.random.choice(leaders(s.data)), _payload(s)
        varies, name, (low, high) = s.random.choice(
            [
                ({"drive": drive["id"]}, "stroke", drive["drive"]["range"]),
                ({"link": payload["link"]}, "turn", (-10, 10)),
                ({"link": payload["link"], "point": payload["at"]}, "rise", (-60, 60)),
            ]
        )
        places = sorted(s.between(low, high) for _ in range(3))
        load["varies"] = varies | {name: [[place, s.between(0.7, 1.4)] for place in places]}


def tyre(s):
    if leaders(s.data) and s.chance(0.3):
        keys = {"at": _near_payload(s), "about": _payload(s)["at"], "force": [s.between(-100, 100), 0]}
        s.data["loads"].append({"id": "road", "link": _payload(s)["link"]} | keys)


def variable_payload(s):
    _payload(s)["variable"] = s.chance(0.4)


def ratings(s):
    """Near the forces of the drawn pose, so that some pass and some fail."""
    drawn = linkstat.solve(linkstat.Mechanism(s.data), method="numeric")
    for joint in s.random.sample(s.data["joints"], min(len(s.data["joints"]), 2)):
        joint["rating"] = max(drawn.joints[joint["id"]].magnitude or 5000, 500) * s.between(0.9, 4)
    for joint in leaders(s.data):
        if s.chance():
            joint["drive"]["rating"] = max(abs(drawn.drives[joint["id"]].effort or 0), 500) * s.between(1, 4)


def limits(s):
    for joint in leaders(s.data):
        if s.chance(0.2):
            low, high = joint["drive"]["range"]
            joint["drive"]["limits"] = {"travel": [0, (high - low) * s.between(0.8, 2)]}


def efficiencies(s):
    for joint in s.data["joints"] if leaders(s.data) else ():
        toothed = [joint] if joint["type"] in ("gear", "rack") else []
        for part in (*toothed, *joint.get("over", [])):
            if "friction" not in part and s.chance(0.7):
                part["efficiency"] = s.between(0.85, 0.99)


def stages(s):
    for joint in leaders(s.data):
        if "cylinder" in joint["drive"] and s.chance(0.4):
            # A follower may share the leader's dict.
            cylinder = joint["drive"]["cylinder"] = dict(joint["drive"]["cylinder"])
            bore, (low, high) = cylinder.pop("bore"), joint["drive"]["range"]
            cylinder["stages"] = [1.6 * bore, 1.3 * bore, bore]
            if s.chance(0.7):
                cylinder["stages"] = [
                    {"bore": each, "rod": 0.85 * each, "travel": (high - low) * s.between(0.32, 0.45)}
                    for each in cylinder["stages"]
                ]


def rods_and_pins(s):
    """Sized for the forces of the drawn pose, so that most pass and some fail."""
    if s.chance():
        return
    drawn = linkstat.solve(linkstat.Mechanism(s.data), method="numeric")
    s.data["safety"] = s.between(1.2, 2)
    for joint in s.data["joints"]:
        size = max(drawn.joints[joint["id"]].magnitude or 5000, 500) ** 0.5 * s.between(0.15, 0.5)
        if joint["type"] == "pin" and s.chance(0.6):
            joint["pin"] = {"diameter": size, "width": size, "planes": 2, "material": "C45", "pressure": 60}
        if joint["type"] == "rod":
            joint["section"] = {"shape": "pipe", "diameter": 2 * size, "wall": size / 4}
            joint["material"] = {"yield": 235, "elasticity": 210_000}


def gaps(s):
    """A wheel at the payload, and a fixed one near it. Both sit on named points, which every view moves."""
    payload = _payload(s)
    if s.chance(0.25) and "about" not in payload:
        links = {link["id"]: link for link in s.data["links"]}
        post = s.beside(payload["at"], s.between(200, 600), s.between(0, 360))
        for key, at in ((payload["link"], payload["at"]), (GROUND, post)):
            links[key]["wheels"] = [{"at": at, "radius": s.between(10, 40)}]
        s.data["clear"] = [{"links": [payload["link"], GROUND], "gap": s.between(5, 100)}]


def beams(s):
    """A link without a slider, whose guide and block a view may swap, gets an axis through its pins and loads."""
    if s.chance():
        return
    for link in _moving_links(s):
        joints = [joint for joint in s.data["joints"] if link["id"] in (joint["source"], joint["target"])]
        loads = [load for load in s.data["loads"] if load.get("link") == link["id"] and "about" not in load]
        names = [joint["at"] for joint in joints if joint["type"] == "pin"] + [load.get("at") for load in loads]
        corners = list({tuple(s.data["points"][name]): name for name in names if name}.values())[:3]
        if len(corners) > 1 and all(joint["type"] != "slider" for joint in joints):
            link["axis"] = corners
            link["section"] = {"shape": "flat", "width": s.between(30, 60), "height": s.between(80, 160)}
            link["material"] = {"yield": 355, "elasticity": 210_000}


EXTRAS = [
    long_strokes,
    masses,
    spring,
    friction,
    wind,
    real_spring,
    varying,
    tyre,
    variable_payload,
    ratings,
    speeds,
    limits,
]
EXTRAS += [stays]
EXTRAS += [gaps]
EXTRAS += [efficiencies, stages]
EXTRAS += [rods_and_pins]
EXTRAS += [beams]


@cache
def machine_of(family, seed):
    sketch = Sketch(f"{family} {seed}")
    FAMILIES[family](sketch)
    sketch.data["gravity"] = -90
    for extra in EXTRAS:
        # Each has its own random numbers, so that a new extra leaves the others as they are.
        sketch.random.seed(f"{family} {seed} {extra.__name__}")
        extra(sketch)
    sketch.random.seed(f"{family} {seed} options")
    pose = {joint["id"]: sketch.between(*joint["drive"]["range"]) for joint in leaders(sketch.data)}
    # Through JSON, so that no two parts share a dict.
    return Machine(
        name=f"{family} {seed}",
        data=json.loads(json.dumps(sketch.data)),
        case=sketch.random.choice([None, None, "main"]),
        pose=pose,
    )


@cache
def balanced(machine):
    """With a torsion spring that lets the first drive rest in the machine's pose, if the payload's link turns."""
    if not machine.drive:
        return machine
    link = machine.part("loads", "Q")["link"]
    turning = [link, *(each["id"] for each in machine.data["links"] if not each.get("ground"))]

    def with_spring(target, moment):
        changed = machine.copy()
        keys = {"id": "balance", "type": "torsion-spring", "source": GROUND, "target": target}
        changed.data["loads"].append(keys | {"moment": moment, "rate": 2000})
        return changed

    def effort(changed):
        options = {"case": machine.case, "at": machine.pose, "drive": machine.drive, "speed": 0, "acceleration": 0}
        return linkstat.solve(changed.mechanism, method="numeric", **options).combined_effort

    trial = 1e6
    for target in turning:
        slack, wound = effort(with_spring(target, 0)), effort(with_spring(target, trial))
        if slack is not None and wound is not None and abs(wound - slack) > 0.01 * abs(slack):
            return with_spring(target, trial * slack / (slack - wound))
    return machine


@cache
def steady(machine):
    """With no variable load."""
    changed = machine.copy()
    for load in changed.data["loads"]:
        load.pop("variable", None)
    return changed


def without_efficiencies(machine):
    changed = machine.copy()
    for joint in changed.data["joints"]:
        for part in (joint, *joint.get("over", [])):
            part.pop("efficiency", None)
    return changed


def with_payload(machine, size):
    changed = machine.copy()
    changed.part("loads", "Q")["magnitude"] = size
    return changed


def with_counterweight(machine):
    """Something for `optimise` to vary, which no view changes: the mass of a link. No rating is in its way."""
    changed = machine.copy()
    changed.data["parameters"] = {"mass": {"value": 30, "range": [1, 60]}}
    payload = changed.part("loads", "Q")
    changed.part("links", payload["link"]).update(mass="=mass", centre=payload["at"])
    for link in changed.data["links"]:
        link.pop("section", None)
    for joint in changed.data["joints"]:
        for key in ("rating", "pin", "section"):
            joint.pop(key, None)
        joint.get("drive", {}).pop("rating", None)
        joint.get("drive", {}).pop("limits", None)
    for load in changed.data["loads"]:
        load.pop("limits", None)
        joint.get("drive", {}).pop("stays", None)
    return changed

"""Other ways to write down the same machine. A new key of the format is a line in `DIMENSIONS`, and one in each view
that changes it."""

import cmath
import math
import random
from dataclasses import dataclass, field, replace

from properties.machines import Machine

import linkstat

INCH, POUND = 25.4, 4.4482216152605
ANGLES = ("direction", "normal", "gravity")
OTHER_WAY = {"cw": "ccw", "ccw": "cw"}

# Of each key that holds numbers: its powers of length and of force. An unlisted key is an error, never left as it is.
LENGTH, FORCE, MOMENT, FORCE_PER_LENGTH, UNCHANGED = (1, 0), (0, 1), (1, 1), (-1, 1), (0, 0)
DIMENSIONS = {
    **dict.fromkeys(["radius", "profile", "length", "free_length", "bore", "rod", "range", "travel", "speed"], LENGTH),
    **dict.fromkeys(["force", "magnitude", "tension", "rating"], FORCE),
    **dict.fromkeys(["intensity", "rate"], FORCE_PER_LENGTH),
    **dict.fromkeys([*ANGLES, "pressure_angle", "mass", "inertia", "pressure"], UNCHANGED),
    **dict.fromkeys(["friction", "count", "teeth", "ratio"], UNCHANGED),
    "moment": MOMENT,
    "stages": LENGTH,
    "gap": LENGTH,
    "efficiency": UNCHANGED,
    "acceleration": LENGTH,
    **dict.fromkeys(["width", "height", "wall", "diameter"], LENGTH),
    **dict.fromkeys(["planes", "yield", "elasticity"], UNCHANGED),
}
DIMENSIONS_OF_TURNING = {
    "range": UNCHANGED,
    "travel": UNCHANGED,
    "speed": UNCHANGED,
    "acceleration": UNCHANGED,
    "rating": MOMENT,
    "rate": MOMENT,
}

# Of the two columns of each table.
COLUMNS = {
    "curve": (LENGTH, FORCE),
    "rise": (LENGTH, UNCHANGED),
    "stroke": (LENGTH, UNCHANGED),
    "turn": (UNCHANGED, UNCHANGED),
}


@dataclass
class View:
    """The machine as it is written now, and how its figures turn back into those of the first writing."""

    machine: Machine
    millimetres: float = 1
    newtons: float = 1
    # The drives whose strokes count the other way, and the first writing's strokes in the pose that is drawn now.
    reversed: set = field(default_factory=set)
    drawn_at: dict = field(default_factory=dict)

    @property
    def data(self):
        return self.machine.data

    def sign(self, drive):
        return -1 if drive in self.reversed else 1

    def turns(self, drive):
        return self.machine.part("joints", drive)["type"] == "pin"

    def stroke_unit(self, drive):
        return 1 if self.turns(drive) else self.millimetres

    def stroke(self, drive, stroke):
        return self.drawn_at.get(drive, 0) + self.sign(drive) * self.stroke_unit(drive) * stroke

    def effort(self, drive, effort):
        return self.sign(drive) * effort * self.newtons * (self.millimetres if self.turns(drive) else 1)

    def way(self, drive, sense):
        """What this writing calls the first one's forward (1) or backward (−1)."""
        return "forward" if sense * self.sign(drive) > 0 else "backward"


def _dicts(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _dicts(item)


def _change(data, keys, change):
    for part in _dicts(data):
        for key in part.keys() & set(keys):
            part[key] = change(part[key])


def _drives(view):
    return {joint["id"]: joint["drive"] for joint in view.data["joints"] if "drive" in joint}


def _pair(place):
    return [place.real, place.imag]


def _move_vectors(data, move):
    data["points"] = {name: _pair(move(complex(*place))) for name, place in data["points"].items()}
    _change(data["loads"], ["force"], lambda force: _pair(move(complex(*force))))
    _change(data["joints"], ["profile"], lambda places: [_pair(move(complex(*place))) for place in places])


def _tables(view):
    return [load["varies"] for load in view.data["loads"] if "varies" in load]


def _backwards(rows):
    return [[-place, factor] for place, factor in reversed(rows)]


def _count_backwards(view, key):
    _change([table for table in _tables(view) if table.get("drive") == key], ["stroke"], _backwards)
    drives = _drives(view)
    view.reversed ^= {key}
    _change(drives[key], ["range"], lambda ends: [-ends[1], -ends[0]])
    _change(drives[key], ["stays"], {"start": "end", "end": "start", "both": "both"}.get)
    _change(drives[key], ["speed", "acceleration", "ratio"], lambda value: -value)
    for drive in drives.values():
        if drive.get("follows") == key:
            drive["ratio"] *= -1
    if key in view.machine.pose:
        view.machine.pose[key] *= -1


def mirrored(view, _):
    _move_vectors(view.data, lambda place: -place.conjugate())
    _change(view.data, ANGLES, lambda angle: 180 - angle)
    _change(view.data, ["moment"], lambda moment: -moment)
    _change(view.data, ["wrap"], OTHER_WAY.get)
    _change(_tables(view), ["turn"], _backwards)
    for key in filter(view.turns, _drives(view)):
        _count_backwards(view, key)


def turned(view, chance):
    degrees = chance.uniform(0, 360)
    _move_vectors(view.data, lambda place: place * cmath.rect(1, math.radians(degrees)))
    _change(view.data, ANGLES, lambda angle: angle + degrees)


def _to_inches(value, key, dimensions):
    if isinstance(value, dict):
        if value.get("type") == "torsion-spring":
            dimensions = dimensions | DIMENSIONS_OF_TURNING
        of_drive = dimensions | DIMENSIONS_OF_TURNING if value.get("type") == "pin" else dimensions
        return {
            name: _to_inches(item, name, of_drive if name == "drive" else dimensions) for name, item in value.items()
        }
    if key in COLUMNS:
        x_unit, y_unit = (INCH**lengths * POUND**forces for lengths, forces in COLUMNS[key])
        return [[x / x_unit, y / y_unit] for x, y in value]
    if isinstance(value, list):
        return [_to_inches(item, key, dimensions) for item in value]
    if isinstance(value, str | bool) or dimensions[key] == UNCHANGED:
        return value
    lengths, forces = dimensions[key]
    return value / INCH**lengths / POUND**forces


def in_inches(view, _):
    data = view.data
    view.millimetres, view.newtons = INCH, POUND
    data["units"] = {"length": "in", "force": "lbf"}
    data["points"] = {name: [x / INCH, y / INCH] for name, (x, y) in data["points"].items()}
    for table in ("links", "joints", "loads"):
        data[table] = _to_inches(data[table], table, DIMENSIONS)
    if "clear" in data:
        data["clear"] = _to_inches(data["clear"], "clear", DIMENSIONS)
    for table in _tables(view):
        if "drive" in table and view.turns(table["drive"]):
            table["stroke"] = [[stroke * INCH, factor] for stroke, factor in table["stroke"]]
    for key, drive in _drives(view).items():
        if "follows" in drive:
            drive["ratio"] *= view.stroke_unit(drive["follows"]) / view.stroke_unit(key)
    for key in view.machine.pose:
        view.machine.pose[key] /= view.stroke_unit(key)


def reordered(view, chance):
    for table in ("links", "joints", "loads"):
        view.data[table].reverse()
        if chance.random() < 0.5:
            chance.shuffle(view.data[table])
    view.data["points"] = dict(reversed(view.data["points"].items()))


def _can_swap(part):
    """Not where source and target play different parts: a track and its pin, a ring, or a guide and its two edges."""
    if part.get("type") == "slider":
        return "length" not in part
    if "drive" in part and any("efficiency" in sheave for sheave in part.get("over", [])):
        return False  # it is paid out at the source's end, which decides how the sheaves turn
    if part.get("type") == "gear":
        return not part["internal"]
    return part.get("type") in ("pin", "fixed", "rod", "actuator", "cable", "spring", "torsion-spring")


def swapped(view, _):
    for part in filter(_can_swap, view.data["joints"] + view.data["loads"]):
        part["source"], part["target"] = part["target"], part["source"]
        _change(part, ["ends", "over", "centres", "teeth"], lambda items: items[::-1])
        _change(part, ["wrap"], OTHER_WAY.get)
        _change(part, ["moment"], lambda moment: -moment)
        if part["type"] == "slider":
            part["direction"] += 180
        if part["type"] == "pin" and "drive" in part:
            _count_backwards(view, part["id"])


def with_opposite_loads(view, _):
    for load in view.data["loads"]:
        if "force" in load:
            size, angle = cmath.polar(complex(*load.pop("force")))
            load |= {"magnitude": size, "direction": math.degrees(angle)}
        _change(load, ["magnitude"], lambda size: -size)
        _change(load, ["intensity"], lambda sizes: [-size for size in sizes])
        _change(load, ["direction"], lambda angle: angle + 180)


def _carriers(data):
    """Point → a link that carries it. Links share a point only where they are pinned together."""
    found = {link["centre"]: link["id"] for link in data["links"] if "centre" in link}
    for part in data["joints"] + data["loads"]:
        own = part.get("link") or part["target"]
        found |= dict.fromkeys([part.get("at"), *part.get("along", [])], own)
        if "centre" in part:
            found[part["centre"]] = part["source"] if part["type"] == "slot" else own
        sides = ("target", "target") if part.get("type") == "face" else ("source", "target")
        for end, side in zip(part.get("ends", []), sides, strict=False):
            found[end["at"] if isinstance(end, dict) else end] = part[side]
        found |= {sheave["at"]: sheave["link"] for sheave in part.get("over", [])}
    return found


def redrawn(view, chance):
    """In another pose of the drives' ranges."""
    data, drives, pose = view.data, _drives(view), view.machine.pose
    at = {key: chance.uniform(*drives[key]["range"]) for key in pose}
    try:
        solution = linkstat.solve(linkstat.Mechanism(data), at=at, method="numeric")
    except linkstat.NoAnswerError:
        return  # that pose is out of reach
    frames, turn = solution.pose.frames, {key: link.turn for key, link in solution.links.items()}
    old, carriers = {name: complex(*place) for name, place in data["points"].items()}, _carriers(data)
    new = {name: complex(frames[carriers.get(name, "1")](place)) for name, place in old.items()}
    for joint in data["joints"]:
        track_turn = turn[joint["source"]]
        _change(joint, ANGLES, lambda angle, by=track_turn: angle + by)
        if "profile" in joint:
            joint["profile"] = [_pair(complex(frames[joint["source"]](complex(*each)))) for each in joint["profile"]]
        if joint["type"] in ("rack", "rolling"):
            radius = old[joint["at"]] - old[joint["centre"]]
            new[joint["at"]] = new[joint["centre"]] + radius * cmath.rect(1, math.radians(track_turn))
    for load in data["loads"]:
        if "about" in load:
            new[load["at"]] = new[load["about"]] + old[load["at"]] - old[load["about"]]
    for table in _tables(view):
        if "drive" in table:
            name, shift = "stroke", at[table["drive"]]
        elif "point" in table:
            name, shift = "rise", (new[table["point"]] - old[table["point"]]).imag
        else:
            name, shift = "turn", turn[table["link"]]
        table[name] = [[place - shift, factor] for place, factor in table[name]]
    data["points"] = {name: _pair(place) for name, place in new.items()}
    for load in data["loads"]:
        if load.get("turns"):
            load["force"] = _pair(complex(*load["force"]) * cmath.rect(1, math.radians(turn[load["link"]])))
        if load.get("type") == "torsion-spring":
            load["moment"] -= load["rate"] * (turn[load["target"]] - turn[load["source"]])
    for key, stroke in at.items():
        view.drawn_at[key] = view.stroke(key, stroke)
        drives[key]["range"] = [end - stroke for end in drives[key]["range"]]
        pose[key] -= stroke
        if "length" in drives[key].get("cylinder", {}):
            drives[key]["cylinder"]["length"] += stroke


# They are applied in this order.
VIEWS = {
    view.__name__: view for view in (redrawn, mirrored, turned, swapped, with_opposite_loads, in_inches, reordered)
}


def view_of(machine, names=(), seed=0):
    view = View(replace(machine.copy(), pose=dict(machine.pose)))
    for name, change in VIEWS.items():
        if name in names:
            change(view, random.Random(f"{name} {seed}"))
    return view

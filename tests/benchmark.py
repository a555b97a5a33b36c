"""Speed and memory, beside kinepy and a hand-written four-bar. Run by `make bench`."""

import contextlib
import io
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import kinepy
import numpy as np
from builders import case, rocker_chain, triad_chain, warren_truss
from editing import LAPTOP, Hand, chromium

import linkstat


def best(job, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


class Kinepy:
    """The same mechanism of pins and gears in kinepy, with every solid's frame on the drawing's."""

    def __init__(self, data):
        mechanism = linkstat.Mechanism(data)
        points = {name: tuple(map(float, place)) for name, place in mechanism.points.items()}
        with contextlib.redirect_stdout(io.StringIO()):
            self.system = kinepy.System()
            solids = {"1": self.system.ground}
            for link in data["links"][1:]:
                centre = points.get(link.get("centre"), (0.0, 0.0))
                solids[link["id"]] = self.system.add_solid(
                    link["id"], link.get("mass", 0), link.get("inertia", 0), centre
                )
                if "mass" in link:
                    solids[link["id"]].add_force((0.0, -9.80665 * link["mass"]), centre)
            self.joints = {
                j["id"]: self.system.add_revolute(
                    solids[j["source"]], solids[j["target"]], points[j["at"]], points[j["at"]]
                )
                for j in data["joints"]
                if j["type"] == "pin"
            }
            for gear in (each for each in mechanism.joints.values() if each.type == "gear"):
                pins = (
                    self.joints[j["id"]] for centre in gear.centres for j in data["joints"] if j.get("at") == centre
                )
                ratio = -gear.teeth[0] / gear.teeth[1]
                # kinepy makes the ratio a numpy number, and then fails on it.
                self.system.add_gear(*pins, ratio)._object.r = ratio
            for load in data["loads"]:
                solids[load["link"]].add_force(tuple(map(float, load["force"])), points[load["at"]])
            self.drive = self.joints[data["joints"][0]["id"]]
            self.system.pilot(self.drive)
            self.system.compile()
        self._take_drawn_branch(list(solids.values())[1:])

    def _take_drawn_branch(self, solids):
        count = len(self.system._object.signs)
        for choice in range(2**count):
            self.system.change_signs([1 if choice >> bit & 1 else -1 for bit in range(count)])
            with np.errstate(all="ignore"):
                self.system.solve_kinematics(np.zeros(2))
            if all(abs(np.exp(1j * solid.angle[0]) - 1) < 1e-6 for solid in solids):
                return
        raise AssertionError("kinepy did not find the drawn pose")

    def statics(self, count):
        self.system.solve_statics(np.linspace(0, 2 * np.pi, count))

    def difference(self, sweep, part=slice(None)):
        """In the size of each joint's force, over the largest."""
        pairs = [
            (np.hypot(*joint.force)[part], sweep.joints[key].magnitude[part]) for key, joint in self.joints.items()
        ]
        return max(abs(theirs - ours).max() for theirs, ours in pairs) / max(ours.max() for _, ours in pairs)


def by_hand(data, count):
    """The four-bar with nothing general about it: the limit for numpy."""
    a, b, c, d, m = (complex(*data["points"][name]) for name in "ABCDM")
    load, torque = complex(*data["loads"][0]["force"]), np.empty(count)
    places, forces = np.empty((2, count), complex), np.empty((2, count), complex)
    angles = np.linspace(0, 2 * np.pi, count)
    for first in range(0, count, 4096):
        block = slice(first, first + 4096)
        crank = (b - a) * (np.cos(angles[block]) + 1j * np.sin(angles[block]))
        span = d - a - crank
        square = span.real**2 + span.imag**2
        along = (square + abs(c - b) ** 2 - abs(c - d) ** 2) / (2 * square)
        coupler = span * (along + 1j * np.sqrt(abs(c - b) ** 2 / square - along**2))
        rocker = coupler - span
        pull = rocker * (-((coupler * ((m - b) / (c - b))).conj() * load).imag / (coupler.conj() * rocker).imag)
        places[0, block], places[1, block] = crank, coupler
        forces[0, block], forces[1, block] = pull, -load - pull
        torque[block] = (crank.conj() * forces[1, block]).imag
    return torque


def against_kinepy():
    print("| mechanism | poses | linkstat, poses/s | kinepy, poses/s | ratio | by hand, poses/s | forces differ by |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    geared = linkstat.load("geared-five-bar").to_dict()
    for name, data in (("four-bar", case("four-bar")), ("six-bar", rocker_chain(2)), ("geared five-bar", geared)):
        mechanism, other = linkstat.Mechanism(data), Kinepy(data)
        for count in (3600, 100_000):
            ours = best(lambda m=mechanism, n=count: linkstat.sweep(m, None, 0, 360, n), 9)
            theirs = best(lambda k=other, n=count: k.statics(n), 3)
            sweep, hand = linkstat.sweep(mechanism, None, 0, 360, count), ""
            if name == "four-bar":
                np.testing.assert_allclose(by_hand(data, count), sweep.effort, atol=1e-4)
                hand = f"{count / best(lambda d=data, n=count: by_hand(d, n), 9):,.0f}"
            difference = other.difference(sweep)
            assert difference < 1e-8
            cells = (name, f"{count:,}", f"{count / ours:,.0f}", f"{count / theirs:,.0f}", f"{theirs / ours:.0f}")
            print("|", " | ".join(cells), f"| {hand} | {difference:.0e} |")


def inertia():
    data, count, rpm = case("four-bar"), 3601, 300
    for link, centre, mass in zip(data["links"][1:], "BMC", (2.0, 5.0, 3.0), strict=True):
        link |= {"mass": mass, "centre": centre, "inertia": mass / 50}
    other, sweep = Kinepy(data), linkstat.sweep(linkstat.Mechanism(data), None, 10.05, 370.05, count, speed=rpm)
    # No sample falls on the drawn pose: kinepy's angles are all zero there, where its arccos loses half its digits.
    other.system.solve_dynamics(np.radians(sweep.stroke), 60 / rpm * count / (count - 1))
    difference = other.difference(sweep, slice(1, -1))  # kinepy differentiates numerically, and has no ends
    assert difference < 1e-4
    print(
        f"\nFour-bar with inertia at {rpm} rpm: joint forces differ from kinepy's by {difference:.0e} of the largest.\n"
    )


def measured(mechanism, *arguments):
    seconds = best(lambda: linkstat.sweep(mechanism, None, *arguments), 3)
    tracemalloc.start()
    linkstat.sweep(mechanism, None, *arguments)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    poses = arguments[-1]
    return f"{len(mechanism.links)} | {poses:,} | {seconds:.3f} | {poses / seconds:,.0f} | {megabytes:.0f} |"


def kinds():
    """Each is timed in turn with the four-bar, so that both meet the same load on the machine."""
    print("| 100,000 poses of | links | seconds | times the four-bar's |\n|---|--:|--:|--:|")
    four_bar, bundled = linkstat.Mechanism(case("four-bar")), linkstat.load
    for name, mechanism, *stroke in (
        ("geared five-bar", bundled("geared-five-bar"), None, None),
        ("triad", linkstat.Mechanism(case("triad")), -25, 12),
        ("vertical platform, two cams", bundled("lifting-platform-vertical"), None, None),
        ("Columbus platform, four cams", bundled("lifting-platform-columbus"), None, None),
        ("jib crane with tackle", bundled("jib-crane"), None, None),
    ):
        jobs = [
            partial(linkstat.sweep, m, None, *ends, 100_000) for m, ends in ((four_bar, (0, 360)), (mechanism, stroke))
        ]
        plain, seconds = np.min([[best(job, 3) for job in jobs] for _ in range(5)], axis=0)
        print(f"| {name} | {len(mechanism.links)} | {seconds:.3f} | {seconds / plain:.1f} |")


def growth():
    print("\n| sweep | links | poses | seconds | poses/s | peak MB |\n|---|--:|--:|--:|--:|--:|")
    for count in (10_000, 100_000, 1_000_000):
        print("| four-bar |", measured(linkstat.Mechanism(case("four-bar")), 0, 360, count))
    for dyads in (4, 19, 199):
        print("| row of dyads |", measured(linkstat.Mechanism(rocker_chain(dyads)), -5, 5, 20_000))


def planning():
    print("\n| construction | links | steps | seconds |\n|---|--:|--:|--:|")
    for name, family, sizes in (
        ("row of dyads", rocker_chain, (19, 199)),
        ("row of triads", triad_chain, (10, 100)),
        ("Warren truss", warren_truss, (10, 100)),
    ):
        for data in map(family, sizes):
            seconds = best(lambda d=data: linkstat.solve(linkstat.Mechanism(d)), 2)
            steps = len(linkstat.solve(linkstat.Mechanism(data)).steps)
            print(f"| {name} | {len(data['links'])} | {steps} | {seconds:.2f} |")


# From the pointer's event, by way of the answer for that very place, to the end of the next frame.
_TIMER = """async () => {
  const { on, state } = await import("./store.js");
  let moved;
  addEventListener("pointerrawupdate", (event) => { moved = event.timeStamp; }, true);
  window.shown = () => window.next;
  window.expectAnswer = () => {
    window.next = new Promise((resolve) => { window.done = resolve; });
  };
  on("pose", (asked) => {
    if (asked.data !== state.data || !state.pose.forces) return;
    requestAnimationFrame(() => setTimeout(() => window.done?.(performance.now() - moved)));
  });
}"""


@contextlib.contextmanager
def served(name):
    command = [sys.executable, "-m", "linkstat", "edit", name, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def editor():
    print("\n| dragging a point of | median ms | nine in ten within, ms |\n|---|--:|--:|")
    for name, point in (("potato-digger", "B"), ("scissor-lift", "Y")):
        with served(name) as address, chromium() as browser:
            hand, times = Hand(browser.new_page(viewport=LAPTOP), address), []
            hand.page.wait_for_selector("#curve svg")
            hand.page.evaluate(_TIMER)
            x, y = hand.pixel(hand.data["points"][point])
            hand.page.mouse.move(x, y)
            hand.page.mouse.down()
            hand.page.keyboard.down("Alt")
            for step in range(100):
                hand.page.evaluate("expectAnswer()")
                hand.page.mouse.move(x + 12 * np.cos(step / 2), y + 12 * np.sin(step / 2))
                times.append(hand.page.evaluate("shown()"))
            print(f"| {name} | {np.median(times):.0f} | {np.percentile(times, 90):.0f} |")


def command_seconds(*words, repeats=3):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "linkstat", *words]
        return best(lambda: subprocess.run(command, check=True, capture_output=True, cwd=folder), repeats)


def commands():
    print("\n| command | seconds |\n|---|--:|")
    for line in (
        "solve potato-digger",
        "draw potato-digger -o x.svg",
        "check scissor-lift",
        "check front-loader",
        "capacity front-loader -o x.svg",
        "optimise hatch",
        "optimise scissor-lift",
    ):
        print(f"| `linkstat {line}` | {command_seconds(*line.split()):.2f} |")


if __name__ == "__main__":
    cpu = Path("/proc/cpuinfo")
    models = (
        [line.split(": ")[1] for line in cpu.read_text().splitlines() if "model name" in line] if cpu.exists() else []
    )
    versions = f"Python {platform.python_version()}, numpy {np.__version__}"
    print(f"{(models or [platform.machine()])[0]}, {os.cpu_count()} cores, {versions}\n")
    for part in (against_kinepy, inertia, kinds, growth, planning, editor, commands):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()

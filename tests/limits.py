"""Tries each limit of docs/limits.md at it and just past it, within 3 GB of address space. Run by `make limits`.

Arguments pick the trials whose line holds one of them.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from builders import Builder, jack, rocker_chain

BYTES, SECONDS = 3 * 10**9, int(os.environ.get("SECONDS_A_TRIAL", "300"))
DRAWINGS = ["draw FILE -o x.svg", "report FILE -o x.html"]
QUESTIONS = ["solve FILE", "verify FILE", "sweep FILE --steps 2", "capacity FILE --load L0", "rest FILE", "hold FILE"]
EVERY = [*QUESTIONS, "solve FILE --json", "solve FILE --worst", "size FILE", *DRAWINGS]


def rods(links, ties=1):
    """A row of rockers, each tied to the one before it; with several ties it is redundant."""
    builder, last = Builder(), None
    for index in range(links - 1):
        link, x = builder.link(), 400 * index
        builder.joint("pin", "1", link, (x, 0))
        for tie in range(ties if last else 0):
            builder.joint("rod", last, link, (x - 300 + 30 * tie, 300 - 60 * tie), (x + 100 + 30 * tie, 300 - 60 * tie))
        last = link
    drive = {"range": [-20, 20], "cylinder": {"bore": 50, "rod": 30, "pressure": 100}}
    builder.joint("actuator", "1", "2", (-400, 200), (60, 180), drive=drive)
    builder.load(last, (x + 100, 300), force=[1000, -300])
    return builder.data


def joints(count):
    data = rods(1000, 3)
    more = range(count - len(data["joints"]))
    return data | {"joints": data["joints"] + [data["joints"][2] | {"id": f"again{index}"} for index in more]}


def loads(count, points=0):
    builder = Builder()
    builder.data = rods(3)
    for index in range(count - 1):
        builder.load("3", (450 + index % 100, 100 + index // 100), force=[math.sin(index), -1])
    for index in range(points - len(builder.data["points"])):
        builder.point((index % 150, index // 150))
    return builder.data


def spread(count):
    builder = Builder()
    builder.data = rods(21)
    for index in range(count - 1):
        link = index % 20
        builder.load(str(link + 2), (400 * link + 50 + index % 7 * 9, 100 + index // 20), force=[math.sin(index), -1])
    return builder.data


def cam(count):
    builder, angles = Builder(), [math.tau * index / (count - 1) for index in range(count)]
    wheel, follower = builder.link(), builder.link()
    builder.joint("pin", "1", wheel, (0, 0), drive={"rating": 1e6})
    builder.joint("slider", "1", follower, (0, 300), direction=90)
    builder.joint(
        "cam",
        wheel,
        follower,
        (0, 140),
        radius=20,
        profile=[[100 * math.cos(a), 20 + 100 * math.sin(a)] for a in angles],
    )
    builder.load(follower, (0, 300), force=[0, -1000])
    return builder.data


def tackle(sheaves):
    builder = Builder()
    builder.joint("slider", "1", block := builder.link(), (0, 0), direction=90)
    over = [
        {
            "link": (block, "1")[k % 2],
            "at": builder.point((40 * k + 20, 1000 * (k % 2))),
            "radius": 20,
            "wrap": ("ccw", "cw")[k % 2],
        }
        for k in range(sheaves)
    ]
    drive = {"range": [-1000, 0], "rating": 1000}
    builder.joint("cable", "1", block, (0, 1000), (40 * sheaves, 1500 * (sheaves % 2)), over=over, drive=drive)
    builder.load(block, (2000, 0), force=[0, -1000])
    return builder.data


def parameters(count, varied=1):
    data = rods(3)
    data["parameters"] = {
        f"a{k}": {"value": 1, "range": [0, 2]} if k < varied else f"=a{k - 1} + 0.001" for k in range(count)
    }
    data["points"]["p4"] = [-400, "=200 + " + " + ".join(f"a{k}" for k in {*range(varied), count - 1})]
    return data


def padded(size):
    return jack() | {"description": "x" * (size - len(json.dumps(jack() | {"description": ""})))}


def loaded(**keys):
    data = rods(3)
    data["loads"][0] |= keys
    return data


# For each limit: what is tried at it, and what is refused past it.
TRIALS = {
    "file": (padded(10**7), padded(10**7 + 1), ["solve FILE", *DRAWINGS]),
    "links": (
        rods(1000),
        rods(1001),
        [*EVERY, "sweep FILE --steps 2000 -o x.csv", "python FILE 33000", "draw FILE -o x.png"],
    ),
    "links in dyads": (rocker_chain(499), rocker_chain(500), ["solve FILE", "sweep FILE", "draw FILE -o x.svg"]),
    "joints": (joints(4000), joints(4001), ["solve FILE", "draw FILE -o x.svg"]),
    "loads": (loads(10_000), loads(10_001), [*EVERY, "sweep FILE --steps 100000 -o x.svg", "draw FILE -o x.png"]),
    "loads drawn": (loads(100), loads(101), DRAWINGS),
    "loads drawn in all": (spread(1000), spread(1001), DRAWINGS[:1]),
    "links in motion": (rods(120), rods(121), ["report FILE -o x.html", "sweep FILE -o x.gif"]),
    "sheets an image": (rods(590), rods(610), ["draw FILE -o x.png"]),
    "points": (loads(1, 20_000), loads(1, 20_001), ["solve FILE", "sweep FILE --json", *DRAWINGS]),
    "profile": (cam(20_000), cam(20_001), [*QUESTIONS, "sweep FILE --steps 100000 -o x.csv", *DRAWINGS]),
    "sheaves": (tackle(100), tackle(101), [*QUESTIONS, *DRAWINGS]),
    "parameters": (parameters(1000), parameters(1001), ["solve FILE", "optimise FILE"]),
    "varied": (parameters(12, 12), parameters(13, 13), ["optimise FILE"]),
    "formula": (loaded(force=["=11" + "+1" * 249, 0]), loaded(force=["=111" + "+1" * 249, 0]), ["solve FILE"]),
    "name": (loaded(id="n" * 200), loaded(id="n" * 201), ["solve FILE", *DRAWINGS]),
    "number": (loaded(force=[0.999e15, 0]), loaded(force=[1.001e15, 0]), ["solve FILE", *DRAWINGS]),
    "poles": (rods(120), rods(121), ["poles FILE", "poles FILE -o x.svg"]),
    "poses": (
        10**7,
        10**7 + 1,
        ["sweep four-bar --steps N -o x.svg", "python four-bar N", "python slider-crank 2000000 friction"],
    ),
    "values": (5_000_000, 5_000_001, ["python lifting-platform-vertical N"]),
    "output": (10**6, None, ["sweep four-bar --steps N --json", "sweep four-bar --steps N -o x.csv"]),
    "turns": (
        360_000,
        360_001,
        [f"{each} --to N" for each in ("sweep four-bar", "sweep geared-five-bar", "rest four-bar")],
    ),
}
_PYTHON = """
import sys, linkstat
try:
    linkstat.sweep(sys.argv[1], steps=sys.argv[2], friction=len(sys.argv) > 3).peak
except linkstat.InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)
"""


def tried(trial):
    """A line for the table, and whether it went as it should."""
    name, past, given, line = trial
    with tempfile.TemporaryDirectory() as folder, Path(folder, "errors").open("w+") as errors:
        Path(folder, "FILE").write_text(json.dumps(given))
        words = [str(given) if word == "N" else word for word in line.split()]
        command = ["-c", _PYTHON, *words[1:]] if words[0] == "python" else ["-m", "linkstat", *words]
        limited = ["prlimit", f"--as={BYTES}", f"--cpu={SECONDS}", sys.executable, *command]
        start, process = (
            time.perf_counter(),
            subprocess.Popen(limited, cwd=folder, stdout=subprocess.DEVNULL, stderr=errors),
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, code = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        errors.seek(0)
        said = errors.read().strip().rpartition("\n")[2].rpartition("\r")[2]
    broken = code not in (0, 1, 2) or any(words in said for words in ("itself failed", "memory", "Error"))
    well = not broken and (code == 2 or not past) and seconds < SECONDS
    cells = (
        name,
        "past" if past else "at",
        line,
        code,
        f"{seconds:.1f}",
        usage.ru_maxrss // 1000,
        said[:110] * bool(code),
    )
    return f"{'ok ' if well else 'BAD'} | " + " | ".join(map(str, cells)), well


if __name__ == "__main__":
    trials = [(name, False, at, line) for name, (at, _, lines) in TRIALS.items() for line in lines]
    trials += [(name, True, past, lines[0]) for name, (_, past, lines) in TRIALS.items() if past]
    trials = [each for each in trials if any(word in f"{each[0]}: {each[3]}" for word in sys.argv[1:] or [""])]
    print("    | limit | | command | exit | seconds | MB | message")
    verdicts = []
    with ThreadPoolExecutor(2) as pool:
        for text, well in pool.map(tried, trials):
            print(text, flush=True)
            verdicts.append(well)
    sys.exit(not all(verdicts))

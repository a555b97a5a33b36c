import codecs
import copy
import json
import random
from pathlib import Path

import networkx as nx
import pytest
from builders import CASES, case, jack
from pytest import approx

import linkstat

CLEAN = (CASES / "lifting-platform-vertical.json").read_text("utf-8")


def loaded(tmp_path, raw):
    (tmp_path / "m.json").write_bytes(raw if isinstance(raw, bytes) else raw.encode())
    return linkstat.load(tmp_path / "m.json")


HABITS = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", " // note\r"),
    "comments": "/* a\nplatform */ # mine\n" + CLEAN,
    "trailing commas": CLEAN.replace("true", "true,").replace("]\n}", "],\n}"),
    "letter case": CLEAN.replace('"pin"', '" PIN "').replace('"source"', '"Source "').replace('"mm"', '" MM"'),
    "synonyms": CLEAN.replace('"pin"', '"revolute"').replace('"slider"', '"prismatic"'),
    "integer ids": CLEAN.replace('"4"', "4"),
    "quoted numbers": CLEAN.replace("-15000", '"-15000,0"').replace("-350", '"-350"'),
    "units": CLEAN.replace("-15000", '"-15 kN"').replace("-350", '"-35cm"'),
}


@pytest.mark.parametrize("habit", HABITS)
def test_an_ordinary_file_is_the_clean_one(tmp_path, habit):
    assert HABITS[habit] != CLEAN
    assert loaded(tmp_path, HABITS[habit]) == linkstat.Mechanism(json.loads(CLEAN))


@pytest.mark.parametrize(
    ("typed", "newtons"),
    [
        ("2 kp", 19.6133),
        ("2 kg", 19.6133),
        ("1,5 t", 14709.975),
        ("10 lb", 44.482216),
        ("2 KN", 2000),
        ("1.234,5", 1234.5),
    ],
)
def test_forces_and_weights(typed, newtons):
    data = jack()
    data["loads"][0]["force"] = [0, typed]
    assert linkstat.Mechanism(data).loads["L0"].force[1] == approx(newtons)


@pytest.mark.parametrize(("typed", "moment"), [("3 Nm", 3000), ("2 mkg", 19613.3), ("1 lbf*in", 112.98483)])
def test_moments(typed, moment):
    data = jack()
    data["loads"][0]["moment"] = typed
    assert linkstat.Mechanism(data).loads["L0"].moment == approx(moment)


def changed(*path_and_value):
    data = target = json.loads(CLEAN)
    *path, last, value = path_and_value
    for step in path:
        target = target[step]
    target[last] = value
    return json.dumps(data)


FAULTS = [
    (CLEAN.replace('"force": [', '"forse": ['), 'loads[0].forse: unknown key "forse"; did you mean "force"?'),
    (CLEAN.replace('"M1": [', '"O1": ['), 'points.O1: "O1" stands twice'),
    (changed("joints", 2, "id", "P1"), 'joints[2].id: duplicate id "P1"'),
    (changed("joints", 2, "at", "o1"), 'there is no point "o1"; did you mean "O1"?'),
    (changed("joints", 2, "source", "11"), 'there is no link "11"'),
    (changed("joints", 2, "type", "pinn"), 'did you mean "pin"?'),
    (changed("points", "Q", [float("nan"), 0]), "points.Q: NaN"),
    (changed("loads", 0, "force", [0, float("inf")]), "NaN and infinity"),
    (changed("joints", 2, "source", "4"), "to itself"),
    (changed("joints", 2, {"id": "r", "type": "rod", "source": 1, "target": 4, "ends": ["O1", "O1"]}), "no length"),
    (changed("joints", 0, "direction", [0, 0]), "points nowhere"),
    (changed("links", 0, "ground", False), "no link is the ground"),
    (changed("links", 1, "ground", True), "links 1 and 3 are each the ground"),
    (CLEAN.replace('"links": [', '"links": [{"id": "x"},'), 'link "x" is joined to nothing'),
    (changed("joints", 1, "radius", 40), "does not touch its cam"),
    (changed("joints", 0, "drive", {"follows": "P2"}), 'a loop of "follows"'),
    (changed("joints", 0, "drive", {"screw": {"thread": "Tr 24"}}), "has no pitch"),
    (changed("loads", 0, "force", [0, "1,000"]), '"1,000" is ambiguous'),
    (changed("loads", 0, "force", [0, "5 mm"]), "not a unit of force"),
    (changed("format", 2), "newer than this linkstat"),
    (changed("links", [{"id": i} for i in range(1001)]), "past the limit of 1000"),
    ('{\n"a": 1\n"b": 2}', "line 3, column 1: a comma"),
    ("[" * 100_000, "nested past the limit"),
    (" " * 10_000_001, "past the limit of 10 MB"),
    ("", "the file is empty"),
]


@pytest.mark.parametrize(("text", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_a_fault_is_named(tmp_path, text, message):
    with pytest.raises(linkstat.InputError) as caught:
        loaded(tmp_path, text)
    assert message in str(caught.value)


def test_all_faults_come_at_once(tmp_path):
    text = changed("joints", 2, "at", "nowhere").replace('"force": [', '"forse": [').replace("true", "false")
    with pytest.raises(linkstat.InputError) as caught:
        loaded(tmp_path, text)
    assert all(part in str(caught.value) for part in ("nowhere", "forse", "no link is the ground"))


ODD = [
    None,
    True,
    0,
    -1,
    1e-300,
    1e14,
    1e300,
    "",
    "x",
    "1,5",
    "3 kg",
    "A",
    "2",
    [],
    [0, 0],
    [1],
    {},
    {"a": 1},
    [[1, 2]],
]


def mutated(data, rng):
    data = copy.deepcopy(data)
    for _ in range(rng.choice([1, 1, 2])):
        node = data
        while True:
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not (isinstance(node[key], dict | list) and node[key] and rng.random() < 0.93):
                break
            node = node[key]
        if rng.random() < 0.2:
            del node[key]
        elif isinstance(node[key], int | float) and rng.random() < 0.7:
            node[key] = node[key] * rng.choice([0, -1, 0.5, 3, 1e6])
        else:
            node[key] = copy.deepcopy(rng.choice([*ODD, *(node.values() if isinstance(node, dict) else node)]))
    return data


@pytest.mark.parametrize("name", linkstat.examples())
def test_mutants_give_a_result_or_our_own_error(run, name):
    """The fixture lets any other exception through, and JSON output refuses NaN."""
    rng, data, codes = random.Random(name), linkstat.load(name).to_dict(), set()
    for turn in range(24):
        command = [["solve"], ["solve"], ["sweep", "--steps", 3], ["poles"], ["size"], ["verify"]][turn % 6]
        done = run(command[0], mutated(data, rng), *command[1:], "--json")
        assert done.json["status"] == "ok" or done.json["message"]
        codes.add(done.code)
    assert 2 in codes
    assert codes <= {0, 1, 2}


@pytest.mark.parametrize("name", linkstat.examples())
def test_a_mechanism_survives_saving_and_networkx(tmp_path, name):
    mechanism = linkstat.load(name)
    mechanism.save(tmp_path / "copy.json")
    assert linkstat.load(tmp_path / "copy.json") == mechanism
    data = json.loads((tmp_path / "copy.json").read_text("utf-8"))
    assert nx.node_link_graph(data, nodes="links", edges="joints", key="id").number_of_edges() == len(mechanism.joints)
    assert dict(linkstat.Mechanism.from_graph(mechanism.graph).joints) == dict(mechanism.joints)
    with pytest.raises(linkstat.InputError, match="exists"):
        mechanism.save(tmp_path / "copy.json")


def test_the_published_schema():
    import jsonschema

    schema = json.loads((Path(__file__).parents[2] / "docs/mechanism.schema.json").read_text("utf-8"))
    validator = jsonschema.Draft202012Validator(schema)
    assert {k: set(v["properties"]) for k, v in schema["$defs"].items()} == {
        k: set(v["properties"]) for k, v in linkstat.schema()["$defs"].items()
    }
    for name in linkstat.examples():
        validator.validate(linkstat.load(name).to_dict())
    assert not validator.is_valid(case("four-bar") | {"loads": [{"id": "F", "link": "3", "forse": [0, 1]}]})

"""The calculation to sign: each line of a working is keyed into a calculator, and the PDF is read back."""

import base64
import io
import json
import math
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

import linkstat
from linkstat.analysis.section_working import section_workings
from linkstat.analysis.worked import steps_of, worked_checks
from linkstat.cli.main import main
from linkstat.output.calculation import calculation_sheets
from linkstat.plates.paper.lettering import width_of
from linkstat.plates.paper.scene import Label
from linkstat.web.editor.questions import verdict_of

ANSWERS = Path(__file__).parents[1] / "answers"
MACHINES = [
    *("front-loader", "scissor-lift", "tipping-trailer", "jib-crane", "hatch", "beam", "lifting-platform-columbus"),
    *(
        path
        for folder in ("verdicts", "steel")
        for path in sorted((ANSWERS / folder).glob("*.json"))
        if ".answers" not in path.name
    ),
]
KEYS = {"×": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "π": "pi", "√": "sqrt"}
FUNCTIONS = {
    "pi": math.pi,
    "sqrt": math.sqrt,
    "atan": lambda slope: math.degrees(math.atan(slope)),
    **{name: lambda angle, name=name: getattr(math, name)(math.radians(angle)) for name in ("sin", "cos", "tan")},
}


def keyed_in(figures):
    text = re.sub(r"\|([^|]+)\|", r"abs(\1)", re.sub(r"√([\d.]+)", r"√(\1)", figures))
    return eval(text.translate(str.maketrans(KEYS)), dict(FUNCTIONS))


def follow(verdict):
    """Returns the kinds that were followed."""
    kinds = set()
    for finding in verdict.findings:
        if not finding.utilisation or finding.value == math.inf:
            continue
        steps = steps_of(verdict, finding)
        for step in steps:
            if step.figures:
                # Five digits in each of some five figures.
                assert keyed_in(step.figures) == pytest.approx(step.result, rel=3e-4, abs=1e-9), step
        assert steps[-1].result == pytest.approx(finding.utilisation, rel=1e-6), finding.check.key
        kinds.add(finding.kind.value)
    return kinds


def lever(units=None, **cylinder):
    """The ram at 3:4:5 holds three times the load: 4000 × 3 × 5/4 = 15000."""
    return {
        "units": units or {},
        "points": {"A": [0, 0], "B": [0, -400], "C": [300, 0], "L": [900, 0]},
        "links": [{"id": 1, "ground": True}, {"id": 2}],
        "joints": [
            {"id": "G", "type": "pin", "source": 1, "target": 2, "at": "A"},
            {
                "id": "P",
                "type": "actuator",
                "source": 1,
                "target": 2,
                "ends": ["B", "C"],
                "drive": {"cylinder": cylinder},
            },
        ],
        "loads": [{"id": "Q", "link": 2, "at": "L", "force": [0, -4000]}],
    }


def saved(data, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(data))
    return tmp_path / "a.json"


def words_of(data):
    sheets = calculation_sheets(linkstat.check(linkstat.Mechanism(data)))
    texts = (item.text for sheet in sheets for item in sheet.items if isinstance(item, Label))
    return " ".join(texts).replace("\xa0", " ")


def pages_of(data, tmp_path):
    linkstat.export(linkstat.check(data), tmp_path / "a.pdf")
    return [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "a.pdf").pages]


@pytest.mark.parametrize("machine", MACHINES, ids=lambda each: Path(each).stem)
def test_each_line_gives_its_result_and_the_last_the_utilisation(machine):
    follow(linkstat.check(machine))


@pytest.mark.parametrize("units", [{"length": "in", "force": "lbf"}, {"force": "kN", "pressure": "MPa"}])
@pytest.mark.parametrize("load", [-4000, 4000])
def test_a_working_in_other_units(units, load):
    data = lever(units, bore=40, rod=20, pressure="100 bar", count=2)
    data["loads"][0]["force"] = [0, load]
    assert follow(linkstat.check(linkstat.Mechanism(data))) >= {"pressure"}


@pytest.mark.parametrize("length", ["mm", "in"])
@pytest.mark.parametrize(
    "section",
    [
        {"shape": "flat", "width": 20, "height": 80},
        {"shape": "box", "width": 90, "height": 40, "wall": 3, "count": 2},
        {"shape": "round", "diameter": 30},
        {"shape": "pipe", "diameter": 48.3, "wall": 3.2},
        {"shape": "I", "width": 55, "height": 100, "web": 4.1, "flange": 5.7},
        {"shape": "channel", "width": 50, "height": 100, "web": 6, "flange": 8.5, "count": 3},
    ],
    ids=lambda section: section["shape"],
)
def test_a_section_follows_from_its_sizes(section, length):
    data = lever({"length": length}, bore=40)
    data["links"][1] |= {"section": section, "material": {"yield": 235, "elasticity": 210000}}
    mechanism = linkstat.Mechanism(data)
    (steps,) = section_workings(mechanism.linkage).values()
    for step in steps[-6:]:
        assert keyed_in(step.figures) == pytest.approx(step.result, rel=3e-4), step
    assert follow(linkstat.check(mechanism)) >= {"stress", "shear"}


def test_the_steel_has_its_diagrams_and_says_what_is_left_out(tmp_path, capsys):
    data = lever(bore=63, rod=36, pressure=100)
    main(["check", str(saved(data, tmp_path))])
    assert "welds" not in capsys.readouterr().out
    data["links"][1] |= {"section": {"shape": "flat", "width": 20, "height": 80}, "material": "S235"}
    main(["check", str(saved(data, tmp_path))])
    assert "welds" in capsys.readouterr().out
    # 4000 N × 600 mm on W = 20 × 80² / 6, with the ram's 9000 N along the lever.
    text = words_of(data)
    for words in ("|9000| / 1600", "2400000", "21333 mm³", "Bending moment M"):
        assert words in text
    linkstat.report(linkstat.Mechanism(data), tmp_path / "a.html")
    assert "2400 N·m" in (tmp_path / "a.html").read_text("utf-8").partition('<div id="bending">')[2]


def test_the_editor_offers_the_calculation():
    files = verdict_of({"data": lever(bore=63, rod=36, pressure=100)})["files"]
    assert "Prepared by" in PdfReader(io.BytesIO(base64.b64decode(files["check.pdf"]))).pages[0].extract_text()


def test_the_pdf_holds_inputs_verdict_working_and_room_to_sign(tmp_path):
    pages = pages_of(linkstat.Mechanism(lever(bore=40, rod=20, pressure=100)), tmp_path)
    text = " ".join(pages)
    for number, page in enumerate(pages, 1):
        assert f"page {number} of {len(pages)}" in page
    for words in ("FAILED", "Prepared by", "Signature"):
        assert words in pages[0]
    # 15000 N on 1256.6 mm² is 119.37 bar.
    for words in ("bore 40 mm", "force [0, −4000] N", "10 × 15000 / (1 × 1256.6)", "119.37 / 100", "Force plan"):
        assert words in text
    assert "holes, welds, fatigue, lateral-torsional buckling, and loads out of the plane" in text


def test_every_failure_is_worked_out_and_the_largest_of_each_kind():
    data = linkstat.load("front-loader").to_dict()
    drives = [joint["drive"] for joint in data["joints"] if "drive" in joint]

    def pressures():
        chosen = worked_checks(linkstat.check(linkstat.Mechanism(data)))
        return [each.finding.check.part for each in chosen if each.finding.kind == "pressure"]

    assert pressures() == ["lift"]
    for drive in drives:
        drive["cylinder"]["pressure"] = 20
    assert pressures() == ["lift", "tilt"]


def test_a_range_out_of_reach_is_worked_out():
    data = lever(bore=40, rod=20, pressure=100)
    data["joints"][1]["drive"]["range"] = [0, 300]
    assert "The reach of P" in words_of(data)


def test_long_texts_stay_whole_and_on_the_page():
    name, data = "W" * 200, lever(bore=40, rod=20, pressure=100)
    data = json.loads(json.dumps(data).replace('"Q"', f'"{name}"')) | {"description": "$x^2$ word " * 2000}
    sheets = calculation_sheets(linkstat.check(linkstat.Mechanism(data)))
    labels = [item for sheet in sheets for item in sheet.items if isinstance(item, Label)]
    assert sum(label.text.count("$x^2$") for label in labels) == 2000
    assert name in "".join(label.text for label in labels if set(label.text) == {"W"})
    for label in labels:
        assert label.at.imag > 5
        assert label.at.real + width_of(label.text, label.size, label.bold) < 200


def test_the_report_gives_the_verdict(tmp_path):
    linkstat.report(linkstat.Mechanism(lever(bore=40, rod=20, pressure=100)), tmp_path / "a.html")
    verdict = (tmp_path / "a.html").read_text("utf-8").partition('<div id="verdict">')[2]
    assert verdict.startswith('<p class="alarm">FAILED')
    assert "119.4 bar, limit 100 bar" in verdict

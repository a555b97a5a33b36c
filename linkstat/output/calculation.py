"""The calculation that an engineer files: the inputs, the verdict, the checks worked out, and room to sign."""

from collections.abc import Callable

from linkstat.analysis.bending import bending_of
from linkstat.analysis.check import Verdict
from linkstat.analysis.judge.checks import Kind
from linkstat.analysis.judge.conditions import Situation
from linkstat.analysis.judge.findings import Finding
from linkstat.analysis.judge.gaps import Gap
from linkstat.analysis.judge.wording import (
    LEFT_OUT,
    failure_in_words,
    figures_in_words,
    needs_of,
    situation_in_words,
    subject,
)
from linkstat.analysis.judge.working import Step, number
from linkstat.analysis.section_working import section_workings
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.utilisations import drawn_pose, pose_towards
from linkstat.analysis.worked import CHOICE, Worked, forces_of, worked_checks
from linkstat.errors import LinkstatError
from linkstat.model.linkage import Linkage
from linkstat.model.notation import load_symbol
from linkstat.output.inputs import input_tables
from linkstat.output.tables import OUTCOMES, Table
from linkstat.output.verdict import assumption_table, check_table, unchecked_table, utilisation_in_words
from linkstat.plates import captions
from linkstat.plates.bending.sheets import SIGNS, draw_link
from linkstat.plates.gaps import draw_gap
from linkstat.plates.legibility import check_legible
from linkstat.plates.paper.canvas import LARGE, NORMAL, SMALL
from linkstat.plates.paper.pages import Pages
from linkstat.plates.paper.scene import ALARM, GREY, INK, Box, Sheet, Style
from linkstat.plates.situation import draw_forces, draw_pose
from linkstat.version import VERSION
from linkstat.words import amount, listed, shown

# In mm: the sizes of headings, and the heights of figures with the room for their notes.
_TITLE, _SUBHEADING = 5.2, 3.3
_POSE, _FORCES, _DIAGRAMS, _CAPTION, _NOTES, _SIGNATURE = 85, 125, 170, 14, 22, 17
# In mm: about the height of a check's heading with its situation, and that of a line of its working.
_HEAD, _STEP = 28, 4.7
# A figure shrinks to this part of its height, before it goes to the next page.
_SHRUNK = 0.8
# Further decimals of a coordinate are rounding.
_DECIMALS = 6
_OF_INNER_FORCES = (Kind.STRESS, Kind.SHEAR, Kind.BUCKLING)
_NOT_PARTS = "The same goes for the ground link, and for the eyes of rods and drives with their pins."
_STEP_COLUMNS = ("formula", "figures", "result")
_METHOD = (
    "The links are rigid and move in one plane. The forces follow from equilibrium, and each check stands with the "
    "worst situation that the search found for it. A utilisation is 1 at the limit, safety included."
)


def _step_row(step: Step) -> list[str]:
    unit = step.unit if step.unit in ("", "°") else f"\xa0{step.unit}"
    return [step.what, step.formula, step.figures and f"= {step.figures}", f"=\xa0{number(step.result)}{unit}"]


def _pair(vector: complex) -> str:
    return f"{number(round(vector.real, _DECIMALS))},\xa0{number(round(vector.imag, _DECIMALS))}"


def _force_table(solution: Solution) -> Table:
    """The loads and the joints' forces with their places, from which a reader takes the lever arms."""
    linkage, units, rows = solution.linkage, solution.linkage.units, []

    def add(name: str, acts: str, at: complex, force: complex, moment: float) -> None:
        parts = [captions.tidied(solution, part) for part in (force.real, force.imag, abs(force))]
        couple = shown(captions.tidied(solution, moment, moment=True), units.moment)
        rows.append([name, acts, _pair(at), *map(number, parts), number(couple) if couple else ""])

    for load in solution.loads:
        if load.force or load.moment:
            add(load_symbol(load), f"on {load.link}", complex(load.at), complex(load.force), load.moment)
    for key, found in solution.joints.items():
        if found.force:
            joint = linkage.joints[key]
            acts = f"of {joint.source} on {joint.target}"
            add(
                linkage.notation.whole_symbol(key), acts, complex(*found.at), complex(*found.force), found.moment or 0.0
            )
    columns = ["force", "", f"at x, y ({units.length})", *(f"{each} ({units.force})" for each in ("Fx", "Fy", "size"))]
    if any(row[-1] for row in rows):
        return Table("", [*columns, f"moment ({units.moment})"], rows, "<<<>>>>")
    return Table("", columns, [row[:-1] for row in rows], "<<<>>>")


def _conversions(linkage: Linkage) -> str:
    """Empty for a file in N and mm."""
    units, newtons, millimetres = linkage.units, linkage.units.newtons, linkage.millimetres
    worths = [
        (units.force, newtons, "N"),
        (units.length, millimetres, "mm"),
        (units.moment, units.moment.worth * newtons * millimetres, "N·mm"),
    ]
    others = [f"1 {unit} = {number(worth)} {worked_in}" for unit, worth, worked_in in worths if unit != worked_in]
    return f"Stresses, pressures and buckling are worked in N and mm: {listed(others)}." if others else ""


def _situations_table(verdict: Verdict) -> Table:
    situations, rows = verdict.situations, []
    for drive, ends in situations.ranges.items():
        first, last = (amount(end, situations.linkage.drives.stroke_unit(drive), 5) for end in ends)
        stroke = f"from {first} to {last}" if drive in situations.moving else f"held at {first}"
        rows.append([f"stroke of {drive}", f"{stroke}, counted from the drawn pose"])
    conditions = situations.conditions
    tried = {
        "loads on and off": {load for each in conditions for load in each.without},
        "standing and running": {drive for each in conditions for drive, _ in each.running},
        "speeding up and slowing down": {drive for each in conditions for drive, _ in each.accelerating},
        "against friction, either way": {each.slip.drive for each in conditions if each.slip},
    }
    rows += [[what, listed(sorted(names), most=len(names))] for what, names in tried.items() if names]
    rows.append(["loads", f"load case {situations.case} alone" if situations.case else "all load cases together"])
    return Table("Situations tried", ["", ""], rows, "<<")


class _Calculation:
    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.situations, self.pages = verdict, verdict.situations, Pages()
        self._figures = 0
        # For each situation whose forces have been drawn, in words: where that figure is.
        self._drawn: dict[str, str] = {}
        # The same for the diagrams of a link in a situation.
        self._diagrams: dict[tuple[str, str], str] = {}

    def _section(self, title: str) -> None:
        self.pages.heading(title, LARGE, ruled=True)

    def _table(self, table: Table) -> None:
        self.pages.heading(table.title, NORMAL)
        failed = [index for index, row in enumerate(table.rows) if row[0] == OUTCOMES[False]]
        self.pages.table(table.columns, table.rows, table.alignment, failed)

    def _figure(self, title: str, height: float, notes: float = 0) -> Box:
        self._figures += 1
        self.pages.keep_together(_SHRUNK * height + notes + _CAPTION)
        self.pages.paragraph(f"Figure {self._figures}. {title}", colour=GREY)
        return self.pages.room(min(height, self.pages.room_left - notes)).inset(0, 2, 0, 0)

    def head(self) -> None:
        verdict, pages = self.verdict, self.pages
        pages.heading(f"Calculation: {verdict.mechanism.name}", _TITLE, ruled=True)
        pages.paragraph(verdict.mechanism.description)
        pages.heading(verdict.message, _SUBHEADING, colour=ALARM if verdict.verdict == "failed" else INK)
        for role in ("Prepared by", "Checked by"):
            box = pages.room(_SIGNATURE)
            for cell, words in zip(box.cells(3, 1), (role, "Date", "Signature"), strict=True):
                pages.canvas.line([cell.low + 5j, cell.low + cell.width - 5 + 5j], Style(INK, 0.15))
                pages.canvas.text(cell.low + 2j, words, SMALL, GREY)

    def inputs(self) -> None:
        self._section("1  The machine")
        box = self._figure("As drawn.", _POSE)
        draw_pose(self.pages.canvas, box, self.situations.given, drawn_pose(self.verdict))
        for table in input_tables(self.verdict.mechanism):
            self._table(table)

    def findings(self) -> None:
        verdict, pages = self.verdict, self.pages
        self._section(f"2  The verdict: {verdict.verdict}")
        pages.paragraph(_METHOD)
        for warning in verdict.warnings:
            pages.paragraph(f"Warning: {warning}.", colour=ALARM)
        self._table(_situations_table(verdict))
        for table in (
            check_table(verdict),
            assumption_table(verdict, most=len(verdict.findings)),
            unchecked_table(verdict),
        ):
            if table.rows:
                self._table(table)
        pages.heading("Left out", NORMAL)
        pages.paragraph(f"{LEFT_OUT} {_NOT_PARTS}")

    def _pose(self, situation: Situation) -> None:
        posed = pose_towards(self.verdict, situation)
        words = situation_in_words(self.situations, posed.situation)
        title = "The pose" if posed.is_reached else "The last pose that is reached"
        box = self._figure(f"{title}: {words}." if words else "As drawn.", _POSE)
        draw_pose(self.pages.canvas, box, self.situations.given, posed)

    def _forces(self, worked: Worked, situation: Situation) -> None:
        pages, words = self.pages, situation_in_words(self.situations, situation)
        try:
            check_legible(self.situations.given)
            solution = forces_of(self.verdict, worked)
        except LinkstatError as error:
            pages.paragraph(f"There is no force plan: {error}")
            solution = None
        if solution is None:
            self._pose(situation)
            return
        if reference := self._drawn.get(words):
            pages.paragraph(f"The pose and its forces are those of {reference}.")
        else:
            title = f"{captions.setting_of(solution)} {captions.efforts_of(solution)}"
            box = self._figure(title, _FORCES, _NOTES)
            self._drawn[words] = f"figure {self._figures} on page {pages.number}"
            for note in [solution.message, *draw_forces(pages.canvas, box, solution)]:
                pages.paragraph(note, SMALL)
            forces = _force_table(solution)
            pages.table(forces.columns, forces.rows, forces.alignment)
        check = worked.finding.check
        if check.table == "links" and check.by in _OF_INNER_FORCES:
            self._bending(solution, check.part, words)

    def _bending(self, solution: Solution, link: str, situation: str) -> None:
        pages = self.pages
        if reference := self._diagrams.get((link, situation)):
            pages.paragraph(f"The forces inside link {link} are those of {reference}.")
            return
        try:
            found = bending_of(solution, link)
        except LinkstatError as error:
            pages.paragraph(f"There are no diagrams: {error}", colour=ALARM)
            return
        if link not in found.links:
            pages.paragraph(found.message)
            return
        box = self._figure(f"The forces inside link {link}. {SIGNS}", _DIAGRAMS)
        self._diagrams[link, situation] = f"figure {self._figures} on page {pages.number}"
        draw_link(pages.canvas, box, found, link)

    def _result(self, finding: Finding) -> None:
        if finding.passed is False:
            used = utilisation_in_words(finding)
            text = f"FAILED: {failure_in_words(self.situations, finding)}."
            self.pages.paragraph(f"{text} The utilisation is {used}." if used else text, colour=ALARM)
            return
        figures = f"{figures_in_words(finding)}. The utilisation is {utilisation_in_words(finding)}"
        if finding.passed:
            self.pages.paragraph(f"Passed: {figures}.")
        else:
            self.pages.paragraph(f"NOT CHECKED in full: {needs_of(self.situations, finding)}. So far: {figures}.")

    def check(self, label: str, worked: Worked) -> None:
        finding, pages = worked.finding, self.pages
        title = subject(finding.check)
        is_new = finding.situation and situation_in_words(self.situations, finding.situation) not in self._drawn
        body = _SHRUNK * _FORCES + _CAPTION + _NOTES if is_new else _STEP * len(worked.steps)
        pages.keep_together(_HEAD + _STEP * len(finding.check.assumes) + body)
        pages.heading(f"{label}  {title[0].upper()}{title[1:]}", _SUBHEADING)
        if words := situation_in_words(self.situations, finding.situation):
            pages.paragraph(f"Situation: {words}.")
        for assumption in finding.check.assumes:
            pages.paragraph(f"Assumed: {assumption}.", SMALL)
        if isinstance(finding.check, Gap) and worked.steps:
            box = self._figure("The closest pose.", _POSE)
            draw_gap(pages.canvas, box, self.situations, finding)
        elif finding.situation:
            self._forces(worked, finding.situation)
        if worked.steps:
            pages.table([label, *_STEP_COLUMNS], list(map(_step_row, worked.steps)), "<<<<", followed_by=2 * _STEP)
        self._result(finding)

    def workings(self, progress: Callable[[int, int], object]) -> None:
        chosen = worked_checks(self.verdict)
        self.pages.keep_together(2 * _HEAD + _FORCES + _NOTES if chosen else 0)
        self._section("3  The checks, worked out")
        self.pages.paragraph(CHOICE if chosen else "No check has figures to work out.")
        if chosen:
            self.pages.paragraph(_conversions(self.situations.given))
        for index, worked in enumerate(chosen, 1):
            self.check(f"3.{index}", worked)
            progress(index, len(chosen))

    def sections(self) -> None:
        workings = section_workings(self.situations.given)
        for index, (words, steps) in enumerate(workings.items(), 1):
            self.pages.keep_together(_HEAD + 2 * _STEP * len(steps))
            if index == 1:
                self._section("4  The sections, worked out")
            self.pages.heading(f"4.{index}  {words}", _SUBHEADING)
            self.pages.table([f"4.{index}", *_STEP_COLUMNS], list(map(_step_row, steps)), "<<<<")


def calculation_sheets(verdict: Verdict, progress: Callable[[int, int], object] = lambda *_: None) -> list[Sheet]:
    calculation = _Calculation(verdict)
    calculation.head()
    calculation.inputs()
    calculation.findings()
    calculation.workings(progress)
    calculation.sections()
    return calculation.pages.finish(f"linkstat {VERSION}  ·  {verdict.verdict}  ·  {verdict.mechanism.name}")

"""`draw` and `export`: any result as a figure, or as a file of the kind that its suffix names."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from linkstat.analysis.bending import Bending
from linkstat.analysis.capacity import Capacity
from linkstat.analysis.capacity.passing import PassingRange
from linkstat.analysis.check import Verdict
from linkstat.analysis.design_cam import CamDesign
from linkstat.analysis.hold import Hold
from linkstat.analysis.optimise import Optimum
from linkstat.analysis.options import MechanismLike, mechanism_of
from linkstat.analysis.poles import Poles
from linkstat.analysis.rest import Rests
from linkstat.analysis.solve import solve
from linkstat.analysis.solve.solution import Solution
from linkstat.analysis.sweep.result import Sweep
from linkstat.elements.calculation import Calculation
from linkstat.errors import InputError
from linkstat.files import PathLike, replacing, suffix_of
from linkstat.output.calculation import calculation_sheets
from linkstat.output.markup import svg_file
from linkstat.output.spreadsheet import save_csv
from linkstat.output.suffixes import DRAWINGS, PICTURES, SWEEPS
from linkstat.output.verdict import assumption_table, left_out_table, unchecked_table
from linkstat.plates.answers import hold_sheet, optimum_sheet, rest_sheet
from linkstat.plates.bending import bending_sheets
from linkstat.plates.connected import plate_sheets
from linkstat.plates.curves import cam_sheet, sweep_sheet
from linkstat.plates.elements import element_sheet
from linkstat.plates.film import Film
from linkstat.plates.free_bodies import free_body_sheets
from linkstat.plates.legibility import check_legible
from linkstat.plates.load_chart import load_chart
from linkstat.plates.paper.backend import import_matplotlib
from linkstat.plates.paper.scene import Sheet
from linkstat.plates.passing_range import passing_sheet
from linkstat.plates.plate import Plate
from linkstat.plates.poles import pole_sheet
from linkstat.plates.verdict import verdict_sheet
from linkstat.units import NEWTONS, unit_name
from linkstat.words import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result: TypeAlias = (
    Solution
    | Poles
    | Sweep
    | CamDesign
    | Calculation
    | Capacity
    | PassingRange
    | Rests
    | Hold
    | Optimum
    | Verdict
    | Bending
)
Progress: TypeAlias = Callable[[int, int], object]
MOST_FRAMES, _MOST_SHEETS_AN_IMAGE = 49, 100


def verdict_figure(verdict: Verdict) -> Sheet:
    unchecked = [*left_out_table(verdict).rows, *unchecked_table(verdict).rows]
    return verdict_sheet(verdict, assumption_table(verdict).rows, unchecked)


_FIGURES: dict[type, Callable[[Any], Sheet]] = {
    Poles: pole_sheet,
    Sweep: sweep_sheet,
    CamDesign: cam_sheet,
    Capacity: load_chart,
    PassingRange: passing_sheet,
    Rests: rest_sheet,
    Hold: hold_sheet,
    Optimum: optimum_sheet,
    Verdict: verdict_figure,
}


def _result(subject: Result | MechanismLike) -> Result:
    if isinstance(subject, Result):
        return subject
    mechanism = mechanism_of(subject)
    check_legible(mechanism.linkage)
    return solve(mechanism)


def _for_one_image(progress: Progress) -> Progress:
    def counted(done: int, total: int) -> object:
        if total > _MOST_SHEETS_AN_IMAGE:
            raise InputError(
                f"{total} sheets cannot be read in one image, which takes {_MOST_SHEETS_AN_IMAGE}; write a PDF"
            )
        return progress(done, total)

    return counted


class _Options(NamedTuple):
    steps: bool
    panels: bool
    free_bodies: bool
    dimensions: bool

    def check(self, result: Result) -> None:
        chosen = [name for name, value in self._asdict().items() if value]
        if chosen and not isinstance(result, Solution):
            raise InputError(f"{chosen[0]}: only a solution's plate has these; leave this option out")
        views = [self.steps, self.panels, self.free_bodies]
        if sum(views) > 1 or (self.free_bodies and self.dimensions):
            raise InputError(f"{listed(chosen)} do not go together; choose one")


def _sheets(result: Result, options: _Options, force_unit: str, progress: Progress) -> list[Sheet]:
    if isinstance(result, Solution):
        plate = Plate(result)
        plate.dimensions = options.dimensions
        if options.steps:
            return plate.step_sheets(progress)
        if options.panels:
            return plate.sheets(progress)
        if options.free_bodies:
            return free_body_sheets(plate, progress)
        return plate_sheets(plate, progress)
    if isinstance(result, Bending):
        return bending_sheets(result, progress)
    if isinstance(result, Calculation):
        return [element_sheet(result, unit_name(force_unit, NEWTONS))]
    return [_FIGURES[type(result)](result)]


def _suffixes(result: Result) -> Sequence[str]:
    if isinstance(result, Sweep):
        return SWEEPS
    return DRAWINGS if isinstance(result, Solution | Poles) else PICTURES


def _frames(sweep: Sweep, progress: Progress) -> Iterator[Sheet]:
    film = Film(sweep, MOST_FRAMES)
    for index in range(len(film.plates)):
        yield film.sheet(index)
        progress(index + 1, len(film.plates))


def draw(
    subject: Result | MechanismLike,
    *,
    steps: bool = False,
    panels: bool = False,
    free_bodies: bool = False,
    dimensions: bool = False,
    force_unit: str = "N",
) -> "Figure":
    """The figure of a result: for a solution or a mechanism, its plate.

    Args:
        subject: a mechanism, or the result of any question but `size` and `verify`.
        steps: a sheet for each step of the construction.
        panels: a small force plan for each step, in place of the connected one.
        free_bodies: the links pulled apart, each with its forces.
        dimensions: add them to the layout.
        force_unit: of a machine element's figures; "kp" gives the papers' units.

    Returns a matplotlib figure, A4 for each sheet.

    >>> type(linkstat.draw("hatch")).__name__
    'Figure'
    """
    import_matplotlib()
    from linkstat.output.figure import figure_of

    result = _result(subject)
    options = _Options(steps=steps, panels=panels, free_bodies=free_bodies, dimensions=dimensions)
    options.check(result)
    return figure_of(_sheets(result, options, force_unit, _for_one_image(lambda *_: None)))


def export(
    subject: Result | MechanismLike,
    path: PathLike,
    *,
    steps: bool = False,
    panels: bool = False,
    free_bodies: bool = False,
    dimensions: bool = False,
    force_unit: str = "N",
    decimal_comma: bool = False,
    progress: Progress | None = None,
) -> tuple[str, ...]:
    """Write what `draw` shows to a file, whole or not at all.

    Args:
        subject, steps, panels, free_bodies, dimensions, force_unit: as for `draw`.
        path: ends in .svg, .pdf or .png; for a solution or poles also .dxf; for a sweep also .csv or .gif.
            A verdict's .pdf is the whole calculation, with its inputs and its checks worked out.
        decimal_comma: for a .csv that reads 1,5;2,5 and not 1.5,2.5.
        progress: called with the sheets, frames or rows done, and their number.

    Returns any warnings.

    >>> linkstat.export(linkstat.sweep("hatch"), "hatch.csv")
    ()
    """
    result = _result(subject)
    progress = progress or (lambda *_: None)
    mechanism = getattr(result, "mechanism", None)
    options = _Options(steps=steps, panels=panels, free_bodies=free_bodies, dimensions=dimensions)
    options.check(result)
    suffix = suffix_of(path, _suffixes(result))
    if decimal_comma and suffix != ".csv":
        raise InputError("decimal_comma: only a .csv table has this; leave this option out")
    with replacing(path, source=mechanism and mechanism.source) as scratch:
        if isinstance(result, Sweep) and suffix == ".csv":
            return save_csv(result, scratch, decimal_comma, progress)
        progress = _for_one_image(progress) if suffix == ".png" else progress
        film = result if isinstance(result, Sweep) and suffix == ".gif" else None
        if film:
            sheets = list(_frames(film, progress))
        elif isinstance(result, Verdict) and suffix == ".pdf":
            sheets = calculation_sheets(result, progress)
        else:
            sheets = _sheets(result, options, force_unit, progress)
        if suffix == ".svg":
            scratch.write_bytes(svg_file(sheets))
            return ()
        if mechanism and suffix == ".dxf":
            from linkstat.output.dxf import save_dxf

            save_dxf(sheets, scratch, mechanism.units.length)
            return ()
        import_matplotlib()
        from linkstat.output import figure

        if film:
            whole_turns = film.linkage.drives.turns(film.drive) and (film.asked[1] - film.asked[0]) % 360 == 0
            figure.save_film(sheets, scratch, there_and_back=not whole_turns or film.status != "ok")
        else:
            figure.save(sheets, scratch, suffix)
    letters = figure.missing_letters(sheets)
    if not letters:
        return ()
    missing = f'no font on this machine has "{letters[:20]}", so {Path(path).name} shows boxes; install one or use SVG'
    return (missing,)

"""A calculation sheet: rows of figures, checks that pass or fail, tables and force polygons."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from linkstat.closure import Polygon, Side, polygon_of
from linkstat.files import as_json
from linkstat.plane import xy
from linkstat.units import GRAVITY, NEWTONS
from linkstat.words import amount, figure

KP_PER_CM2 = GRAVITY / 100  # in MPa
_SUFFIXES = {"N·m": "Nm", "°": "deg", "m/s": "m_s", "mm²": "mm2", "kg/m": "kg_m"}
_PAPERS_UNITS = {"MPa": ("kp/cm²", KP_PER_CM2), "kW": ("PS", 0.73549875), "mm²": ("cm²", 100), "J": ("kp·m", GRAVITY)}
# A value that is exactly at its limit may pass it by this part, through rounding.
_AT_THE_LIMIT = 1e-12
# A polygon's gap below this part of its largest force is rounding.
_CLOSES = 1e-9


class Row(NamedTuple):
    """`value` is a number, a flag, a text, or None where there is none. In a table it is a list of these."""

    name: str
    label: str
    value: Any
    unit: str = ""

    @property
    def key(self) -> str:
        return f"{self.name}_{_SUFFIXES.get(self.unit, self.unit)}" if self.unit else self.name


class DesignCheck(NamedTuple):
    """`passed` is None if it could not be made; `cure` then says what it needs."""

    name: str
    passed: bool | None
    cure: str
    value: float | None = None
    relation: str = ""
    limit: float | None = None
    unit: str = ""


def in_units(
    value: Any, unit: str, force_unit: str = "N", own: Mapping[str, tuple[str, float]] | None = None
) -> tuple[Any, str]:
    """A figure for a reader who counts forces in `force_unit`, and has these `own` units.
    With kp, all are the papers'.
    """
    units = {"N": (force_unit, NEWTONS[force_unit]), "N·m": (f"{force_unit}·m", NEWTONS[force_unit])}
    name, worth = {**units, **(_PAPERS_UNITS if force_unit == "kp" else {}), **(own or {})}.get(unit, (unit, 1))
    return value if worth == 1 or value is None else value / worth, name


def worded(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "–"
    return value if isinstance(value, str) else figure(value)


class Calculation:
    """The figures and checks of a drive or a machine element.

    Look a figure up by its JSON key, which ends in its unit. `ok` says whether every check was made and passed.

    >>> round(linkstat.cardan(input_angle=60)["speed_ratio_max"], 6)
    2.0
    """

    def __init__(self, kind: str, title: str) -> None:
        self.kind, self.title = kind, title
        self.sections: dict[str, list[Row]] = {}
        self.tables: dict[str, tuple[str, list[Row]]] = {}
        self.checks: list[DesignCheck] = []
        self.notes: list[str] = []
        self.polygons: dict[str, Polygon] = {}
        self.curves: dict[str, Any] = {}
        self.units: dict[str, tuple[str, float]] = {}

    def __getitem__(self, key: str) -> Any:
        return self._figures[key]

    def __repr__(self) -> str:
        return f"<Calculation {self.title!r}: {len(self.warnings)} of {len(self.checks)} checks failed>"

    @property
    def ok(self) -> bool:
        """Whether every check was made, and passed."""
        return all(check.passed for check in self.checks)

    @property
    def unchecked(self) -> tuple[str, ...]:
        """The checks that could not be made, each with what it needs."""
        return tuple(f"{check.name}: {check.cure}" for check in self.checks if check.passed is None)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The checks that failed, each with its cure."""
        return tuple(f"{check.name}: {self.finding(check)}" for check in self.checks if check.passed is False)

    def to_dict(self) -> dict[str, Any]:
        """What the command's `--json` prints."""
        checks = [{"name": c.name, "passed": c.passed, "text": self.finding(c)} for c in self.checks]
        polygons = [polygon.to_dict() for polygon in self.polygons.values()]
        return as_json(
            self._figures
            | {
                "checks": checks,
                "warnings": self.warnings,
                "unchecked": self.unchecked,
                "notes": self.notes,
                "polygons": polygons,
            }
        )

    @property
    def _figures(self) -> dict[str, Any]:
        figures = {row.key: row.value for rows in self.sections.values() for row in rows}
        for name, (_, columns) in self.tables.items():
            keys, values = [column.key for column in columns], [column.value for column in columns]
            figures[name] = [dict(zip(keys, row, strict=True)) for row in zip(*values, strict=True)]
        return figures

    def finding(self, check: DesignCheck, force_unit: str = "N") -> str:
        parts = [] if check.passed else [check.cure]
        if check.value is not None:
            value, limit = (
                amount(*in_units(each, check.unit, force_unit, self.units)) for each in (check.value, check.limit)
            )
            parts.insert(0, f"{value}, {check.relation} {limit}")
        return "; ".join(parts)


class Writer:
    """Fills a sheet, a section at a time."""

    def __init__(self, kind: str, title: str) -> None:
        self.calculation = Calculation(kind, title)
        self._rows: list[Row] = []

    def section(self, heading: str) -> None:
        self._rows = self.calculation.sections.setdefault(heading, [])

    def row(self, name: str, label: str, value: Any, unit: str = "") -> Any:
        self._rows.append(Row(name, label, as_json(value), unit))
        return value

    def table(self, name: str, heading: str, columns: Sequence[Row]) -> None:
        self.calculation.tables[name] = heading, [column._replace(value=as_json(column.value)) for column in columns]

    def note(self, text: str) -> None:
        self.calculation.notes.append(text)

    def curve(self, name: str, values: Any) -> None:
        """Kept for the figure alone."""
        self.calculation.curves[name] = values

    def rule(self, name: str, passed: bool, cure: str) -> None:
        self.calculation.checks.append(DesignCheck(name, bool(passed), cure))

    def skipped(self, name: str, needs: str) -> None:
        self.calculation.checks.append(DesignCheck(name, None, needs))

    def at_most(self, name: str, value: float, limit: float, unit: str, cure: str) -> None:
        passed = bool(value <= limit * (1 + _AT_THE_LIMIT))
        self.calculation.checks.append(
            DesignCheck(name, passed, cure=cure, value=value, relation="limit", limit=limit, unit=unit)
        )

    def at_least(self, name: str, value: float, limit: float, unit: str, cure: str) -> None:
        passed = bool(value >= limit * (1 - _AT_THE_LIMIT))
        self.calculation.checks.append(
            DesignCheck(name, passed, cure=cure, value=value, relation="needed", limit=limit, unit=unit)
        )

    def polygon(self, name: str, forces: Mapping[str, complex]) -> None:
        """Forces that were each found by their own formula, so that their closing is a check."""
        sides = [Side(label, label, xy(force), (0.0, 0.0), 0.0) for label, force in forces.items()]
        polygon = self.calculation.polygons[name] = polygon_of([name], sides)
        closes = polygon.gap <= _CLOSES * max(map(abs, forces.values()))
        self.rule(f"force polygon closes: {name}", closes, "do not use these figures")

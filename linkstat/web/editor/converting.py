"""The same machine in other units. Each formula is worked out before and after, and must mean the same."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import reduce
from typing import Any

from linkstat.errors import InputError
from linkstat.reading import tidying
from linkstat.reading.formulas import Parameters
from linkstat.reading.tokens import is_formula
from linkstat.units import METRES, NEWTONS, unit_name
from linkstat.web.editor.dimensions import known
from linkstat.web.editor.rescaling import Rescaling
from linkstat.web.editor.unit_keys import Measured, Path, measured_values

# Far above the rounding of fifteen digits, and far below the difference between any two units.
_SAME = 1e-9
# What is left of a difference of equal figures.
_NOTHING = 1e-12
_CHANGES = (
    "it would mean something else in the new units; write the unit beside each quantity in it, "
    "and give rounding its step, as in round(a / 1 mm) * 1 mm"
)


def _names(units: object) -> dict[str, str]:
    if not isinstance(units, dict):
        raise InputError('units: an object belongs here, like {"length": "m", "force": "kN"}')
    return {
        "length": unit_name(units.get("length", "mm"), METRES),
        "force": unit_name(units.get("force", "N"), NEWTONS),
    }


def _parameters(data: dict[str, Any]) -> Parameters:
    parameters = Parameters(data.get("parameters", {}), **_names(data.get("units", {})))
    if parameters.faults:
        raise InputError(*parameters.faults)
    return parameters


@contextmanager
def _at(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{reduce(tidying.path, path, '')}: {error}") from None


def _put(data: Any, path: Path, value: Any) -> None:
    for step in path[:-1]:
        data = data[step]
    data[path[-1]] = value


def _parameter_values(data: dict[str, Any]) -> Iterator[tuple[str, Path, Any]]:
    """Each parameter's value, and the ends of its range."""
    for name, given in data.get("parameters", {}).items():
        if not isinstance(given, dict):
            yield name, ("parameters", name), given
            continue
        yield name, ("parameters", name, "value"), given["value"]
        if isinstance(given.get("range"), list):
            for index, end in enumerate(given["range"]):
                yield name, ("parameters", name, "range", index), end


def _require_same(expected: float, found: float) -> None:
    if not math.isclose(expected, found, rel_tol=_SAME, abs_tol=_NOTHING):
        raise InputError(_CHANGES)


class _Conversion:
    def __init__(self, data: dict[str, Any], units: dict[str, Any]) -> None:
        self._data, self._units = data, units
        self._old, self._new = _names(data.get("units", {})), _names(units)
        self._factors = {
            kind: table[self._old[kind]] / table[self._new[kind]]
            for kind, table in (("length", METRES), ("force", NEWTONS))
        }
        self._before = _parameters(data)
        self._keys = measured_values(data)

    def _rescaling(self, *, parameters_weigh: bool) -> Rescaling:
        rescaling = Rescaling(self._before, self._factors, parameters_weigh=parameters_weigh)
        for name, path, value in _parameter_values(self._data):
            with _at(path):
                if "range" in path[2:]:
                    self._before.like(name, value)
                rescaling.add_parameter(name, path, value)
        for key in self._keys:
            if is_formula(key.value):
                with _at(key.path):
                    self._before.number(key.value, key.unit.format(**self._old))
                    rescaling.add_key(key)
        for path in rescaling.inconsistent:
            with _at(path):
                raise InputError(_CHANGES)
        rescaling.settle()
        return rescaling

    def _rewritten_key(self, key: Measured, rescaling: Rescaling, after: Parameters) -> Any:
        dimension = known(key.power("length"), key.power("force"))
        value = rescaling.rewritten(key.path, key.value, dimension)
        if is_formula(value):
            before = self._before.number(key.value, key.unit.format(**self._old))
            _require_same(before * rescaling.factor(dimension), after.number(value, key.unit.format(**self._new)))
        return value

    def converted(self, *, parameters_weigh: bool) -> dict[str, Any]:
        rescaling = self._rescaling(parameters_weigh=parameters_weigh)
        data = deepcopy(self._data) | {"units": self._units}
        for name, path, value in _parameter_values(self._data):
            _put(data, path, rescaling.rewritten(path, value, rescaling.of_parameter(name)))
        after = _parameters(data)
        for (name, path, old), (_, _, new) in zip(_parameter_values(self._data), _parameter_values(data), strict=True):
            if "range" in path[2:]:
                with _at(path):
                    factor = rescaling.factor(rescaling.of_parameter(name))
                    _require_same(self._before.like(name, old) * factor, after.like(name, new))
        for key in self._keys:
            with _at(key.path):
                _put(data, key.path, self._rewritten_key(key, rescaling, after))
        return data


def in_units(data: dict[str, Any], units: Any) -> dict[str, Any]:
    """A tidy document, finished or not, with these "units" in place of its own."""
    conversion = _Conversion(data, units)
    # In a parameter's formula, a bare number beside a mass is a mass or a force, according to where it is used.
    try:
        return conversion.converted(parameters_weigh=False)
    except InputError:
        return conversion.converted(parameters_weigh=True)

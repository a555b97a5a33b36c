"""A file's parameters, and the numbers that formulas like "=4*a + 20" give in their places."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from linkstat.errors import InputError
from linkstat.reading.amounts import Amount, BareUnits, DimensionError
from linkstat.reading.evaluation import Evaluator, angle_warning, written_amount
from linkstat.reading.tokens import is_formula, parameters_in, parsed
from linkstat.units import ANGLE, PURE, Powers, is_bare, quantity, root_of, without_noise
from linkstat.words import listed

MOST_PARAMETERS = 1000
# From the equator to the poles.
_LEAST_GRAVITY, _MOST_GRAVITY = 9.79, 9.83


def _amount(value: object, evaluator: Evaluator) -> Amount:
    """A parameter's value."""
    if is_formula(value):
        amount = evaluator.amount(str(value))
    elif is_bare(value):
        amount = Amount(quantity(value))
    else:
        amount = written_amount(str(value))
    if amount.powers == PURE and (is_formula(value) or is_bare(value)):
        return replace(amount, bare_factors=max(amount.bare_factors, 1))
    return amount


class Parameters:
    """A file's parameters. `faults` lists those that cannot be worked out.

    A bare number beside a mass may be a mass or a force. So each formula has two readings, and its place chooses.
    """

    def __init__(self, given: Mapping[str, Any], length: str, force: str) -> None:
        self._names = frozenset(given)
        self._as_mass = Evaluator(list(given), BareUnits(length, force, kg_beside_mass=True))
        self._as_force = Evaluator(list(given), BareUnits(length, force, kg_beside_mass=False))
        self._units = self._as_mass.units
        self._warnings: list[str] = []
        self.amounts: dict[str, Amount] = {}
        self.faults: list[str] = []
        values = {key: each.get("value") if isinstance(each, dict) else each for key, each in given.items()}
        needs = {key: sorted(parameters_in(each, self._names)) for key, each in values.items()}
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            loop = error.args[1][:0:-1]
            self.faults.append(
                f"parameters.{loop[0]}: a loop of formulas runs through {listed(loop)}; give one a number"
            )
            return
        for key in order:
            if all(each in self.amounts for each in needs[key]):
                self._add(key, values[key])

    def _add(self, name: str, value: object) -> None:
        if not re.fullmatch(r"[^\W\d]\w*", name):
            self.faults.append(
                f'parameters.{name}: a formula could not name it; use letters, digits and _, like "arm_2"'
            )
            return
        for evaluator in (self._as_mass, self._as_force):
            try:
                evaluator.amounts[name] = _amount(value, evaluator)
                self.amounts.setdefault(name, evaluator.amounts[name])
            except InputError as error:
                evaluator.failures[name] = error
        if name not in self.amounts:
            self.faults.append(f"parameters.{name}: {self._as_mass.failures[name]}")

    @property
    def warnings(self) -> list[str]:
        """What may have been misread, in the formulas worked out so far."""
        return list(dict.fromkeys([*self._as_mass.warnings, *self._as_force.warnings, *self._warnings]))

    def unit(self, powers: Powers) -> str:
        """The one in which a bare number of this dimension is read."""
        return self._units.unit(powers)

    def bare(self, name: str) -> float:
        """A parameter's value as a bare number."""
        return self._units.number(self.amounts[name], self.amounts[name].powers)

    def like(self, name: str, value: object) -> float:
        """Another value for this parameter, as a bare number. One without a unit takes any length, force or angle."""
        powers = self.amounts[name].powers
        if powers == PURE and isinstance(value, str):
            powers = _amount(value, self._as_mass).powers
        return self.number(value, self.unit(powers))

    def span(self, name: str, ends: Sequence[object]) -> tuple[float, float]:
        """A parameter's range, as bare numbers."""
        return self.like(name, ends[0]), self.like(name, ends[1])

    def number(self, value: object, unit: str) -> float:
        """A number, a quantity or a formula, in `unit`."""
        if not is_formula(value):
            return quantity(value, unit)
        formula = str(value)
        if "kg" in unit:
            return self._number(formula, unit, self._as_mass)
        try:
            number = self._number(formula, unit, self._as_force)
        except DimensionError:
            return self._number(formula, unit, self._as_mass)
        with suppress(InputError):
            if not math.isclose(number, self._number(formula, unit, self._as_mass)):
                self._warnings.append(
                    f'in "{formula}" a number without a unit meets a mass, and is read in {self._units.force}, '
                    "not in kg; give it its unit"
                )
        return number

    def _number(self, formula: str, unit: str, evaluator: Evaluator) -> float:
        amount, units = evaluator.amount(formula), evaluator.units
        if amount.powers[1:3] == (1, 0) and "kg" not in unit and self._holds_gravity(formula, evaluator):
            self._warnings.append(
                f'in "{formula}" the mass counts as its weight already; is the factor g meant as well?'
            )
        if unit and amount.powers == PURE and self._only_has_quantities(formula, evaluator):
            self._warnings.append(f'in "{formula}" the units cancel, and the rest is read in {unit}; is that meant?')
        if unit == units.unit(ANGLE) and (warning := angle_warning(amount)):
            self._warnings.append(f'in "{formula}" {warning}')
        try:
            if amount.powers == PURE or unit == units.unit(amount.powers):
                return quantity(units.number(amount, amount.powers))
            worth, wanted = root_of(unit)
            return quantity(without_noise(units.number(amount, wanted) * units.worth(wanted) / worth))
        except InputError as error:
            raise type(error)(f'"{formula[:60]}": {error}') from None

    def _operands(self, formula: str, evaluator: Evaluator) -> Iterator[object]:
        with suppress(InputError):  # a lone quantity, like =1,5 t, has none
            yield from map(evaluator.operand, parsed(formula, self._names).operands)

    def _only_has_quantities(self, formula: str, evaluator: Evaluator) -> bool:
        found = False
        for each in self._operands(formula, evaluator):
            found = isinstance(each, Amount) and each.powers != PURE
            if not found:
                break
        return found

    def _holds_gravity(self, formula: str, evaluator: Evaluator) -> bool:
        operands = self._operands(formula, evaluator)
        numbers = [each.value for each in operands if isinstance(each, Amount) and each.powers == PURE]
        return any(_LEAST_GRAVITY < number < _MOST_GRAVITY for number in numbers)


def with_formulas(clean: Any, written: Any) -> Any:
    """The clean form, with each formula back in the place of its value."""
    if isinstance(clean, dict) and isinstance(written, dict):
        return {key: with_formulas(value, written.get(key)) for key, value in clean.items()}
    if isinstance(clean, list) and isinstance(written, list):
        return [with_formulas(*pair) for pair in zip(clean, written, strict=True)]
    # A placed point is an object where the clean form has coordinates.
    placed = isinstance(clean, list) and isinstance(written, dict)
    computed = is_formula(written) and not isinstance(clean, str)
    return deepcopy(written) if placed or computed else clean

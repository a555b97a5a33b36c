"""Works out formulas. simpleeval walks them, with signs and functions that keep the dimensions."""

import ast
import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any

from linkstat.errors import InputError
from linkstat.reading.amounts import Amount, BareUnits
from linkstat.reading.tokens import PI_NAMES, Token, body_of, parameters_in, parsed
from linkstat.units import ANGLE, LONGEST_QUANTITY, PURE, number_and_unit, quantity
from linkstat.words import suggestion

# So that cos(90) is 0.
_SINE_DECIMALS = 16
# So that 300 mm/100 mm is not just below 3 when it is rounded down.
_DIGITS_BEFORE_ROUNDING = 14
_TYPED_PI = ("3.14", "3.141", "3.142", "3.1415", "3.1416")
_NO_VALUE: dict[type, str] = {ZeroDivisionError: "it divides by zero", OverflowError: "it is too large"}


@lru_cache(maxsize=4096)
def written_amount(text: str) -> Amount:
    """A number with its unit, if it has one."""
    parts = number_and_unit(text[:LONGEST_QUANTITY])
    if parts is None:
        return Amount(quantity(text))
    number, unit = parts
    return Amount.of(quantity(number), unit)


def angle_warning(angle: Amount) -> str | None:
    """If what is taken as degrees seems to be converted to radians, or from them."""
    if angle.from_radians or angle.power_of_pi > 0 or (angle.power_of_pi < 0 and angle.powers == ANGLE):
        return "an angle seems to be converted, but angles are in degrees throughout; leave out the conversion"
    return None


class Evaluator:
    """`amounts` holds the parameters that are worked out so far, and `failures` those that have no value."""

    def __init__(self, names: Collection[str], units: BareUnits) -> None:
        self.units = units
        self.amounts: dict[str, Amount] = {}
        self.failures: dict[str, InputError] = {}
        self.warnings: list[str] = []
        self._names, self._name_set = names, frozenset(names)
        self._known: dict[str, Amount] = {}
        self._formula = ""

    def amount(self, formula: str) -> Amount:
        if formula not in self._known:
            self._formula = formula
            self._known[formula] = self._read(formula)
        return self._known[formula]

    def _warn(self, warning: str | None) -> None:
        if warning:
            self.warnings.append(f'in "{self._formula}" {warning}')

    def _read(self, formula: str) -> Amount:
        try:
            tree, tokens, warnings = parsed(formula, self._name_set)
            operands = [self.operand(token) for token in tokens]
        except InputError:
            # Some quantities are no formulas, like 1,5 t and 5 N m.
            with suppress(InputError):
                if self._may_be_quantity(formula):
                    return written_amount(body_of(formula))
            raise
        for warning in warnings:
            self._warn(warning)
        amount = self._worked_out(tree, operands)
        if all(token.kind == "quantity" for token in tokens) and isinstance(tree, ast.BinOp):
            self._check_hyphen(tree, amount)
        return amount

    def _may_be_quantity(self, formula: str) -> bool:
        """Not so 2*t and 2t, whose t is a parameter or a slip for one."""
        parts = number_and_unit(body_of(formula)[:LONGEST_QUANTITY])
        if parts is None or parameters_in(formula, self._name_set):
            return False
        _, unit = parts
        if unit in self._name_set:
            return formula.rstrip().endswith(f" {unit}")
        return not unit.startswith(("*", "·", "/", "-")) and len(formula) < LONGEST_QUANTITY

    def _check_hyphen(self, tree: ast.BinOp, amount: Amount) -> None:
        """Outside a formula, 8 ft-6 in and 47-1/2 in are sums."""
        if isinstance(tree.op, ast.Sub):
            with suppress(InputError):
                written = written_amount(body_of(self._formula))
                if written.powers == amount.powers and not math.isclose(written.value, amount.value):
                    self._warn("the - subtracts; if it is a hyphen, leave out the =")

    def operand(self, token: Token) -> Amount | Callable[..., Amount]:
        name = token.text
        if token.kind == "quantity":
            amount = written_amount(name)
            return replace(amount, power_of_pi=1) if name[:6] in _TYPED_PI else amount
        if token.kind == "function":
            if name not in self._functions:
                raise InputError(f'there is no function "{name}"; {suggestion(name, self._functions)}')
            return self._functions[name]
        if name in self.failures:
            raise self.failures[name]
        if name in self.amounts:
            return self.amounts[name]
        if name in PI_NAMES:
            return Amount(math.pi, power_of_pi=1)
        raise InputError(f'there is no parameter "{name}"; {suggestion(name, self._names)}')

    def _worked_out(self, tree: ast.expr, operands: list[Amount | Callable[..., Amount]]) -> Amount:
        import simpleeval

        walker, shown = self._walker, f'"{self._formula[:60]}"'
        walker.names = {f"_{index}": operand for index, operand in enumerate(operands)}
        walker.functions = {key: each for key, each in walker.names.items() if callable(each)}
        try:
            amount: Amount = walker.eval(self._formula, tree)
            quantity(amount.value)
        except InputError as error:
            raise type(error)(f"{shown}: {error}") from None
        except (ArithmeticError, ValueError) as error:
            why = _NO_VALUE.get(type(error), "a root, logarithm, asin or acos is out of its range")
            raise InputError(f"{shown} has no value: {why}; check the parameters") from None
        except (simpleeval.InvalidExpression, TypeError, RecursionError):
            raise InputError(f"{shown} cannot be worked out; check its signs, commas and brackets") from None
        return amount

    @cached_property
    def _walker(self) -> Any:
        import simpleeval

        operators = {
            ast.Add: partial(self._of_alike, lambda first, second: first + second),
            ast.Sub: partial(self._of_alike, lambda first, second: first - second),
            ast.Mult: Amount.times,
            ast.Div: Amount.over,
            ast.Pow: lambda base, exponent: base.to_the(self.units.number(exponent, PURE)),
            ast.UAdd: lambda amount: amount,
            ast.USub: lambda amount: replace(amount, value=-amount.value),
        }
        return simpleeval.SimpleEval(operators, {}, {})

    @cached_property
    def _functions(self) -> dict[str, Callable[..., Amount]]:
        return {
            "sin": partial(self._of_angle, math.sin),
            "cos": partial(self._of_angle, math.cos),
            "tan": partial(self._of_angle, math.tan),
            "asin": partial(self._to_angle, math.asin),
            "acos": partial(self._to_angle, math.acos),
            "atan": partial(self._to_angle, math.atan),
            "atan2": lambda y, x: Amount(self._of_alike(math.atan2, y, x).value, ANGLE),
            "radians": lambda angle: Amount(self._radians(angle), from_radians=True),
            "degrees": lambda angle: angle if angle.powers == ANGLE else self._to_angle(float, angle),
            "exp": self._exp,
            "ln": partial(self._of_number, math.log),
            "log": partial(self._of_number, math.log),
            "log10": partial(self._of_number, math.log10),
            "round": partial(self._whole, round),
            "floor": partial(self._whole, math.floor),
            "ceil": partial(self._whole, math.ceil),
            "sqrt": lambda amount: amount.to_the(0.5),
            "abs": partial(self._of_alike, abs),
            "hypot": partial(self._of_alike, math.hypot),
            "min": partial(self._of_alike, lambda *values: min(values)),
            "max": partial(self._of_alike, lambda *values: max(values)),
        }

    def _of_alike(self, function: Callable[..., float], first: Amount, *others: Amount) -> Amount:
        alike = self.units.alike(first, *others)
        return replace(alike[0], value=function(*(each.value for each in alike)))

    def _of_number(self, function: Callable[[float], float], number: Amount) -> Amount:
        return Amount(function(self.units.number(number, PURE)))

    def _exp(self, number: Amount) -> Amount:
        if number.powers == ANGLE and number.power_of_pi == 0:
            self._warn("the angle counts in degrees; for the wrap of a rope, write radians(angle)")
        return self._of_number(math.exp, number)

    def _radians(self, angle: Amount) -> float:
        angle = angle.as_angle()
        self._warn(angle_warning(angle))
        return math.radians(self.units.number(angle, ANGLE))

    def _of_angle(self, function: Callable[[float], float], angle: Amount) -> Amount:
        return Amount(round(function(self._radians(angle)), _SINE_DECIMALS))

    def _to_angle(self, function: Callable[[float], float], number: Amount) -> Amount:
        return Amount(function(self.units.number(number, PURE)), ANGLE)

    def _whole(self, function: Callable[[float], int], amount: Amount) -> Amount:
        is_ratio_of_forces = amount.weighed().powers == PURE
        may_be_one = amount.has_bare and not self.units.kg_beside_mass
        if is_ratio_of_forces or may_be_one:
            amount = amount.weighed()
        number = self.units.number(amount, amount.powers)
        whole = function(float(f"{number:.{_DIGITS_BEFORE_ROUNDING}g}"))
        return replace(amount, value=whole * self.units.worth(amount.powers))

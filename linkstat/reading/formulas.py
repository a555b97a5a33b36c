"""Parameters, and formulas like "=4*a + 20". simpleeval evaluates them, on numbers that keep their dimension."""

import ast
import math
import re
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from functools import cached_property, lru_cache, partial
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from linkstat.errors import InputError
from linkstat.units import ANGLE, PURE, Powers, kind_of, number_and_unit, quantity, root_of, weighed
from linkstat.words import listed, suggestion

MOST_PARAMETERS, LONGEST_FORMULA = 1000, 500
_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?:\s*(?P<unit>[^\W\d]+|[°\"']))?|(?P<name>{_NAME})"
    r"|(?P<sign>\*\*|[-+*/^(),−–×·²³]))"
)
_SIGNS = {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "²": "**2", "³": "**3"}


class Amount(NamedTuple):
    """In SI. It is `loose` if a parameter without a unit went into it, which may have stood for any dimension."""

    value: float
    powers: Powers = PURE
    loose: bool = False


def is_formula(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith("=")


def _kind(powers: Powers) -> str:
    kind = "pure number" if powers == PURE else kind_of(powers) or "quantity of another kind"
    return f"{'an' if kind == 'angle' else 'a'} {kind}"


@lru_cache(maxsize=4096)
def _parsed(formula: str) -> tuple[ast.expr, tuple[re.Match[str], ...]]:
    """Numbers and names become placeholders, so that Python's own words and literals mean nothing here."""
    text, source, operands = formula.strip()[1:].strip(), "", list[re.Match[str]]()
    if len(text) > LONGEST_FORMULA:
        raise InputError(f"the formula is past the limit of {LONGEST_FORMULA} characters; move a part to a parameter")
    text, position = text.replace("²", "^2").replace("³", "^3"), 0
    while position < len(text):
        if (token := _TOKEN.match(text, position)) is None:
            raise InputError(f'"{text[position:].strip()[0]}" cannot stand in a formula; use + - * / ^ and brackets')
        position = token.end()
        source += _SIGNS.get(token["sign"], token["sign"]) if token["sign"] else f" _{len(operands)} "
        operands += [] if token["sign"] else [token]
    try:
        return ast.parse(source.strip(), mode="eval").body, tuple(operands)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f'"{formula[:60]}" is not a complete formula; write one like "=4*a + 20"') from None


class Parameters:
    """A file's parameters. `faults` lists those that cannot be worked out."""

    def __init__(self, given: Mapping[str, Any], length: str, force: str) -> None:
        self._length, self._force, self._names = length, force, list(given)
        self.amounts: dict[str, Amount] = {}
        self._known: dict[str, Amount] = {}
        self.faults: list[str] = []
        self.warnings: list[str] = []
        values = {key: each.get("value") if isinstance(each, dict) else each for key, each in given.items()}
        needs = {
            key: set(re.findall(_NAME, str(each))) & set(values) if is_formula(each) else set()
            for key, each in values.items()
        }
        try:
            order = list(TopologicalSorter({key: sorted(each) for key, each in needs.items()}).static_order())
        except CycleError as error:
            loop = error.args[1][:0:-1]
            self.faults.append(
                f"parameters.{loop[0]}: a loop of formulas runs through {listed(loop)}; give one a number"
            )
            return
        for key in (key for key in order if needs[key] <= set(self.amounts)):
            try:
                self.amounts[key] = self._parameter(key, values[key])
            except InputError as error:
                self.faults.append(f"parameters.{key}: {error}")

    def _parameter(self, name: str, value: object) -> Amount:
        if not re.fullmatch(_NAME, name):
            raise InputError('a formula could not name it; use letters, digits and _, like "arm_2"')
        if isinstance(value, str) and is_formula(value):
            amount = self._evaluated(value)
            return amount._replace(loose=amount.loose or amount.powers == PURE)
        if isinstance(value, str) and (parts := number_and_unit(value[:200])) and parts[1]:
            worth, powers = root_of(parts[1])
            return Amount(quantity(parts[0]) * worth, powers)
        return Amount(quantity(value), PURE, loose=True)

    def unit(self, powers: Powers) -> str:
        """The one in which a bare number of this dimension is read."""
        own: dict[Powers, str] = {PURE: "", (-1, 1, -2, 0): "bar", (0, 0, -1, 1): "rpm", (2, 1, 0, 0): "kg*m^2"}
        return (
            own[powers]
            if powers in own
            else "*".join(name + f"^{power:g}" * (power != 1) for name, power in self._factors(powers).items() if power)
        )

    def _factors(self, powers: Powers) -> dict[str, float]:
        metre, mass, second, radian = powers
        if mass and second == -2 * mass:
            return {self._force: mass, self._length: metre - mass, "deg": radian}
        return {"kg": mass, self._length: metre, "s": second, "deg": radian}

    def _plain_worth(self, powers: Powers) -> float:
        return math.prod(root_of(name)[0] ** power for name, power in self._factors(powers).items() if power)

    def _worth(self, powers: Powers) -> float:
        return (
            root_of(unit)[0] if (unit := self.unit(powers)) in ("bar", "rpm", "kg*m^2") else self._plain_worth(powers)
        )

    def bare(self, name: str) -> float:
        """A parameter's value as a bare number."""
        return self._in(self.amounts[name], self.unit(self.amounts[name].powers))

    def like(self, name: str, value: object) -> float:
        """Another value for this parameter, as a bare number. One without a unit takes any length, force or angle."""
        powers = self.amounts[name].powers
        if powers == PURE and isinstance(value, str):
            powers = self._parameter(name, value).powers
        return self.number(value, self.unit(powers))

    def span(self, name: str, ends: Sequence[object]) -> tuple[float, float]:
        """A parameter's range, as bare numbers."""
        return self.like(name, ends[0]), self.like(name, ends[1])

    def number(self, value: object, unit: str) -> float:
        """A number, a quantity or a formula, in `unit`."""
        if not (isinstance(value, str) and is_formula(value)):
            return quantity(value, unit)
        amount = self._evaluated(value)
        if amount.powers[1:3] == (1, 0) and "kg" not in unit and self._holds_gravity(value):
            self.warnings.append(f'in "{value}" the mass counts as its weight already; is the factor g meant as well?')
        try:
            return quantity(self._in(amount, unit))
        except InputError as error:
            raise InputError(f'"{value[:60]}": {error}') from None

    def _holds_gravity(self, formula: str) -> bool:
        amounts = (self._operand(token) for token in _parsed(formula)[1])
        return any(isinstance(each, Amount) and each.powers == PURE and 9.79 < each.value < 9.83 for each in amounts)

    def _in(self, amount: Amount, unit: str) -> float:
        if amount.powers == PURE:
            return amount.value
        worth, wanted = (
            root_of(unit) if unit != self.unit(amount.powers) else (self._worth(amount.powers), amount.powers)
        )
        for value, powers in (amount[:2], weighed(*amount[:2])):
            if powers == wanted:
                return float(f"{value / worth:.15g}")
        # A loose factor may supply what is missing: F*a is a moment, and h/a a ratio.
        value, powers = weighed(*amount[:2])
        have, want = self._factors(powers), self._factors(wanted)
        if amount.loose and (wanted == PURE or all(want.get(name) == power for name, power in have.items() if power)):
            return value / self._plain_worth(powers) * self._plain_worth(wanted) / worth
        raise InputError(f"it is {_kind(amount.powers)}, but {_kind(wanted)} belongs here; check the parameters' units")

    def _alike(self, *amounts: Amount) -> list[Amount]:
        """In one dimension: a bare number takes the file's unit, and a mass beside a force is its weight."""
        if len({each.powers for each in amounts} - {PURE}) > 1:
            amounts = tuple(Amount(*weighed(*each[:2]), each.loose) for each in amounts)
        firm = [each.powers for each in sorted(amounts, key=lambda each: each.loose) if each.powers != PURE] or [PURE]
        powers, loose = firm[0], all(each.loose for each in amounts if each.powers == firm[0]) or firm[0] == PURE
        if clash := [each for each in amounts if each.powers not in (PURE, powers) and not each.loose]:
            raise InputError(f"it joins {_kind(powers)} and {_kind(clash[0].powers)}; check the parameters' units")
        loose &= any(each.loose for each in amounts)
        return [
            Amount(
                each.value if each.powers == powers else self._in(each, self.unit(powers)) * self._worth(powers),
                powers,
                loose,
            )
            for each in amounts
        ]

    def _sum(self, first: Amount, second: Amount, sign: int) -> Amount:
        first, second = self._alike(first, second)
        return first._replace(value=first.value + sign * second.value)

    def _power(self, base: Amount, exponent: Amount) -> Amount:
        power = self._in(exponent, "")
        return Amount(math.pow(base.value, power), tuple(round(each * power, 9) for each in base.powers), base.loose)

    @staticmethod
    def _product(first: Amount, second: Amount, sign: int) -> Amount:
        powers = tuple(a + sign * b for a, b in zip(first.powers, second.powers, strict=True))
        return Amount(
            first.value * second.value if sign > 0 else first.value / second.value, powers, first.loose or second.loose
        )

    @cached_property
    def _functions(self) -> dict[str, Callable[..., Amount]]:
        def of_angle(function: Callable[[float], float]) -> Callable[[Amount], Amount]:
            return lambda angle: Amount(round(function(math.radians(self._in(angle, "deg"))), 16))

        def of_number(function: Callable[[float], float], powers: Powers = PURE) -> Callable[[Amount], Amount]:
            return lambda number: Amount(function(self._in(number, "")), powers)

        def of_several(function: Callable[..., float]) -> Callable[..., Amount]:
            def joined(first: Amount, *others: Amount) -> Amount:
                alike = self._alike(first, *others)
                return alike[0]._replace(value=function(*(each.value for each in alike)))

            return joined

        def whole(function: Callable[[float], int]) -> Callable[[Amount], Amount]:
            return lambda a: a._replace(value=function(self._in(a, self.unit(a.powers))) * self._worth(a.powers))

        return {
            **{name: of_angle(getattr(math, name)) for name in ("sin", "cos", "tan")},
            **{name: of_number(getattr(math, name), ANGLE) for name in ("asin", "acos", "atan")},
            **{name: of_number(getattr(math, name)) for name in ("exp", "log", "log10")},
            **{"round": whole(round), "floor": whole(math.floor), "ceil": whole(math.ceil)},
            "ln": of_number(math.log),
            "radians": of_angle(float),
            "degrees": of_number(float, ANGLE),
            "atan2": lambda y, x: Amount(of_several(math.atan2)(y, x).value, ANGLE),
            "sqrt": lambda amount: self._power(amount, Amount(0.5)),
            "abs": of_several(abs),
            "hypot": of_several(math.hypot),
            "min": of_several(lambda *values: min(values)),
            "max": of_several(lambda *values: max(values)),
        }

    def _operand(self, token: re.Match[str]) -> Amount | Callable[..., Amount]:
        if name := token["name"]:
            called = token.string[token.end() :].lstrip().startswith("(")
            known: Mapping[str, Any] = (
                self._functions if called else {"pi": Amount(math.pi), "π": Amount(math.pi)} | self.amounts
            )
            if name not in known:
                cure = suggestion(name, self._functions if called else self._names)
                raise InputError(f'there is no {"function" if called else "parameter"} "{name}"; {cure}')
            return known[name]
        if token["unit"] in self._names and not token[0].endswith(f" {token['unit']}"):
            raise InputError(f'"{token[0].strip()}" lacks a sign; write {token["number"]}*{token["unit"]}')
        worth, powers = root_of(token["unit"] or "")
        return Amount(float(token["number"]) * worth, powers)

    @cached_property
    def _evaluator(self) -> Any:
        import simpleeval

        operators = {
            ast.Add: partial(self._sum, sign=1),
            ast.Sub: partial(self._sum, sign=-1),
            ast.Mult: partial(self._product, sign=1),
            ast.Div: partial(self._product, sign=-1),
            ast.Pow: self._power,
            ast.UAdd: lambda amount: amount,
            ast.USub: lambda amount: amount._replace(value=-amount.value),
        }
        return simpleeval.SimpleEval(operators, {}, {})

    def _evaluated(self, formula: str) -> Amount:
        if formula not in self._known:
            self._known[formula] = self._worked_out(formula)
        return self._known[formula]

    def _worked_out(self, formula: str) -> Amount:
        import simpleeval

        (tree, tokens), evaluator = _parsed(formula), self._evaluator
        evaluator.names = {f"_{index}": self._operand(token) for index, token in enumerate(tokens)}
        evaluator.functions = {key: each for key, each in evaluator.names.items() if callable(each)}
        try:
            amount: Amount = evaluator.eval(formula, tree)
            quantity(amount.value)
        except InputError as error:
            raise InputError(f'"{formula[:60]}": {error}') from None
        except (ArithmeticError, ValueError) as error:
            whys: dict[type, str] = {ZeroDivisionError: "it divides by zero", OverflowError: "it is too large"}
            why = whys.get(type(error), "a root, logarithm, asin or acos is out of its range")
            raise InputError(f'"{formula[:60]}" has no value: {why}; check the parameters') from None
        except (simpleeval.InvalidExpression, TypeError, RecursionError):
            raise InputError(f'"{formula[:60]}" cannot be worked out; check its signs, commas and brackets') from None
        return amount


def with_formulas(clean: Any, written: Any) -> Any:
    """The clean form, with each formula back in the place of its value."""
    if isinstance(clean, dict) and isinstance(written, dict):
        return {key: with_formulas(value, written.get(key)) for key, value in clean.items()}
    if isinstance(clean, list) and isinstance(written, list):
        return [with_formulas(*pair) for pair in zip(clean, written, strict=True)]
    # A placed point is an object where the clean form has coordinates.
    placed = isinstance(clean, list) and isinstance(written, dict)
    return deepcopy(written) if placed or (is_formula(written) and not isinstance(clean, str)) else clean

"""Rewrites a file's bare numbers for other units, also those in its formulas and parameters."""

import ast
import math
from collections.abc import Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from linkstat.errors import InputError
from linkstat.reading.amounts import Amount
from linkstat.reading.evaluation import written_amount
from linkstat.reading.formulas import Parameters
from linkstat.reading.tokens import Formula, Token, body_of, is_formula, parsed
from linkstat.units import PURE, is_bare, quantity
from linkstat.web.editor.dimensions import Analysis, Conditions, Dimension, known, plus, unknown
from linkstat.web.editor.unit_keys import Measured, Path

# Fifteen digits are kept, so mm to inches and back may be out by this much.
_ROUND_TRIP = 2e-14


def _neat(number: float) -> float:
    short = float(f"{number:.12g}")
    neat = short if math.isclose(short, number, rel_tol=_ROUND_TRIP) else float(f"{number:.15g}")
    return int(neat) if neat.is_integer() else neat


def _parameter(name: str) -> Dimension:
    return unknown(("parameter", name))


class Rescaling:
    """`factors` are for a bare "length" and "force". Every formula is added, then settled, and only then rewritten."""

    def __init__(self, parameters: Parameters, factors: dict[str, float], *, parameters_weigh: bool) -> None:
        self._parameters, self._factors, self._parameters_weigh = parameters, factors, parameters_weigh
        self._conditions = Conditions()
        self._formulas: dict[Path, Formula] = {}
        self.inconsistent: list[Path] = []

    def _of_amount(self, amount: Amount, *, weighs: bool) -> Dimension:
        if amount.has_mass and not weighs:
            return known(0, 0) if self._parameters.unit(amount.powers) == "kg*m^2" else known(amount.powers[0], 0)
        metre, mass, _, _ = amount.weighed().powers
        return known(metre - mass, mass)

    def _with_unit(self, token: Token) -> Amount | None:
        """None for a bare number or parameter, and for a formula's result, which may lack a part of its dimension."""
        amount = None
        if token.kind == "quantity" and not is_bare(token.text):
            amount = written_amount(token.text)
        elif token.kind == "name" and token.text in self._parameters.amounts:
            amount = self._parameters.amounts[token.text]
            if amount.has_bare and not amount.has_mass:
                return None
        return amount

    def of_parameter(self, name: str) -> Dimension:
        """That of a bare number which stands for it, as in its range."""
        amount = self._parameters.amounts[name]
        if amount.powers == PURE:
            return _parameter(name)
        unit = self._parameters.unit(amount.powers)
        return {} if unit == "bar" else self._of_amount(amount, weighs=False)

    def add_key(self, key: Measured) -> None:
        wanted = known(key.power("length"), key.power("force"))
        self._add(key.path, key.value, wanted, weighs="kg" not in key.unit, unit=key.unit)

    def add_parameter(self, name: str, path: Path, value: Any) -> None:
        amount, weighs = self._parameters.amounts[name], self._parameters_weigh
        is_certain = amount.has_mass or not amount.has_bare
        wanted = self._of_amount(amount, weighs=weighs) if is_certain else _parameter(name)
        self._add(path, value, wanted, weighs=weighs, unit=self._parameters.unit(amount.powers))

    def _add(self, path: Path, value: Any, wanted: Dimension, *, weighs: bool, unit: str) -> None:
        if not is_formula(value):
            return
        try:
            formula = parsed(value, frozenset(self._parameters.amounts))
        except InputError:  # a lone quantity, like =1,5 t
            return
        amounts = [self._with_unit(token) for token in formula.operands]
        is_dynamic = any(each and each.powers[1] == 0 and each.powers[2] != 0 for each in amounts)

        def index(node: ast.expr) -> int:
            assert isinstance(node, ast.Name)
            return int(node.id.removeprefix("_"))

        def operand(node: ast.expr) -> Dimension:
            token, amount = formula.operands[index(node)], amounts[index(node)]
            if amount is None:
                own = unknown((path, index(node)))
                return plus(own, _parameter(token.text)) if token.text in self._parameters.amounts else own
            if amount.has_mass and is_dynamic and weighs:  # times an acceleration, a mass is a force to a length
                return known(amount.powers[0] - amount.powers[1], amount.powers[1])
            if unit == "bar" and self._parameters.unit(amount.powers) == unit:
                return wanted
            return self._of_amount(amount, weighs=weighs)

        def constant(node: ast.expr) -> Fraction | None:
            if isinstance(node, ast.Constant):
                return Fraction(str(node.value))
            if isinstance(node, ast.Name) and (token := formula.operands[index(node)]).kind == "quantity":
                return Fraction(written_amount(token.text).value).limit_denominator()
            return None

        analysis = Analysis(
            self._conditions,
            operand=lambda node: {} if isinstance(node, ast.Constant) else operand(node),
            constant=constant,
            function=lambda node: formula.operands[index(node)].text,
        )
        self._conditions.equate(unknown((path, "whole")), plus(wanted, analysis.dimension(formula.tree), -1))
        self._formulas[path] = formula
        if not analysis.consistent:
            self.inconsistent.append(path)

    def _labels(self, kind: str) -> list[Hashable]:
        return [
            (path, index)
            for path, formula in self._formulas.items()
            for index, token in enumerate(formula.operands)
            if token.kind == kind
        ]

    def settle(self) -> None:
        """Of all solutions, one that changes the least: above all, it adds no factor to a formula or a name."""
        wholes = [(path, "whole") for path in self._formulas]
        parameters = [("parameter", name) for name in self._parameters.amounts]
        for label in (*wholes, *self._labels("name"), *self._labels("quantity"), *parameters):
            self._conditions.equate(unknown(label), {})

    def factor(self, dimension: Dimension) -> float:
        exponents = self._conditions.reduced(dimension)
        return math.prod(factor ** float(exponents.get(kind, 0)) for kind, factor in self._factors.items())

    def _formula(self, path: Path, written: str) -> str:
        text = body_of(written)
        for index, token in reversed(list(enumerate(self._formulas[path].operands))):
            factor = self.factor(unknown((path, index)))
            if factor != 1:
                is_number = token.kind == "quantity"
                new = str(_neat(quantity(token.text) * factor)) if is_number else f"({token.text}*{_neat(factor)})"
                text = text[: token.end - len(token.text)] + new + text[token.end :]
        factor = self.factor(unknown((path, "whole")))
        if factor != 1:
            return f"=({text})*{_neat(factor)}"
        return written if text == body_of(written) else f"={text}"

    def rewritten(self, path: Path, value: Any, dimension: Dimension) -> Any:
        """A value with its own unit stays, and so does one that is yet no number."""
        if path in self._formulas:
            return self._formula(path, value)
        factor = self.factor(dimension)
        with suppress(InputError):
            if factor != 1 and not is_formula(value) and is_bare(value):
                return _neat(quantity(value) * factor)
        return value

"""Works out what a formula's bare numbers stand for: in "=4*a + 20" at a length, a and 20 are lengths, and 4 is not.

Each bare number, and each parameter without a unit, has an unknown dimension. The terms of a sum must agree, and a
product adds its factors' exponents, so the conditions are linear. Whichever solution is taken, scaling every number by
its dimension leaves the formula's meaning the same for all values of the parameters.
"""

import ast
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import TypeAlias

# A sum of exponents: of "length", of "force", and of unknown dimensions.
Dimension: TypeAlias = dict[Hashable, Fraction]
_BASES = ("length", "force")
_KEEP_THE_DIMENSION = ("abs", "hypot", "min", "max")


def known(length: float, force: float) -> Dimension:
    return plus({}, {"length": Fraction(length).limit_denominator(), "force": Fraction(force).limit_denominator()})


def unknown(label: Hashable) -> Dimension:
    return {label: Fraction(1)}


def plus(first: Dimension, second: Dimension, times: Fraction | int = 1) -> Dimension:
    total = {key: first.get(key, 0) + times * second.get(key, Fraction(0)) for key in first | second}
    return {key: exponent for key, exponent in total.items() if exponent}


class Conditions:
    """Linear equations, eliminated as they come, so that an earlier one prevails over a later."""

    def __init__(self) -> None:
        self._solved: dict[Hashable, Dimension] = {}

    def reduced(self, dimension: Dimension) -> Dimension:
        while solved := [key for key in dimension if key in self._solved]:
            rest = {key: exponent for key, exponent in dimension.items() if key != solved[0]}
            dimension = plus(rest, self._solved[solved[0]], dimension[solved[0]])
        return dimension

    def equate(self, first: Dimension, second: Dimension) -> bool:
        """Returns whether this agrees with the earlier conditions; if not, it is left out."""
        difference = self.reduced(plus(first, second, -1))
        unknowns = [key for key in difference if key not in _BASES]
        if not unknowns:
            return not difference
        exponent = difference.pop(unknowns[0])
        self._solved[unknowns[0]] = plus({}, difference, -1 / exponent)
        return True


class Analysis:
    """Adds one formula's conditions. `operand` gives a leaf's dimension, and `constant` its value, if any."""

    def __init__(
        self,
        conditions: Conditions,
        *,
        operand: Callable[[ast.expr], Dimension],
        constant: Callable[[ast.expr], Fraction | None],
        function: Callable[[ast.expr], str],
    ) -> None:
        self._conditions, self._operand, self._constant, self._function = conditions, operand, constant, function
        self.consistent = True

    def _alike(self, first: Dimension, *others: Dimension) -> Dimension:
        for other in others:
            if not self._conditions.equate(first, other):
                self.consistent = False
        return first

    def _exponent(self, node: ast.expr) -> Fraction | None:
        match node:
            case ast.UnaryOp(op=ast.USub(), operand=operand) if size := self._exponent(operand):
                return -size
            case ast.BinOp(op=ast.Div(), left=left, right=right):
                over, under = self._exponent(left), self._exponent(right)
                return over / under if over and under else None
        return self._constant(node)

    def _of_call(self, function: str, arguments: list[Dimension]) -> Dimension:
        if function in _KEEP_THE_DIMENSION:
            return self._alike(*arguments)
        if function == "sqrt":
            return plus({}, arguments[0], Fraction(1, 2))
        if function == "atan2":
            self._alike(*arguments)
            return {}
        return self._alike({}, *arguments)  # also rounding, whose step must not change with the unit

    def dimension(self, node: ast.expr) -> Dimension:
        match node:
            case ast.UnaryOp(operand=operand):
                return self.dimension(operand)
            case ast.BinOp(op=ast.Add() | ast.Sub(), left=left, right=right):
                return self._alike(self.dimension(left), self.dimension(right))
            case ast.BinOp(op=ast.Mult(), left=left, right=right):
                return plus(self.dimension(left), self.dimension(right))
            case ast.BinOp(op=ast.Div(), left=left, right=right):
                return plus(self.dimension(left), self.dimension(right), -1)
            case ast.BinOp(op=ast.Pow(), left=left, right=right):
                base, exponent = self.dimension(left), self._exponent(right)
                self._alike({}, self.dimension(right))
                return self._alike({}, base) if exponent is None else plus({}, base, exponent)
            case ast.Call(func=function, args=arguments):
                return self._of_call(self._function(function), [self.dimension(each) for each in arguments])
        return self._operand(node)

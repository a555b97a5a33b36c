"""Points and vectors of the plane are complex numbers: x + iy. Each function takes one or an array of them."""

from typing import Any, TypeAlias

# A number for one pose, or a numpy array with an entry for each pose.
Value: TypeAlias = Any
XY: TypeAlias = tuple[float, float]


def dot(a: Value, b: Value) -> Value:
    return (a.conjugate() * b).real


def cross(a: Value, b: Value) -> Value:
    """The moment of force `b` on arm `a`, counter-clockwise positive."""
    return (a.conjugate() * b).imag


def unit(a: Value) -> Value:
    return a / abs(a)


def xy(a: complex) -> XY:
    return float(a.real) + 0.0, float(a.imag) + 0.0  # adding zero turns −0.0 into 0.0

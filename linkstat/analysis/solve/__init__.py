"""`solve`: all forces in one pose."""

from linkstat.analysis.solve.question import METHODS, check_method, solve

__all__ = ["METHODS", "check_method", "solve"]

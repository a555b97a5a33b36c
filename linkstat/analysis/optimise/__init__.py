"""`optimise`: the parameters, within their ranges, that make the peak least."""

from linkstat.analysis.optimise.question import optimise
from linkstat.analysis.optimise.result import Optimum

__all__ = ["Optimum", "optimise"]

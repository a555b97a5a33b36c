"""`verify`: does every polygon close, does every moment sum vanish, can every joint carry what it is given?"""

from linkstat.analysis.verify.question import TOLERANCE, verify
from linkstat.analysis.verify.result import Check, Verification

__all__ = ["TOLERANCE", "Check", "Verification", "verify"]

"""Imports matplotlib whatever MPLBACKEND says. linkstat opens no window, so it needs no backend."""

import os
import sys
from contextlib import suppress


def import_matplotlib() -> None:
    """matplotlib refuses to load if the variable names a backend that is not installed, as Jupyter's often does."""
    wanted = os.environ.get("MPLBACKEND")
    if not wanted or "matplotlib" in sys.modules:
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = wanted
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = wanted

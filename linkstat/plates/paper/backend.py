"""Keeps the user's settings of matplotlib out of linkstat's drawings, which need no window and so no backend."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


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


@contextmanager
def default_settings() -> Iterator[None]:
    """matplotlib's own defaults, whatever a matplotlibrc or a style says. The user's settings return afterwards."""
    import_matplotlib()
    import matplotlib

    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        yield

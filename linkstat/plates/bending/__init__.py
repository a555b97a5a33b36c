"""The figures of `bending`."""

from linkstat.plates.bending.sheets import bending_sheets, draw_link

__all__ = ["bending_sheets", "draw_link"]

"""Pen, lettering and axes. Nothing here knows a mechanism."""

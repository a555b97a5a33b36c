"""The kinds of file that can be written. Kept apart, so that a command can check a name before any work."""

PICTURES = (".svg", ".pdf", ".png")
DRAWINGS = (*PICTURES, ".dxf")
SWEEPS = (".csv", *PICTURES, ".gif")
PAGES = (".html", ".htm")

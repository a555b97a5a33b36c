"""Results become scenes; scenes become figures, DXF and the interactive page."""

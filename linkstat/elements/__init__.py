"""Machine elements: spindle, cylinder, slip clutch, Cardan shaft, chain drive, disc bearings."""

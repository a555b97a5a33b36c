"""What a mechanism does when no drive holds it: it settles, sticks, slides or tips."""

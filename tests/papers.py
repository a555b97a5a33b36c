"""The worked examples of the four sister papers."""

CLUTCH = {"power": "7.5 PS", "speed": 550, "inner": 40, "outer": 90, "tooth_height": 8}
CHAIN = {"power": "8 PS", "speed": 540, "output_speed": 108, "teeth": 11, "pitch": 25.4, "centre_distance": 480}
DISC = {"draft": 560, "side": 180, "vertical": -200, "tilt": 15, "disc_angle": 45}
DISC |= {"v1": 40, "w1": 190, "arm": 245, "overhang": 163, "spacing": 70}

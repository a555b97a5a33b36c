"""What every turning shaft shares."""

import math


def torque_of(kilowatts: float, rpm: float) -> float:
    """In N·m."""
    return 1000 * kilowatts / (rpm * math.pi / 30)

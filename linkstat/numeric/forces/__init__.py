"""The forces in one pose or in many, or the reason why there are none."""

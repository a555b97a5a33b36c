"""The layout (Lageplan): the machine in one pose, and the lines that are drawn over it."""

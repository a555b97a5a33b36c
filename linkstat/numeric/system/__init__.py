"""The equilibrium equations of a linkage, split into groups that can be solved one by one."""

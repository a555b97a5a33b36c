"""Equilibrium equations, diagnosis by rank, and poses along a stroke."""

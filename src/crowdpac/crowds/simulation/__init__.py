"""Simulated worlds, crowds and tasks. They own the truth, the randomness and the meter."""

"""Crowds and tasks: simulated ones, recorded answers, and the user's own data."""

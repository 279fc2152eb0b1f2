"""Measurements of what code spends. A study never gives a verdict."""

"""Declaring and running checks, and turning their evidence into a report."""

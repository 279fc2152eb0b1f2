"""Crowds that are paid for each answer, and the record of what was bought from them."""

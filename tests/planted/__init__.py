"""Implementations that measure the harness: wrong ones named for their fault, and right ones."""

"""Simulated worlds and crowds, statistical tests, the prover, and the running of checks.

The pytest plugin imports this package in every pytest run, so it imports nothing itself.
"""

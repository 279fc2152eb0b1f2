"""Learners that go beyond the paper: the frugal one, and two baselines without comparisons."""

"""The cases for the contracts, and the judging of their results."""

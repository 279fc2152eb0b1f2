"""Loading the code under test, and calling it."""

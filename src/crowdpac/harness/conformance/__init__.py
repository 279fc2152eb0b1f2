"""The cases for the eight functions' contracts, and the judging of their results."""

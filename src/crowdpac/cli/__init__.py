"""The commands, and the Python entry point."""

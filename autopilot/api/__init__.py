"""The way in from Python. docs/python.md is the reference."""

"""The command on Windows CPython, under Wine."""

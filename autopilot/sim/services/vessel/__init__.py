"""A vessel, and the classes of all that is aboard it."""

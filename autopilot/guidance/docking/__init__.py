"""Meeting another vessel, docking with it, and leaving it."""

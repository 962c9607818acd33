"""Two-body orbits, in right-handed frames with z toward the north pole."""

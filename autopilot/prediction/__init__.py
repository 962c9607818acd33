"""What will become of a vessel that is left to itself: through spheres, air and parachutes."""

"""From the ground to an orbit."""

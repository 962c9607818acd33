"""Burns in orbit: what they are for, when they light, and how they are steered."""

"""From an orbit to the ground."""

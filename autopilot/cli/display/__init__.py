"""A flight in the terminal."""

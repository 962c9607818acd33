"""What goes wrong in a real game, at the times that a scenario asks for."""

"""Turns the live vessel and its situation into a scenario for the simulator."""

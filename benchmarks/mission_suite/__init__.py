"""The parts of the mission benchmark."""

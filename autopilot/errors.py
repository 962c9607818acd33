"""The ways a flight ends early. Each message is for the player."""


class MissionError(Exception):
    """The mission cannot go on, though the game can still be reached."""


class LinkError(Exception):
    """There is no connection to the game, or it was lost."""


class UnsafeError(Exception):
    """The game can be reached, but the vessel could not be left safe."""

"""The game's reference frames, and the maneuver nodes that have frames of their own."""

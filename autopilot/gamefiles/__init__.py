"""Reads the game's own files: its parts, a craft and a save. Nothing here writes."""

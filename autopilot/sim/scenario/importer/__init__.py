"""Turns a vessel of the game's, live or from its files, into a scenario's keys."""

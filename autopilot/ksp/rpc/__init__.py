"""Calls and streams, whatever they are about."""

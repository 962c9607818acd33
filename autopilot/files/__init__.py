"""Reads YAML files, as people type them, into checked models."""

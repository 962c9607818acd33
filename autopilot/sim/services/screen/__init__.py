"""The UI and Drawing services."""

"""What will become of a vessel that is left to coast."""

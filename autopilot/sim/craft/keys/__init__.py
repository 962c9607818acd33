"""What a scenario file may say of a vessel and its parts."""

"""What steers a vessel from inside the game: SAS's modes, and the mod's own AutoPilot."""

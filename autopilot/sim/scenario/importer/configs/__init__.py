"""What the configs in the game's folder say of each part, and of the air."""

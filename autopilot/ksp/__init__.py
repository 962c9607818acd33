"""The link to the game: the only user of the kRPC client."""

"""The ground and the sea, and what happens to a vessel that meets them."""

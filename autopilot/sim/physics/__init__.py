"""A vessel in motion: under physics, on rails and on the ground."""

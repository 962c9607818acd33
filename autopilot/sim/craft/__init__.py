"""What a vessel is made of, in vessel axes: x right, y nose, z belly."""

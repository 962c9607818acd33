"""What the air does to a craft."""

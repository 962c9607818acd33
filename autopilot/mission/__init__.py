"""The mission file, its steps, and the loop that flies them."""

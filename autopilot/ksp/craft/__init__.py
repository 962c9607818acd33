"""Reading what the vessel is made of."""

"""The record of a flight, and the report that is drawn from it."""

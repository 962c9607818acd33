"""The mission file: its format, its schema, and the steps that it makes."""
